@clause:11.25.2.2.4(d)
Feature: Cost that finds no one goes to metered demand

  Background:
    Given edition frp-2016
    And table loads:
      | load | sc  | baa  |
      | L1   | SC1 | CISO |
      | L2   | SC2 | PACE |
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes
    And every other quantity is zero

  @until:frp-nodal
  Scenario: Cost with no category, and cost with no coordinator
    No category moved in PACE, which leaves its $30. The EIM Area's $200 is shared 3:1 by load and supply, and
    no supply deviated, which leaves $50. The $80 follows the EIM Area's demand, 30:10.

    Given these values:
      | pool     | award_cost[up] | category_movement[non_participating_load, up] | category_movement[supply, up] |
      | PACE     | 30             | 0                                             | 0                             |
      | EIM_AREA | 200            | 3                                             | 1                             |
    And table load_meters:
      | load | time  | metered_mwh | uie_mwh |
      | L1   | 10:00 | 12          | 0       |
      | L1   | 10:05 | 18          | 0       |
      | L2   | 10:00 | 10          | -1      |
    Then the statement of daily_allocation, daily_offset, monthly_allocation, monthly_offset is:
      | sc  | charge             | direction | amount |
      | SC2 | daily_allocation   | up        | 150    |
      | SC1 | daily_offset       | up        | 60     |
      | SC2 | daily_offset       | up        | 20     |
      | SC2 | monthly_allocation | up        | 150    |
      | SC1 | monthly_offset     | up        | 60     |
      | SC2 | monthly_offset     | up        | 20     |

  @clause:11.25.2.2.1(b)(4)
  Scenario: The month's offset follows peak and off-peak demand separately
    The day's $100 is shared 40:40. For the month, the off-peak $20 is shared 10:30 and the peak $80 30:10.

    Given these values:
      | pool     | time  | award_cost[up] |
      | EIM_AREA | 03:00 | 20             |
      | EIM_AREA | 12:00 | 80             |
    And table load_meters:
      | load | time  | metered_mwh |
      | L1   | 03:00 | 10          |
      | L2   | 03:00 | 30          |
      | L1   | 12:00 | 30          |
      | L2   | 12:00 | 10          |
    Then the values are:
      | sc  | daily_offset[up] | monthly_offset[up] |
      | SC1 | 50               | 65                 |
      | SC2 | 50               | 35                 |

  Scenario Outline: An offset needs demand to bear it
    Given these values:
      | daily_offset_cost | daily_total_demand | monthly_offset_cost | monthly_total_demand |
      | <cost>            | <demand>           | <cost>              | <demand>             |
    Then check daily_offset_finds_demand <verdict>
    And check monthly_offset_finds_demand <verdict>

    Examples:
      | cost     | demand | verdict |
      | $5       | 0.001  | passes  |
      | $0       | 0      | passes  |
      | $0.00009 | 0      | fails   |
      | -$5      | 0      | fails   |
