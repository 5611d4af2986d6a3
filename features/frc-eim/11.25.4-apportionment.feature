Feature: Cost is apportioned to constraints, and then to BAAs

  Background:
    Given edition frc-eim

  @clause:11.25.4(a)(1)
  Scenario: A BAA's resources cost what they keep
    Given these values:
      | resource | resources.baa | capacity_payment | rescinded_amount |
      | C1       | CISO          | 100              | 30               |
      | C2       | CISO          | 20               | 0                |
      | E        | PACE          | 50               | 5                |
    Then net_resource_cost is $90 for baa=CISO
    And net_resource_cost is $45 for baa=PACE

  Rule: Three BAAs, of which PACW is excluded

    Background:
      Given these values:
        | baa  | net_resource_cost | is_excluded |
        | CISO | 400               | no          |
        | PACE | 90                | no          |
        | PACW | 50                | yes         |
      And table area_constraints:
        | constraint_area | shadow_price | requirement_mw |
        | CISO            | 10           | 300            |
        | PACE            | 0            | 100            |
        | PACW            | 20           | 80             |
        | EIM_AREA        | 30           | 350            |

    @clause:11.25.4(a) @clause:11.25.4(a)(2) @clause:11.25.4(b) @clause:11.25.4(c) @clause:29.11(g)(2)
    Scenario: By shadow price, and then by requirement
      The CAISO's $400 splits 10:30, and PACE's $90 is all the EIM Area's. That $390 is shared 300:100.

      Then the values are:
        | constraint_area | constraint_cost |
        | CISO            | 100             |
        | PACE            | 0               |
        | PACW            | 50              |
        | EIM_AREA        | 390             |
      And the values are:
        | baa  | apportioned_cost |
        | CISO | 392.5            |
        | PACE | 97.5             |
        | PACW | 50               |
      And the values are:
        | baa  | constraint_area | contributed_shadow_price | weight_in_area | attributed_cost |
        | CISO | CISO            | 10                       | 1              | 100             |
        | CISO | EIM_AREA        | 30                       | 300            | 292.5           |
        | PACW | EIM_AREA        | 0                        | 0              | 0               |
      And check apportionment_is_complete passes

    @clause:11.25.4(b)
    Scenario Outline: Or by requirement over what the BAA's own resources supplied
      The CAISO's ratio is 300 / 300. PACE's is 100 / 50 and takes two thirds of the $390, or 100 / 0.5 and takes
      200 parts in 201. If it supplied nothing, it has no ratio.

      Given reading apportionment_ratio is requirement_over_supply
      And baa_capacity is 300 MW
      And baa_capacity is <supplied> MW for baa=PACE
      Then apportioned_cost is $<cost> to the cent for baa=PACE

      Examples:
        | supplied | cost   |
        | 50       | 260    |
        | 0.5      | 388.06 |
        | 0        | 0      |

    @clause:11.25.4(a)
    Scenario: Cost that arises while nothing binds stays in its own BAA
      Given area_constraints.shadow_price is $0/MWh
      Then the values are:
        | baa  | cost_without_constraint | apportioned_cost |
        | CISO | 400                     | 400              |

    @clause:11.25.4(c)
    Scenario: A grouping whose BAAs have no requirement leaves its cost with nobody, and fails a check
      Given area_constraints.requirement_mw is 0 MW
      Then apportioned_cost is $100 for baa=CISO
      And check apportionment_is_complete fails

  Rule: The check

    @clause:11.25.4(c)
    Scenario: A hundredth of a cent is too much
      Given these values:
        | baa  | net_resource_cost | apportioned_cost |
        | CISO | 10                | 7.0001           |
        | PACE | 2                 | 5                |
      Then check apportionment_is_complete fails
