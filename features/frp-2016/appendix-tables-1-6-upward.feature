@source:appendix:tables-1-6 @clause:44.2.1
Feature: The appendix's upward ramping examples
  Table 1: G1 is the cheaper and the faster, and starts at 400 MW. What the tables call flex-ramp is a
  resource's movement and its award together.

  Background:
    Given edition frp-2016
    And table resources:
      | resource | baa  | kind      |
      | G1       | CISO | generator |
      | G2       | CISO | generator |
    And table operating_limits:
      | resource | min_mw | max_mw | ramp_mw_per_min |
      | G1       | 0      | 500    | 100             |
      | G2       | 0      | 500    | 10              |
    And table energy_bids:
      | resource | bid_segment | width_mw | price |
      | G1       | 1           | 500      | 25    |
      | G2       | 1           | 500      | 30    |
    And table run_starts:
      | resource | initial_mw |
      | G1       | 400        |
      | G2       | 0          |
    And uncertainties.uncertainty_mw is 0 MW

  Scenario: Table 2, a single interval without the product
    Given table rtd_runs:
      | step | demand_mw |
      | 1    | 420       |
    Then the values are:
      | resource | dispatch[RTD] | run_ramp[RTD, up] |
      | G1       | 420           | 0                 |
      | G2       | 0             | 0                 |
    And run_lmp[RTD] is $25/MWh

  @clause:44.1 @clause:Appendix_A_Flexible_Ramp_Up_Price
  Scenario: Table 3, a single interval with 170 MW required
    G2 can hold only 50 MW, so G1 backs down to hold 120 and forgoes $30 - $25.

    Given table rtd_runs:
      | step | demand_mw |
      | 1    | 420       |
    And uncertainties.uncertainty_mw is 170 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | dispatch[RTD] | run_ramp[RTD, up] |
      | G1       | 380           | 120               |
      | G2       | 40            | 50                |
    And run_lmp[RTD] is $30/MWh
    And rtd_frup is $5/MWh for location=EIM_AREA

  Scenario: Table 4, two intervals without the product
    Given table rtd_runs:
      | step | demand_mw |
      | 1    | 420       |
      | 2    | 590       |
    Then the values are:
      | resource | step | dispatch[RTD] |
      | G1       | 1    | 380           |
      | G2       | 1    | 40            |
      | G1       | 2    | 500           |
      | G2       | 2    | 90            |
    And the values are:
      | step | run_lmp[RTD] |
      | 1    | 25           |
      | 2    | 35           |

  Scenario: Table 5, two intervals with 170.01 MW required in all
    Given reading requirement_form is appendix
    And table rtd_runs:
      | step | demand_mw |
      | 1    | 420       |
      | 2    | 590       |
    And uncertainties.uncertainty_mw is 0.01 MW for pool=EIM_AREA, direction=up
    Then total_ramp_requirement[RTD, up] is 170.01 MW for pool=EIM_AREA, step=1
    And the values are:
      | resource | step | dispatch[RTD] | run_ramp[RTD, up] |
      | G1       | 1    | 379.99        | 120.01            |
      | G2       | 1    | 40.01         | 50                |
      | G1       | 2    | 500           | 0                 |
      | G2       | 2    | 90            | 0                 |
    And run_lmp[RTD] is $30/MWh
    And rtd_frup is $5/MWh for location=EIM_AREA

  Scenario Outline: Table 6, the run after Table 4
    With no margin held, 0.02 MW of demand is the difference between G2's bid and the penalty.

    Given table run_starts:
      | resource | initial_mw |
      | G1       | 380        |
      | G2       | 40         |
    And table rtd_runs:
      | step | demand_mw |
      | 1    | <demand>  |
    Then the values are:
      | resource | dispatch[RTD] |
      | G1       | 500           |
      | G2       | <G2>          |
    And run_lmp[RTD] is <LMP>

    Examples:
      | demand | G2    | LMP       |
      | 589.99 | 89.99 | $30/MWh   |
      | 590.01 | 90    | $1000/MWh |
