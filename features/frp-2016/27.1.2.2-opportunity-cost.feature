@also:frc-eim @clause:27.1.2.2
Feature: Opportunity cost in the price of Ancillary Services

  Background:
    Given edition frp-2016
    And the members of reserve_market are FMM

  Scenario: The forgone profit on energy, in each case that the clause names
    The LMP is $50 and every capacity bid $4. A bid of $30 forgoes $20, and a default bid of $45 forgoes $5.

    Given table reserve_energy_offers:
      | resource | lmp | energy_bid | default_energy_bid | must_offer | hourly_block |
      | CHEAP    | 50  | 30         | 45                 | no         | no           |
      | OBLIGED  | 50  | 30         | 45                 | yes        | no           |
      | DEAR     | 50  | 60         | 45                 | yes        | no           |
      | DEFAULT  | 50  | blank      | 45                 | yes        | no           |
      | FREE     | 50  | blank      | 45                 | no         | no           |
      | BLOCK    | 50  | 30         | 45                 | yes        | yes          |
    And accepted_reserve_bids.capacity_price is $4/MWh
    Then the values are:
      | resource | energy_opportunity_cost | reserve_price_floor |
      | CHEAP    | 20                      | 24                  |
      | OBLIGED  | 20                      | 24                  |
      | DEAR     | 0                       | 4                   |
      | DEFAULT  | 5                       | 9                   |
      | FREE     | 0                       | 4                   |
      | BLOCK    | 0                       | 4                   |

  Scenario Outline: The price may not be below the bid and the opportunity cost
    The floor is 4 + 20 = $24, for the one service that was accepted. Prices are compared to five places.

    Given table resources:
      | resource | node |
      | G        | N    |
    And table accepted_reserve_bids:
      | resource | ancillary_service | capacity_price |
      | G        | spinning_reserve  | 4              |
    And energy_opportunity_cost is $20/MWh
    And ancillary_marginal_price is $<price>/MWh
    Then check reserve_price_covers_bid <result>

    Examples:
      | price     | result |
      | 25        | passes |
      | 24        | passes |
      | 23.999996 | passes |
      | 23.999994 | fails  |
