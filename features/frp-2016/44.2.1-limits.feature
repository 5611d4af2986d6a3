@clause:44.2.1
Feature: What limits a market run
  CHEAP bids $20 for its 100 MW above a minimum of 10, and ramps 4 MW a minute. PEAK bids $50 and is fast, but
  is between two configurations and so holds no award. Unless a scenario says otherwise, demand is 200 MW.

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
    And table rtd_runs:
      | step | demand_mw |
      | 1    | 200       |
    And uncertainties.uncertainty_mw is 0 MW

  @clause:44.2.3.3
  Scenario: An ineligible resource is passed over, though its ramping is free
    CHEAP backs down 15 MW to hold the award, at $50 - $20. The cost is 85 x $20 + 105 x $50 an hour.

    Given uncertainties.uncertainty_mw is 15 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_binding | rtd_award[up] |
      | CHEAP    | 95          | 15            |
      | PEAK     | 105         | 0             |
    And rtd_frup is $30/MWh for location=EIM_AREA
    And market_run[RTD] is $6950/h
    And check no_award_in_ineligible_state passes

  Scenario: Free ramping is awarded only as far as it is required
    Given uncertainties.uncertainty_mw is 5 MW for pool=EIM_AREA, direction=down
    Then rtd_award[down] is 5 MW for resource=CHEAP
    And rtd_frdp is $0/MWh

  @clause:44.2.4.2(b)
  Scenario: What cannot be ramped is given up at the cap
    CHEAP ramps 20 MW in five minutes, of the 26 required each way.

    Given uncertainties.uncertainty_mw is 26 MW for pool=EIM_AREA
    Then rtd_award is 20 MW for resource=CHEAP
    And ramp_shortfall[RTD] is 6 MW for pool=EIM_AREA
    And rtd_frup is $247/MWh for location=EIM_AREA
    And rtd_frdp is $155/MWh for location=EIM_AREA

  @clause:44.2.4.2(a)
  Scenario Outline: A segment is bought only if it is worth its cost of $30
    Given uncertainties.uncertainty_mw is 15 MW for pool=EIM_AREA, direction=up
    And table demand_curves:
      | curve_segment | width_mw | price   |
      | 1             | 6        | 100     |
      | 2             | 9        | <worth> |
    Then rtd_award[up] is <award> MW for resource=CHEAP
    And the total of ramp_surplus is <surplus> MW
    And rtd_frup is $30/MWh for location=EIM_AREA

    Examples:
      | worth | award | surplus |
      | 31    | 15    | 0       |
      | 29    | 6     | 9       |

  Scenario: Reserves take both capacity and ramp, and balancing capacity only the first
    Upward, 1 + 2 + 4 MW of reserves leave 13 of the 20 MW of ramp. With 3 MW of balancing capacity they leave a
    ceiling of 100, so CHEAP runs at 87. Downward, 5 MW of regulation leave 15 MW of ramp, and
    with 6 MW of balancing capacity a floor of 21.

    Given table reserve_awards:
      | resource | regulation_up_mw | spinning_mw | non_spinning_mw | balancing_up_mw | regulation_down_mw | balancing_down_mw |
      | CHEAP    | 1                | 2           | 4               | 3               | 5                  | 6                 |
    And uncertainties.uncertainty_mw is 26 MW for pool=EIM_AREA
    Then the values are:
      | resource | rtd_binding | rtd_award[up] | rtd_award[down] | output_floor[RTD] |
      | CHEAP    | 87          | 13            | 15              | 21                |

  Scenario: An award must fit at the next step
    Demand rises to 405 MW, so CHEAP is needed at 105 and has only 5 MW above that to hold.

    Given table rtd_runs:
      | step | demand_mw |
      | 2    | 405       |
    And uncertainties.uncertainty_mw is 15 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_binding | rtd_advisory | rtd_award[up] |
      | CHEAP    | 110         | 105          | 5             |

  Scenario: A resource at its maximum holds an award in the room that its fall makes
    Demand falls by 110 MW to 90, where CHEAP is alone. The error is 125 MW, so 15 MW are required. PEAK holds
    no award, but could be dispatched for the rest.

    Given table rtd_runs:
      | step | demand_mw |
      | 2    | 90        |
    And uncertainties.uncertainty_mw is 125 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_binding | rtd_advisory | rtd_award[up] |
      | CHEAP    | 110         | 90           | 15            |
    And rtd_frup is $0/MWh

  Scenario: Supply that cannot ramp down is in excess, at the bid floor
    Given rtd_runs.demand_mw is 70 MW
    Then rtd_binding is 80 MW for resource=CHEAP
    And imbalance[RTD, down] is 10 MW
    And run_lmp[RTD] is -$155/MWh

  Scenario: A bid is taken in order, and no further than it goes
    CHEAP offers 60 MW at $20 and 30 at $40. It earns (50 - 20) x 60 / 12 + (50 - 40) x 30 / 12 on them.

    Given table energy_bids:
      | resource | bid_segment | width_mw | price |
      | CHEAP    | 1           | 60       | 20    |
      | CHEAP    | 2           | 30       | 40    |
    Then rtd_binding is 100 MW for resource=CHEAP
    And energy_profit[RTD] is $175 for resource=CHEAP
    And check bid_prices_rise passes

  Scenario: A bid may be flat but may not fall
    Given table energy_bids:
      | resource | bid_segment | width_mw | price |
      | CHEAP    | 2           | 30       | 19    |
      | PEAK     | 2           | 30       | 50    |
    Then check bid_prices_rise fails for resource=CHEAP
    And check bid_prices_rise passes for resource=PEAK

  @clause:34.13.2 @clause:44.2.3.2
  Scenario: A non-compliant resource is left at its actual output, with no award
    Given resource_states.non_compliant is yes for resource=CHEAP
    And run_starts.initial_mw is 63 MW for resource=CHEAP
    And uncertainties.uncertainty_mw is 15 MW for pool=EIM_AREA
    Then rtd_binding is 63 MW for resource=CHEAP
    And rtd_award is 0 MW

  Scenario: A self-schedule is taken as it is
    Given self_schedules.schedule_mw is 40 MW for resource=CHEAP
    And uncertainties.uncertainty_mw is 15 MW for pool=EIM_AREA
    Then rtd_binding is 40 MW for resource=CHEAP
    And rtd_award is 0 MW

  @clause:29.44
  Scenario: So is the base schedule of a resource that does not participate
    Given non_participating_schedules.base_mw is 45 MW for resource=CHEAP
    And uncertainties.uncertainty_mw is 15 MW for pool=EIM_AREA
    Then rtd_binding is 45 MW for resource=CHEAP
    And rtd_award is 0 MW

  @clause:44.2.3.1
  Scenario Outline: A resource with no bid keeps to its schedule or its minimum
    Given energy_bids.width_mw is 0 MW for resource=CHEAP, bid_segment=1
    And self_schedules.schedule_mw is 40 MW for resource=<scheduled>
    And uncertainties.uncertainty_mw is 15 MW for pool=EIM_AREA
    Then rtd_binding is <output> MW for resource=CHEAP
    And rtd_award is 0 MW

    Examples:
      | scheduled | output |
      | CHEAP     | 40     |
      | PEAK      | 10     |

  @clause:44.2.2
  Scenario Outline: A variable resource moves with the CAISO's forecast, not with its own
    Its own schedule would be paid for a rise of 60 MW. Below its minimum of 10 MW it follows no bid.

    Given resources.kind is variable for resource=CHEAP
    And table rtd_runs:
      | step | demand_mw |
      | 2    | 200       |
    And table self_schedules:
      | resource | step | schedule_mw |
      | CHEAP    | 1    | 40          |
      | CHEAP    | 2    | 100         |
    And table variable_forecasts:
      | resource | step | caiso_forecast_mw |
      | CHEAP    | 1    | <now>             |
      | CHEAP    | 2    | <next>            |
    And uncertainties.uncertainty_mw is 10 MW for pool=EIM_AREA, direction=down
    Then the values are:
      | resource | rtd_binding | rtd_forecasted_movement | rtd_award[down] |
      | CHEAP    | <now>       | <movement>              | <award>         |

    Examples:
      | now | next | movement | award |
      | 90  | 95   | 5        | 10    |
      | 90  | 8    | -82      | 0     |
      | 10  | 4    | -6       | 0     |

  @clause:44.1 @source:proposal:3.2
  Scenario: An FMM step is three times as long, and its award is the 5-minute average
    In fifteen minutes CHEAP ramps 60 MW, which is an award of 20. From 45 MW it first reaches only 105.
    It holds 36 MW upward from 74, an award of 12, and downward 60 of the 64 MW above its minimum.

    Given run_starts.initial_mw is 45 MW for resource=CHEAP
    And fmm_runs.demand_mw is 200 MW
    And uncertainties.uncertainty_mw is 36 MW for market=FMM, pool=EIM_AREA, direction=up
    And uncertainties.uncertainty_mw is 70 MW for market=FMM, pool=EIM_AREA, direction=down
    Then the values are:
      | resource | cleared_fmm_binding | fmm_award[up] | fmm_award[down] |
      | CHEAP    | 74                  | 12            | 20              |
    And fmm_frup is $30/MWh for location=EIM_AREA
    And fmm_frdp is $155/MWh for location=EIM_AREA
    And rtd_binding is 65 MW for resource=CHEAP

  @clause:44.3.3 @clause:44.2.3.1
  Scenario: An import's bid clears in the FMM, and RTD takes its schedule
    Given resources.kind is import for resource=PEAK
    And self_schedules.schedule_mw is 95 MW for market=RTD, resource=PEAK
    And table fmm_runs:
      | step | demand_mw |
      | 1    | 200       |
      | 2    | 245       |
    And table rtd_runs:
      | step | demand_mw |
      | 2    | blank     |
    Then the values are:
      | resource | cleared_fmm_binding | fmm_forecasted_movement |
      | CHEAP    | 110                 | 0                       |
      | PEAK     | 90                  | 45                      |
    And rtd_binding is 105 MW for resource=CHEAP

  @clause:44.1
  Scenario: Ramping is held at each step but the last, and only the first is settled
    Demand falls 115 MW at the second step, which covers the upward error there and no earlier. CHEAP has to be
    15 MW below its maximum by then.

    Given table rtd_runs:
      | step | demand_mw |
      | 2    | 200       |
      | 3    | 85        |
      | 4    | 85        |
      | 5    | blank     |
    And uncertainties.uncertainty_mw is 15 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | step | dispatch[RTD] | run_award[RTD, up] |
      | CHEAP    | 1    | 110           | 15                 |
      | CHEAP    | 2    | 95            | 0                  |
      | CHEAP    | 3    | 85            | 15                 |
      | CHEAP    | 4    | 85            | 0                  |
      | CHEAP    | 5    | 0             | 0                  |
    And rtd_award[up] is 15 MW for resource=CHEAP
    And check rtd_horizon_is_unbroken passes

  @clause:44.2.2
  Scenario: A variable resource cannot be cleared without the CAISO's forecast
    Given resources.kind is variable for resource=CHEAP
    Then computing dispatch fails with "E001"

  Scenario: A resource that cannot reach its own range leaves no solution
    Given run_starts.initial_mw is 200 MW for resource=CHEAP
    Then computing dispatch fails with "initial_ramp"

  Scenario: Regulation down keeps a resource above its minimum, even in excess
    CHEAP cannot go below 10 + 5 MW, and demand is 12. It is barred from awards, so only its floor holds it.

    Given table reserve_awards:
      | resource | regulation_up_mw | spinning_mw | non_spinning_mw | regulation_down_mw | balancing_up_mw | balancing_down_mw |
      | CHEAP    | 0                | 0           | 0               | 5                  | 0               | 0                 |
    And resource_states.forbidden_region is yes for resource=CHEAP
    And run_starts.initial_mw is 20 MW
    And rtd_runs.demand_mw is 12 MW
    Then rtd_binding is 15 MW for resource=CHEAP
    And imbalance[RTD, down] is 3 MW
    And transfer_room is 0 MW

  Scenario: A resource that follows no bid sells none of it, even at a negative price
    Given self_schedules.schedule_mw is 40 MW for resource=CHEAP
    And energy_bids.price is -$5/MWh for resource=CHEAP, bid_segment=1
    Then bid_taken is 0 MW for resource=CHEAP

  Scenario: An award must fit inside the bid, not only below the resource's maximum
    CHEAP bids 60 + 30 MW above its minimum of 10, so it holds 15 MW from 85. PEAK has no second segment.

    Given table energy_bids:
      | resource | bid_segment | width_mw | price |
      | CHEAP    | 1           | 60       | 20    |
      | CHEAP    | 2           | 30       | 40    |
    And uncertainties.uncertainty_mw is 15 MW for pool=EIM_AREA, direction=up
    Then rtd_binding is 85 MW for resource=CHEAP
    And the values are:
      | resource | bid_segment | bid_width | bid_price |
      | PEAK     | 2           | 0         | 0         |

  @clause:44.2.3.1
  Scenario: However small its bid, an import follows it in the FMM and needs a schedule for RTD
    Given resources.kind is import for resource=PEAK
    And energy_bids.width_mw is 0.5 MW for resource=PEAK, bid_segment=1
    And fmm_runs.demand_mw is 200 MW
    Then the values are:
      | resource | follows_bid[FMM] | follows_bid[RTD] |
      | PEAK     | yes              | no               |
    And computing fixed_output fails with "resource=PEAK"

  @clause:44.2.2 @clause:44.2.3
  Scenario: A variable resource can be awarded only where it follows its bid at that step and the next
    CHEAP's bid runs from 10 to 110 MW, and so caps a forecast of 130. The last step holds no ramping. PEAK is
    not variable, so its forecast is ignored.

    Given resources.kind is variable for resource=CHEAP
    And table rtd_runs:
      | step | demand_mw |
      | 2    | 200       |
      | 3    | 200       |
      | 4    | 200       |
    And table variable_forecasts:
      | market | step | caiso_forecast_mw |
      | RTD    | 1    | 130               |
      | RTD    | 2    | 8                 |
      | RTD    | 3    | 90                |
      | RTD    | 4    | 90                |
    Then the values are:
      | resource | step | output_ceiling[RTD] | may_be_awarded[RTD] | may_hold_ramp[RTD] |
      | CHEAP    | 1    | 110                 | no                  | no                 |
      | CHEAP    | 2    | 8                   | no                  | yes                |
      | CHEAP    | 3    | 90                  | yes                 | yes                |
      | CHEAP    | 4    | 90                  | no                  | no                 |
    And variable_forecast is blank for resource=PEAK

  Scenario: Reserves that exceed a step's ramp leave none of it
    CHEAP ramps 20 MW in five minutes, and holds 25 MW of spinning reserve.

    Given table reserve_awards:
      | resource | regulation_up_mw | spinning_mw | non_spinning_mw | regulation_down_mw |
      | CHEAP    | 0                | 25          | 0               | 0                  |
    Then free_ramp[RTD, up] is 0 MW for resource=CHEAP

  Scenario: One resource's spare ramping does not let another move faster
    From 20 MW, CHEAP reaches 40 and then 60, though PEAK is now eligible and has ramping to spare.

    Given resource_states.msg_transition is no
    And run_starts.initial_mw is 20 MW for resource=CHEAP
    And table rtd_runs:
      | step | demand_mw |
      | 2    | 200       |
    Then the values are:
      | resource | rtd_binding | rtd_advisory |
      | CHEAP    | 40          | 60           |
