Feature: The bid cap in Section 44

  @clause:27.4.3.4 @clause:44.2.4.2(a)
  Scenario: The upward penalty of Section 44 follows the bid cap
    Given edition frp-2016
    And max_energy_bid_price is $750/MWh
    Then power_balance_penalty[up] is $750/MWh
