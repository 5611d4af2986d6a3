@source:testimony:tables-1-5 @clause:44.2.1
Feature: Dispatching the testimony's two generators
  Table 1: G1 bids $25 and ramps 100 MW a minute; G2 bids $30 and ramps 10. Each has 500 MW and starts at zero.

  Background:
    Given edition frp-2016
    And table resources:
      | resource | sc  | baa  | kind      |
      | G1       | SC1 | CISO | generator |
      | G2       | SC2 | CISO | generator |
    And table operating_limits:
      | resource | min_mw | max_mw | ramp_mw_per_min |
      | G1       | 0      | 500    | 100             |
      | G2       | 0      | 500    | 10              |
    And table energy_bids:
      | resource | bid_segment | width_mw | price |
      | G1       | 1           | 500      | 25    |
      | G2       | 1           | 500      | 30    |
    And run_starts.initial_mw is 0 MW
    And uncertainties.uncertainty_mw is 0 MW

  Scenario: Table 2, a single interval
    G1 serves it all and sets the price at its own bid, so neither generator makes a profit.

    Given table rtd_runs:
      | step | demand_mw |
      | 1    | 420       |
    Then the values are:
      | resource | rtd_binding | rtd_forecasted_movement | energy_profit[RTD] |
      | G1       | 420         | 0                       | $0                 |
      | G2       | 0           | 0                       | $0                 |
    And run_lmp[RTD] is $25/MWh

  Scenario: Table 3, the next interval is 40 MW short
    G1 has 80 MW left, and G2 can ramp 50.

    Given table rtd_runs:
      | step | demand_mw |
      | 1    | 590       |
    And run_starts.initial_mw is 420 MW for resource=G1
    Then the values are:
      | resource | rtd_binding |
      | G1       | 500         |
      | G2       | 50          |
    And imbalance[RTD, up] is 40 MW
    And run_lmp[RTD] is $1000/MWh

  @clause:44.3.2
  Scenario: Table 4, two intervals without the product
    G2 starts early, at a loss of $5 x 40 / 12. The advisory price is its $30 bid plus that $5.
    The first half of Table 5 repeats this run.

    Given table rtd_runs:
      | step | demand_mw |
      | 1    | 420       |
      | 2    | 590       |
    Then the values are, to the cent:
      | resource | energy_profit[RTD] |
      | G1       | $0                 |
      | G2       | -$16.67            |
    And the values are:
      | resource | rtd_binding | rtd_advisory | rtd_forecasted_movement |
      | G1       | 380         | 500          | 120                     |
      | G2       | 40          | 90           | 50                      |
    And the values are:
      | step | run_lmp[RTD] |
      | 1    | 25           |
      | 2    | 35           |
    And movement_requirement[RTD, up] is 170 MW for pool=EIM_AREA, step=1
    And rtd_frup is $0/MWh

  @erratum
  Scenario: Table 5 without the product, G2's loss
    The table prints 16.67, without the minus sign that Table 4 has.

    Given table rtd_runs:
      | step | demand_mw |
      | 1    | 420       |
      | 2    | 590       |
    Then energy_profit[RTD] is -$16.67 to the cent for resource=G2

  @erratum @clause:44.2.4.1 @clause:Appendix_A_Flexible_Ramp_Up_Price
  Scenario Outline: Table 5, with 10 MW of uncertainty
    The table prints energy prices of $25 and $30, which neither form of the requirement gives.
    G2 is exactly on its ramp limit, so one more MW of requirement would cost the cap. One less saves $5.

    Given reading requirement_form is <form>
    And table rtd_runs:
      | step | demand_mw |
      | 1    | 420       |
      | 2    | 590       |
    And uncertainties.uncertainty_mw is 10 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_binding | rtd_advisory | rtd_award[up] | rtd_forecasted_movement |
      | G1       | 370         | 500          | 0             | 130                     |
      | G2       | 50          | 90           | 10            | 40                      |
    And the values are:
      | step | run_lmp[RTD] |
      | 1    | <binding>    |
      | 2    | <advisory>   |
    And total_ramp_requirement[RTD, up] is 180 MW for pool=EIM_AREA, step=1
    And rtd_frup is $5/MWh for location=EIM_AREA
    And rtd_frdp is $0/MWh

    Examples:
      | form     | binding | advisory |
      | tariff   | 25      | 35       |
      | appendix | 30      | 30       |

  @clause:11.25.1.2 @clause:11.25.1.3 @clause:11.25.2.1 @until:frp-nodal
  Scenario: Table 5, from bids to dollars
    No dispatch, award or price is given: both markets are cleared from the bids. The example has no FMM, so
    that run has a flat forecast and no uncertainty, and leaves all of the ramping to RTD.
    At $5, G1 earns 5 x 130 / 12, and G2 5 x 40 / 12 and 5 x 10 / 12, which make up its loss of 5 x 50 / 12.
    Load pays 5 x 170 / 12.

    Given table loads:
      | load | sc  | baa  |
      | L    | LSE | CISO |
    And table rtd_runs:
      | time  | step | demand_mw |
      | 10:00 | 1    | 420       |
      | 10:00 | 2    | 590       |
    And fmm_runs.demand_mw is 420 MW
    And uncertainties.uncertainty_mw is 10 MW for market=RTD, pool=EIM_AREA, direction=up
    And load_meters.metered_mwh is 420/12 MWh
    And deviations.deviation_mwh is 0 MWh
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes
    Then the statement of movement_fmm, movement_rtd, award_fmm, award_rtd, movement_residual is:
      | sc  | charge            | direction | amount |
      | SC1 | movement_rtd      | up        | -54.17 |
      | SC2 | movement_rtd      | up        | -16.67 |
      | SC2 | award_rtd         | up        | -4.17  |
      | LSE | movement_residual | up        | 70.83  |
    And energy_profit[RTD] is -$20.83 to the cent for resource=G2
    And the total of net_movement_payment, net_award_payment is $20.83 to the cent for resource=G2
    And check movement_neutrality passes
