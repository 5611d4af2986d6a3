@clause:44.2.1
Feature: Each run starts where the last one ended
  CHEAP bids $20 and ramps 10 MW in five minutes. DEAR bids $40 and is quick. Demand stays at 200 MW, so CHEAP
  takes over as fast as it can. The case is invented.

  Background:
    Given edition frp-2016
    And table resources:
      | resource | baa  | kind      |
      | CHEAP    | CISO | generator |
      | DEAR     | CISO | generator |
    And table operating_limits:
      | resource | min_mw | max_mw | ramp_mw_per_min |
      | CHEAP    | 0      | 500    | 2               |
      | DEAR     | 0      | 500    | 50              |
    And table energy_bids:
      | resource | bid_segment | width_mw | price |
      | CHEAP    | 1           | 500      | 20    |
      | DEAR     | 1           | 500      | 40    |
    And table opening_outputs:
      | resource | initial_mw |
      | CHEAP    | 50         |
      | DEAR     | 150        |
    And uncertainties.uncertainty_mw is 0 MW

  Scenario: RTD follows its binding instructions across midnight
    The advisory step is 10 MW further on, and is not where the next run starts.

    Given the data runs from 2017-07-31 23:55 to 2017-08-01 00:10
    And table rtd_runs:
      | step | demand_mw |
      | 1    | 200       |
      | 2    | 200       |
    Then the values are:
      | time             | resource | initial_output[RTD] | rtd_binding | rtd_advisory |
      | 2017-07-31 23:55 | CHEAP    | 50                  | 60          | 70           |
      | 2017-08-01 00:00 | CHEAP    | 60                  | 70          | 80           |
      | 2017-08-01 00:05 | CHEAP    | 70                  | 80          | 90           |
      | 2017-08-01 00:05 | DEAR     | 130                 | 120         | 110          |

  Scenario: The FMM follows its own last schedule, a quarter hour on
    Given the data runs from 10:00 to 10:30
    And fmm_runs.demand_mw is 200 MW for step=1
    Then the values are:
      | fmm_interval | cleared_fmm_binding[resource=CHEAP] |
      | 10:00        | 80                                  |
      | 10:15        | 110                                 |
