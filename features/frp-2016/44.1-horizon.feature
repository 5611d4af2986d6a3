@clause:44.1
Feature: The horizon of a run

  Scenario: A horizon may end early but may not have a gap
    Given edition frp-2016
    And these values:
      | baa  | step | rtd_runs.demand_mw | fmm_runs.demand_mw |
      | CISO | 1    | 200                | blank              |
      | CISO | 2    | blank              | 200                |
      | CISO | 3    | 200                | blank              |
    Then check rtd_horizon_is_unbroken fails for step=2
    And check rtd_horizon_is_unbroken passes for step=1
    And check fmm_horizon_is_unbroken fails for step=1
    And check fmm_horizon_is_unbroken passes for step=2
    And check fmm_horizon_is_unbroken passes for step=3

  Scenario: A run does not look across a gap
    Given edition frp-2016
    And these values:
      | baa  | step | rtd_runs.demand_mw | fmm_runs.demand_mw |
      | CISO | 1    | 200                | 200                |
      | CISO | 2    | blank              | 200                |
      | CISO | 3    | 200                | 200                |
    Then looks_further[RTD] is no
    And check fmm_horizon_is_unbroken passes

  Scenario: A run takes place if any BAA has a forecast, and an FMM run only as its quarter hour opens
    WEST's missing forecast does not cancel the runs of 10:00. No BAA has one from 10:15.

    Given edition frp-2016
    And these values:
      | baa  | fmm_interval | step | rtd_runs.demand_mw | fmm_runs.demand_mw |
      | CISO | 10:00        | 1    | 200                | 200                |
      | WEST | 10:00        | 1    | blank              | blank              |
      |      | 10:15        | 1    | blank              | blank              |
    Then the values are:
      | time  | in_horizon[RTD] | in_horizon[FMM] | is_rtd_binding_step | is_fmm_binding_step |
      | 10:00 | yes             | yes             | yes                 | yes                 |
      | 10:05 | yes             | no              | yes                 | no                  |
      | 10:15 | no              | no              | no                  | no                  |
