@also:frc-eim @clause:29.34(l)
Feature: What the tests of balance and capacity report
  PACE has 90 MW scheduled, and bids from 70 to 100. The case is invented.

  Background:
    Given edition frp-2016
    And the members of baa are PACE, CISO
    And table plan_resources:
      | resource | baa  | participating | base_mw | bid_min_mw | bid_max_mw |
      | G1       | PACE | yes           | 90      | 70         | 100        |
    And the data runs from 10:00 to 11:00
    And table plans:
      | baa  | demand_forecast_mw | uncertainty_up_mw | uncertainty_down_mw |
      | PACE | 100                | 0                 | 0                   |

  @clause:29.34(l)(1)
  Scenario: An imbalance is a share of the forecast, and an insufficiency of the bid range
    The CAISO has no plan, and nothing is reported for it.

    Then output plan_balance has:
      | baa  | balanced | base_mw | imbalance_mw | imbalance_percent |
      | PACE | no       | 90      | -10          | 10                |
      | CISO | blank    | blank   | blank        | blank             |
    And output capacity_results has:
      | baa  | direction | passed | bid_range_mw | insufficiency_mw | insufficiency_percent |
      | PACE | up        | yes    | 10           | 0                | 0                     |
      | PACE | down      | yes    | 20           | -30              | -150                  |
      | CISO |           | blank  | blank        | blank            | blank                 |

  @clause:29.34(l)(1)
  Scenario Outline: The tariff forgives no imbalance, and nothing has a share of zero
    Given plans.demand_forecast_mw is <forecast> MW for baa=PACE
    And table plan_resources:
      | resource | base_mw | bid_min_mw | bid_max_mw |
      | G1       | 0.501   | 0.501      | 1.002      |
    Then output plan_balance has:
      | baa  | balanced | imbalance_percent |
      | PACE | no       | <imbalance>       |
    And output capacity_results has:
      | baa  | direction | passed | insufficiency_percent |
      | PACE | up        | yes    | <insufficiency>       |
      | PACE | down      | no     | blank                 |

    Examples:
      | forecast | imbalance | insufficiency |
      | 0        | blank     | -200          |
      | 0.5      | 0.2       | -50200/501    |
