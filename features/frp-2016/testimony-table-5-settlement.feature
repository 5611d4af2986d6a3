@source:testimony:table-5
Feature: Settling the testimony's two generators
  The dispatch of Table 5 is given. The upward price is $5 and the downward price $0. Five minutes is 1/12 h.

  Background:
    Given edition frp-2016
    And table resources:
      | resource | sc  | baa  | kind      |
      | G1       | SC1 | CISO | generator |
      | G2       | SC2 | CISO | generator |
    And table loads:
      | load | sc  | baa  |
      | L    | LSE | CISO |
    And table rtd:
      | resource | binding_mw | advisory_mw | up_award_mw |
      | G1       | 370        | 500         | 0           |
      | G2       | 50         | 90          | 10          |
    And load_meters.metered_mwh is 420/12 MWh
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes
    And fmm_price is $0/MWh
    And rtd_price[up] is $5/MWh
    And every other quantity is zero

  @clause:44.3.2 @clause:11.25.1.2 @clause:11.25.2.1
  Scenario: Each generator is paid for its movement and its award
    Then the values are:
      | resource | rtd_forecasted_movement | rtd_movement_up_payment | rtd_movement_down_payment |
      | G1       | 130                     | 5 * 130 / 12            | 0                         |
      | G2       | 40                      | 5 * 40 / 12             | 0                         |
    And the values are, to the cent:
      | resource | net_movement_payment[up] | net_award_payment[up] |
      | G1       | $54.17                   | $0                    |
      | G2       | $16.67                   | $4.17                 |
    And the total of net_movement_payment, net_award_payment is $20.83 to the cent for resource=G2

  @clause:11.25.1.3
  Scenario: Load pays for the 170 MW of movement
    Then the total of rtd_forecasted_movement is 170 MW
    And the statement of movement_rtd, award_rtd, movement_residual is:
      | period     | sc  | charge            | direction | amount |
      | 2017-07-10 | SC1 | movement_rtd      | up        | -54.17 |
      | 2017-07-10 | SC2 | movement_rtd      | up        | -16.67 |
      | 2017-07-10 | SC2 | award_rtd         | up        | -4.17  |
      | 2017-07-10 | LSE | movement_residual | up        | 70.83  |
    And check movement_neutrality passes
