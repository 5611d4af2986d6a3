@clause:44.2.1 @source:addendum:5.1
Feature: Ramping is measured from where the next step has a resource
  DEAR bids $40, ramps 30 MW in five minutes and is on its way down: from 100 MW to 70, and then 40. CHEAP bids $20
  and ramps 50. The case is invented.

  Background:
    Given edition frp-2016
    And table resources:
      | resource | baa  | kind      |
      | CHEAP    | CISO | generator |
      | DEAR     | CISO | generator |
    And table operating_limits:
      | resource | min_mw | max_mw | ramp_mw_per_min |
      | CHEAP    | 0      | 500    | 10              |
      | DEAR     | 0      | 100    | 6               |
    And table energy_bids:
      | resource | bid_segment | width_mw | price |
      | CHEAP    | 1           | 500      | 20    |
      | DEAR     | 1           | 100      | 40    |
    And run_starts.initial_mw is 100 MW
    And table rtd_runs:
      | step | demand_mw |
      | 1    | 200       |
      | 2    | 200       |
    And uncertainties.uncertainty_mw is 0 MW

  Scenario Outline: A resource that is falling has more room to rise
    CHEAP rises 30 MW and has 20 left. DEAR can do without its fall of 30 and rise 30 more. That is 80 MW.
    For one more, CHEAP has to start 1 MW higher, in excess of demand, at $20 + $155.

    Given uncertainties.uncertainty_mw is <error> MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_binding | rtd_advisory | rtd_award[up] |
      | CHEAP    | <start>     | 160          | <CHEAP>       |
      | DEAR     | 70          | 40           | <DEAR>        |
    And rtd_frup is <price> for location=EIM_AREA

    Examples:
      | error | start | CHEAP | DEAR | price    |
      | 70    | 130   | 20    | 50   | $0/MWh   |
      | 81    | 131   | 21    | 60   | $175/MWh |

  Scenario: What a fall in demand covers is held first by the resource that falls, and is not bought
    Demand falls 30 MW, and DEAR with it. Of an error of 105 MW, 75 are required: 50 from CHEAP and 25 from DEAR.

    Given rtd_runs.demand_mw is 170 MW for step=2
    And uncertainties.uncertainty_mw is 105 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | step | dispatch[RTD] | unawarded_ramp[RTD, up] | awarded_ramp[RTD, up] |
      | CHEAP    | 1    | 130           | 0                       | 50                    |
      | DEAR     | 1    | 70            | 30                      | 25                    |
    And rtd_frup is $0/MWh

  @clause:44.2.3.1
  Scenario: A fall that RTD cannot undo covers nothing
    DEAR takes the whole fall of 30 MW, but RTD cannot dispatch it. So CHEAP has to hold all of an error of 55 MW
    though only 25 are required, and has 50. It falls 5 MW in DEAR's place, at $40 - $20 for the second step.

    Given table resource_states:
      | resource | no_economic_bid | not_dispatchable | non_compliant | forbidden_region | msg_transition |
      | DEAR     | no              | yes              | no            | no               | no             |
    And rtd_runs.demand_mw is 170 MW for step=2
    And uncertainties.uncertainty_mw is 55 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_binding | rtd_advisory | rtd_award[up] |
      | CHEAP    | 130         | 125          | 25            |
      | DEAR     | 70          | 45           | 0             |
    And rtd_frup is $20/MWh for location=EIM_AREA

  Scenario: Downward it is the resource that rises
    CHEAP stays at a maximum of 100 MW, and DEAR takes a rise of 0.5.

    Given operating_limits.max_mw is 100 MW
    And table rtd_runs:
      | step | demand_mw |
      | 1    | 180       |
      | 2    | 180.5     |
    And uncertainties.uncertainty_mw is 5 MW for pool=EIM_AREA, direction=down
    Then unawarded_ramp[RTD, down] is 0.5 MW for resource=DEAR, step=1
