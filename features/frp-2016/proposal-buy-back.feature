@clause:11.25.2.1
Feature: RTD buys back part of an FMM award

  Background:
    Given edition frp-2016
    And table resources:
      | resource | sc  |
      | A        | SC1 |

  @source:proposal:3.2
  Scenario: An award of 5 MW falls to 4 MW
    15 MW of ramping in a quarter hour is a 5-minute award of 15 / 3 = 5 MW. The proposal gives no prices:
    at $24 the FMM pays 5 / 12 x 24 = $10, and at $36 the 1 MW costs 1 / 12 x 36 = $3 to buy back.

    Given fmm.up_award_mw is 15/3 MW
    And rtd.up_award_mw is 4 MW
    And fmm_price is $24/MWh
    And rtd_price is $36/MWh
    And every other quantity is zero
    Then fmm_award[up] is 5 MW
    And incremental_award_mwh[up] is -1/12 MWh
    And the statement of award_fmm, award_rtd is:
      | sc  | charge    | direction | amount |
      | SC1 | award_fmm | up        | -10.00 |
      | SC1 | award_rtd | up        | 3.00   |

  Scenario: Each direction has its own award and price
    Up: 2 MWh x $7 + (5 - 2) x $11 - 1 x $11 = $36. Down: 3 MWh x $13 + (1 - 3) x $17 = $5.

    Given these values:
      | fmm.up_award_mw | fmm.down_award_mw | rtd.up_award_mw | rtd.down_award_mw | rtd.deviation_mwh |
      | 24              | 36                | 60              | 12                | 1                 |
    And these values:
      | direction | fmm_price | rtd_price |
      | up        | 7         | 11        |
      | down      | 13        | 17        |
    And every other quantity is zero
    Then the values are:
      | direction | fmm_award_payment | rtd_award_payment | award_rescission_amount | net_award_payment |
      | up        | 14                | 33                | 11                      | 36                |
      | down      | 39                | -34               | 0                       | 5                 |
