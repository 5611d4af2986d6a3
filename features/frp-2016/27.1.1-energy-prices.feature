@also:frc-eim
Feature: The parts of an LMP, and the natural gas constraint

  Background:
    Given edition frp-2016
    And table lmp_energy_costs:
      | lmp_market | smec |
      | ifm_lmp    | 40   |
    And table lmp_loss_factors:
      | lmp_market | node | factor |
      | ifm_lmp    | A    | 0.02   |
      | ifm_lmp    | B    | -0.05  |
    And table lmp_shadow_prices:
      | lmp_market | lmp_constraint | shadow_price |
      | ifm_lmp    | LINE           | 10           |
      | ifm_lmp    | NOMOGRAM       | 20           |
    And table lmp_constraint_segments:
      | lmp_constraint | lmp_segment | coefficient |
      | LINE           | S1          | 1           |
      | NOMOGRAM       | S1          | 0.5         |
      | NOMOGRAM       | S2          | 2           |
      | SLACK          | S2          | 1           |
    And table lmp_distribution_factors:
      | lmp_segment | node | factor |
      | S1          | A    | 0.3    |
      | S2          | A    | 0.1    |
      | S1          | B    | -0.2   |

  @clause:27.1.1 @clause:27.1.1.1 @clause:27.1.1.2 @clause:27.1.1.3
  Scenario: Energy, losses and congestion add up, and a disconnected node borrows all three
    At A, losses cost 40 x 0.02 = 0.80 and congestion -(10 x 0.3 + 20 x (0.5 x 0.3 + 2 x 0.1)) = -10.
    At B, they cost 40 x -0.05 = -2 and -(10 x -0.2 + 20 x 0.5 x -0.2) = 4. CUT is closest to B. There is no FMM run.

    Given table lmp_disconnected_nodes:
      | lmp_market | node | closest_node |
      | ifm_lmp    | CUT  | B            |
    Then output energy_price_components has:
      | lmp_market | node | energy | losses | congestion | lmp  |
      | ifm_lmp    | A    | 40     | 0.8    | -10        | 30.8 |
      | ifm_lmp    | B    | 40     | -2     | 4          | 42   |
      | ifm_lmp    | CUT  | 40     | -2     | 4          | 42   |
    And lmp_congestion_cost is blank for lmp_market=fmm_lmp
    And check binding_lmp_constraint_has_segments passes

  @clause:27.1.1.3
  Scenario: A binding constraint with no segments is a finding
    Given table lmp_shadow_prices:
      | lmp_market | lmp_constraint | shadow_price |
      | ifm_lmp    | UNLISTED       | 5            |
    Then check binding_lmp_constraint_has_segments fails for lmp_constraint=UNLISTED
    And check binding_lmp_constraint_has_segments passes for lmp_constraint=UNLISTED, lmp_market=fmm_lmp

  @clause:27.11
  Scenario: A gas constraint moves the price of its generators, and not of their node
    A day ahead, the maximum takes 3 x 2 = $6 from GAS, whose node's congestion stays at -$10. On 100 MWh the CAISO
    keeps $600. In real time the minimum adds 4 x 0.5 = $2 in the FMM and 10 x 0.5 = $5 in RTD, so the CAISO is short of
    2 x 10 + 5 x 3 = $35.

    Given table resources:
      | resource | node |
      | GAS      | A    |
      | HYDRO    | A    |
      | IDLE     | A    |
    And table gas_burn_limits:
      | gas_burn_limit | is_maximum |
      | MOST           | yes        |
      | LEAST          | no         |
    And table gas_burn_coefficients:
      | gas_burn_limit | resource | coefficient |
      | MOST           | GAS      | 2           |
      | LEAST          | GAS      | 0.5         |
    And table gas_burn_prices:
      | lmp_market | gas_burn_limit | time  | shadow_price |
      | ifm_lmp    | MOST           | 10:00 | 3            |
      | fmm_lmp    | LEAST          | 10:00 | 4            |
      | rtd_lmp    | LEAST          | 10:00 | 10           |
    And table gas_fired_settlements:
      | lmp_market | resource | time  | energy_mwh |
      | ifm_lmp    | GAS      | 10:00 | 100        |
      | ifm_lmp    | HYDRO    | 10:00 | 50         |
      | fmm_lmp    | GAS      | 10:00 | 10         |
      | rtd_lmp    | GAS      | 10:00 | 3          |
    Then output gas_fired_prices has:
      | lmp_market | resource | time  | congestion |
      | ifm_lmp    | GAS      | 10:00 | -16        |
      | ifm_lmp    | HYDRO    | 10:00 | -10        |
    And gas_fired_congestion_cost is blank for resource=IDLE
    And lmp_congestion_cost is -$10/MWh for lmp_market=ifm_lmp, node=A
    And output gas_burn_surpluses has:
      | crr_balancing_account | real_time |
      | 600                   | -35       |
