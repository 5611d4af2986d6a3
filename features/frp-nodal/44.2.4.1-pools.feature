@clause:44.2.4.1
Feature: Only a BAA that fails has a requirement of its own

  Scenario Outline: Those that pass share one
    The BAAs' uncertainties are 100, 200 and 100 MW, and the EIM Area's 320. If PACE fails it has its own 100, and
    the group keeps 320 x 300/400 = 240.

    Given edition frp-nodal
    And the members of baa are CISO, NEVP, PACE
    And these values:
      | pool     | hourly_uncertainty |
      | CISO     | 100                |
      | NEVP     | 200                |
      | PACE     | 100                |
      | EIM_AREA | 320                |
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes
    And sufficiency.passed_up is <passes> for baa=PACE
    Then the values are:
      | pool     | covered_uncertainty[up] | covered_uncertainty[down] |
      | CISO     | 0                       | 0                         |
      | NEVP     | 0                       | 0                         |
      | PACE     | <PACE>                  | 0                         |
      | EIM_AREA | <group>                 | 320                       |

    Examples:
      | passes | PACE | group |
      | yes    | 0    | 320   |
      | no     | 100  | 240   |
