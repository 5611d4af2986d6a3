@also:frc-eim
Feature: Prices at Load Aggregation Points

  Background:
    Given edition frp-2016
    And table laps:
      | lap     | is_default |
      | DEFAULT | yes        |
      | CUSTOM  | no         |
      | IDLE    | no         |

  @clause:27.2.2.1 @clause:27.2.2.1.1 @clause:27.2.2.1.2
  Scenario: Day-ahead prices
    The Default LAP averages (60 x 20 + 20 x 40) / 80 = $25 after its exclusion, and settles at the run's $26.
    The Custom LAP counts all its demand: (0.1 x 20 + 0.3 x 40) / 0.4 = $35. Node C has no demand and no price.

    Given table ifm_node_lmps:
      | node | lmp |
      | A    | 20  |
      | B    | 40  |
    And table lap_schedules:
      | lap     | node | demand_mwh | excluded_mwh |
      | DEFAULT | A    | 60         | 0            |
      | DEFAULT | B    | 50         | 30           |
      | DEFAULT | C    | 0          | 0            |
      | CUSTOM  | A    | 0.1        | 0            |
      | CUSTOM  | B    | 0.3        | 0.3          |
    And table ifm_default_lap_prices:
      | lap     | price |
      | DEFAULT | 26    |
    Then the values are:
      | lap     | ifm_lap_average | ifm_lap_price |
      | DEFAULT | 25              | 26            |
      | CUSTOM  | 20              | 35            |
      | IDLE    | blank           | blank         |
    And check lap_exclusion_is_within_demand passes

  @clause:27.2.2.1
  Scenario: More cannot be excluded than was scheduled
    Given table lap_schedules:
      | lap     | node | demand_mwh | excluded_mwh |
      | DEFAULT | A    | 60         | 60.5         |
    Then check lap_exclusion_is_within_demand fails

  @clause:27.2.2.2.1 @clause:27.2.2.2.2
  Scenario: Real-time prices
    In RTD the Custom LAP pays (0.3 x 10 + 0.1 x 50) / 0.4 = $20, and then B's $50 alone.
    In the FMM it pays (0.3 x 20 + 0.7 x 40) / 1 = $34. Node C has no load and no price.

    Given table fmm_node_lmps:
      | node | lmp |
      | A    | 20  |
      | B    | 40  |
    And table rtd_node_lmps:
      | node | lmp |
      | A    | 10  |
      | B    | 50  |
    And table lap_meters:
      | lap    | node | time  | metered_mwh |
      | CUSTOM | A    | 10:00 | 0.3         |
      | CUSTOM | B    | 10:00 | 0.1         |
      | CUSTOM | C    | 10:00 | 0           |
      | CUSTOM | B    | 10:05 | 0.2         |
      | CUSTOM | B    | 10:10 | 0.4         |
    And table fmm_default_lap_prices:
      | lap     | price |
      | DEFAULT | 31    |
    And table rtd_default_lap_prices:
      | lap     | price |
      | DEFAULT | 32    |
    Then the values are:
      | lap     | time  | fmm_lap_price | rtd_lap_price |
      | CUSTOM  | 10:00 | 34            | 20            |
      | CUSTOM  | 10:05 | 34            | 50            |
      | DEFAULT | 10:00 | 31            | 32            |
      | IDLE    | 10:00 | blank         | blank         |
    And lap_fmm_load is 0.7 MWh for lap=CUSTOM, node=B

  @clause:27.2.2.1.1 @clause:27.2.2.2.1
  Scenario: Custom LAPs are priced without the tables of Default LAP prices
    Given these values:
      | ifm_custom_lap_price | fmm_custom_lap_price | rtd_custom_lap_price |
      | 30                   | 31                   | 32                   |
    Then the values are:
      | lap     | ifm_lap_price | fmm_lap_price | rtd_lap_price |
      | CUSTOM  | 30            | 31            | 32            |
      | DEFAULT | blank         | blank         | blank         |
