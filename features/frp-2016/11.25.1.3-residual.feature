@clause:11.25.1.3
Feature: The residual of movement goes to metered demand

  Background:
    Given edition frp-2016
    And table resources:
      | resource | sc  | baa  |
      | G1       | GEN | CISO |
      | G2       | GEN | PACE |
    And table loads:
      | load | sc  | baa  | mss  |
      | L1   | SC1 | CISO |      |
      | L2   | SC2 | PACE | CITY |
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes

  Scenario: It is shared across the EIM Area, interval by interval
    At 10:00 resources keep 70 + 50 - 30 + 10 = $100, shared 30:10. At 10:05 they pay $60, shared 10:20.
    SC1 bears 75 - 20 = $55, and SC2, whose load is in an MSS, 25 - 40 = -$15.

    Given these values:
      | resource | time  | fmm_movement_payment[up] | rtd_movement_payment[up] | movement_rescission_amount[up] |
      | G1       | 10:00 | 70                       | 50                       | 30                             |
      | G2       | 10:00 | 0                        | 10                       | 0                              |
      | G1       | 10:05 | 0                        | -60                      | 0                              |
    And table load_meters:
      | load | time  | metered_mwh |
      | L1   | 10:00 | 30          |
      | L2   | 10:00 | 10          |
      | L1   | 10:05 | 10          |
      | L2   | 10:05 | 20          |
    And every other quantity is zero
    Then the statement of movement_residual is:
      | sc  | charge            | direction | amount |
      | SC1 | movement_residual | up        | 55     |
      | SC2 | movement_residual | up        | -15    |
    And check movement_neutrality passes

  Scenario Outline: No BAA may take the name of the EIM Area's pool
    Given the members of baa are CISO, PACE, <baa>
    Then check no_baa_is_the_eim_area <verdict>

    Examples:
      | baa      | verdict |
      | NEVP     | passes  |
      | EIM_AREA | fails   |

  Scenario Outline: A residual needs demand to bear it
    However small it is: over a day's intervals, small amounts add up to more than neutrality allows.

    Given residual_cost is <cost>
    And pool_demand is <demand> MWh
    Then check residual_finds_demand <verdict>

    Examples:
      | cost     | demand | verdict |
      | $5       | 0.001  | passes  |
      | $0       | 0      | passes  |
      | $0.00009 | 0      | fails   |
      | -$5      | 0      | fails   |

  Scenario Outline: Movement is revenue neutral
    -70 - 50 + 30 leaves $90 for demand.

    Given these values:
      | sc  | movement_fmm | movement_rtd | movement_rescission | movement_residual |
      | GEN | -70          | -50          | 30                  |                   |
      | SC1 |              |              |                     | <residual>        |
    And every other quantity is zero
    Then check movement_neutrality <verdict>

    Examples:
      | residual | verdict |
      | 90       | passes  |
      | 90.0001  | fails   |
      | 89.99    | fails   |
