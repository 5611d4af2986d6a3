@source:appendix:table-16 @clause:Technical_appendix_7.2
Feature: Downward settlement with load rescinded
  The table is in MW and has no price. At $12/MWh, 1 MW for five minutes is $1, so the dollars are its figures.

  Background:
    Given edition proposal-2015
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
      | resource | rtd_forecasted_movement |
      | Gen1     | 100                     |
      | Gen2     | 900                     |
    And table forecasts:
      | binding_mw | advisory_mw |
      | 20000      | 21000       |
    And table load_meters:
      | metered_mwh | uie_mwh |
      | 1500        | -150/12 |
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes
    And fmm_price is $0/MWh
    And rtd_tier_price[eim_area, down] is $12/MWh
    And every other quantity is zero

  @erratum
  Scenario: Load is paid for 1,000 MW and gives back 150, which the generators share
    They get 150 x 100/1,000 = 15 and 150 x 900/1,000 = 135.
    The table is printed under the same title as Table 15.

    Then load_forecasted_movement_mwh is -1000/12 MWh
    And load_overlap[down] is 150/12 MWh
    And the values are:
      | rtd_award[down] | award_rescinded[down] | movement_rescinded[down] |
      | 0               | 0                     | 0                        |
    And the statement of award_rtd, award_rescission, movement_rtd, movement_rescission, movement_residual is:
      | sc  | charge            | direction | amount |
      | SC1 | movement_rtd      | down      | 100    |
      | SC2 | movement_rtd      | down      | 900    |
      | LSE | movement_residual | down      | -1000  |
    And the statement of load_rescission, load_rescission_credit is:
      | sc  | charge                 | direction | amount |
      | LSE | load_rescission        | down      | 150    |
      | SC1 | load_rescission_credit | down      | -15    |
      | SC2 | load_rescission_credit | down      | -135   |
    And check movement_neutrality passes
    And check load_rescission_neutrality passes
