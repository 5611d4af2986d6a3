@clause:11.25.2.2.4
Feature: Coordinators share a category's cost

  Background:
    Given edition frp-2016
    And table resources:
      | resource | sc   | baa  | kind      | mss |
      | G1       | SC1  | CISO | generator |     |
      | G2       | SC2  | CISO | variable  |     |
      | IMPORT   | SC1  | CISO | import    |     |
      | EXPORT   | SC2  | CISO | export    |     |
      | TOWN_GEN | TOWN | CISO | generator | M   |
    And table loads:
      | load      | sc   | baa  | mss |
      | L1        | SC1  | CISO |     |
      | L2        | SC2  | CISO |     |
      | TOWN_LOAD | TOWN | CISO | M   |
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes
    And every other quantity is zero

  @clause:11.25.2.2.1(a)(2) @clause:11.25.2.2.4(a) @clause:11.25.2.2.4(a)(1) @clause:11.25.2.2.4(a)(2)
  Scenario: Load shares by its UIE, unnetted and without an MSS
    Upward $80 follows negative UIE, 6:2. Downward $50 follows positive UIE, 1:4.

    Given table load_meters:
      | load      | time  | uie_mwh |
      | L1        | 10:00 | -6      |
      | L1        | 10:05 | 1       |
      | L2        | 10:00 | 4       |
      | L2        | 10:05 | -2      |
      | TOWN_LOAD | 10:00 | -9      |
      | TOWN_LOAD | 10:05 | 9       |
    And these values:
      | pool     | category               | daily_category_cost[up] | daily_category_cost[down] |
      | EIM_AREA | non_participating_load | 80                      | 50                        |
    Then the statement of daily_allocation is:
      | sc  | charge           | direction | amount |
      | SC1 | daily_allocation | up        | 60     |
      | SC2 | daily_allocation | up        | 20     |
      | SC1 | daily_allocation | down      | 10     |
      | SC2 | daily_allocation | down      | 40     |

  @clause:11.25.2.2.4(b) @clause:11.25.2.2.4(b)(1) @clause:11.25.2.2.4(b)(2)
  Scenario Outline: Supply shares by movement plus UIE
    G1's sums are 24 / 12 + 1 = 3 and -1 MWh, and G2's are -60 / 12 + 1 = -4 and 36 / 12 - 1 = 2. So positive
    sums are 3:2 and negative ones 1:4. With movement for variable supply only, G1's 3 is 1, and positive
    sums are 1:2. Upward cost is $150 and downward $50.

    Given reading supply_allocation_sign is <sign>
    And reading supply_movement_scope is <scope>
    And these values:
      | resource | time  | dispatch_change | rtd.deviation_mwh |
      | G1       | 10:00 | 24              | 1                 |
      | G1       | 10:05 | 0               | -1                |
      | G2       | 10:00 | -60             | 1                 |
      | G2       | 10:05 | 36              | -1                |
      | IMPORT   | 10:00 | 12              | 7                 |
    And these values:
      | pool     | category | daily_category_cost[up] | daily_category_cost[down] |
      | EIM_AREA | supply   | 150                     | 50                        |
    Then the values are:
      | sc  | daily_allocation[up] | daily_allocation[down] |
      | SC1 | <SC1 up>             | <SC1 down>             |
      | SC2 | <SC2 up>             | <SC2 down>             |
    And supply_basis[pool=EIM_AREA, up] is <SC2 basis> MWh for sc=SC2

    Examples:
      | sign      | scope         | SC1 up | SC2 up | SC1 down | SC2 down | SC2 basis |
      | tariff    | all           | 90     | 60     | 10       | 40       | 2         |
      | testimony | all           | 30     | 120    | 30       | 20       | 4         |
      | tariff    | variable_only | 50     | 100    | 10       | 40       | 2         |

  @clause:11.25.2.2.4(b)(3)
  Scenario Outline: A load-following MSS is one supply participant
    At 10:00 it nets -3 of load UIE, 24 / 12 + 5 of supply, 11 of load following and -7 of adjustment: 8 MWh.
    At 10:05 it has -6. G1 has 2 and then -4. The positive sums are 8:2, and the negative ones 6:4.

    Given reading supply_allocation_sign is <sign>
    And these values:
      | resource | time  | dispatch_change | rtd.deviation_mwh |
      | TOWN_GEN | 10:00 | 24              | 5                 |
      | G1       | 10:00 | 0               | 2                 |
      | G1       | 10:05 | 0               | -4                |
    And table load_meters:
      | load      | time  | uie_mwh |
      | TOWN_LOAD | 10:00 | -3      |
      | TOWN_LOAD | 10:05 | -6      |
    And table mss_meters:
      | mss | time  | load_following_mwh | operational_adjustment_mwh |
      | M   | 10:00 | 11                 | -7                         |
    And daily_category_cost[supply] is $100 for pool=EIM_AREA
    Then mss_deviation is 8 MWh for time=10:00
    And the values are:
      | sc   | daily_allocation[<positive>] | daily_allocation[<negative>] |
      | TOWN | 80                           | 60                           |
      | SC1  | 20                           | 40                           |

    Examples:
      | sign      | positive | negative |
      | tariff    | up       | down     |
      | testimony | down     | up       |

  @clause:11.25.2.2.4(b)(3)
  Scenario: The loads of an MSS net against each other
    Its sum is 9 - 3 = 6 MWh, which counts as its coordinator's supply.

    Given table loads:
      | load | sc   | baa  | mss |
      | MILL | TOWN | CISO | M   |
    And table load_meters:
      | load      | uie_mwh |
      | TOWN_LOAD | 9       |
      | MILL      | -3      |
    Then coordinator_basis[supply, up] is 6 MWh for sc=TOWN, pool=EIM_AREA

  @clause:11.25.2.2.4(b)(3)
  Scenario: An MSS takes its coordinator and BAA from its resources, or else from its loads
    An intertie that names the MSS is not supply, so its deviation stays out.

    Given table loads:
      | load         | sc      | baa  | mss |
      | VILLAGE_LOAD | VILLAGE | PACE | V   |
    And table resources:
      | resource | sc   | baa  | kind   | mss |
      | TOWN_TIE | TOWN | CISO | import | M   |
    And rtd.deviation_mwh is 5 MWh for resource=TOWN_TIE
    Then the values are:
      | mss | mss_sc  | mss_baa | mss_deviation |
      | M   | TOWN    | CISO    | 0             |
      | V   | VILLAGE | PACE    | 0             |
    And check mss_is_one_participant passes

  @clause:11.25.2.2.4(b)(3)
  Scenario Outline: An MSS cannot be split between coordinators or BAAs
    Given table loads:
      | load      | sc   | baa   |
      | TOWN_LOAD | <sc> | <baa> |
    Then check mss_is_one_participant fails for load=TOWN_LOAD
    And check mss_is_one_participant passes for load=L1

    Examples:
      | sc   | baa  |
      | SC1  | CISO |
      | TOWN | PACE |

  @clause:11.25.2.2.4(c) @clause:11.25.2.2.4(c)(1) @clause:11.25.2.2.4(c)(2)
  Scenario: Interties share by their Operational Adjustments
    Upward $70 follows the import cut by 5 and the export raised by 2. Downward $40 follows the import raised
    by 1 and the export cut by 3. A generator's deviation takes no part.

    Given table rtd:
      | resource | time  | deviation_mwh |
      | IMPORT   | 10:00 | -5            |
      | IMPORT   | 10:05 | 1             |
      | EXPORT   | 10:00 | 3             |
      | EXPORT   | 10:05 | -2            |
      | G1       | 10:00 | -8            |
    And these values:
      | pool     | category | daily_category_cost[up] | daily_category_cost[down] |
      | EIM_AREA | intertie | 70                      | 40                        |
    Then the statement of daily_allocation is:
      | sc  | charge           | direction | amount |
      | SC1 | daily_allocation | up        | 50     |
      | SC2 | daily_allocation | up        | 20     |
      | SC1 | daily_allocation | down      | 10     |
      | SC2 | daily_allocation | down      | 30     |

  @clause:11.25.2.2.4(d)
  Scenario: With no movement at all, the whole cost is still recovered
    Given award_cost is $60 for pool=EIM_AREA
    And table load_meters:
      | load      | metered_mwh |
      | L1        | 10          |
      | L2        | 20          |
      | TOWN_LOAD | 30          |
    Then the total of daily_allocation[up], daily_offset[up] is $60
    And the total of monthly_allocation[up], monthly_offset[up] is $60

  @clause:11.25.2.2.4(a) @clause:11.25.2.2.4(b) @clause:11.25.2.2.4(c) @until:frp-nodal
  Scenario: Deviations count only in the pools that their BAA counts toward
    Given these values:
      | tier     | counts_toward |
      | own_baa  | yes           |
      | eim_area | no            |
    And load_meters.uie_mwh is -3 MWh for load=L1
    And table rtd:
      | resource | deviation_mwh |
      | G1       | 5             |
      | IMPORT   | -7            |
    Then the values are:
      | sc  | pool     | load_basis[up] | supply_basis[up] | intertie_basis[up] |
      | SC1 | CISO     | 3              | 5                | 7                  |
      | SC1 | EIM_AREA | 0              | 0                | 0                  |

  @clause:11.25.2.2.2(b) @clause:11.25.2.2.4(b)(3) @clause:11.25.2.2.4(d)
  Scenario: So do movement, an MSS and metered demand
    Given these values:
      | tier     | counts_toward |
      | own_baa  | yes           |
      | eim_area | no            |
    And baa_movement is 9 MW
    And table load_meters:
      | load      | metered_mwh | uie_mwh |
      | TOWN_LOAD | 20          | 4       |
    Then the values are:
      | sc   | pool     | pool_movement[up] | mss_basis[up] | metered_demand[up] | pool_demand[up] |
      | TOWN | CISO     | 9                 | 4             | 20                 | 20              |
      | TOWN | EIM_AREA | 0                 | 0             | 0                  | 0               |

  Rule: Pools

    Background:
      Given table loads:
        | load | sc  | baa  |
        | L3   | SC3 | PACE |
      And sufficiency.passed_up is no for baa=PACE

    @clause:11.25.2.2.4(a) @until:frp-nodal
    Scenario: A BAA's cost stays inside it, and the EIM Area's reaches a BAA that failed
      PACE's $7 is all SC3's. The EIM Area's $100 is shared 3:1.

      Given table load_meters:
        | load | uie_mwh |
        | L1   | -3      |
        | L3   | -1      |
      And these values:
        | pool     | daily_category_cost[non_participating_load, up] |
        | PACE     | 7                                               |
        | EIM_AREA | 100                                             |
      Then the statement of daily_allocation is:
        | sc  | charge           | direction | amount |
        | SC1 | daily_allocation | up        | 75     |
        | SC3 | daily_allocation | up        | 32     |
