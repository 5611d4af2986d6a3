@clause:11.25.3.1
Feature: Ramping that a deviation uses is not paid twice

  @source:transmittal:III.D.5 @source:appendix:7.2
  Scenario: The $10 is taken back
    A bid of $40 under an LMP of $50 in the transmittal, and of $30 under $40 in the appendix, makes the
    upward price $10. The resource holds 1 MWh and then delivers it as uninstructed energy.

    Given edition frp-2016
    And table resources:
      | resource | sc  |
      | G        | SC1 |
    And table rtd:
      | up_award_mw | deviation_mwh |
      | 12          | 1             |
    And fmm_price is $0/MWh
    And rtd_price[up] is $10/MWh
    And every other quantity is zero
    Then the statement of award_rtd, award_rescission, movement_rescission is:
      | sc  | charge           | direction | amount |
      | SC1 | award_rtd        | up        | -$10   |
      | SC1 | award_rescission | up        | $10    |
    And net_award_payment is $0
