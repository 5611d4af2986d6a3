Feature: Make-whole payments for hourly block intertie schedules

  Background:
    Given edition rse-capacity

  @clause:11.21.3.1 @clause:11.21.3.1_[2]
  Rule: The payment

    Background:
      Given table resources:
        | resource | sc  | node |
        | TIE      | SC1 | N    |
        | OTHER    | SC2 | N    |
      And table fmm_node_lmps:
        | node | time  | lmp |
        | N    | 10:00 | 40  |
        | N    | 10:15 | 60  |
        | N    | 10:30 | 80  |
        | N    | 10:45 | 140 |

    Scenario Outline: Added supply is paid its bid less the average LMP, while a notice is in effect
      The average LMP is $80, so a bid of $100 is $20 short. 60 MW more for an hour is 60 MWh, or $1,200.
      With 5 MWh ineligible in each quarter, 40 MWh are left. An export cut by 30 MW earns 30 x 20 = $600.

      Given table deficiency_notices:
        | in_effect | suspended   |
        | <notice>  | <suspended> |
      And table hourly_blocks:
        | resource | bid_price | day_ahead_mw |
        | TIE      | <bid>     | <day ahead>  |
      And table block_deliveries:
        | resource | fmm_mw | ineligible_mwh |
        | TIE      | <fmm>  | <ineligible>   |
      Then the values are:
        | resource | block_price_shortfall | block_eligible_energy | block_make_whole_amount |
        | TIE      | <short>               | <energy> / 4          | <payment>               |
        | OTHER    | 0                     | 0                     | 0                       |
      And block_make_whole is -$<payment> for sc=SC1

      Examples:
        | notice | suspended | bid | day ahead | fmm | ineligible | short | energy | payment |
        | yes    | no        | 100 | 40        | 100 | 0          | 20    | 60     | 1200    |
        | yes    | no        | 100 | 40        | 100 | 5          | 20    | 40     | 800     |
        | yes    | no        | 100 | -50       | -20 | 0          | 20    | 30     | 600     |
        | yes    | no        | 100 | 100       | 40  | 0          | 20    | 0      | 0       |
        | yes    | no        | 70  | 40        | 100 | 0          | 0     | 60     | 0       |
        | no     | no        | 100 | 40        | 100 | 0          | 0     | 0      | 0       |
        | yes    | yes       | 100 | 40        | 100 | 0          | 0     | 0      | 0       |

    Scenario Outline: The CAISO may suspend or limit one coordinator
      Each block would earn 4 x 10 MWh x $20 = $800.

      Given block_price_shortfall is $20/MWh
      And block_eligible_energy is 10 MWh
      And table block_payment_limits:
        | sc  | payable_share |
        | SC1 | <share>       |
      Then block_make_whole is -$<payment> for sc=SC1
      And block_make_whole is -$800 for sc=SC2
      And check block_limit_is_a_share <result>

      Examples:
        | share | payment | result |
        | 0     | 0       | passes |
        | 0.25  | 200     | passes |
        | 1     | 800     | passes |
        | 1.01  | 808     | fails  |

  @clause:11.21.3.2 @clause:11.21.3.2(a) @clause:11.21.3.2(b) @clause:11.21.3.2(b)(1) @clause:29.11(g)
  Rule: The allocation

    Background:
      Given table resources:
        | resource | sc     |
        | TIE1     | SELLER |
        | TIE2     | SELLER |
      And the data runs from 10:00 to 12:00
      And table demand_accounts:
        | demand_account | sc  | election         |
        | PLAIN          | SC1 | not_an_mss       |
        | GROSS          | SC2 | gross_settlement |
        | NET            | SC3 | net_settlement   |
        | FOLLOWER       | SC4 | load_following   |
      And table account_meters:
        | demand_account | measured_demand_mwh | net_demand_mwh | negative_deviation_mwh | fmm_reduction_mwh |
        | PLAIN          | 40                  | 9              | 8                      | 7                 |
        | GROSS          | 25                  | 9              | 8                      | 5                 |
        | NET            | 15                  | 6              | 8                      | 4                 |
        | FOLLOWER       | 10                  | 9              | 7                      | 3                 |
      And table entity_coordinators:
        | baa   | sc |
        | EAST  | E  |
        | NORTH | N  |
      And block_make_whole_amount is $300

    @clause:11.21.3.2(a)(1) @clause:11.21.3.2(a)(2) @clause:11.21.3.2(a)(3) @clause:11.21.3.2(a)(4)
    Scenario: The CAISO's demand and the importing entities share the cost
      Two blocks cost $1,200 in two hours. Demand is 90 MWh and transfers out 30, so the CAISO bears $900.
      Its bases are 40, 25 + 5, 6 + 4 and 7 + 3, of 90. The other $300 is shared 10 to 30. WEST exports.

      Given table metered_transfers:
        | baa   | net_export_mwh |
        | CISO  | 30             |
        | EAST  | -10            |
        | NORTH | -30            |
        | WEST  | 10             |
      Then the statement is:
        | sc     | charge                 | amount |
        | SELLER | block_make_whole       | -1200  |
        | SC1    | block_caiso_allocation | 400    |
        | SC2    | block_caiso_allocation | 300    |
        | SC3    | block_caiso_allocation | 100    |
        | SC4    | block_caiso_allocation | 100    |
        | E      | block_eim_allocation   | 75     |
        | N      | block_eim_allocation   | 225    |
      And entity_transfers_in is 10 MWh for baa=EAST
      And block_allocation_basis is 12 * 40 MWh for demand_account=PLAIN
      And check block_make_whole_neutrality passes
      And check importing_entity_has_coordinator passes

    Scenario: The CAISO bears it all when it takes transfers in
      Given table metered_transfers:
        | baa   | net_export_mwh |
        | CISO  | -30            |
        | EAST  | -10            |
        | NORTH | 40             |
      Then the total of block_caiso_allocation is $1200
      And the total of block_eim_allocation is $0
      And entity_transfers_in is 0 MWh for baa=CISO

    Scenario: Cost that finds no coordinator fails the checks
      WEST takes all the transfers, and so $300, but has no coordinator.

      Given table metered_transfers:
        | baa   | net_export_mwh |
        | CISO  | 30             |
        | EAST  | 0              |
        | NORTH | 0              |
        | WEST  | -30            |
      Then check importing_entity_has_coordinator fails for baa=WEST
      And check block_make_whole_neutrality fails

  @clause:11.21.3.2
  Rule: Cost that nobody could bear

    Scenario Outline: With no transfers out, the CAISO's BAA bears the cost whatever its demand
      Given block_interval_cost is $12
      And caiso_measured_demand is <demand> MWh
      And caiso_transfers_out is <out> MWh
      Then caiso_block_cost is $<cost>

      Examples:
        | demand | out | cost       |
        | 0      | 0   | 12         |
        | 3      | 1   | 12 * 3 / 4 |

    @clause:11.21.3.2(a)
    Scenario Outline: The CAISO's part needs an account with a basis
      Given the members of demand_account are PLAIN
      And block_allocation_basis is <basis> MWh
      And caiso_block_cost is $<cost>
      Then check block_cost_finds_accounts <result>

      Examples:
        | basis | cost | result |
        | 1     | 5    | passes |
        | 0     | 0    | passes |
        | 0     | 5    | fails  |

    @clause:11.21.3.2(b)(1)
    Scenario Outline: The remainder needs a BAA that takes transfers in
      Given the members of baa are EAST
      And entity_transfers_in is <taken> MWh
      And eim_block_cost is $<cost>
      Then check block_cost_finds_importers <result>

      Examples:
        | taken | cost | result |
        | 1     | 5    | passes |
        | 0     | 0    | passes |
        | 0     | 5    | fails  |

  @clause:11.21.3.2
  Rule: Neutrality

    Scenario: A hundredth of a cent over all coordinators is too much
      Given the members of sc are SC1, SC2
      And these values:
        | block_make_whole | block_caiso_allocation | block_eim_allocation |
        | -3               | 2                      | 1.00005              |
      Then check block_make_whole_neutrality fails
