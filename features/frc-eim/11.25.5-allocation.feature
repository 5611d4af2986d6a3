@clause:11.25.5
Feature: The CAISO's cost is shared 75:25, and an EIM Entity is billed for its own

  Background:
    Given edition frc-eim

  @clause:11.25.5(a) @clause:11.25.5(b) @clause:29.11(g)(3)
  Scenario: Each BAA's cost goes its own way
    One coordinator acts for two EIM Entity BAAs. A row for the CAISO's own changes nothing.

    Given these values:
      | baa  | time  | apportioned_cost |
      | CISO | 10:00 | 100              |
      | CISO | 10:15 | 60               |
      | PACE | 10:00 | 30               |
      | PACE | 10:15 | 5                |
      | PACW | 10:00 | 7                |
      | PACW | 10:15 | 0                |
    And eim_entities.sc is PAC
    Then cost_to_allocate is $160
    And the statement of eim_entity_allocation is:
      | sc  | charge                | amount |
      | PAC | eim_entity_allocation | 42     |

  @clause:11.25.5(b)
  Scenario: An EIM Entity BAA with no coordinator fails a check
    Given the members of baa are CISO, PACE, NEVP
    And eim_entities.sc is PAC for baa=PACE
    Then check eim_entity_has_a_coordinator passes for baa=CISO
    And check eim_entity_has_a_coordinator passes for baa=PACE
    And check eim_entity_has_a_coordinator fails for baa=NEVP

  @clause:11.25.5.2
  Scenario: Deviations no longer net within ten minutes
    Given resources.kind is generator
    And resources.baa is CISO
    And table rtd:
      | resource | time  | deviation_mwh |
      | G1       | 10:00 | -5            |
      | G1       | 10:05 | 2             |
    Then daily_gross_deviation is 5 MWh

  @clause:11.25.5.1 @clause:11.25.5.2 @clause:11.25.2(b) @clause:11.25.2(b)(2)
  Scenario: From market data to the statement
    Only the EIM Area's constraint binds, so both prices are 50 - 75% x 40 = $20. For a quarter hour, C is paid
    60 MW x $5 = $300 and E $180. They give back 3 and 1 MWh, which leaves $400, shared 3:1 by requirement.
    The CAISO's $300 goes $225 to its demand and $75 to C. PACE's load, export and deviations bear none of it.

    Given the data runs from 10:00 to 10:15
    And table resources:
      | resource | sc   | baa  | kind      |
      | C        | GEN  | CISO | generator |
      | E        | WIND | PACE | generator |
      | X        | WIND | PACE | export    |
    And table loads:
      | load | sc  | baa  |
      | L1   | LSE | CISO |
      | L2   | PAC | PACE |
    And load_meters.metered_mwh is 20 MWh
    And table rtd:
      | resource | binding_mw | deviation_mwh |
      | C        | 100        | -1            |
      | E        | 100        | -1/3          |
      | X        | -60        | 0             |
    And table constraint_awards:
      | resource | capacity_mw |
      | C        | 60          |
      | E        | 36          |
      | X        | 0           |
    And table area_constraints:
      | constraint_area | shadow_price | requirement_mw | import_capability_mw |
      | CISO            | 0            | 90             | 50                   |
      | PACE            | 0            | 30             | 50                   |
      | EIM_AREA        | 50           | 96             | 0                    |
    And sufficiency.passed_up is yes
    And eim_entities.sc is PAC for baa=PACE
    And spin_prices.asmp is $4/MWh
    And energy_costs.smec is $40/MWh
    Then the statement is:
      | sc   | charge                    | amount |
      | GEN  | constraint_payment        | -300   |
      | WIND | constraint_payment        | -180   |
      | GEN  | constraint_rescission     | 60     |
      | WIND | constraint_rescission     | 20     |
      | PAC  | eim_entity_allocation     | 100    |
      | LSE  | demand_allocation         | 225    |
      | GEN  | daily_supply_allocation   | 75     |
      | GEN  | monthly_supply_reversal   | -75    |
      | GEN  | monthly_supply_allocation | 75     |
    And check daily_neutrality passes
    And check monthly_neutrality passes
