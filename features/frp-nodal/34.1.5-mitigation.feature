Feature: Mitigation of real-time bids

  @clause:34.1.5.1 @clause:34.1.5.2 @clause:34.1.5.3
  Scenario: A bid is mitigated where a non-competitive constraint raises its price, in any of the three cases
    LINE binds at $40 in the base case, where it is competitive, and at $1 in the upward case, where it is not.
    The non-competitive part is -(-0.5 x 1) = $0.50 in the POCKET, -$0.25 OUTSIDE and nothing FAR away.
    The FMM has no such constraint, so the same bid stands there.

    Given edition frp-nodal
    And table resources:
      | resource | node    | kind               |
      | GAS      | POCKET  | generator          |
      | BATTERY  | POCKET  | storage            |
      | HYBRID   | POCKET  | storage            |
      | PUMP     | POCKET  | participating_load |
      | DR       | POCKET  | demand_response    |
      | REMOTE   | OUTSIDE | generator          |
      | DISTANT  | FAR     | generator          |
    And these values:
      | flowgate | node    | flowgate_shift_factor |
      | LINE     | POCKET  | -0.5                  |
      | LINE     | OUTSIDE | 0.25                  |
      | LINE     | FAR     | 0                     |
    And table flow_prices:
      | market | flowgate | flow_case   | shadow_price |
      | RTD    | LINE     | base_case   | 40           |
      | RTD    | LINE     | upward_case | 1            |
    And is_non_competitive_in_real_time is yes
    And is_non_competitive_in_real_time is no for flow_case=base_case
    And table bids_for_mitigation:
      | market | resource | price | mitigated_price | multiple_technologies |
      | RTD    |          | 300   | 55              | no                    |
      | RTD    | HYBRID   |       |                 | yes                   |
      | RTD    | PUMP     |       |                 | yes                   |
      | FMM    | GAS      | 300   | 55              | no                    |
    Then non_competitive_congestion is $0.50/MWh for market=RTD, node=POCKET
    And output mitigated_bids has:
      | market | resource | mitigated | price |
      | RTD    | GAS      | yes       | 55    |
      | RTD    | BATTERY  | no        | 300   |
      | RTD    | HYBRID   | yes       | 55    |
      | RTD    | PUMP     | no        | 300   |
      | RTD    | DR       | no        | 300   |
      | RTD    | REMOTE   | no        | 300   |
      | RTD    | DISTANT  | no        | 300   |
      | FMM    | GAS      | no        | 300   |
    And bid_is_mitigated is blank for market=FMM, resource=REMOTE
