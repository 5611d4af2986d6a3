Feature: The month is settled again

  Background:
    Given edition frp-2016
    And the members of sc are SC1, SC2

  @clause:11.25.2.2.1(b)(1)
  Scenario: The reversal gives back what was billed, to the cent
    The lines are 10.00 + 20.00 + 1.00 + 2.01 = $33.01, though the unrounded amounts come to $33.017.

    Given these values:
      | sc  | time             | daily_allocation[up] | daily_offset[up] |
      | SC1 | 2017-07-10 10:00 | 10.004               | 1.004            |
      | SC1 | 2017-07-11 10:00 | 20.004               | 2.005            |
      | SC1 | 2017-08-01 10:00 | 7.014                | 0.034            |
    And the data runs from 2017-07-10 10:00 to 2017-07-10 10:05
    And the data runs from 2017-07-11 10:00 to 2017-07-11 10:05
    And the data runs from 2017-08-01 10:00 to 2017-08-01 10:05
    And every other quantity is zero
    Then the statement of monthly_reversal is:
      | period  | sc  | charge           | direction | amount |
      | 2017-07 | SC1 | monthly_reversal | up        | -33.01 |
      | 2017-08 | SC1 | monthly_reversal | up        | -7.04  |

  @clause:11.25.2.2.1(b)(1)
  Scenario: Each of a day's two lines is rounded to the nearest cent before it is given back
    $10.006 was billed as $10.01, and $1.004 as $1.00.

    Given these values:
      | sc  | daily_allocation[up] | daily_offset[up] |
      | SC1 | 10.006               | 0                |
      | SC2 | 0                    | 1.004            |
    And every other quantity is zero
    Then the values are:
      | sc  | monthly_reversal[up] |
      | SC1 | -10.01               |
      | SC2 | -1                   |

  @clause:11.25.2.2.1(b)(2) @clause:11.25.2.2.1(b)(3) @clause:11.25.2.2.1(b)(4)
  Scenario: Peak and off-peak hours are shared separately, over all days
    Peak cost is 100 + 200 = $300, and load and supply moved 4:2, so they bear $200 and $100. Load's $200 is
    shared 1:3 and supply's is SC1's. The off-peak $40 is all load's, shared 3:1.
    SC1 bears 50 + 100 + 30 = $180, and SC2 150 + 10 = $160.

    Given these values:
      | time             | award_cost[up] | category_movement[non_participating_load, up] | category_movement[supply, up] |
      | 2017-07-10 12:00 | 100            | 1                                             | 2                             |
      | 2017-07-11 12:00 | 200            | 3                                             | 0                             |
      | 2017-07-11 23:00 | 40             | 5                                             | 0                             |
    And these values:
      | sc  | time             | coordinator_basis[non_participating_load, up] | coordinator_basis[supply, up] |
      | SC1 | 2017-07-10 12:00 | 1                                             | 0                             |
      | SC2 | 2017-07-10 12:00 | 1                                             | 0                             |
      | SC1 | 2017-07-11 12:00 | 0                                             | 7                             |
      | SC2 | 2017-07-11 12:00 | 2                                             | 0                             |
      | SC1 | 2017-07-11 23:00 | 6                                             | 0                             |
      | SC2 | 2017-07-11 23:00 | 2                                             | 0                             |
    And every other quantity is zero
    Then the values are:
      | day_part | monthly_cost[up] | monthly_category_cost[non_participating_load, up] |
      | peak     | 300              | 200                                               |
      | off_peak | 40               | 40                                                |
    And the statement of monthly_allocation is:
      | period  | sc  | charge             | direction | amount |
      | 2017-07 | SC1 | monthly_allocation | up        | 180    |
      | 2017-07 | SC2 | monthly_allocation | up        | 160    |
    And daily_cost[up] is $240 for time=2017-07-11
    And daily_basis[non_participating_load, up] is 4 MWh for sc=SC2, time=2017-07-11

  @clause:11.25.2.2.1(a) @clause:11.25.2.2.1(b)
  Scenario Outline: Awards are revenue neutral by the day and by the month
    -70 - 50 + 30 leaves $90 to recover, of which $65 is allocated.

    Given these values:
      | sc  | award_fmm | award_rtd | award_rescission |
      | SC1 | -70       | -50       | 30               |
    And these values:
      | sc  | daily_allocation | daily_offset | monthly_allocation | monthly_offset |
      | SC2 | 65               | <offset>     | 65                 | <offset>       |
    And every other quantity is zero
    Then check daily_neutrality <verdict>
    And check monthly_neutrality <verdict>

    Examples:
      | offset  | verdict |
      | 25      | passes  |
      | 25.0001 | fails   |
      | 24.99   | fails   |
