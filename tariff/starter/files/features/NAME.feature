@clause:2 @clause:3
Feature: Network charges

  Scenario: Energy is charged at the rate, and losses follow energy
    At $12, 30 MWh is $360 and 10 MWh is $120. They take 3/4 and 1/4 of the $100 of losses.

    Given edition NAME
    And table meters:
      | customer | energy_mwh |
      | North    | 30         |
      | South    | 10         |
    And losses.cost is $100
    Then the statement is:
      | customer | charge     | amount |
      | North    | energy     | 360    |
      | North    | loss_share | 75     |
      | South    | energy     | 120    |
      | South    | loss_share | 25     |
    And check losses_are_recovered passes

  Scenario: On a day without energy, nobody bears the losses
    Given edition NAME
    And meters.energy_mwh is 0 MWh for customer=North
    And losses.cost is $100
    Then check losses_are_recovered fails
