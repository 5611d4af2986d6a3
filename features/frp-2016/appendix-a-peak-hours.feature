@clause:Appendix_A_Peak_Flexible_Ramp_Hours @clause:Appendix_A_Off_Peak_Flexible_Ramp_Hours
Feature: Peak and off-peak hours
  An hour is named by the time at which it starts, so 06:00 is hour ending 7.

  Background:
    Given edition frp-2016

  Scenario Outline: Each reading has its own span
    Given reading peak_hours is <option>
    Then the values are:
      | hour  | day_part_of |
      | 05:00 | off_peak    |
      | 06:00 | <06:00>     |
      | 07:00 | peak        |
      | 21:00 | peak        |
      | 22:00 | <22:00>     |
      | 23:00 | off_peak    |

    Examples:
      | option      | 06:00    | 22:00    |
      | tariff      | peak     | off_peak |
      | transmittal | off_peak | peak     |
      | testimony   | off_peak | off_peak |

  Scenario Outline: The peak follows the clock on the days that it changes
    At $1 an hour, the 23-hour day has 7 off-peak hours and the 25-hour day has 9. Both have 16 peak hours.

    Given the day is <day>
    And award_cost is $1 for trading_day=<day>
    Then the values are:
      | hour  | is_peak |
      | 05:00 | no      |
      | 06:00 | yes     |
      | 21:00 | yes     |
      | 22:00 | no      |
    And monthly_cost[peak] is $16
    And monthly_cost[off_peak] is <off peak>

    Examples:
      | day        | off peak |
      | 2017-03-12 | $7       |
      | 2017-11-05 | $9       |

  Scenario: The repeated hour, which is hour ending 25, is off peak
    Then day_part_of is off_peak for hour=2017-11-05 01:00-08:00
