@clause:11.25.3
Feature: The cost, and its recovery

  Background:
    Given edition frc-2012

  @until:frc-eim
  Scenario: The cost is payments less rescission
    100 + 60 + 40 - 30 - 10.

    Given these values:
      | resource | time  | capacity_payment |
      | G1       | 10:00 | 100              |
      | G1       | 10:15 | 60               |
      | G2       | 10:15 | 40               |
    And these values:
      | resource | rescinded_amount |
      | G1       | 30               |
      | G2       | 10               |
    And every other quantity is zero
    Then cost_to_allocate is $160

  Scenario Outline: What resources keep is recovered by the day and by the month
    Resources keep 100 + 20 - 40 = $80 on each of two days. Demand bears $60 of it.

    Given the data runs from 2017-07-10 to 2017-07-11
    And these values:
      | sc  | constraint_payment | constraint_rescission | daily_supply_allocation | monthly_supply_allocation |
      | SC1 | -100               | 40                    | 5                       | 10                        |
      | SC2 | -20                | 0                     | <daily>                 | <monthly>                 |
    And daily_cost_not_by_supply is $60
    Then check daily_neutrality <verdict>
    And check monthly_neutrality <verdict>

    Examples:
      | daily    | monthly  | verdict |
      | 15       | 30       | passes  |
      | 15.00009 | 30.00009 | passes  |
      | 15.0001  | 30.0001  | fails   |
      | 14.99    | 29.99    | fails   |

  @until:frc-eim
  Scenario: From market data to the statement
    The price is 100 - 75% x 40 = $70. G1 is paid 60 MW x 1 h x $70 = $4,200, and gives back 6 MWh x $70 = $420.
    Demand bears 75% of $3,780 = $2,835, shared 2:1. Supply bears $945, shared 6:3 by G1 and the import.

    Given the data runs from 10:00 to 11:00
    And table resources:
      | resource | sc  | baa  | kind      |
      | G1       | GEN | CISO | generator |
      | I1       | IMP | CISO | import    |
    And table loads:
      | load | sc  | baa  |
      | L1   | LSE | CISO |
      | L2   | IMP | CISO |
    And table load_meters:
      | load | metered_mwh |
      | L1   | 20          |
      | L2   | 10          |
    And table rtd:
      | resource | binding_mw | deviation_mwh |
      | G1       | 100        | -0.5          |
      | I1       | 50         | -0.25         |
    And table constraint_awards:
      | resource | capacity_mw |
      | G1       | 60          |
      | I1       | 0           |
    And table system_constraint:
      | shadow_price | requirement_mw |
      | 100          | 60             |
    And spin_prices.asmp is $4/MWh
    And energy_costs.smec is $40/MWh
    Then the statement is:
      | sc  | charge                    | amount |
      | GEN | constraint_payment        | -4200  |
      | GEN | constraint_rescission     | 420    |
      | LSE | demand_allocation         | 1890   |
      | IMP | demand_allocation         | 945    |
      | GEN | daily_supply_allocation   | 630    |
      | IMP | daily_supply_allocation   | 315    |
      | GEN | monthly_supply_reversal   | -630   |
      | IMP | monthly_supply_reversal   | -315   |
      | GEN | monthly_supply_allocation | 630    |
      | IMP | monthly_supply_allocation | 315    |
    And check daily_neutrality passes
    And check monthly_neutrality passes
