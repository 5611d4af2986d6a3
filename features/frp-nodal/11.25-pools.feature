Feature: A BAA that fails is a pool of its own, and those that pass are one
  PACE fails upward in the quarter hour from 10:00, and passes from 10:15. Downward it always passes.

  Background:
    Given edition frp-nodal
    And table resources:
      | resource | sc  | baa  | kind      |
      | C        | GEN | CISO | generator |
      | P        | GEN | PACE | generator |
    And table loads:
      | load | sc  | baa  |
      | L1   | SC1 | CISO |
      | L2   | SC2 | PACE |
    And the data runs from 10:00 to 10:30
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes
    And sufficiency.passed_up is no for baa=PACE, time=10:00
    And every other quantity is zero

  @clause:11.25.2.2.1(a)
  Scenario: Pools are drawn for each direction and quarter hour, and the CAISO's BAA can fail too
    Given sufficiency.passed_down is no for baa=CISO, time=10:15
    Then the values are:
      | baa  | time  | direction | counts_toward[own_baa] | counts_toward[eim_area] |
      | PACE | 10:00 | up        | yes                    | no                      |
      | PACE | 10:15 | up        | no                     | yes                     |
      | PACE | 10:00 | down      | no                     | yes                     |
      | CISO | 10:15 | down      | yes                    | no                      |

  @clause:11.25.1.1 @clause:11.25.1.4
  Scenario Outline: The residual stays inside each pool, however demand_scope is read
    At 10:00 SC1 bears C's $100 and SC2 P's $20. At 10:15 the group's $40 is shared 30:10.

    Given reading demand_scope is <option>
    And these values:
      | resource | time  | net_movement_payment[up] |
      | C        | 10:00 | 100                      |
      | P        | 10:00 | 20                       |
      | P        | 10:15 | 40                       |
    And table load_meters:
      | load | metered_mwh |
      | L1   | 30          |
      | L2   | 10          |
    Then the statement of movement_residual is:
      | sc  | charge            | direction | amount |
      | SC1 | movement_residual | up        | 130    |
      | SC2 | movement_residual | up        | 30     |

    Examples:
      | option     |
      | whole_area |
      | each_baa   |

  @clause:11.25.2.2.1(b)(1) @clause:11.25.2.2.1(c)(3) @clause:11.25.2.2.4(a)
  Scenario Outline: Cost and deviations count in the pool of their interval, however area_cost_sharing is read
    PACE's own $20 is all SC2's. The group's 100 + 60 = $160 is shared by SC1's 3 MWh and the 1 MWh that SC2
    deviated once PACE had passed: $120 and $40.

    Given reading area_cost_sharing is <option>
    And these values:
      | resource | time  | net_award_payment[up] |
      | C        | 10:00 | 100                   |
      | P        | 10:00 | 20                    |
      | P        | 10:15 | 60                    |
    And baa_load_movement is 1 MW
    And table load_meters:
      | load | time  | uie_mwh |
      | L1   | 10:00 | -3      |
      | L2   | 10:00 | -50     |
      | L2   | 10:15 | -1      |
    Then the values are:
      | pool     | daily_cost[up] |
      | CISO     | 0              |
      | PACE     | 20             |
      | EIM_AREA | 160            |
    And the values are:
      | sc  | daily_allocation[up] | monthly_allocation[up] |
      | SC1 | 120                  | 120                    |
      | SC2 | 60                   | 60                     |

    Examples:
      | option         |
      | pooled         |
      | by_requirement |

  @clause:11.25.2.2.2(b)
  Scenario: The group nets only the BAAs that are in it
    Given these values:
      | baa  | baa_movement[supply] |
      | CISO | 30                   |
      | PACE | 12                   |
    Then the values are:
      | pool     | time  | category_movement[supply, up] |
      | EIM_AREA | 10:00 | 30                            |
      | PACE     | 10:00 | 12                            |
      | EIM_AREA | 10:15 | 42                            |
      | PACE     | 10:15 | 0                             |
      | CISO     |       | 0                             |

  @clause:11.25.2.2.4(b) @clause:11.25.2.2.4(c)
  Scenario: Supply and interties deviate in the pool of their interval
    Given table resources:
      | resource | sc  | baa  | kind   |
      | TIE      | GEN | PACE | import |
    And table rtd:
      | resource | time  | deviation_mwh |
      | P        | 10:00 | 5             |
      | P        | 10:15 | 2             |
      | TIE      | 10:00 | -7            |
      | TIE      | 10:15 | -3            |
    Then the values are:
      | sc  | pool     | supply_basis[up] | intertie_basis[up] |
      | GEN | PACE     | 5                | 7                  |
      | GEN | EIM_AREA | 2                | 3                  |

  @clause:11.25.2.2.4(a)
  Scenario: A load netted over its hour is spread over the pools that it was in
    The net of -9 and 3 is -6 MWh, half of it in each quarter hour of the data.

    Given reading deviation_netting is as_metered
    And table load_meters:
      | load | time  | uie_mwh |
      | L2   | 10:00 | -9      |
      | L2   | 10:15 | 3       |
    Then the values are:
      | sc  | pool     | load_basis[up] | load_basis[down] |
      | SC2 | PACE     | 3              | 0                |
      | SC2 | EIM_AREA | 3              | 0                |

  @clause:11.25.2.2.4(d)
  Scenario: The offset stays inside each pool
    Nothing moved. PACE's $30 is all SC2's. The group's $120 follows its demand: six intervals of 10 MWh for SC1,
    and three for SC2, which is 2:1.

    Given these values:
      | pool     | award_cost[up] |
      | PACE     | 30             |
      | EIM_AREA | 120            |
    And load_meters.metered_mwh is 10 MWh
    Then the values are:
      | sc  | daily_offset[up] | monthly_offset[up] |
      | SC1 | 80               | 80                 |
      | SC2 | 70               | 70                 |

  @clause:11.25.1.4 @clause:11.25.2.2.4(d)
  Scenario: A pool with cost and no demand fails a check
    PACE has demand only after it has passed, and no other pool takes its cost.

    Given these values:
      | resource | time  | net_award_payment[up] | net_movement_payment[up] |
      | P        | 10:00 | 20                    | 5                        |
    And load_meters.metered_mwh is 10 MWh for load=L1
    And load_meters.metered_mwh is 10 MWh for load=L2, time=10:15
    Then check residual_finds_demand fails for pool=PACE
    And check daily_offset_finds_demand fails for pool=PACE
    And check monthly_offset_finds_demand fails for pool=PACE
    And check daily_offset_finds_demand passes for pool=EIM_AREA

  @clause:11.25.2.2.1(a)
  Scenario: The awards in a BAA add up
    P and Q keep 20 + 5 = $25 while PACE is on its own.

    Given table resources:
      | resource | sc  | baa  | kind      |
      | Q        | GEN | PACE | generator |
    And these values:
      | resource | time  | net_award_payment[up] |
      | P        | 10:00 | 20                    |
      | Q        | 10:00 | 5                     |
    Then daily_cost[up] is $25 for pool=PACE
