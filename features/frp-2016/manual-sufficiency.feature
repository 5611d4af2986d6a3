@source:manual:11.3.2
Feature: The EIM manual's two cases of resource sufficiency

  Background:
    Given edition frp-2016

  @clause:29.34(l)(2) @clause:29.34(l)(3)
  Scenario: Capacity: only the first interval fails, by 25 MW of excess
    A base of 1,100 MW with 100 MW of range each way can supply from 1,000 to 1,200 MW.

    Given table plan_resources:
      | resource | baa  | participating | base_mw | bid_min_mw | bid_max_mw |
      | G1       | PACE | yes           | 1100    | 1000       | 1200       |
    And table plans:
      | baa  | time  | demand_forecast_mw | uncertainty_up_mw | uncertainty_down_mw |
      | PACE | 10:00 | 975                | 0                 | 0                   |
      | PACE | 10:15 | 1050               | 0                 | 0                   |
      | PACE | 10:30 | 1125               | 0                 | 0                   |
      | PACE | 10:45 | 1025               | 0                 | 0                   |
    Then the values are:
      | time  | capacity_margin[up] | capacity_margin[down] | has_insufficient_supply | has_excess_supply |
      | 10:00 | 225                 | -25                   | no                      | yes               |
      | 10:15 | 150                 | 50                    | no                      | no                |
      | 10:30 | 75                  | 125                   | no                      | no                |
      | 10:45 | 175                 | 25                    | no                      | no                |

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
