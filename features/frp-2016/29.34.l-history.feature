@clause:29.34(l) @clause:29.34(m)(2) @clause:44.2.4.1
Feature: The tests take their uncertainty from history where the plans do not give it
  In one past quarter hour, RTD met net demands from 20 MW below the FMM's forecast to 30 above it in PACE, and from
  8 below to 5 above in NEVP. Together they were 22, 0 and -15 MW out. The case is invented.

  Background:
    Given edition frp-2016
    And table rtd_history:
      | baa  | time             | binding_mw | advisory_mw |
      |      | 2017-07-07 10:00 | 100        | 100         |
      |      | 2017-07-07 10:05 | 100        | 100         |
      |      | 2017-07-07 10:10 | 100        | 100         |
      | PACE | 2017-07-07 10:15 | 130        | 100         |
      | PACE | 2017-07-07 10:20 | 100        | 100         |
      | PACE | 2017-07-07 10:25 | 80         | 100         |
      | NEVP | 2017-07-07 10:15 | 92         | 100         |
      | NEVP | 2017-07-07 10:20 | 100        | 100         |
      | NEVP | 2017-07-07 10:25 | 105        | 100         |

  Scenario: Each BAA has its own, and the EIM Area less
    The benefit is 30 + 5 - 22 upward, and 20 + 8 - 15 downward.

    Given fmm_history.advisory_mw is 100 MW
    And plans.demand_forecast_mw is 500 MW
    Then the values are:
      | baa  | plan_uncertainty[up] | plan_uncertainty[down] |
      | PACE | 30                   | 20                     |
      | NEVP | 5                    | 8                      |
    And diversity_benefit is 13 MW

  Scenario: What the plans give comes first
    Given fmm_history.advisory_mw is 100 MW
    And plans.uncertainty_up_mw is 7 MW
    And area_uncertainty.up_mw is 9 MW
    Then plan_uncertainty[up] is 7 MW
    And area_wide_uncertainty[up] is 9 MW

  Scenario: RTD's history alone is not enough
    Then computing evaluated_uncertainty fails with "fmm_history"
