@clause:44.2.1
Feature: A second reading of 44.2.1
  The cases and their results are model-written, from the clause text alone and without sight of the rules.

  Background:
    Given edition frp-2016
    And uncertainties.uncertainty_mw is 0 MW

  Scenario: A holds both reserve and ramping, and each is worth the energy that it displaces
    B can hold 10 MW of the 20, so A runs at 100 - 10 - 5. C's $15 is more than $30 - $20.

    Given table resources:
      | resource | baa  | kind      |
      | A        | CISO | generator |
      | B        | CISO | generator |
      | C        | CISO | generator |
    And these values:
      | resource | operating_limits.min_mw | operating_limits.max_mw | operating_limits.ramp_mw_per_min | run_starts.initial_mw |
      | A        | 0                       | 100                     | 4                                | 90                    |
      | B        | 0                       | 200                     | 2                                | 60                    |
      | C        | 0                       | 50                      | 10                               | 0                     |
    And table energy_bids:
      | resource | bid_segment | width_mw | price |
      | A        | 1           | 100      | 20    |
      | B        | 1           | 200      | 30    |
    And table reserve_bids:
      | resource | ancillary_service | capacity_mw | price |
      | A        | spinning_reserve  | 50          | 0     |
      | C        | spinning_reserve  | 50          | 15    |
    And reserve_requirements.requirement_mw is 5 MW for ancillary_service=spinning_reserve
    And rtd_runs.demand_mw is 150 MW for step=1
    And uncertainties.uncertainty_mw is 20 MW for pool=EIM_AREA, direction=up
    Then rtd_binding is 85 MW for resource=A
    And market_run[RTD] is $3650/h
    And rtd_frup is $10/MWh for location=EIM_AREA
    And output reserve_runs has:
      | market | ancillary_service | price |
      | RTD    | spinning_reserve  | 10    |

  Scenario: A unit that falls 6 MW of its 10 has 16 MW of room upward and 4 downward
    The second reading awarded all 15 MW that are held upward. Appendix 4.3 nets the fall from the requirement,
    so 9 are bought.

    Given table resources:
      | resource | baa  | kind      |
      | A        | CISO | generator |
    And these values:
      | operating_limits.min_mw | operating_limits.max_mw | operating_limits.ramp_mw_per_min | run_starts.initial_mw |
      | 0                       | 200                     | 2                                | 100                   |
    And table energy_bids:
      | bid_segment | width_mw | price |
      | 1           | 200      | 20    |
    And table rtd_runs:
      | step | demand_mw |
      | 1    | 100       |
      | 2    | 94        |
    And uncertainties.uncertainty_mw is 15 MW for pool=EIM_AREA, direction=up
    And uncertainties.uncertainty_mw is 5 MW for pool=EIM_AREA, direction=down
    Then the values are:
      | pool     | step | direction | ramp_shortfall[RTD] |
      | EIM_AREA | 1    | up        | 0                   |
      | EIM_AREA | 1    | down      | 1                   |
    And the values are:
      | step | direction | held_ramp[RTD] | awarded_ramp[RTD] |
      | 1    | up        | 15             | 9                 |
      | 1    | down      | 4              | 4                 |
