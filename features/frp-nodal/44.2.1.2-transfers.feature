@clause:44.2.1.2
Feature: Awards have to fit EIM transfers
  BIG, in CISO, bids $20 and has ramping to spare. WEST has 100 MW of demand, HYDRO at $10 with 60 MW, and GAS
  at $45, which holds no award. WEST may import 50 MW and export 30. There is no other network.

  Background:
    Given edition frp-nodal
    And table resources:
      | resource | baa  | kind      |
      | BIG      | CISO | generator |
      | HYDRO    | WEST | generator |
      | GAS      | WEST | generator |
    And table operating_limits:
      | resource | min_mw | max_mw | ramp_mw_per_min |
      | BIG      | 0      | 1000   | 200             |
      | HYDRO    | 0      | 60     | 200             |
      | GAS      | 0      | 200    | 200             |
    And table energy_bids:
      | resource | bid_segment | width_mw | price |
      | BIG      | 1           | 1000     | 20    |
      | HYDRO    | 1           | 60       | 10    |
      | GAS      | 1           | 200      | 45    |
    And run_starts.initial_mw is 0 MW
    And table resource_states:
      | resource | no_economic_bid | not_dispatchable | non_compliant | forbidden_region | msg_transition |
      | GAS      | no              | no               | no            | yes              | no             |
    And table rtd_runs:
      | baa  | step | demand_mw |
      | CISO | 1    | 500       |
      | WEST | 1    | 100       |
    And table transfer_capacity:
      | baa  | import_mw | export_mw |
      | CISO | 200       | 200       |
      | WEST | 50        | 30        |
    And uncertainties.uncertainty_mw is 0 MW
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes

  Scenario Outline: WEST's part of the group's requirement has to get there
    Half of 50 MW arises in WEST, whose 40 MW import leaves room for 10. For the other 15, GAS runs in place of
    imports, at $45 - $20. If GAS bids $400 they are given up at the cap, and CISO's 25 MW are still held.

    Given energy_bids.price is $<bid>/MWh for resource=GAS
    And table uncertainties:
      | pool     | direction | uncertainty_mw |
      | CISO     | up        | 30             |
      | WEST     | up        | 30             |
      | EIM_AREA | up        | 50             |
    Then the values are:
      | resource | rtd_award[up] | rtd_price[up] |
      | BIG      | <held>        | 0             |
      | HYDRO    | 0             | <price>       |
    And rtd_binding is <gas> MW for resource=GAS
    And deployed_transfer[RTD, up] is -50 MW for baa=WEST

    Examples:
      | bid | gas | held | price |
      | 45  | 15  | 50   | 25    |
      | 400 | 0   | 35   | 247   |

  Scenario: With no nodes, each resource has its BAA's prices, and no constraint is enforced
    It is the case above, in the FMM. HYDRO earns 60 MW x ($20 - $10) for five minutes in RTD, which has no requirement.

    Given the members of node are N1
    And the members of flowgate are AC
    And table fmm_runs:
      | baa  | step | demand_mw |
      | CISO | 1    | 500       |
      | WEST | 1    | 100       |
    And uncertainties.uncertainty_mw is 25 MW for market=FMM, pool=WEST, direction=up
    And uncertainties.uncertainty_mw is 25 MW for market=FMM, pool=EIM_AREA, direction=up
    Then fmm_price[up] is $25/MWh for resource=HYDRO
    And energy_profit[RTD] is $50 for resource=HYDRO
    And is_enforced is no
    And run_shift_factor is 0

  @clause:29.34(n)(1)(B)
  Scenario Outline: A transfer that is held stays held
    Left alone, WEST would import 40 MW at a demand of 100, and export 30 at a demand of 20.

    Given rtd_runs.demand_mw is <demand> MW for baa=WEST
    And held_transfer_limit is blank
    And held_transfer_limit[<direction>] is <held> MW for baa=WEST
    Then eim_transfer[RTD] is <held> MW for baa=WEST

    Examples:
      | demand | direction | held |
      | 100    | up        | 10   |
      | 20     | down      | -5   |

  Scenario: With nodes and no network, a node has its BAA's price
    Given table resources:
      | resource | node |
      | BIG      | N1   |
      | HYDRO    | N2   |
      | GAS      | N2   |
    And uncertainties.uncertainty_mw is 25 MW for pool=WEST, direction=up
    And uncertainties.uncertainty_mw is 25 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | location | rtd_frup |
      | N1       | 0        |
      | N2       | 25       |

  Scenario: It is the next step's transfer that takes up the room
    WEST's demand rises to 108 MW, which would leave room for 2 of the 8 MW. GAS runs then to make room for 6.

    Given table rtd_runs:
      | baa  | step | demand_mw |
      | CISO | 2    | 500       |
      | WEST | 2    | 108       |
    And uncertainties.uncertainty_mw is 8 MW for pool=WEST, direction=up
    And uncertainties.uncertainty_mw is 8 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_binding | rtd_advisory |
      | GAS      | 0           | 6            |

  Scenario Outline: A fall in demand makes room only once
    WEST's demand falls from 120 MW to 100, and may be 135. Only 15 MW are required, and RTD cannot move GAS. If WEST
    passed, BIG holds all 35 and GAS makes room for them: 135 - 60 - 50. If it failed, HYDRO holds them, from 60 - 35.

    Given resource_states.not_dispatchable is yes for resource=GAS
    And sufficiency.passed_up is <passed> for baa=WEST
    And table rtd_runs:
      | baa  | step | demand_mw |
      | WEST | 1    | 120       |
      | CISO | 2    | 500       |
      | WEST | 2    | 100       |
    And uncertainties.uncertainty_mw is 35 MW for pool=WEST, direction=up
    And uncertainties.uncertainty_mw is 35 MW for pool=EIM_AREA, direction=up
    Then rtd_advisory is 25 MW for resource=GAS
    And the values are:
      | resource | step | unawarded_ramp[RTD, up] | awarded_ramp[RTD, up] |
      | <holder> | 1    | 20                      | 15                    |

    Examples:
      | passed | holder |
      | yes    | BIG    |
      | no     | HYDRO  |

  Scenario: Downward, the excess has to get out
    At a demand of 40 MW, WEST would export 20. HYDRO holds no award here, so 25 MW of excess would go out too, and
    HYDRO backs down 15 MW, at $20 - $10.

    Given rtd_runs.demand_mw is 40 MW for baa=WEST
    And table resource_states:
      | resource | no_economic_bid | not_dispatchable | non_compliant | forbidden_region | msg_transition |
      | HYDRO    | no              | no               | no            | yes              | no             |
    And uncertainties.uncertainty_mw is 25 MW for pool=WEST, direction=down
    And uncertainties.uncertainty_mw is 25 MW for pool=EIM_AREA, direction=down
    Then the values are:
      | resource | rtd_binding | rtd_award[down] | rtd_price[down] |
      | BIG      | 495         | 25              | 0               |
      | HYDRO    | 45          | 0               | 10              |

  @clause:44.2.1.3 @clause:44.2.4.1
  Scenario: A BAA that failed meets its requirement alone
    HYDRO backs down 8 MW, at $20 - $10, and none of it leaves WEST. With no plan, there is no base schedule to hold WEST to.

    Given sufficiency.passed_up is no for baa=WEST
    And table uncertainties:
      | pool     | direction | uncertainty_mw |
      | CISO     | up        | 24             |
      | WEST     | up        | 8              |
      | EIM_AREA | up        | 32             |
    Then the values are:
      | resource | rtd_award[up] | rtd_price[up] |
      | BIG      | 24            | 0             |
      | HYDRO    | 8             | 10            |
    And deployed_transfer[RTD, up] is -48 MW for baa=WEST

  @clause:44.2.1.3
  Scenario Outline: Its awards also cover what it transfers beyond its base schedule
    GAS may now hold awards. At a demand of 100 MW WEST imports 40, and at a demand of 40 it exports 20.
    Its requirement is 8 MW, to which come 40 - 30 upward, or 20 - 5 downward.

    Given resource_states.forbidden_region is no for resource=GAS
    And rtd_runs.demand_mw is <demand> MW for baa=WEST
    And sufficiency.passed_<failed> is no for baa=WEST
    And plans.base_transfer_mw is <base> MW for baa=WEST
    And uncertainties.uncertainty_mw is 8 MW for pool=WEST, direction=<failed>
    Then the total of rtd_award is <held> MW
    And rtd_award[<failed>] is <held> MW for resource=<holder>
    And transfer_beyond_base[FMM] is 0 MW

    Examples:
      | demand | failed | base | holder | held |
      | 100    | up     | -30  | GAS    | 18   |
      | 100    | up     | -45  | GAS    | 8    |
      | 40     | down   | 5    | HYDRO  | 23   |
      | 40     | down   | 25   | HYDRO  | 8    |
      | 100    | down   | -30  | HYDRO  | 8    |
