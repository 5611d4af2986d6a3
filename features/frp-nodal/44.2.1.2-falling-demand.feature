@clause:44.2.1.2
Feature: A fall in demand counts once
  The requirement is already net of a fall, so the network is tested against the whole error. G is at A, and demand
  at C, behind a line of 100 MW. It will be 70 MW at the next step, and may be 50 more. The case is invented.

  Background:
    Given edition frp-nodal
    And table resources:
      | resource | baa  | node | kind      |
      | G        | CISO | A    | generator |
    And table network_nodes:
      | node | baa  | demand_weight |
      | A    | CISO | 0             |
      | C    | CISO | 1             |
    And table shift_factors:
      | element | node | factor |
      | AC      | A    | 1      |
    And flow_limits.limit_mw is 100 MW for flowgate=AC
    And table operating_limits:
      | resource | min_mw | max_mw | ramp_mw_per_min |
      | G        | 0      | 1000   | 200             |
    And table energy_bids:
      | resource | bid_segment | width_mw | price |
      | G        | 1           | 1000     | 20    |
    And run_starts.initial_mw is 0 MW
    And uncertainties.uncertainty_mw is 0 MW
    And uncertainties.uncertainty_mw is 50 MW for pool=EIM_AREA, direction=up

  Scenario Outline: 20 MW cannot be delivered, wherever demand is now
    The line has room for 30 MW. What the fall covers takes that room first.

    Given table rtd_runs:
      | step | demand_mw |
      | 1    | <now>     |
      | 2    | 70        |
    Then rtd_frup is $247/MWh for location=C
    And rtd_award[up] is <award> MW
    And ramp_shortfall[RTD, up] is 20 MW for pool=EIM_AREA, step=1
    And deployed_flow[RTD, up] is 100 MW for step=1

    Examples:
      | now | award |
      | 80  | 20    |
      | 100 | 0     |
      | 110 | 0     |
