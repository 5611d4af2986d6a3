@also:frc-eim @clause:27.1.2.3
Feature: Ancillary Service prices in a shortage

  Background:
    Given edition frp-2016
    And the members of reserve_market are FMM
    And table reserve_regions:
      | reserve_region | expanded_system |
      | EXPANDED       | yes             |
      | SOUTH          | no              |
    And table reserve_region_nodes:
      | reserve_region | node | inside |
      | EXPANDED       | N    | yes    |
      | EXPANDED       | S    | yes    |
      | SOUTH          | S    | yes    |
    And every other quantity is zero

  @clause:27.1.2.3.1 @clause:27.1.2.3.2 @clause:27.1.2.3.3 @clause:27.1.2.3.4
  Scenario Outline: Every cell of the table, on both sides of each threshold
    The values are those printed in 27.1.2.3. Each holds in the Expanded System Region and in a Sub-Region.
    The table's percentages are its values at $1,000, divided by ten.

    Given max_energy_bid_price is $<cap>/MWh
    And table reserve_procurement:
      | reserve_market | time  | ancillary_service    | shortage_mw |
      | FMM            | 10:00 | regulation_up        | 1           |
      | FMM            | 10:15 | regulation_up        | 500         |
      | FMM            | 10:00 | spinning_reserve     | 1           |
      | FMM            | 10:15 | spinning_reserve     | 500         |
      | FMM            | 10:00 | non_spinning_reserve | 0.01        |
      | FMM            | 10:15 | non_spinning_reserve | 70          |
      | FMM            | 10:30 | non_spinning_reserve | 70.01       |
      | FMM            | 10:45 | non_spinning_reserve | 210         |
      | FMM            | 11:00 | non_spinning_reserve | 210.01      |
      | FMM            | 10:00 | regulation_down      | 0.01        |
      | FMM            | 10:15 | regulation_down      | 32          |
      | FMM            | 10:30 | regulation_down      | 32.01       |
      | FMM            | 10:45 | regulation_down      | 84          |
      | FMM            | 11:00 | regulation_down      | 84.01       |
    Then the values are:
      | time  | ancillary_service    | reserve_shadow_price |
      | 10:00 | regulation_up        | <20%>                |
      | 10:15 | regulation_up        | <20%>                |
      | 10:00 | spinning_reserve     | <10%>                |
      | 10:15 | spinning_reserve     | <10%>                |
      | 10:00 | non_spinning_reserve | <50%>                |
      | 10:15 | non_spinning_reserve | <50%>                |
      | 10:30 | non_spinning_reserve | <60%>                |
      | 10:45 | non_spinning_reserve | <60%>                |
      | 11:00 | non_spinning_reserve | <70%>                |
      | 10:00 | regulation_down      | <50%>                |
      | 10:15 | regulation_down      | <50%>                |
      | 10:30 | regulation_down      | <60%>                |
      | 10:45 | regulation_down      | <60%>                |
      | 11:00 | regulation_down      | <70%>                |

    Examples:
      | cap  | 10% | 20% | 50% | 60% | 70% |
      | 750  | 75  | 150 | 375 | 450 | 525 |
      | 1000 | 100 | 200 | 500 | 600 | 700 |

  @clause:27.1.2.1
  Scenario Outline: The upward sum is the whole bid cap, whether one region is short or both
    Regulation Up stands in for both reserves: 20% + 10% + 70%. Node S lies in both regions.

    Given max_energy_bid_price is $<cap>/MWh
    And reserve_procurement.shortage_mw is 211 MW
    Then the values are:
      | ancillary_service    | ancillary_marginal_price |
      | regulation_up        | <cap>                    |
      | spinning_reserve     | <80%>                    |
      | non_spinning_reserve | <70%>                    |
      | regulation_down      | <70%>                    |

    Examples:
      | cap  | 80% | 70% |
      | 750  | 600 | 525 |
      | 1000 | 800 | 700 |

  @clause:27.1.2.1
  Scenario: Shadow prices add across regions unless both are short
    The cap is $1,000. The shadow prices are $3 and $4 where there is no shortage. A shortage of 10 MW is worth
    $500, and one of 50 MW $600. Node N lies outside the Sub-Region.

    Given table reserve_procurement:
      | time  | reserve_region | shortage_mw | shadow_price |
      | 10:00 | EXPANDED       | 0           | 3            |
      | 10:00 | SOUTH          | 0           | 4            |
      | 10:15 | EXPANDED       | 0           | 3            |
      | 10:15 | SOUTH          | 10          | 4            |
      | 10:30 | EXPANDED       | 10          | 3            |
      | 10:30 | SOUTH          | 0           | 4            |
      | 10:45 | EXPANDED       | 10          | 3            |
      | 10:45 | SOUTH          | 50          | 4            |
    Then the values are:
      | time  | node | ancillary_marginal_price[regulation_down] |
      | 10:00 | N    | 3                                         |
      | 10:00 | S    | 7                                         |
      | 10:15 | N    | 3                                         |
      | 10:15 | S    | 503                                       |
      | 10:30 | N    | 500                                       |
      | 10:30 | S    | 504                                       |
      | 10:45 | N    | 500                                       |
      | 10:45 | S    | 600                                       |

  Scenario: Two short Sub-Regions add up while the Expanded System Region has enough
    Each is 10 MW short, which is worth $500.

    Given table reserve_regions:
      | reserve_region | expanded_system |
      | COAST          | no              |
    And table reserve_region_nodes:
      | reserve_region | node | inside |
      | COAST          | S    | yes    |
    And reserve_procurement.shortage_mw is 10 MW
    And reserve_procurement.shortage_mw is 0 MW for reserve_region=EXPANDED
    Then ancillary_marginal_price[regulation_down] is $1000/MWh for node=S

  @clause:27.1.2.1
  Scenario: Each service adds the shadow prices of those that it can stand in for
    Regulation Up is 1 + 20 + 300 and Spinning Reserve 20 + 300. Regulation Down stands in for none.

    Given table reserve_procurement:
      | reserve_region | ancillary_service    | shadow_price |
      | EXPANDED       | regulation_up        | 1            |
      | EXPANDED       | spinning_reserve     | 20           |
      | EXPANDED       | non_spinning_reserve | 300          |
      | EXPANDED       | regulation_down      | 7            |
    Then the values are:
      | ancillary_service    | ancillary_marginal_price |
      | regulation_up        | 321                      |
      | spinning_reserve     | 320                      |
      | non_spinning_reserve | 300                      |
      | regulation_down      | 7                        |

  Scenario: A Sub-Region's ordinary shadow price is added to the scarcity value, however high it is
    The shortage is worth 20% of $1,000, and the Sub-Region adds $250. Node FAR lies in no region.

    Given table reserve_region_nodes:
      | reserve_region | node | inside |
      | EXPANDED       | FAR  | no     |
    And table reserve_procurement:
      | reserve_region | ancillary_service | shortage_mw | shadow_price |
      | EXPANDED       | regulation_up     | 5           | 0            |
      | SOUTH          | regulation_up     | 0           | 250          |
    Then ancillary_marginal_price[regulation_up] is $450/MWh for node=S
    And ancillary_marginal_price[regulation_up] is $0/MWh for node=FAR
