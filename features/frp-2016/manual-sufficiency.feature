@source:manual:11.3.2
Feature: The EIM manual's cases of resource sufficiency

  Background:
    Given edition frp-2016

  @also:frc-eim @clause:29.34(l)(1)
  Rule: The balancing test
    Base schedules are 3,500 MW. The manual forgives 1% of the forecast, which the tariff does not, and has no
    uncertainty in this test. It prints an imbalance as an amount, UNDER or OVER; here UNDER is negative.

    Background:
      Given table plan_resources:
        | resource | baa  | participating | base_mw |
        | G1       | PACE | no            | 3500    |
      And the data runs from 10:00 to 11:00
      And plans.uncertainty_up_mw is 0 MW
      And plans.uncertainty_down_mw is 0 MW
      And balance_tolerance_share is 1%

    Scenario Outline: Balancing case <case>
      The manual prints "over" in the title of case 1, whose result is rightly UNDER.

      Given plans.demand_forecast_mw is <forecast> MW
      Then output plan_balance has:
        | balanced | base_mw | requirement_mw | imbalance_mw |
        | <passes> | 3500    | <forecast>     | <imbalance>  |
      And imbalance_percent is <percent> to 2 places

      @erratum
      Examples:
        | case | forecast | passes | imbalance | percent |
        | 1    | 3580     | no     | -80       | 2.23    |

      Examples:
        | case | forecast | passes | imbalance | percent |
        | 2    | 3400     | no     | 100       | 2.94    |
        | 3    | 3480     | yes    | 20        | 0.57    |

  @clause:29.34(l)(2) @clause:29.34(l)(3)
  Rule: The capacity test
    A base of 1,100 MW has 100 MW of range each way, and there is no uncertainty. The manual's test for "over"
    is the downward one here, and that for "under" the upward one. It names an interval by its end.

    Background:
      Given table plan_resources:
        | resource | baa  | participating | base_mw | bid_min_mw | bid_max_mw |
        | G1       | PACE | yes           | 1100    | 1000       | 1200       |
      And plans.uncertainty_up_mw is 0 MW
      And plans.uncertainty_down_mw is 0 MW

    Scenario: Capacity case 1: only the first interval fails, by 25 MW of excess
      Given table plans:
        | baa  | time  | demand_forecast_mw |
        | PACE | 10:00 | 975                |
        | PACE | 10:15 | 1050               |
        | PACE | 10:30 | 1125               |
        | PACE | 10:45 | 1025               |
      Then output capacity_results has:
        | time  | direction | passed | imbalance_mw | bid_range_mw | insufficiency_mw | insufficiency_percent | worst_of_hour_mw |
        | 10:00 | down      | no     | 125          | 100          | 25               | 25                    | 25               |
        | 10:00 | up        | yes    | 125          | 100          | -225             | -225                  | blank            |
        | 10:15 | down      | yes    | 50           | 100          | -50              | -50                   | blank            |
        | 10:15 | up        | yes    | 50           | 100          | -150             | -150                  | blank            |
        | 10:30 | down      | yes    | -25          | 100          | -125             | -125                  | blank            |
        | 10:30 | up        | yes    | -25          | 100          | -75              | -75                   | -75              |
        | 10:45 | down      | yes    | 75           | 100          | -25              | -25                   | blank            |
        | 10:45 | up        | yes    | 75           | 100          | -175             | -175                  | blank            |

    @also:frc-eim
    Scenario: Capacity case 2: it fails in both directions within the hour
      Given table plans:
        | baa  | time  | demand_forecast_mw |
        | PACE | 10:00 | 975                |
        | PACE | 10:15 | 950                |
        | PACE | 10:30 | 1110               |
        | PACE | 10:45 | 1225               |
      Then output capacity_results has:
        | time  | direction | passed | imbalance_mw | bid_range_mw | insufficiency_mw | insufficiency_percent | worst_of_hour_mw |
        | 10:00 | down      | no     | 125          | 100          | 25               | 25                    | blank            |
        | 10:00 | up        | yes    | 125          | 100          | -225             | -225                  | blank            |
        | 10:15 | down      | no     | 150          | 100          | 50               | 50                    | 50               |
        | 10:15 | up        | yes    | 150          | 100          | -250             | -250                  | blank            |
        | 10:30 | down      | yes    | -10          | 100          | -110             | -110                  | blank            |
        | 10:30 | up        | yes    | -10          | 100          | -90              | -90                   | blank            |
        | 10:45 | down      | yes    | -125         | 100          | -225             | -225                  | blank            |
        | 10:45 | up        | no     | -125         | 100          | 25               | 25                    | 25               |

    @erratum
    Scenario: Capacity case 3: every interval passes
      For "over" in the second interval the manual prints -25 MW and -25.0%, and calls it the worst. It is
      1,100 - 1,075 - 100 = -75, as its own -125 for "under" confirms, so the first is the worst.

      Given table plans:
        | baa  | time  | demand_forecast_mw |
        | PACE | 10:00 | 1050               |
        | PACE | 10:15 | 1075               |
        | PACE | 10:30 | 1125               |
        | PACE | 10:45 | 1150               |
      Then output capacity_results has:
        | time  | direction | passed | imbalance_mw | bid_range_mw | insufficiency_mw | insufficiency_percent | worst_of_hour_mw |
        | 10:00 | down      | yes    | 50           | 100          | -50              | -50                   | -50              |
        | 10:00 | up        | yes    | 50           | 100          | -150             | -150                  | blank            |
        | 10:15 | down      | yes    | 25           | 100          | -75              | -75                   | blank            |
        | 10:15 | up        | yes    | 25           | 100          | -125             | -125                  | blank            |
        | 10:30 | down      | yes    | -25          | 100          | -125             | -125                  | blank            |
        | 10:30 | up        | yes    | -25          | 100          | -75              | -75                   | blank            |
        | 10:45 | down      | yes    | -50          | 100          | -150             | -150                  | blank            |
        | 10:45 | up        | yes    | -50          | 100          | -50              | -50                   | -50              |

    @erratum @clause:29.34(n)(1)
    Scenario: What capacity case 2 leads to
      The manual has the two intervals in excess fail upward, limiting imports, and the one that is short fail
      downward. It is a shortage that more imports would hide, so that fails upward, and an excess does not.

      Given table plans:
        | baa  | time  | demand_forecast_mw |
        | PACE | 10:00 | 975                |
        | PACE | 10:15 | 950                |
        | PACE | 10:30 | 1110               |
        | PACE | 10:45 | 1225               |
      Then the values are:
        | time  | fails_on_capacity[up] | has_excess_supply |
        | 10:00 | no                    | yes               |
        | 10:15 | no                    | yes               |
        | 10:30 | no                    | no                |
        | 10:45 | yes                   | no                |
      And fails_on_capacity[down] is no for time=10:45

  Rule: The ramping test

    @clause:29.34(m)(1)(A) @clause:29.34(m)(4) @clause:29.34(m)(5)
    Scenario: Ramping: requirements of 25, 40 and 65 MW against 30, 60 and 85
      Demand rises by 20, 40 and 60 MW. Uncertainty adds 15, 10 and 15, and the export of 10 is credited.
      Each unit ramps 15, 30 and 45 MW, but the one that starts at 60 MW has room for only 40.

      Given table plan_resources:
        | resource | baa  | participating | bid_min_mw | bid_max_mw | initial_mw | ramp_mw_per_min |
        | G1       | PACE | yes           | 0          | 100        | 60         | 1               |
        | G2       | PACE | yes           | 0          | 100        | 50         | 1               |
      And table plans:
        | baa  | time  | demand_forecast_mw | prior_demand_mw | prior_transfer_mw | uncertainty_up_mw |
        | PACE | 10:00 | 120                | 100             | 10                | 15                |
        | PACE | 10:15 | 140                | 100             | 10                | 10                |
        | PACE | 10:30 | 160                | 100             | 10                | 15                |
      And table area_uncertainty:
        | time  | up_mw |
        | 10:00 | 15    |
        | 10:15 | 10    |
        | 10:30 | 15    |
      And every other quantity is zero
      Then the values are:
        | time  | diversity_benefit[up] | ramp_requirement[up] | ramp_capability[up] | test_outcome[up] |
        | 10:00 | 0                     | 25                   | 30                  | yes              |
        | 10:15 | 0                     | 40                   | 60                  | yes              |
        | 10:30 | 0                     | 65                   | 85                  | yes              |
