Feature: A coordinator that holds only its own data
  The market's totals are supplied, and its share is taken out of those.

  Background:
    Given edition frp-2016
    And table loads:
      | load | sc  | baa  |
      | L1   | SC1 | CISO |
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes
    And every other quantity is zero

  @clause:11.25.1.3
  Scenario: Its part of the residual
    It has 10 of 40 MWh, so a quarter of $100.

    Given residual_cost[up] is $100 for pool=EIM_AREA
    And pool_demand is 40 MWh for pool=EIM_AREA
    And load_meters.metered_mwh is 10 MWh
    Then movement_residual[up] is $25

  @clause:11.25.2.2.1(a)(2) @clause:11.25.2.2.1(b)(4) @clause:11.25.2.2.4(d)
  Scenario Outline: Its part of the cost of awards, and of the offset
    The three categories moved alike, so each bears $100 of $300. It has 2 of load's 8 MWh, which is $25. Only
    others' supply deviated, and they bear that $100. No intertie did, and of that $100 it bears 10 / 50.

    Given reading daily_allocation_period is <option>
    And award_cost[up] is $300 for pool=EIM_AREA
    And category_movement[up] is 1 MW for pool=EIM_AREA
    And these values:
      | pool     | category               | total_basis[up] |
      | EIM_AREA | non_participating_load | 8               |
      | EIM_AREA | supply                 | 5               |
    And pool_demand is 50 MWh for pool=EIM_AREA
    And table load_meters:
      | metered_mwh | uie_mwh |
      | 10          | -2      |
    Then the values are:
      | daily_allocation[up] | daily_offset[up] | monthly_allocation[up] | monthly_offset[up] |
      | 25                   | 20               | 25                     | 20                 |

    Examples:
      | option    |
      | whole_day |
      | each_hour |
