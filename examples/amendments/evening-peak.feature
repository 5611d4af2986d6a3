@clause:Appendix_A_Peak_Flexible_Ramp_Hours
Feature: An evening peak

  Scenario: The peak runs from 16:00 to 21:00
    Hour ending 17 starts at 16:00, and hour ending 21 at 20:00.

    Given edition frp-2016
    And amendment evening-peak.tariff
    Then the values are:
      | hour  | day_part_of |
      | 15:00 | off_peak    |
      | 16:00 | peak        |
      | 20:00 | peak        |
      | 21:00 | off_peak    |
