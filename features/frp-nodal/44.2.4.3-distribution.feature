@clause:44.2.4.3
Feature: The requirement is spread over the nodes
  CISO has nodes CITY and TOWN, with its demand split 3 to 1, and WIND. NEVP and PACE have one node each.

  Background:
    Given edition frp-nodal
    And table network_nodes:
      | node  | baa  | demand_weight |
      | CITY  | CISO | 0.75          |
      | TOWN  | CISO | 0.25          |
      | WIND  | CISO | 0             |
      | VEGAS | NEVP | 1             |
      | UTAH  | PACE | 1             |
    And table rtd_runs:
      | baa  | step | demand_mw |
      | CISO | 1    | 600       |
      | NEVP | 1    | 300       |
      | PACE | 1    | 100       |
    And table uncertainty_sources:
      | node | direction | demand_mw | variable_mw |
      | CITY | up        | 0.3       | 0.1         |
      | TOWN | up        | 0.1       | 0           |
      | WIND | up        | 0         | 0.5         |
    And table uncertainties:
      | pool     | uncertainty_mw |
      | CISO     | 100            |
      | NEVP     | 50             |
      | PACE     | 50             |
      | EIM_AREA | 160            |
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes

  Scenario: First by each BAA's own uncertainty, and then by each node's contribution
    CISO has 100/200 of 160 MW. Upward, its nodes share that 4 : 1 : 5. Downward no contribution is given, so they
    share it as they do demand.

    Then the values are:
      | node  | node_requirement[RTD, up] | node_requirement[RTD, down] |
      | CITY  | 32                        | 60                          |
      | TOWN  | 8                         | 20                          |
      | WIND  | 40                        | 0                           |
      | VEGAS | 40                        | 40                          |
      | UTAH  | 40                        | 40                          |
    And shares_a_requirement is yes
    And baa_uncertainty_weight[RTD] is 100 MW for pool=EIM_AREA, baa=CISO
    And node_uncertainty_weight[down] is 0.75 MW for node=CITY

  Scenario: A BAA that failed keeps the whole of its own
    The group is left with 160 x 150/200 = 120 MW, of which CISO has 100/150.

    Given sufficiency.passed_up is no for baa=PACE
    Then the values are:
      | baa  | baa_requirement[RTD, up] | shares_a_requirement[up] |
      | CISO | 80                       | yes                      |
      | NEVP | 40                       | yes                      |
      | PACE | 50                       | no                       |

  Scenario: A group of one shares with nobody
    Given sufficiency.passed_up is no for baa=PACE
    And sufficiency.passed_up is no for baa=NEVP
    Then shares_a_requirement[up] is no

  Scenario Outline: If no BAA has an uncertainty of its own, demand decides
    Given table uncertainties:
      | pool | uncertainty_mw |
      | CISO | <own>          |
      | NEVP | 0              |
      | PACE | 0              |
    Then the values are:
      | baa  | baa_requirement[RTD] |
      | CISO | <CISO>               |
      | NEVP | <NEVP>               |

    Examples:
      | own | CISO | NEVP |
      | 0   | 96   | 48   |
      | 0.5 | 160  | 0    |

  Scenario: The uncertainty of a BAA that failed has no say in the group's
    Given sufficiency.passed_up is no for baa=PACE
    And uncertainties.uncertainty_mw is 0 MW for pool=CISO
    And uncertainties.uncertainty_mw is 0 MW for pool=NEVP
    Then baa_uncertainty_weight[RTD, up] is 600 MW for pool=EIM_AREA, baa=CISO

  Scenario: A node that is not listed has no part in demand or uncertainty
    Given the members of node are CITY, TOWN, WIND, VEGAS, UTAH, ELSEWHERE
    Then node_allocation_factor is 0 for node=ELSEWHERE
    And node_demand_weight is 0 for node=ELSEWHERE
