@source:appendix:tables-7-11 @clause:44.2.1
Feature: The appendix's downward ramping examples
  Table 7: G1 is the cheaper and now the slower. What the tables call flex-ramp is a resource's movement and
  its award together.

  Background:
    Given edition frp-2016
    And table resources:
      | resource | baa  | kind      |
      | G1       | CISO | generator |
      | G2       | CISO | generator |
    And table operating_limits:
      | resource | min_mw | max_mw | ramp_mw_per_min |
      | G1       | 0      | 500    | 10              |
      | G2       | 0      | 500    | 100             |
    And table energy_bids:
      | resource | bid_segment | width_mw | price |
      | G1       | 1           | 500      | 25    |
      | G2       | 1           | 500      | 30    |
    And table run_starts:
      | resource | initial_mw |
      | G1       | 300        |
      | G2       | 100        |
    And uncertainties.uncertainty_mw is 0 MW

  Scenario: Table 8, a single interval without the product
    G1 can reach only 300 + 50 MW, so G2 sets the price.

    Given table rtd_runs:
      | step | demand_mw |
      | 1    | 380       |
    Then the values are:
      | resource | dispatch[RTD] | run_ramp[RTD, down] |
      | G1       | 350           | 0                   |
      | G2       | 30            | 0                   |
    And run_lmp[RTD] is $30/MWh

  @clause:Appendix_A_Flexible_Ramp_Down_Price
  Scenario: Table 9, a single interval with 170 MW required
    G1 can hold only 50 MW, so G2 runs at 120 MW to have that far to fall, and loses $30 - $25.

    Given table rtd_runs:
      | step | demand_mw |
      | 1    | 380       |
    And uncertainties.uncertainty_mw is 170 MW for pool=EIM_AREA, direction=down
    Then the values are:
      | resource | dispatch[RTD] | run_ramp[RTD, down] | rtd_award[down] |
      | G1       | 260           | 50                  | 50              |
      | G2       | 120           | 120                 | 120             |
    And run_lmp[RTD] is $25/MWh
    And rtd_frdp is $5/MWh for location=EIM_AREA

  Scenario: Table 10, two intervals without the product
    Given table rtd_runs:
      | step | demand_mw |
      | 1    | 380       |
      | 2    | 210       |
    Then the values are:
      | resource | step | dispatch[RTD] |
      | G1       | 1    | 260           |
      | G2       | 1    | 120           |
      | G1       | 2    | 210           |
      | G2       | 2    | 0             |
    And the values are:
      | step | run_lmp[RTD] |
      | 1    | 30           |
      | 2    | 20           |

  Scenario: Table 11, two intervals with 170.01 MW required in all
    Given reading requirement_form is appendix
    And table rtd_runs:
      | step | demand_mw |
      | 1    | 380       |
      | 2    | 210       |
    And uncertainties.uncertainty_mw is 0.01 MW for pool=EIM_AREA, direction=down
    Then total_ramp_requirement[RTD, down] is 170.01 MW for pool=EIM_AREA, step=1
    And the values are:
      | resource | step | dispatch[RTD] | run_ramp[RTD, down] |
      | G1       | 1    | 259.99        | 50                  |
      | G2       | 1    | 120.01        | 120.01              |
      | G1       | 2    | 210           | 0                   |
      | G2       | 2    | 0             | 0                   |
    And the values are:
      | step | run_lmp[RTD] | run_ramp_price[RTD, down, pool=EIM_AREA] |
      | 1    | 25           | 5                                        |
      | 2    | 25           | 0                                        |
