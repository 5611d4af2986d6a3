Feature: Hourly blocks, and the resources behind exports

  Background:
    Given edition rse-capacity

  @clause:30.5.1(q)
  Scenario: A block is the same in all four quarter hours, and a missing one counts as nothing
    Given table self_scheduled_blocks:
      | block | time  | quantity_mwh |
      | FLAT  |       | 25           |
      | PART  | 10:00 | 1            |
      | PART  | 10:15 | 1            |
      | PART  | 10:30 | 1            |
    And the data runs from 10:00 to 11:00
    Then self_scheduled_block_quantity is 25 MWh for self_scheduled_block=FLAT
    And check self_scheduled_block_is_flat passes for self_scheduled_block=FLAT
    And check self_scheduled_block_is_flat fails for self_scheduled_block=PART

  @clause:30.5.1(w) @clause:30.5.1(x)
  Scenario Outline: A resource behind an export of 50 MW, 40 of them self-scheduled and 30 in real time
    Given the members of resource are G, NONE
    And table export_support_offers:
      | resource | export_mw | self_scheduled_mw | real_time_export_mw | ruc_bid_mw | ruc_zero_price_mw | real_time_offer_mw | energy_only |
      | G        | 50        | 40                | 30                  | <ruc>      | <zero>            | <offer>            | <only>      |
    Then check export_support_is_bid_into_ruc <result>
    And check export_support_is_bid_at_zero <result>
    And check export_support_is_offered_in_real_time <result>
    And check export_support_is_deliverable <result>

    Examples:
      | ruc | zero | offer | only | result |
      | 50  | 40   | 30    | no   | passes |
      | 49  | 39   | 29    | yes  | fails  |
