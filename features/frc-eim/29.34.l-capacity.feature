@clause:29.34(l)
Feature: Balance, the capacity test and its adders

  Background:
    Given edition frc-eim

  Rule: The plan
    Base schedules come to 200 + 80 = 280 MW, the highest supply to 200 + 120 and the lowest to 200 + 50.

    Background:
      Given table plan_resources:
        | resource | baa  | participating | base_mw | bid_min_mw | bid_max_mw |
        | FIXED    | PACE | no            | 200     | 9          | 1          |
        | BIDDER   | PACE | yes           | 80      | 50         | 120        |

    @clause:29.34(l)(1)
    Scenario: Base schedules are balanced against the hour's mean forecast
      The first hour's forecasts average (3 x 270 + 310) / 4 = 280 MW.

      Given table plans:
        | hour  | fmm_interval | demand_forecast_mw |
        | 10:00 |              | 270                |
        |       | 10:45        | 310                |
        | 11:00 |              | 283                |
      And the data runs from 10:00 to 12:00
      Then the values are:
        | hour  | plan_imbalance | plan_is_balanced |
        | 10:00 | 0              | yes              |
        | 11:00 | -3             | no               |

    @clause:29.34(l)(2) @clause:29.34(l)(3) @clause:29.34(l)(4)(A)
    Scenario: The adders tighten both ends, where equality passes
      The forecast can be at most 320 - 12 = 308 MW, and at least 250 + 7 = 257.

      Given intertie_adder[up] is 12 MW
      And intertie_adder[down] is 7 MW
      And table plans:
        | time  | demand_forecast_mw |
        | 10:00 | 308                |
        | 10:15 | 309                |
        | 10:30 | 257                |
        | 10:45 | 256                |
      Then the values are:
        | time  | capacity_margin[up] | has_insufficient_supply | capacity_margin[down] | has_excess_supply |
        | 10:00 | 0                   | no                      | 51                    | no                |
        | 10:15 | -1                  | yes                     | 52                    | no                |
        | 10:30 | 51                  | no                      | 0                     | no                |
        | 10:45 | 52                  | no                      | -1                    | yes               |

    Scenario: A plan needs resources, and bid ranges that are the right way up
      Given table plan_resources:
        | resource | baa  | participating | bid_min_mw | bid_max_mw |
        | POINT    | NEVP | yes           | 7          | 7          |
        | FLIPPED  | PACE | yes           | 8          | 7          |
      And plans.demand_forecast_mw is 100 MW for baa=AZPS
      And the members of baa are CISO, PACE, NEVP, AZPS
      Then check plan_has_resources fails for baa=AZPS
      And check plan_has_resources passes for baa=NEVP
      And check plan_has_resources passes for baa=CISO
      And check bid_range_is_in_order fails for plan_resource=FLIPPED
      And check bid_range_is_in_order passes for plan_resource=POINT
      And check bid_range_is_in_order passes for plan_resource=BIDDER
      And check bid_range_is_in_order passes for plan_resource=FIXED

  @clause:29.34(l)(4)(B) @clause:29.34(m)(4)(E)(i) @clause:29.34(m)(4)(E)(ii)
  Rule: The adders
    In December, net imports changed by -100 and +300 MW on 500 MW of tags: -20% and +60%. The 2.5th and 97.5th
    percentiles lie a fortieth of the way in from each end: -18% and 58%, or -90 and 290 MW.
    The other months do not count.

    Background:
      Given the day is 2016-01-31
      And table intertie_history:
        | baa  | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
        | PACE | 2014-12-15 12:00 | 900            | 0              | 0              | 0              |
        | PACE | 2015-11-30 23:00 | 900            | 0              | 0              | 0              |
        | PACE | 2015-12-01 00:00 | 400            | 100            | 320            | 120            |
        | PACE | 2015-12-31 23:00 | 400            | 100            | 650            | 50             |
        | PACE | 2016-01-01 00:00 | 900            | 0              | 0              | 0              |

    Scenario: The percentages apply to what is tagged for the hour, or else the MW are taken
      Given table intertie_schedules:
        | baa  | hour  | imports_mw | exports_mw |
        | PACE | 10:00 | 150        | 50         |
      And the data runs from 10:00 to 12:00
      Then the values are:
        | hour  | intertie_adder[up] | intertie_adder[down] |
        | 10:00 | 36                 | 116                  |
        | 11:00 | 90                 | 290                  |

    Scenario: A change that only helps adds nothing, and an hour with no tags has no percentage
      Given table intertie_history:
        | baa  | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
        | NEVP | 2015-12-15 12:00 | 0.5            | 0              | 1              | 0              |
        | AZPS | 2015-12-15 12:00 | 0              | 0              | 0              | 5              |
        | PGE  | 2015-12-15 12:00 | 0              | 50             | 0              | 60             |
        | PSEI | 2015-11-15 12:00 | 100            | 0              | 50             | 0              |
      Then the values are:
        | baa  | relative_change_percentile[up] | intertie_adder[up] | intertie_adder[down] |
        | NEVP | 100%                           | 0                  | 0.5                  |
        | AZPS | blank                          | 5                  | 0                    |
        | PGE  | -20%                           | 10                 | 0                    |
        | PSEI | blank                          | 0                  | 0                    |

  Rule: In other cases

    Scenario: March looks back to February
      Given the day is 2016-03-01
      And table intertie_history:
        | baa  | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
        | PACE | 2016-01-31 23:00 | 100            | 0              | 0              | 0              |
        | PACE | 2016-02-01 00:00 | 100            | 0              | 92             | 0              |
      Then intertie_adder[up] is 8 MW

    Scenario: With no history, the adders are zero
      Given the members of baa are PACE
      Then expected_intertie_change is 0 MW
