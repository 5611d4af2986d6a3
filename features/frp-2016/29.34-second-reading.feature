Feature: A second reading of 29.34(l) to (n)
  The cases and their results are model-written, from the clause text alone and without sight of the rules.

  Background:
    Given edition frp-2016

  @clause:29.34(l)
  Rule: A plan with 400 MW that does not participate, 500 that bids from 300 to 650, and 100 of imports

    Background:
      Given table plan_resources:
        | resource | baa | participating | base_mw | bid_min_mw | bid_max_mw |
        | FIXED    | B   | no            | 400     | blank      | blank      |
        | BIDDER   | B   | yes           | 500     | 300        | 650        |
        | TIE      | B   | no            | 100     | blank      | blank      |
      And table plans:
        | baa | uncertainty_up_mw | uncertainty_down_mw |
        | B   | 60                | 60                  |

    @until:rse-capacity
    Scenario: Balance and capacity are against the forecast alone, with no tolerance
      Given table plans:
        | baa | hour  | demand_forecast_mw |
        | B   | 10:00 | 1000               |
        | B   | 11:00 | 1005               |
        | B   | 12:00 | 1150               |
        | B   | 13:00 | 1160               |
        | B   | 14:00 | 750                |
      Then the values are:
        | hour  | plan_imbalance | plan_is_balanced | capacity_margin[up] | has_insufficient_supply | capacity_margin[down] |
        | 10:00 | 0              | yes              |                     |                         |                       |
        | 11:00 | -5             | no               |                     |                         |                       |
        | 12:00 |                |                  | 0                   | no                      |                       |
        | 13:00 |                |                  | -10                 | yes                     |                       |
        | 14:00 |                |                  |                     |                         | -50                   |

    @until:rse-capacity
    Scenario: Imports that fell from 500 MW to 450 take 10% of the 100
      Given table intertie_history:
        | baa | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
        | B   | 2017-06-15 12:00 | 500            | 0              | 450            | 0              |
      And table intertie_schedules:
        | baa | imports_mw | exports_mw |
        | B   | 100        | 0          |
      And plans.demand_forecast_mw is 1145 MW
      Then capacity_margin[up] is -5 MW

  @clause:29.34(m)
  Rule: Three areas with 300, 200 and 100 MW of upward uncertainty, and 450 together

    Background:
      Given table plans:
        | baa | uncertainty_up_mw | uncertainty_down_mw | import_capability_mw | export_capability_mw | prior_transfer_mw |
        | A   | 300               | 200                 | 999                  | 999                  | 0                 |
        | B   | 200               | 100                 | 999                  | 999                  | 0                 |
        | C   | 100               | 100                 | 999                  | 999                  | 0                 |
      And plans.demand_forecast_mw is 1000 MW
      And table area_uncertainty:
        | up_mw | down_mw |
        | 450   | 320     |

    Scenario: The benefit, its limit and the credit
      B's shares are 50 MW upward and 20 downward. What it cannot use goes to nobody else.

      Given table plans:
        | baa | time  | import_capability_mw | export_capability_mw | prior_transfer_mw |
        | B   | 10:00 |                      |                      | 0                 |
        | B   | 10:15 | 30                   | 5                    |                   |
        | B   | 10:30 | 0                    | 0                    |                   |
        | B   | 10:45 |                      |                      | 40                |
        | B   | 11:00 |                      |                      | -40               |
        | B   | 11:15 | 30                   |                      | 40                |
        | B   | 11:30 |                      |                      | 180               |
      Then the values are:
        | baa | time  | adjusted_uncertainty[up] | adjusted_uncertainty[down] |
        | A   |       | 225                      | 160                        |
        | C   |       | 75                       | 80                         |
        | B   | 10:00 | 150                      | 80                         |
        | B   | 10:15 | 170                      | 95                         |
        | B   | 10:30 | 200                      | 100                        |
        | B   | 10:45 | 110                      | 80                         |
        | B   | 11:00 | 150                      | 40                         |
        | B   | 11:15 | 130                      |                            |
        | B   | 11:30 | -30                      |                            |
