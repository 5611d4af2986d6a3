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
