@clause:44.2.1
Feature: Ancillary Services are bought together with energy and ramping
  A bids $20 for 100 MW and B $30 for 200. In fifteen minutes A ramps 30 MW and B 15. C has no energy bid, and
  stays at its minimum of 2 MW, below a maximum of 10. The FMM has 152 MW of demand. The case is invented.

  Background:
    Given edition frp-2016
    And table resources:
      | resource | baa  | kind      |
      | A        | CISO | generator |
      | B        | CISO | generator |
      | C        | CISO | generator |
    And table operating_limits:
      | resource | min_mw | max_mw | ramp_mw_per_min |
      | A        | 0      | 100    | 2               |
      | B        | 0      | 200    | 1               |
      | C        | 2      | 10     | 1               |
    And table energy_bids:
      | resource | bid_segment | width_mw | price |
      | A        | 1           | 100      | 20    |
      | B        | 1           | 200      | 30    |
    And table run_starts:
      | resource | initial_mw |
      | A        | 90         |
      | B        | 60         |
      | C        | 2          |
    And uncertainties.uncertainty_mw is 0 MW

  Rule: In the FMM

    Background:
      Given table fmm_runs:
        | step | demand_mw |
        | 1    | 152       |

    Scenario Outline: A reserve is bought where it costs least, with the energy that it displaces
      B holds 15 MW of the 25 that uncertainty needs, and A 10. Each MW that A holds, for either, costs $30 - $20.
      The costs are 90 x $20 + 60 x $30 + 5 x $4, and 85 x $20 + 65 x $30 + 5 x $1.

      Given uncertainties.uncertainty_mw is 25 MW for pool=EIM_AREA, direction=up
      And reserve_requirements.requirement_mw is 5 MW for ancillary_service=spinning_reserve
      And table reserve_bids:
        | resource | ancillary_service | capacity_mw | price |
        | A        | spinning_reserve  | 20          | 1     |
        | C        | spinning_reserve  | 20          | <bid> |
      Then the values are:
        | resource | cleared_fmm_binding | awarded_ramp[FMM, up] |
        | A        | <energy>            | 10                    |
      And output cleared_reserves has:
        | resource | ancillary_service | award_mw |
        | A        | spinning_reserve  | <A>      |
        | B        | spinning_reserve  | blank    |
        | C        | spinning_reserve  | <C>      |
      And output reserve_runs has:
        | market | ancillary_service | price   | shortage_mw |
        | FMM    | spinning_reserve  | <price> | 0           |
        | FMM    | regulation_up     | blank   | blank       |
        | RTD    | spinning_reserve  | blank   | blank       |
      And fmm_frup is $10/MWh for location=EIM_AREA
      And market_run[FMM] is <cost>

      Examples:
        | bid | energy | A | C | price | cost    |
        | 4   | 90     | 0 | 5 | 4     | $3620/h |
        | 15  | 85     | 5 | 0 | 11    | $3655/h |

    @source:testimony
    Scenario: The ramping price takes in the cost of the reserves that it displaces
      Of the 45 MW that A and B can ramp, uncertainty needs 42. A has 3 left for regulation, which stands in for
      spinning reserve, and C sells the other 2 MW. One MW less of uncertainty would save C's $40.

      Given uncertainties.uncertainty_mw is 42 MW for pool=EIM_AREA, direction=up
      And reserve_requirements.requirement_mw is 5 MW for ancillary_service=spinning_reserve
      And table reserve_bids:
        | resource | ancillary_service | capacity_mw | price |
        | A        | regulation_up     | 20          | 0     |
        | C        | spinning_reserve  | 20          | 40    |
      And run_starts.initial_mw is 70 MW
      Then cleared_reserve[regulation_up] is 3 MW for resource=A
      And cleared_reserve[spinning_reserve] is 2 MW for resource=C
      And fmm_frup is $40/MWh for location=EIM_AREA

    @clause:44.2.4.2(b)
    Scenario: Ramping gives way before a reserve does, and a reserve is given up at its penalty
      B gives all its 15 MW of ramp to regulation down, and C has 8 MW above its output and none below. Non-spinning
      reserve stands in for nothing.

      Given uncertainties.uncertainty_mw is 31 MW for pool=EIM_AREA, direction=down
      And table reserve_requirements:
        | ancillary_service    | requirement_mw |
        | regulation_down      | 16             |
        | regulation_up        | 9              |
        | non_spinning_reserve | 1              |
      And table reserve_bids:
        | resource | ancillary_service    | capacity_mw | price |
        | B        | regulation_down      | 20          | 0     |
        | B        | non_spinning_reserve | 20          | 0     |
        | C        | regulation_down      | 20          | 0     |
        | C        | regulation_up        | 20          | 0     |
      Then output reserve_runs has:
        | market | ancillary_service    | price | shortage_mw |
        | FMM    | regulation_down      | 158   | 1           |
        | FMM    | regulation_up        | 250   | 1           |
        | FMM    | non_spinning_reserve | 0     | 0           |
      And ramp_shortfall[FMM, down] is 1 MW for pool=EIM_AREA

    Scenario: Each step has its own reserves, and an award is clear of those of the next
      A sells 5 MW at each step, so it can reach 95 MW. Demand may be 175 beside C, so B has to be able to reach 80,
      from 65. A runs at 85 until the second step, which is its last and holds nothing for uncertainty.

      Given table fmm_runs:
        | step | demand_mw |
        | 2    | 152       |
      And uncertainties.uncertainty_mw is 25 MW for pool=EIM_AREA, direction=up
      And reserve_requirements.requirement_mw is 5 MW for ancillary_service=spinning_reserve
      And table reserve_bids:
        | resource | ancillary_service | capacity_mw | price |
        | A        | spinning_reserve  | 5           | 0     |
      Then the values are:
        | resource | step | dispatch[FMM] | held_reserve[FMM, up] |
        | A        | 1    | 85            | 5                     |
        | A        | 2    | 95            | 5                     |

    Scenario: Reserves share a ramp rate with the movement that leads to their step
      Demand falls 10 MW, and B with it, which leaves B 5 MW for regulation down. A sells the other 7 for $4.

      Given table fmm_runs:
        | step | demand_mw |
        | 2    | 142       |
      And reserve_requirements.requirement_mw is 12 MW for ancillary_service=regulation_down
      And table reserve_bids:
        | resource | ancillary_service | capacity_mw | price |
        | A        | regulation_down   | 20          | 4     |
        | B        | regulation_down   | 20          | 0     |
      Then the values are:
        | resource | step | dispatch[FMM] | held_reserve[FMM, down] |
        | B        | 1    | 50            | 12                      |
        | B        | 2    | 40            | 5                       |
      And cleared_reserve[regulation_down] is 12 MW for resource=B

    Scenario: A resource that keeps to a schedule sells what its ramp rate and its capacity allow
      B is scheduled to jump to 80 MW, and still sells its 15 MW of ramp. C has 10 - 2 MW.

      Given table fmm_runs:
        | step | demand_mw |
        | 2    | 152       |
      And self_schedules.schedule_mw is 80 MW for resource=B, step=2
      And reserve_requirements.requirement_mw is 25 MW for ancillary_service=spinning_reserve
      And table reserve_bids:
        | resource | ancillary_service | capacity_mw | price |
        | B        | spinning_reserve  | 30          | 0     |
        | C        | spinning_reserve  | 30          | 0     |
      Then the values are:
        | resource | held_reserve[FMM, up] |
        | B        | 15                    |
        | C        | 8                     |

  Rule: In RTD, where A ramps 10 MW and B 5

    Background:
      Given table rtd_runs:
        | step | demand_mw |
        | 1    | 152       |
      And reserve_requirements.requirement_mw is 8 MW for ancillary_service=spinning_reserve
      And table reserve_bids:
        | resource | ancillary_service | capacity_mw | price |
        | A        | spinning_reserve  | 20          | 1     |
        | C        | spinning_reserve  | 20          | 4     |

    Scenario: Not knowing what the FMM bought, it holds the requirement from the same bids
      C can ramp 5 MW, and A has 5 idle because B can fall no further than 55.

      Then the values are:
        | resource | rtd_binding | held_reserve[RTD, up] |
        | A        | 95          | 5                     |
        | C        | 2           | 3                     |

    Scenario Outline: It keeps what the FMM bought, as far as it can
      A cannot go below 85 MW, since B can reach only 65. Its reserves leave it no ramping for an award.

      Given reserve_purchases.award_mw is <bought> MW for resource=A, ancillary_service=spinning_reserve
      And uncertainties.uncertainty_mw is 20 MW for pool=EIM_AREA, direction=up
      Then the values are:
        | resource | rtd_binding | held_reserve[RTD, up] | rtd_award[up] |
        | A        | <energy>    | <held>                | <award>       |
        | C        | 2           | 0                     | 0             |
      And reserve_cost[RTD] is <cost>
      And reports_reserves[RTD] is no

      Examples:
        | bought | energy | held | award | cost   |
        | 7      | 90     | 7    | 3     | $0/h   |
        | 16     | 85     | 15   | 0     | $250/h |
