@clause:39.7.2.2(B)(b)
Feature: The pivotal supplier test in real time
  A MW at POCKET relieves PATH by 0.5 MW. G1 to G4 stood at 100 MW, and move 50, 40, 30 and 20 MW in five minutes.
  S1 to S3 could withhold the most, and cannot go below 50 + 60 + 70 MW. G4 can reach 120. So supply is
  0.5 x 180 + 0.5 x 120 = 150 MW, and the 300 MW that are dispatched need just that.

  Background:
    Given edition frp-nodal
    And table resources:
      | resource | sc | node   | kind      |
      | G1       | S1 | POCKET | generator |
      | G2       | S2 | POCKET | generator |
      | G3       | S3 | POCKET | generator |
      | G4       | S4 | POCKET | generator |
      | IDLE     | S5 | POCKET | generator |
    And table shift_factors:
      | element | node   | factor |
      | PATH    | POCKET | -0.5   |
    And table real_time_mitigation:
      | resource | min_mw | bid_max_mw | derated_max_mw | ramp_mw_per_min | previous_mw | dispatch_mw | off_line_start_up |
      | G1       | 20     | 200        | 200            | 10              | 100         | 60          | blank             |
      | G2       | 20     | 200        | 200            | 8               | 100         | 60          | blank             |
      | G3       | 20     | 200        | 200            | 6               | 100         | 70          | blank             |
      | G4       | 20     | 200        | 200            | 4               | 100         | 110         | blank             |
    And flow_prices.shadow_price is $0.50/MWh for flowgate=PATH
    And every other quantity is zero

  @clause:39.7.2.2(B)(b)(i) @clause:39.7.2.2(B)(b)(ii) @clause:39.7.2.2(B)(b)(iii) @clause:39.7.2.2(B)(b)(vi)
  @clause:39.7.2.2(B)(b)(vii)
  Scenario: An upward award fails the upward case alone
    G1's 10 MW award adds 5 MW to the demand there. G2's downward award of 6 MW takes 3 off in the downward case.

    Given real_time_mitigation.up_award_mw is 10 MW for resource=G1
    And real_time_mitigation.down_award_mw is 6 MW for resource=G2
    Then output real_time_paths has:
      | market | flow_case     | binding | pivotal_mw | fringe_mw | demand_mw | non_competitive |
      | RTD    | base_case     | yes     | 90         | 60        | 150       | no              |
      | RTD    | upward_case   | yes     | 90         | 60        | 155       | yes             |
      | RTD    | downward_case | yes     | 90         | 60        | 147       | no              |
    And output real_time_paths has:
      | market | first_supplier | second_supplier | third_supplier |
      | RTD    | S1             | S2              | S3             |
    And withholdable_counter_flow[RTD] is 50 MW for portfolio=S1
    And real_time_supplier_rank is blank for portfolio=S5

  @clause:39.7.2.1 @clause:39.7.2.2(A)
  Scenario: A case that fails is designated only if it binds
    Given real_time_mitigation.dispatch_mw is 61 MW for resource=G1
    And flow_prices.shadow_price is $0/MWh for flowgate=PATH, flow_case=base_case
    And gas_designations.non_competitive is yes for flowgate=OTHER
    Then fails_real_time_path_test[RTD] is yes for flowgate=PATH
    And the values are:
      | flowgate | flow_case   | is_assessed_in_real_time | is_non_competitive_in_real_time[RTD] |
      | PATH     | base_case   | no                       | no                                   |
      | PATH     | upward_case | yes                      | yes                                  |
      | OTHER    | base_case   | no                       | yes                                  |

  Scenario: The FMM has three times the ramp, and is reported once
    G1 to G3 can all reach 20 MW, and G4 160: 30 + 80 MW against 150.

    Given the data runs from 10:00 to 10:10
    Then output real_time_paths has:
      | market | time  | non_competitive |
      | FMM    | 10:00 | yes             |
      | FMM    | 10:05 | blank           |
      | RTD    | 10:05 | no              |
    And real_time_fringe_supply[FMM] is 80 MW

  Scenario Outline: What limits G1's range of 50 to 150 MW
    Given table real_time_mitigation:
      | resource | min_mw | bid_max_mw | derated_max_mw | up_reserve_mw | down_reserve_mw | previous_mw |
      | G1       | <min>  | <bid>      | <derated>      | <up>          | <down>          | <previous>  |
    Then the values are:
      | resource | lowest_reachable_output[RTD] | highest_reachable_output[RTD] |
      | G1       | <lowest>                     | <highest>                     |

    Examples:
      | min | bid | derated | up | down | previous | lowest | highest |
      | 60  | 130 | 200     | 15 | 0    | 100      | 60     | 130     |
      | 45  | 200 | 140     | 15 | 10   | 100      | 55     | 125     |
      | 20  | 200 | 30      | 0  | 0    | 100      | 30     | 30      |
      | -90 | 200 | 200     | 0  | 0    | -70      | 0      | 0       |

  Scenario Outline: Awards narrow the range
    G1 bids from 60 to 130 MW, and holds 4 MW upward and 2 downward. In the FMM they are 12 and 6.

    Given reading awards_in_path_test is <option>
    And table real_time_mitigation:
      | resource | min_mw | bid_max_mw | up_award_mw | down_award_mw |
      | G1       | 60     | 130        | 4           | 2             |
    Then the values are:
      | resource | market | flow_case     | lowest_reachable_output | highest_reachable_output |
      | G1       | RTD    | base_case     | 62                      | 126                      |
      | G1       | FMM    | base_case     | 66                      | 118                      |
      | G1       | RTD    | upward_case   | 62                      | <highest>                |
      | G1       | RTD    | downward_case | <lowest>                | 126                      |

    Examples:
      | option   | lowest | highest |
      | tariff   | 62     | 126     |
      | released | 60     | 130     |

  Scenario Outline: An off-line unit could withhold its 20 MW minimum, if it starts soon enough
    Given real_time_mitigation.off_line_start_up is <start> minutes for resource=G4
    Then the values are:
      | resource | withholdable_output[RTD] | withholdable_output[FMM] | highest_reachable_output | lowest_reachable_output |
      | G4       | <RTD>                    | <FMM>                    | 0                        | 0                       |

    Examples:
      | start | RTD | FMM |
      | 15    | 20  | 20  |
      | 16    | 20  | 0   |
      | 60    | 20  | 0   |
      | 61    | 0   | 0   |

  @clause:39.7.2.2(B)(b)(iv) @clause:39.7.2.2(B)(b)(v)
  Scenario: A net buyer is in the fringe, and the smallest seller can take its place
    G4 moves 0.5 MW either way. The fringe is 0.5 x 150, and the rest cannot go below 0.5 x (60 + 70 + 99.5).

    Given table portfolio_history:
      | sc | portfolio_day | measured_demand_mwh | supply_mwh |
      | S1 | 2017-01-01    | 100                 | 40         |
    And real_time_mitigation.ramp_mw_per_min is 0.1 MW/min for resource=G4
    Then real_time_fringe_supply[RTD] is 75 MW
    And real_time_pivotal_supply[RTD] is 114.75 MW

  Scenario: Consumption is not supply
    Given real_time_mitigation.dispatch_mw is -10 MW for resource=G1
    Then real_time_counter_flow_demand is 120 MW

  @clause:39.7.2.2(B)(b)(iv)
  Scenario: A portfolio could withhold what all of its resources could
    With G4, S1 has 0.5 x (100 + 40) MW.

    Given resources.sc is S1 for resource=G4
    Then withholdable_counter_flow[RTD] is 70 MW for portfolio=S1
