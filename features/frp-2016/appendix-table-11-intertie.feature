@source:appendix:intertie-table-11 @clause:44.3.2 @clause:44.3.3
Feature: An hourly intertie ramps from 100 MW to 150 MW
  The ramp takes twenty minutes around 02:00. Each FMM schedule is the mean of its three RTD schedules, so the
  printed 108.33 is 325/3 and 141.67 is 425/3.

  Background:
    Given edition frp-2016
    And table fmm:
      | resource | time  | binding_mw | advisory_mw |
      | TIE      | 01:30 | 100        | 325/3       |
      | TIE      | 01:45 | 325/3      | 425/3       |
      | TIE      | 02:00 | 425/3      | 150         |
      | TIE      | 02:15 | 150        | 150         |
    And table rtd:
      | time  | binding_mw | advisory_mw |
      | 01:30 | 100        | 100         |
      | 01:35 | 100        | 100         |
      | 01:40 | 100        | 100         |
      | 01:45 | 100        | 106.25      |
      | 01:50 | 106.25     | 118.75      |
      | 01:55 | 118.75     | 131.25      |
      | 02:00 | 131.25     | 143.75      |
      | 02:05 | 143.75     | 150         |
      | 02:10 | 150        | 150         |
      | 02:15 | 150        | 150         |
      | 02:20 | 150        | 150         |
      | 02:25 | 150        | 150         |

  Scenario: Movement in each market
    Then the values are, to 2 places:
      | time  | fmm_forecasted_movement |
      | 01:30 | 8.33                    |
      | 01:45 | 33.33                   |
      | 02:00 | 8.33                    |
      | 02:15 | 0.00                    |
    And the total of rtd_forecasted_movement is 50 MW

  @clause:11.25.1.1(a) @clause:11.25.1.2(a)
  Scenario: The MW that each Settlement Interval settles
    The table is in MW, and 1 MW for five minutes at $12/MWh is $1. So at that price the dollars are the
    printed FMM award and RTD increment.

    Given fmm_price is $12/MWh
    And rtd_price is $12/MWh
    Then the values are, to 2 places:
      | time  | fmm_movement_up_payment | rtd_movement_up_payment | rtd_forecasted_movement |
      | 01:30 | 2.78                    | -2.78                   | 0                       |
      | 01:35 | 2.78                    | -2.78                   | 0                       |
      | 01:40 | 2.78                    | -2.78                   | 0                       |
      | 01:45 | 11.11                   | -4.86                   | 6.25                    |
      | 01:50 | 11.11                   | 1.39                    | 12.5                    |
      | 01:55 | 11.11                   | 1.39                    | 12.5                    |
      | 02:00 | 2.78                    | 9.72                    | 12.5                    |
      | 02:05 | 2.78                    | 3.47                    | 6.25                    |
      | 02:10 | 2.78                    | -2.78                   | 0                       |
      | 02:15 | 0                       | 0                       | 0                       |
      | 02:20 | 0                       | 0                       | 0                       |
      | 02:25 | 0                       | 0                       | 0                       |
