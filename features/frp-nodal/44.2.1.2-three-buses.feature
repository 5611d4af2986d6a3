@clause:44.2.1.1 @clause:44.2.1.2
Feature: Awards have to be deliverable
  Three like lines join buses A, B and C, and all 240 MW of demand is at C. Of a MW sent to C, line AC carries 2/3
  from A and 1/3 from B, and its limit is 140 MW. GA bids $20 and has ramping to spare. GB bids $30 and ramps 15 MW
  in five minutes. GC bids $50 and has only 10 MW. The case is invented.

  Background:
    Given edition frp-nodal
    And table resources:
      | resource | sc  | baa  | node | kind      |
      | GA       | SCA | CISO | A    | generator |
      | GB       | SCB | CISO | B    | generator |
      | GC       | SCC | CISO | C    | generator |
    And table operating_limits:
      | resource | min_mw | max_mw | ramp_mw_per_min |
      | GA       | 0      | 400    | 100             |
      | GB       | 0      | 400    | 3               |
      | GC       | 0      | 10     | 100             |
    And table energy_bids:
      | resource | bid_segment | width_mw | price |
      | GA       | 1           | 400      | 20    |
      | GB       | 1           | 400      | 30    |
      | GC       | 1           | 10       | 50    |
    And run_starts.initial_mw is 0 MW
    And run_starts.initial_mw is 73 MW for resource=GB
    And table rtd_runs:
      | time  | step | demand_mw |
      | 10:00 | 1    | 240       |
    And table network_nodes:
      | node | baa  | demand_weight |
      | A    | CISO | 0             |
      | B    | CISO | 0             |
      | C    | CISO | 1             |
    And table shift_factors:
      | element | node | factor |
      | AC      | A    | 2/3    |
      | AC      | B    | 1/3    |
    And flow_limits.limit_mw is 140 MW for flowgate=AC
    And uncertainties.uncertainty_mw is 0 MW

  Scenario: With no requirement, energy fills the line
    GA + GB = 240 and 2/3 GA + 1/3 GB = 140 give 180 and 60. A MW at C takes 2 more from GB and 1 less from GA: $40.
    All three cases are then the same flow, so no one of their shadow prices would show the congestion.

    Then the values are:
      | resource | rtd_binding | rtd_price[up] |
      | GA       | 180         | 0             |
      | GB       | 60          | 0             |
      | GC       | 0           | 0             |
    And the values are:
      | node | node_lmp[RTD] |
      | A    | 20            |
      | B    | 30            |
      | C    | 40            |
    And run_lmp[RTD] is $40/MWh
    And energy_profit[RTD] is $0

  Scenario: With room on the line, GA holds the whole requirement for nothing
    GB comes down as far as it can, to 73 - 15 = 58 MW.

    Given flow_limits.limit_mw is 500 MW for flowgate=AC
    And uncertainties.uncertainty_mw is 30 MW for pool=EIM_AREA, direction=up
    Then rtd_award[up] is 30 MW for resource=GA
    And rtd_price[up] is $0/MWh
    And energy_profit[RTD] is -58 * 10 / 12 $ for resource=GB

  @clause:Appendix_A_Flexible_Ramp_Up_Price @clause:44.2.4.3
  Scenario: Congestion strands GA's ramping
    Room on the line costs $30 a MW: 3 MW go from GA to GB. So an award costs $20 at A, $10 at B and nothing at C.
    Of 30 MW, GC holds its 10, GB its 15, and GA, with 245 MW idle, only the last 5. They would add
    2/3 x 5 + 1/3 x 15 = 25/3 MW to the line, so 25 MW of energy go from GA to GB.
    A MW at C would save GA's $20. One at B would save $20 - $10, and one at A nothing.

    Given uncertainties.uncertainty_mw is 30 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_binding | rtd_award[up] | rtd_price[up] |
      | GA       | 155         | 5             | 0             |
      | GB       | 85          | 15            | 10            |
      | GC       | 0           | 10            | 20            |
    And rtd_frup is $20/MWh for location=EIM_AREA
    And rtd_frup is $20/MWh for location=CISO
    And output network_flows has:
      | market | limit_mw | base_mw | upward_mw | downward_mw |
      | RTD    | 140      | 395/3   | 140       | 395/3       |
      | FMM    | 140      | blank   | blank     | blank       |
    And output node_prices has:
      | market | node | baa  | lmp   | frup  | frdp  | up_requirement_mw | down_requirement_mw |
      | RTD    | A    | CISO | 20    | 0     | 0     | 0                 | 0                   |
      | RTD    | B    | CISO | 30    | 10    | 0     | 0                 | 0                   |
      | RTD    | C    | CISO | 40    | 20    | 0     | 30                | 0                   |
      | FMM    | C    | CISO | blank | blank | blank | blank             | blank               |

  Scenario: Where the shift factors are measured from makes no difference
    Against bus A they are 0, -1/3 and -2/3.

    Given table shift_factors:
      | element | node | factor |
      | AC      | A    | 0      |
      | AC      | B    | -1/3   |
      | AC      | C    | -2/3   |
    And uncertainties.uncertainty_mw is 30 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_binding | rtd_award[up] | rtd_price[up] |
      | GA       | 155         | 5             | 0             |
      | GB       | 85          | 15            | 10            |
      | GC       | 0           | 10            | 20            |
    And rtd_frup is $20/MWh for location=CISO
    And the values are:
      | node | node_lmp[RTD] |
      | A    | 20            |
      | C    | 40            |

  Scenario: In the FMM, GB can ramp 45 MW, and GA holds nothing
    GC holds 10 of 31 MW and GB 21, which is 7 in each five minutes. A MW at C would save GB's $10.

    Given the data runs from 10:00 to 10:15
    And fmm_runs.demand_mw is 240 MW
    And uncertainties.uncertainty_mw is 31 MW for market=FMM, pool=EIM_AREA, direction=up
    Then the values are:
      | resource | fmm_award[up] | fmm_price[up] |
      | GA       | 0             | 0             |
      | GB       | 7             | 0             |
      | GC       | 10/3          | 10            |

  @clause:Appendix_A_Flexible_Ramp_Down_Price @clause:44.2.4.3
  Scenario: Downward, unexpected wind at A needs room on the line too
    GA holds no award, so 12 MW at A displace GB and add 12 x (2/3 - 1/3) = 4 MW, at $30 each: $10 a MW.

    Given table uncertainty_sources:
      | node | direction | demand_mw | variable_mw |
      | A    | down      | 0         | 1           |
    And table resource_states:
      | resource | no_economic_bid | not_dispatchable | non_compliant | forbidden_region | msg_transition |
      | GA       | no              | no               | no            | yes              | no             |
    And uncertainties.uncertainty_mw is 12 MW for pool=EIM_AREA, direction=down
    Then the values are:
      | resource | rtd_binding | rtd_award[down] | rtd_price[down] |
      | GA       | 168         | 0               | 10              |
      | GB       | 72          | 12              | 0               |
    And output network_flows has:
      | market | base_mw | upward_mw | downward_mw |
      | RTD    | 136     | 136       | 140         |
    And output node_prices has:
      | market | node | frup | frdp | up_requirement_mw | down_requirement_mw |
      | RTD    | A    | 0    | 10   | 0                 | 12                  |

  Scenario: Awards are dispatched on top of the next step's energy
    GB now ramps freely. Demand is 225 MW and then 240. The first step fills the line: 195 and 30. In the second,
    GB's award of 21 MW needs 7 MW of room: 159 and 81. A MW at C would save GB's $10. Nothing is held at the last step.

    Given operating_limits.ramp_mw_per_min is 100 MW/min for resource=GB
    And table rtd_runs:
      | time  | step | demand_mw |
      | 10:00 | 1    | 225       |
      | 10:00 | 2    | 240       |
    And uncertainties.uncertainty_mw is 31 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_binding | rtd_advisory | rtd_award[up] |
      | GA       | 195         | 159          | 0             |
      | GB       | 30          | 81           | 21            |
    And output network_flows has:
      | market | step | base_mw | upward_mw |
      | RTD    | 1    | 140     | 140       |
      | RTD    | 2    | 133     | blank     |
    And rtd_price[up] is $10/MWh for resource=GC

  @clause:11.25.2.1
  Scenario: From bids to dollars, at each node's price
    The FMM has no uncertainty. In RTD, GB earns 15 x $10 / 12, GC 10 x $20 / 12, and GA nothing.

    Given fmm_runs.demand_mw is 240 MW
    And uncertainties.uncertainty_mw is 30 MW for market=RTD, pool=EIM_AREA, direction=up
    Then the statement of award_fmm, award_rtd is:
      | sc  | charge    | direction | amount |
      | SCB | award_rtd | up        | -12.50 |
      | SCC | award_rtd | up        | -16.67 |

  Scenario: What does not bind changes nothing
    GA2 shares bus A and offers nothing. Bus D is not listed, BC has no limit, and CA's limit of -100 MW only asks
    that at least 100 flow from A to C.

    Given table resources:
      | resource | sc  | baa  | node | kind      |
      | GA2      | SCA | CISO | A    | generator |
    And table operating_limits:
      | resource | min_mw | max_mw | ramp_mw_per_min |
      | GA2      | 0      | 0      | 0               |
    And table shift_factors:
      | element | node | factor |
      | AC      | D    | 1      |
      | BC      | B    | 2/3    |
      | CA      | A    | -2/3   |
      | CA      | B    | -1/3   |
    And flow_limits.limit_mw is -100 MW for flowgate=CA
    And the members of flowgate are AC, BC, CA
    And uncertainties.uncertainty_mw is 30 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_binding | rtd_award[up] | rtd_price[up] |
      | GA       | 155         | 5             | 0             |
      | GB       | 85          | 15            | 10            |
    And node_lmp is blank for node=D
    And check demand_is_on_the_network passes

  @clause:44.2.4.3
  Scenario: Requirement is given up where delivering it would cost more than the cap
    GB bids $320 and GC $700. An award at B then costs $300, and one at A twice that. GC holds 10 MW, and 20 are
    given up at $247.
    EAST has no uncertainty, so nothing is dispatched there, though its bus D would relieve the line.

    Given energy_bids.price is $320/MWh for resource=GB
    And energy_bids.price is $700/MWh for resource=GC
    And table network_nodes:
      | node | baa  | demand_weight |
      | D    | EAST | 1             |
    And table shift_factors:
      | element | node | factor |
      | AC      | D    | -1/3   |
    And rtd_runs.demand_mw is 0 MW for baa=EAST
    And table transfer_capacity:
      | import_mw | export_mw |
      | 50        | 50        |
    And uncertainties.uncertainty_mw is 30 MW for pool=CISO, direction=up
    And uncertainties.uncertainty_mw is 30 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_award[up] | rtd_price[up] |
      | GA       | 0             | 0             |
      | GB       | 0             | 0             |
      | GC       | 10            | 247           |

  Scenario: A sound network passes its checks
    Then check resource_is_on_the_network passes
    And check demand_is_on_the_network passes
    And check flow_limit_has_shift_factors passes
    And check flow_limit_has_a_network passes

  Scenario: A limit with no demand on the network is reported
    Given network_nodes.demand_weight is 0
    And the members of flowgate are AC, AB
    Then check flow_limit_has_a_network fails for flowgate=AC
    And check flow_limit_has_a_network passes for flowgate=AB

  Scenario: A resource at a node that is not listed, or is listed in another BAA, is reported
    Given resources.node is D for resource=GA
    And resources.baa is WEST for resource=GB
    Then check resource_is_on_the_network fails for resource=GA
    And check resource_is_on_the_network fails for resource=GB
    And check demand_is_on_the_network fails for baa=WEST
    And check demand_is_on_the_network passes for baa=CISO

  Scenario: A limit without shift factors is reported
    Given flow_limits.limit_mw is 50 MW for flowgate=CA
    And table shift_factors:
      | element | node | factor |
      | BC      | B    | 2/3    |
    And the members of flowgate are AC, CA, AB
    Then check flow_limit_has_shift_factors fails for flowgate=CA
    And check flow_limit_has_shift_factors passes for flowgate=AB
