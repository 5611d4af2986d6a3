Feature: The price adds up the constraints that a resource helps to meet
  The CAISO and PACW are also in a grouping called COAST. An energy cost of $4 takes $3 off.

  Background:
    Given edition frc-eim
    And table resources:
      | resource | baa  |
      | C        | CISO |
      | E        | PACE |
      | W        | PACW |
    And table area_constraints:
      | constraint_area | shadow_price |
      | CISO            | 1            |
      | PACE            | 2            |
      | PACW            | 4            |
      | COAST           | 8            |
      | EIM_AREA        | 16           |
    And energy_costs.smec is $4/MWh

  Rule: With the grouping listed

    Background:
      Given table constraint_groupings:
        | constraint_area | baa  | included |
        | COAST           | CISO | yes      |
        | COAST           | PACW | yes      |
      And sufficiency.passed_up is yes

    @clause:11.25.1 @clause:11.25.2.1(b) @clause:11.25.2.1(a)(2)(ii)
    Scenario: The deduction comes off the sum, once
      1 + 8 + 16 - 3, then 2 + 16 - 3, then 4 + 8 + 16 - 3.

      Then the values are:
        | resource | net_shadow_price |
        | C        | 22               |
        | E        | 15               |
        | W        | 25               |
      And check every_constraint_has_a_baa passes

    @clause:29.34(n)(1)(A) @clause:29.34(n)(1)(B)
    Scenario: An EIM Entity BAA that failed keeps only its own constraint, and the CAISO's keeps all
      Given table sufficiency:
        | baa  | passed_up |
        | CISO | no        |
        | PACW | no        |
      Then the values are:
        | resource | net_shadow_price |
        | C        | 22               |
        | E        | 15               |
        | W        | 1                |

    @clause:29.11(g)(1) @clause:11.25.2.1(a)(2)(i)
    Scenario: Only a resource in the CAISO's BAA gets the spinning reserve price
      Given spin_prices.asmp is $30/MWh
      Then the values are:
        | resource | spinning_reserve_price | derived_price |
        | C        | 30                     | 30            |
        | E        | 0                      | 15            |

  Rule: With no groupings table

    @clause:11.25.1
    Scenario: An area with no BAA fails a check
      Then check every_constraint_has_a_baa fails for constraint_area=COAST
      And check every_constraint_has_a_baa passes for constraint_area=PACE
      And check every_constraint_has_a_baa passes for constraint_area=EIM_AREA
