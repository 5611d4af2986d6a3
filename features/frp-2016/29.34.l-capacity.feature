@clause:29.34(l)
Feature: Balance and the capacity test
  PACE has a fixed unit of 300 MW, an export of 40 and two bidders. Its base schedules come to
  300 - 40 + 100 + 30 = 390 MW, its highest supply to 260 + 150 + 70 = 480 and its lowest to 260 + 60 - 20 = 300.

  Background:
    Given edition frp-2016
    And table plan_resources:
      | resource | baa  | participating | base_mw | bid_min_mw | bid_max_mw |
      | FIXED    | PACE | no            | 300     | 1          | 999        |
      | EXPORT   | PACE | no            | -40     | blank      | blank      |
      | G1       | PACE | yes           | 100     | 60         | 150        |
      | BATTERY  | PACE | yes           | 30      | -20        | 70         |
      | N1       | NEVP | yes           | 7       | 5          | 11         |
    And plan_uncertainty is 0 MW

  @clause:29.34(l)(2) @clause:29.34(l)(3)
  Scenario: Bidders count for their ranges, and the rest for their base schedules
    Then the values are:
      | baa  | base_supply | highest_supply | lowest_supply |
      | PACE | 390         | 480            | 300           |
      | NEVP | 7           | 11             | 5             |

  @clause:29.34(l)(2) @clause:29.34(l)(3)
  Scenario: Equality passes at both ends
    Given table plans:
      | baa  | time  | demand_forecast_mw |
      | PACE | 10:00 | 480                |
      | PACE | 10:15 | 480.1              |
      | PACE | 10:30 | 300                |
      | PACE | 10:45 | 299.9              |
    Then the values are:
      | baa  | time  | capacity_margin[up] | has_insufficient_supply | capacity_margin[down] | has_excess_supply |
      | PACE | 10:00 | 0                   | no                      | 180                   | no                |
      | PACE | 10:15 | -0.1                | yes                     | 180.1                 | no                |
      | PACE | 10:30 | 180                 | no                      | 0                     | no                |
      | PACE | 10:45 | 180.1               | no                      | -0.1                  | yes               |

  @clause:29.34(l)(4)(A)
  Scenario: Each intertie adder tightens its own direction
    Upward 480 - 400 - 12, and downward 400 - 7 - 300.

    Given plans.demand_forecast_mw is 400 MW
    And intertie_adder[up] is 12 MW
    And intertie_adder[down] is 7 MW
    Then capacity_margin[up] is 68 MW for baa=PACE
    And capacity_margin[down] is 93 MW for baa=PACE

  @clause:29.34(l)(1)
  Scenario: Base schedules are balanced against the hour's mean forecast
    The forecasts at 10:00 average (3 x 380 + 420) / 4 = 390 MW.

    Given table plans:
      | baa  | hour  | fmm_interval | demand_forecast_mw |
      | PACE | 10:00 |              | 380                |
      | PACE |       | 10:45        | 420                |
      | PACE | 11:00 |              | 391                |
      | PACE | 12:00 |              | 385                |
    And the data runs from 10:00 to 13:00
    Then the values are:
      | baa  | hour  | plan_imbalance | plan_is_balanced |
      | PACE | 10:00 | 0              | yes              |
      | PACE | 11:00 | -1             | no               |
      | PACE | 12:00 | 5              | no               |

  Scenario: A plan with no resources fails a check, unless it is the CAISO's and untested
    Given table plans:
      | baa  | demand_forecast_mw |
      | PACE | 400                |
      | NEVP | 7                  |
      | AZPS | 100                |
    And the members of baa are CISO, PACE, NEVP, AZPS
    Then check plan_has_resources fails for baa=AZPS
    And check plan_has_resources passes for baa=NEVP
    And check plan_has_resources passes for baa=CISO

  Scenario: A bid range that is upside down fails a check
    Given table plan_resources:
      | resource | bid_min_mw | bid_max_mw |
      | G1       | 151        | 150        |
      | N1       | 7          | 7          |
      | FIXED    | 9          | 1          |
    Then check bid_range_is_in_order fails for plan_resource=G1
    And check bid_range_is_in_order passes for plan_resource=N1
    And check bid_range_is_in_order passes for plan_resource=BATTERY
    And check bid_range_is_in_order passes for plan_resource=FIXED

  Scenario: A bidder with no bid range is an error, not zero
    Given plan_resources.bid_max_mw is blank for resource=G1
    Then computing highest_supply fails with "G1"
