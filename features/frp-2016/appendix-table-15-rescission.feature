@source:appendix:table-15
Feature: Downward settlement with rescission
  The table is in MW and has no price. At $12/MWh, 1 MW for five minutes is $1, so the dollars are its figures.

  Background:
    Given edition frp-2016
    And table resources:
      | resource | sc  | baa  |
      | Gen1     | SC1 | CISO |
      | Gen2     | SC2 | CISO |
      | Import   | SC3 | CISO |
      | Export   | SC4 | CISO |
    And table loads:
      | load | sc  | baa  |
      | Load | LSE | CISO |
    And these values:
      | resource | rtd.down_award_mw | rtd_forecasted_movement | rtd.deviation_mwh |
      | Gen1     | 0                 | -100                    | -50/12            |
      | Gen2     | 50                | -900                    | -75/12            |
    And load_meters.metered_mwh is 1000 MWh
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes
    And fmm_price is $0/MWh
    And rtd_price[down] is $12/MWh
    And every other quantity is zero

  @clause:11.25.3.1 @clause:11.25.3.2
  Scenario: The award is rescinded first, and then movement
    Then the values are:
      | resource | award_rescinded[down] | movement_rescinded[down] |
      | Gen1     | 0                     | 50/12                    |
      | Gen2     | 50/12                 | 25/12                    |
      | Import   | 0                     | 0                        |
      | Export   | 0                     | 0                        |
    And the statement of award_rtd, award_rescission, movement_rtd, movement_rescission is:
      | sc  | charge              | direction | amount |
      | SC1 | movement_rtd        | down      | -100   |
      | SC1 | movement_rescission | down      | 50     |
      | SC2 | award_rtd           | down      | -50    |
      | SC2 | award_rescission    | down      | 50     |
      | SC2 | movement_rtd        | down      | -900   |
      | SC2 | movement_rescission | down      | 25     |
    And check rescission_within_holdings passes

  @erratum @clause:11.25.1.3
  Scenario: Load pays for 1,000 MW and gets back the 75 MW rescinded
    One line carries both: 1,000 - 75 = 925.
    The table prints load's two lines as FRU where it means FRD, and shares its title with Table 16.

    Then the total of rtd_movement_payment[down] is $1,000
    And the total of movement_rescission_amount[down] is $75
    And the statement of movement_residual is:
      | sc  | charge            | direction | amount |
      | LSE | movement_residual | down      | 925    |
    And check movement_neutrality passes
