@clause:11.25.2.2.3 @clause:11.25.2.2.1(a)(1)
Feature: The categories share a day's cost

  Scenario Outline: Shares follow movement, with no netting between intervals
    As filed, upward movement is load 50, supply 30 and intertie 20, and downward 10, 40 and 0.
    Under causal, supply and intertie change places: upward 50, 40 and 0, and downward 10, 30 and 20.

    Given edition frp-2016
    And reading category_sign is <option>
    And these values:
      | category               | time  | pool_movement |
      | non_participating_load | 10:00 | 50            |
      | non_participating_load | 10:05 | -10           |
      | supply                 | 10:00 | -40           |
      | supply                 | 10:05 | 30            |
      | intertie               | 10:00 | 5             |
      | intertie               | 10:05 | 15            |
    And daily_cost[up] is $900
    And daily_cost[down] is $300
    Then the values are:
      | category               | daily_category_cost[up] | daily_category_cost[down] |
      | non_participating_load | <load up>               | <load down>               |
      | supply                 | <supply up>             | <supply down>             |
      | intertie               | <intertie up>           | <intertie down>           |

    Examples:
      | option | load up | supply up | intertie up | load down | supply down | intertie down |
      | tariff | 450     | 270       | 180         | 60        | 240         | 0             |
      | causal | 500     | 400       | 0           | 50        | 150         | 100           |

  @clause:11.25.2.2.3(a) @clause:11.25.2.2.3(b) @clause:11.25.2.2.1(b)(3)
  Scenario: Each direction has its own movement, which adds up over the hour, the day and the month
    A pool need not hold the same BAAs in both directions. Upward it has 5 + 7 = 12 MW, and downward 1 + 2 = 3.

    Given edition frp-2016
    And the members of baa are CISO
    And these values:
      | time  | pool_movement[up] | pool_movement[down] |
      | 10:00 | 5                 | -1                  |
      | 10:05 | 7                 | -2                  |
    Then the values are:
      | direction | hourly_category_movement | daily_category_movement |
      | up        | 12                       | 12                      |
      | down      | 3                        | 3                       |
    And monthly_category_movement[up] is 12 MW for day_part=peak
