@clause:44.2.1 @clause:44.2.4.1 @source:proposal:8
Feature: Requirements of each BAA and of the EIM Area
  BIG, in CISO, bids $20 and has ramping to spare. WEST has 100 MW of demand, HYDRO at $10 with 60 MW, and GAS
  at $45, which holds no award. WEST may import 50 MW and export 30.

  Background:
    Given edition frp-2016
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

  Scenario Outline: Energy prices part when a transfer reaches its limit
    Given rtd_runs.demand_mw is <demand> MW for baa=WEST
    Then the values are:
      | baa  | eim_transfer[RTD] | run_lmp[RTD] |
      | WEST | <export>          | <price>      |
      | CISO | <import>          | 20           |

    Examples:
      | demand | export | import | price |
      | 100    | -40    | 40     | 20    |
      | 120    | -50    | 50     | 45    |
      | 20     | 30     | -30    | 10    |

  @until:frp-nodal
  Scenario: Unused import capacity meets a BAA's requirement
    WEST imports 40 MW, which leaves room for the 8 MW that BIG holds.

    Given uncertainties.uncertainty_mw is 8 MW for pool=WEST, direction=up
    And uncertainties.uncertainty_mw is 8 MW for pool=EIM_AREA, direction=up
    Then the values are:
      | resource | rtd_award[up] |
      | BIG      | 8             |
      | HYDRO    | 0             |
    And rtd_frup is $0/MWh

  @until:frp-nodal
  Scenario: Beyond that, the BAA's own price rises
    Of 25 MW, only 10 fit in the transfer. For the other 15, GAS runs in place of imports, at $45 - $20.

    Given uncertainties.uncertainty_mw is 25 MW for pool=WEST, direction=up
    And uncertainties.uncertainty_mw is 25 MW for pool=EIM_AREA, direction=up
    Then rtd_binding is 15 MW for resource=GAS
    And the values are:
      | resource | rtd_price[up] |
      | BIG      | 0             |
      | HYDRO    | 25            |

  @until:frp-nodal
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

  @until:frp-nodal
  Scenario: A fall in demand makes room in the transfer only once
    WEST's demand falls from 120 MW to 100, and may be 135. Only 15 MW are required, but RTD cannot move GAS, so all 35
    have to fit beside the import: GAS runs at 135 - 60 - 50. For the EIM Area, BIG holds 20 MW and is awarded 15.

    Given resource_states.not_dispatchable is yes for resource=GAS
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
      | BIG      | 1    | 20                      | 15                    |

  @until:frp-nodal
  Scenario: Downward, a BAA can both stop importing and start exporting
    HYDRO holds 60 MW. The 40 MW import and the 30 MW export limit make room for 70 more from BIG.

    Given uncertainties.uncertainty_mw is 130 MW for pool=WEST, direction=down
    Then ramp_from_others[RTD, down] is 70 MW for baa=WEST
    And rtd_award[down] is 60 MW for resource=HYDRO

  @clause:29.34(n)(1)(A) @until:frp-nodal
  Scenario: A BAA that failed meets its requirement alone, and does not count toward the EIM Area's
    HYDRO backs down 8 MW, at $20 - $10. Pro rata the EIM Area would keep 24 / 32 of its 28 MW, but CISO
    alone has 24, which BIG holds.

    Given sufficiency.passed_up is no for baa=WEST
    And table uncertainties:
      | pool     | direction | uncertainty_mw |
      | CISO     | up        | 24             |
      | WEST     | up        | 8              |
      | EIM_AREA | up        | 28             |
    Then the values are:
      | resource | rtd_award[up] | rtd_price[up] |
      | BIG      | 24            | 0             |
      | HYDRO    | 8             | 10            |
    And run_uncertainty[RTD, up] is 24 MW for pool=EIM_AREA

  @clause:29.34(n)(1)(B)
  Scenario Outline: A failed test holds the transfer, within the BAA's capacity
    Left alone, WEST would import 40 MW at a demand of 100, and export 30 at a demand of 20.

    Given rtd_runs.demand_mw is <demand> MW for baa=WEST
    And held_transfer_limit is blank
    And held_transfer_limit[<direction>] is <held> MW for baa=WEST
    Then eim_transfer[RTD] is <export> MW for baa=WEST

    Examples:
      | demand | direction | held | export |
      | 100    | up        | -25  | -25    |
      | 100    | up        | 35   | 30     |
      | 20     | down      | 12   | 12     |
      | 20     | down      | 35   | 30     |
      | 100    | down      | -45  | -45    |

  Scenario Outline: The limits hold at the last step too, where no ramping is held
    Given table rtd_runs:
      | baa  | step | demand_mw |
      | CISO | 2    | 500       |
      | WEST | 2    | <demand>  |
    Then eim_transfer[RTD] is <export> MW for baa=WEST, step=2

    Examples:
      | demand | export |
      | 120    | -50    |
      | 20     | 30     |

  Scenario Outline: And at the first, whatever the next step needs
    Given table rtd_runs:
      | baa  | step | demand_mw |
      | WEST | 1    | <demand>  |
      | CISO | 2    | 500       |
      | WEST | 2    | 100       |
    Then eim_transfer[RTD] is <export> MW for baa=WEST, step=1

    Examples:
      | demand | export |
      | 120    | -50    |
      | 20     | 30     |

  Scenario Outline: A shortage or an excess is reported in its BAA, and in the EIM Area
    HYDRO is self-scheduled at 60 MW. At a demand of 400, WEST is 400 - 60 - 200 - 50 = 90 MW short. At 20 it has
    60 - 20 - 30 = 10 MW too much. Its price is then the penalty.

    Given rtd_runs.demand_mw is <demand> MW for baa=WEST
    And self_schedules.schedule_mw is 60 MW for resource=HYDRO
    Then output market_runs has:
      | market | pool     | lmp     | shortage_mw |
      | RTD    | WEST     | <price> | <shortage>  |
      | RTD    | CISO     | 20      | 0           |
      | RTD    | EIM_AREA | blank   | <shortage>  |

    Examples:
      | demand | price | shortage |
      | 400    | 1000  | 90       |
      | 20     | -155  | -10      |
