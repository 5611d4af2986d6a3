Feature: Where the filing describes the allocation differently from the tariff

  Background:
    Given edition frp-2016
    And table resources:
      | resource | sc  | baa  | kind   |
      | TIE      | SC1 | CISO | import |
    And table loads:
      | load | sc  | baa  |
      | L1   | SC1 | CISO |
      | L2   | SC2 | PACE |
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes
    And every other quantity is zero

  @clause:11.25.2.2.1(a)(1) @source:proposal:8 @until:frp-nodal
  Scenario Outline: The EIM Area's cost is pooled, or handed down to the BAAs that passed
    The EIM Area's cost is 70 + 30 = $100. Handed down 300:100, it adds $75 to CISO's $5 and $25 to PACE's $7.
    If PACE fails, CISO takes it all. If no requirement is left, it stays where it was.

    Given reading area_cost_sharing is <option>
    And these values:
      | baa  | time  | tier_award_cost[own_baa, up] | tier_award_cost[eim_area, up] |
      | CISO | 10:00 | 5                            | 70                            |
      | PACE | 10:00 | 7                            | 30                            |
    And these values:
      | baa  | sharing_requirement[up] |
      | CISO | <needs>                 |
      | PACE | 100                     |
    And sufficiency.passed_up is <passes> for baa=PACE
    Then the values are:
      | pool     | award_cost[up] |
      | CISO     | <CISO>         |
      | PACE     | <PACE>         |
      | EIM_AREA | <area>         |
    And passing_requirement[up] is <needs> MW for baa=CISO

    Examples:
      | option         | needs | passes | CISO | PACE | area |
      | pooled         | 300   | yes    | 5    | 7    | 100  |
      | by_requirement | 300   | yes    | 80   | 32   | 0    |
      | by_requirement | 300   | no     | 105  | 7    | 0    |
      | by_requirement | 0     | no     | 5    | 7    | 100  |

  @clause:11.25.2.2.1(a)(1) @source:proposal:8 @until:frp-nodal
  Scenario: What cannot be handed down adds up over the hour
    No BAA has a requirement, so the EIM Area keeps 70 + 20 = $90.

    Given reading area_cost_sharing is by_requirement
    And these values:
      | baa  | time  | tier_award_cost[eim_area, up] |
      | CISO | 10:00 | 70                            |
      | CISO | 10:05 | 20                            |
    And sharing_requirement is 0 MW
    Then award_cost[up] is $90 for pool=EIM_AREA

  @clause:11.25.2.2.1(a)(1) @source:proposal:8 @until:frp-nodal
  Scenario: The requirement is that of the BAA's plan
    Given table plans:
      | uncertainty_up_mw | uncertainty_down_mw |
      | 300               | 200                 |
    Then sharing_requirement[up] is 300 MW
    And sharing_requirement[down] is 200 MW

  @clause:11.25.2.2.1(a)(1) @source:proposal:8 @until:frp-nodal
  Scenario: Without plans, the demand forecast stands in for it
    Given forecasts.binding_mw is 9,000 MW
    Then sharing_requirement is 9,000 MW

  @clause:11.25.1.3 @clause:11.25.2.2.4(d) @source:appendix:7.1 @until:frp-nodal
  Scenario Outline: The residual and the offset go to the EIM Area's demand, or stay in their BAA
    Demand is 30:10. The residual is $100, in CISO. PACE leaves $20 unallocated, and the EIM Area $40, which is
    shared 30:10 either way.

    Given reading demand_scope is <option>
    And net_movement_payment[up] is $100 for time=10:00
    And these values:
      | pool     | award_cost[up] |
      | PACE     | 20             |
      | EIM_AREA | 40             |
    And table load_meters:
      | load | metered_mwh |
      | L1   | 30          |
      | L2   | 10          |
    Then the values are:
      | sc  | movement_residual[up] | daily_offset[up] | monthly_offset[up] |
      | SC1 | <residual 1>          | <offset 1>       | <offset 1>         |
      | SC2 | <residual 2>          | <offset 2>       | <offset 2>         |

    Examples:
      | option     | residual 1 | residual 2 | offset 1 | offset 2 |
      | whole_area | 75         | 25         | 45       | 15       |
      | each_baa   | 100        | 0          | 30       | 30       |

  @clause:11.25.2.2.1(a)(2) @clause:11.25.2.2.4(d) @source:testimony
  Scenario Outline: A day is allocated as one sum, or hour by hour
    As one sum, the day's $200 is shared 3:1 by load and supply. Load's $150 is shared 1:4, and no supply
    deviated, which leaves $50. By the hour, 10:00's $100 is SC1's. Of 11:00's $60, load's 2/3 is SC2's and
    supply's $20 is left, as is the $40 of 12:00, when nothing moved. The month is the same either way.

    Given reading daily_allocation_period is <option>
    And these values:
      | pool     | time  | award_cost[up] | category_movement[non_participating_load, up] | category_movement[supply, up] |
      | EIM_AREA | 10:00 | 100            | 1                                             | 0                             |
      | EIM_AREA | 11:00 | 60             | 2                                             | 1                             |
      | EIM_AREA | 12:00 | 40             | 0                                             | 0                             |
    And table load_meters:
      | load | time  | uie_mwh | metered_mwh |
      | L1   | 10:00 | -1      | 10          |
      | L2   | 11:00 | -4      | 10          |
    Then the values are:
      | sc  | daily_allocation[up] | daily_offset[up] | monthly_allocation[up] |
      | SC1 | <SC1>                | <offset>         | 30                     |
      | SC2 | <SC2>                | <offset>         | 120                    |

    Examples:
      | option    | SC1 | SC2 | offset |
      | whole_day | 30  | 120 | 25     |
      | each_hour | 100 | 40  | 30     |

  @clause:11.25.2.2.4(a) @clause:11.25.2.2.4(c) @source:transmittal:III.D.3
  Scenario Outline: Load is netted by the hour and interties by the quarter hour, or neither is
    The load's -9 and 4 share an hour, and net to -5. The import's -9 and 4 share a quarter hour, and net to -5.
    Its 2 at 10:15 stands alone.

    Given reading deviation_netting is <option>
    And the data runs from 10:00 to 11:00
    And table load_meters:
      | load | time  | uie_mwh |
      | L1   | 10:00 | -9      |
      | L1   | 10:55 | 4       |
    And table rtd:
      | time  | deviation_mwh |
      | 10:00 | -9            |
      | 10:10 | 4             |
      | 10:15 | 2             |
    Then the values are:
      | sc  | pool     | load_basis[up] | load_basis[down] | intertie_basis[up] | intertie_basis[down] |
      | SC1 | EIM_AREA | <up>           | <load down>      | <up>               | <tie down>           |

    Examples:
      | option     | up | load down | tie down |
      | unnetted   | 9  | 4         | 6        |
      | as_metered | 5  | 0         | 2        |
