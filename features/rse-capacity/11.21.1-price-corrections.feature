Feature: Make-whole payments after a price correction

  Background:
    Given edition rse-capacity

  @clause:11.21.1
  Scenario Outline: Demand and exports are made whole after an upward correction
    10 MWh cleared at a bid of $80, 20 MWh at $50, and 10 MWh were self-scheduled.
    At $60 the area is 20 x 10 = $200, and the derived LMP (40 x 60 - 200) / 40 = $55.
    At $90 it is 10 x 10 + 20 x 40 = $900, and (40 x 90 - 900) / 40 = $67.50.
    At $50.01 it is 20 x 0.01 = $0.20, and (40 x 50.01 - 0.20) / 40 = $50.005.

    Given table cleared_bids:
      | cleared_bid | sc  | kind   |
      | B           | SC1 | <kind> |
    And table price_corrections:
      | cleared_bid | priced_interval | original_lmp | corrected_lmp | self_scheduled_mwh | violates_bidding_rule |
      | B           | 1               | <original>   | <corrected>   | 10                 | <violates>            |
    And table cleared_segments:
      | cleared_bid | priced_interval | bid_segment | cleared_mwh | price |
      | B           | 1               | 1           | 10          | 80    |
      | B           | 1               | 2           | 20          | 50    |
    Then the values are:
      | demand_make_whole_amount | price_correction_derived_lmp | price_correction_make_whole |
      | <amount>                 | <derived>                    | -<amount>                   |

    Examples:
      | kind               | original | corrected | violates | amount | derived |
      | demand_bid         | 40       | 60        | no       | 200    | 55      |
      | demand_bid         | 40       | 50.01     | yes      | 0.20   | 50.005  |
      | demand_bid         | 40       | 50        | no       | 0      | blank   |
      | demand_bid         | 60       | 60        | no       | 0      | blank   |
      | demand_bid         | 70       | 60        | no       | 0      | blank   |
      | export_bid         | 40       | 90        | no       | 900    | 67.50   |
      | export_bid         | 40       | 90        | yes      | 0      | blank   |
      | virtual_demand_bid | 40       | 60        | no       | 0      | blank   |

  @clause:11.21.1
  Scenario: An FMM export adds up its quarter hours
    The first is corrected to $70 and the second to $60: 10 x 20 + 30 x 10 = $500 over the bid of $50.
    The hour is worth 10 x 70 + 30 x 60 = $2,500, so the derived LMP is 2,000 / 40 = $50.
    Bid D has a correction only in the next hour: 1 x (70 - 50) = $20.

    Given table cleared_bids:
      | cleared_bid | sc  | kind       |
      | X           | SC1 | export_bid |
      | D           | SC1 | demand_bid |
    And table price_corrections:
      | cleared_bid | hour  | priced_interval | original_lmp | corrected_lmp | self_scheduled_mwh | violates_bidding_rule |
      | X           | 10:00 | 1               | 40           | 70            | 0                  | no                    |
      | X           | 10:00 | 2               | 40           | 60            | 0                  | no                    |
      | D           | 11:00 | 1               | 40           | 70            | 0                  | no                    |
    And table cleared_segments:
      | cleared_bid | hour  | priced_interval | bid_segment | cleared_mwh | price |
      | X           | 10:00 | 1               | 1           | 10          | 50    |
      | X           | 10:00 | 2               | 2           | 30          | 50    |
      | D           | 11:00 | 1               | 1           | 1           | 50    |
    Then price_correction_derived_lmp is $50/MWh for cleared_bid=X, hour=10:00
    And price_correction_derived_lmp is $50/MWh for cleared_bid=D, hour=11:00
    And earns_derived_lmp is no for cleared_bid=D, hour=10:00
    And the statement is:
      | sc  | charge                      | amount |
      | SC1 | price_correction_make_whole | -520   |
    And check cleared_segment_has_lmp passes

  @clause:11.21.1
  Scenario: A segment without its LMP is reported
    Given table price_corrections:
      | cleared_bid | priced_interval | corrected_lmp |
      | X           | 1               | 70            |
    And table cleared_segments:
      | cleared_bid | priced_interval | bid_segment | price |
      | X           | 2               | 1           | 50    |
    Then check cleared_segment_has_lmp fails

  @clause:11.21.2
  Scenario Outline: A Virtual Award is made whole to its bid curve
    10 MWh cleared at a bid of $80, and 20 MWh at $50. At $60 they are worth $1,800.
    Demand is owed 20 x (60 - 50) = $200, and so pays $1,600. Supply is owed 10 x (80 - 60) = $200, and gets $2,000.
    At $40, supply is owed 10 x 40 + 20 x 10 = $600 on top of $1,200.

    Given table cleared_bids:
      | cleared_bid | sc  | kind               |
      | V           | SC1 | <kind>             |
      | IDLE        | SC1 | virtual_supply_bid |
    And the members of bid_segment are 1, 2, 3
    And the data runs from 10:00 to 12:00
    And table price_corrections:
      | cleared_bid | hour  | priced_interval | original_lmp | corrected_lmp | self_scheduled_mwh |
      | V           | 10:00 | 1               | <original>   | <corrected>   | 0                  |
    And table cleared_segments:
      | cleared_bid | hour  | priced_interval | bid_segment | cleared_mwh | price |
      | V           | 10:00 | 1               | 1           | 10          | 80    |
      | V           | 10:00 | 1               | 2           | 20          | 50    |
    Then corrected_virtual_payment is <payment> for cleared_bid=V, hour=10:00
    And virtual_make_whole is -$<amount>

    Examples:
      | kind               | original | corrected | amount | payment |
      | virtual_demand_bid | 40       | 60        | 200    | -$1600  |
      | virtual_demand_bid | 60       | 60        | 0      | -$1800  |
      | virtual_supply_bid | 90       | 60        | 200    | $2000   |
      | virtual_supply_bid | 90       | 40        | 600    | $1800   |
      | demand_bid         | 40       | 60        | 0      | blank   |
