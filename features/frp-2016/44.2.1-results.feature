@clause:44.2.1
Feature: What a market run reports
  CHEAP bids $20 for its 100 MW above a minimum of 10, and ramps 4 MW a minute. PEAK bids $50 and is fast, but
  is between two configurations and so holds no award.

  Background:
    Given edition frp-2016
    And table resources:
      | resource | baa  | kind      |
      | CHEAP    | CISO | generator |
      | PEAK     | CISO | generator |
    And table operating_limits:
      | resource | min_mw | max_mw | ramp_mw_per_min |
      | CHEAP    | 10     | 110    | 4               |
      | PEAK     | 0      | 300    | 100             |
    And table energy_bids:
      | resource | bid_segment | width_mw | price |
      | CHEAP    | 1           | 100      | 20    |
      | PEAK     | 1           | 300      | 50    |
    And run_starts.initial_mw is 100 MW
    And table resource_states:
      | resource | no_economic_bid | not_dispatchable | non_compliant | forbidden_region | msg_transition |
      | CHEAP    | no              | no               | no            | no               | no             |
      | PEAK     | no              | no               | no            | no               | yes            |
    And uncertainties.uncertainty_mw is 0 MW

  @clause:44.3.2
  Scenario: RTD reports its first two steps, and the awards of the first
    Demand rises 4 MW, which leaves 9 - 4 = 5 MW of the downward error. CHEAP falls to 110 - 15 to hold 15 MW
    upward, and PEAK serves the rest: 200 - 110, and then 204 - 95.

    Given table rtd_runs:
      | step | demand_mw |
      | 1    | 200       |
      | 2    | 204       |
      | 3    | 230       |
    And uncertainties.uncertainty_mw is 15 MW for pool=EIM_AREA, direction=up
    And uncertainties.uncertainty_mw is 9 MW for pool=EIM_AREA, direction=down
    Then output rtd_dispatch has:
      | resource | binding_mw | advisory_mw | up_award_mw | down_award_mw |
      | CHEAP    | 110        | 95          | 15          | 5             |
      | PEAK     | 90         | 109         | 0           | 0             |

  @clause:44.3.3 @clause:44.3.1
  Scenario: So does the FMM, which needs no RTD run
    Demand rises 45 MW, which leaves 51 - 45 = 6 MW of the downward error: an award of 6 / 3. CHEAP holds 36 MW
    upward from 110 - 36, an award of 12. That costs $50 - $20 at the second step. PEAK rises 45 + 36 MW, which
    is 27 in five minutes.

    Given table fmm_runs:
      | step | demand_mw |
      | 1    | 200       |
      | 2    | 245       |
      | 3    | 100       |
    And uncertainties.uncertainty_mw is 36 MW for pool=EIM_AREA, direction=up
    And uncertainties.uncertainty_mw is 51 MW for pool=EIM_AREA, direction=down
    Then output fmm_dispatch has:
      | resource | binding_mw | advisory_mw | up_award_mw | down_award_mw |
      | CHEAP    | 110        | 74          | 12          | 2             |
      | PEAK     | 90         | 171         | 0           | 0             |
    And fmm_frup is $30/MWh for location=EIM_AREA
    And the values are:
      | resource | step | run_ramp[FMM, up] | run_ramp[FMM, down] |
      | PEAK     | 1    | 27                | 0                   |

  @clause:44.2.4.2(a) @clause:44.2.4.2(b)
  Scenario: What is unmet is what was given up along the curve and at the cap
    Demand rises 4 MW, so 70 MW are required upward and 37 - 4 = 33 downward. CHEAP can hold 40 MW in all, and
    upward ramping is worth more, so it falls its whole 20 MW. Upward, the curve's 10 + 5 MW are given up, and 15
    more at the cap. Downward, 6 + 5 are, and 22 more at the cap.
    Nothing is reported beyond the horizon.

    Given table rtd_runs:
      | step | demand_mw |
      | 1    | 200       |
      | 2    | 204       |
      | 3    | blank     |
    And uncertainties.uncertainty_mw is 70 MW for pool=EIM_AREA, direction=up
    And uncertainties.uncertainty_mw is 37 MW for pool=EIM_AREA, direction=down
    And table demand_curves:
      | curve_segment | width_mw | price |
      | 1             | 10       | 20    |
      | 2             | 5        | 10    |
    Then output market_runs has:
      | market | pool     | step | frup  | frdp  | net_demand_movement_mw | shortage_mw |
      | RTD    | EIM_AREA | 1    | 247   | 155   | 4                      | 0           |
      | RTD    | EIM_AREA | 3    | blank | blank | blank                  | blank       |
    And output market_runs has:
      | market | pool     | step | up_requirement_mw | down_requirement_mw | up_unmet_mw | down_unmet_mw |
      | RTD    | EIM_AREA | 1    | 70                | 33                  | 30          | 33            |
      | RTD    | EIM_AREA | 3    | blank             | blank               | blank       | blank         |
