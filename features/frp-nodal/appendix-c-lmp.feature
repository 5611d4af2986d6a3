@clause:Appendix_C
Feature: What an LMP is made of

  Rule: The four components add up, and energy is the same everywhere

    Scenario Outline: A published price may differ from the sum only by rounding
      30 - 4 + 1.5 - 2 is 25.50. E has no price at all.

      Given edition frp-nodal
      And table <market>_lmp_components:
        | node | energy | congestion | losses | greenhouse_gas |
        |      | 30     | 0          | 0      | 0              |
        | A    | 30     | -4         | 1.5    | -2             |
        | E    | 30     | 0          | 0      | 0              |
      And table <market>_node_lmps:
        | node | lmp       |
        | A    | 25.5      |
        | B    | 30.00002  |
        | C    | 30.000025 |
        | D    | 29.99997  |
      Then output <market>_lmp_composition has:
        | node | smec | published_lmp | composed_lmp |
        | A    | 30   | 25.5          | 25.5         |
        | D    | 30   | 29.99997      | 30           |
      And check <market>_lmp_is_its_components passes for node=A
      And check <market>_lmp_is_its_components passes for node=B
      And check <market>_lmp_is_its_components fails for node=C
      And check <market>_lmp_is_its_components fails for node=D
      And check <market>_lmp_is_its_components fails for node=E
      And check <market>_smec_is_uniform passes

      Examples:
        | market |
        | fmm    |
        | rtd    |

    Scenario Outline: Two nodes that differ on energy leave no SMEC
      Given edition frp-nodal
      And table <market>_lmp_components:
        | node | energy   |
        | A    | 30       |
        | B    | 30.00001 |
      Then <market>_smec is blank
      And check <market>_smec_is_uniform fails

      Examples:
        | market |
        | fmm    |
        | rtd    |

  Rule: Congestion comes from shift factors and shadow prices

    Background:
      Given edition frp-nodal
      And table shift_factors:
        | element | node | factor |
        | L1      | A    | 0.5    |
        | L1      | B    | -0.2   |
        | L2      | A    | 0.1    |
        | L2      | C    | 0.4    |

    Scenario: The cases that dispatch awards count beside the base case
      L1 is worth $10 + $4 and L2 $20. A has -(0.5 x 14 + 0.1 x 20), B 0.2 x 14, and C -0.4 x 20.

      Given table flow_prices:
        | market | flowgate | flow_case     | shadow_price |
        | RTD    | L1       | base_case     | 10           |
        | RTD    | L1       | upward_case   | 4            |
        | RTD    | L2       | downward_case | 20           |
      Then the values are:
        | node | node_congestion_cost[RTD] | node_congestion_cost[FMM] |
        | A    | -9                        | 0                         |
        | B    | 2.8                       | 0                         |
        | C    | -8                        | 0                         |

    Scenario: An FMM interval is reported once
      Given table flow_prices:
        | flowgate | flow_case | time  | shadow_price |
        | L1       | base_case | 10:00 | 10           |
        | L1       | base_case | 10:05 | 10           |
      Then output congestion_costs has:
        | market | node | time  | congestion |
        | FMM    | A    | 10:00 | -5         |
        | FMM    | A    | 10:05 | blank      |
        | RTD    | A    | 10:05 | -5         |

    Scenario: A Nomogram weighs its components
      A has 1 x 0.5 + 3 x 0.1, and C 3 x 0.4.

      Given table nomograms:
        | flowgate | element | coefficient |
        | N        | L1      | 1           |
        | N        | L2      | 3           |
      Then the values are:
        | node | flowgate_shift_factor |
        | A    | 0.8                   |
        | B    | -0.2                  |
        | C    | 1.2                   |

    Scenario: Output that would be lost loads the line as those that replace it do
      B and D make up A's loss 3 : 1. On L1, A has 0.5 - 0.5 + 0.75 x -0.2. L2 allows for no loss.

      Given the members of flowgate are L1, L2
      And table generator_contingencies:
        | flowgate | outage_node |
        | L1       | A           |
      And table frequency_response:
        | node | capacity_mw |
        | B    | 300         |
        | D    | 100         |
      Then the values are:
        | flowgate | node | flowgate_shift_factor | generation_loss_factor |
        | L1       | A    | -0.15                 | -1                     |
        | L1       | B    | -0.2                  | 0.75                   |
        | L1       | C    | 0                     | 0                      |
        | L2       | A    | 0.1                   | 0                      |
      And the total of responsive_capacity is 400 MW

    Scenario: Without transfer prices, no BAA has a power balance price
      Given the members of baa are WEST
      And flow_prices.shadow_price is $10/MWh for flowgate=L1, flow_case=base_case
      Then baa_balance_price is $0/MWh
      And node_congestion_cost is -$5/MWh for node=A

    Scenario: A node in an EIM Entity BAA also has that BAA's power balance price
      WEST's is 2 - 7 + 1, so B has 0.2 x 10 - 4. The CAISO's BAA has none, and nor has EAST, which has no row.

      Given table network_nodes:
        | node | baa  |
        | A    | CISO |
        | B    | WEST |
        | C    | EAST |
      And flow_prices.shadow_price is $10/MWh for flowgate=L1, flow_case=base_case
      And table transfer_prices:
        | baa  | distribution | upper_limit | lower_limit |
        | CISO | 3            | 0           | 0           |
        | WEST | 2            | 7           | 1           |
      Then the values are:
        | node | node_congestion_cost |
        | A    | -5                   |
        | B    | -2                   |
        | C    | 0                    |
      And baa_balance_price is $0/MWh for baa=EAST
