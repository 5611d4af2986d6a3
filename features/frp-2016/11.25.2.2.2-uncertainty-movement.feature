Feature: Uncertainty Movement

  Background:
    Given edition frp-2016
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes

  @clause:11.25.2.2.2(a) @clause:11.25.2.2.2(b)(3)(A) @clause:11.25.2.2.2(b)(3)(B)
  Scenario: It reaches across midnight, and is zero in the first interval
    Given these values:
      | resource | baa  | time             | rtd.binding_mw | rtd.advisory_mw | forecasts.binding_mw | forecasts.advisory_mw |
      | G        | CISO | 2017-07-31 23:50 | 40             | 50              | 900                  | 910                   |
      | G        | CISO | 2017-07-31 23:55 | 53             | 60              | 905                  | 930                   |
      | G        | CISO | 2017-08-01 00:00 | 58             | 70              | 941                  | 950                   |
    Then the values are:
      | time             | dispatch_change | baa_load_movement |
      | 2017-07-31 23:50 | 0               | 0                 |
      | 2017-07-31 23:55 | 3               | -5                |
      | 2017-08-01 00:00 | -2              | 11                |

  @clause:11.25.2.2.2(a)(1) @clause:11.25.2.2.2(a)(2) @clause:11.25.2.2.2(b)(1) @clause:11.25.2.2.2(b)(2)
  @clause:Appendix_A_Supply
  Scenario Outline: Each kind of resource nets in its category
    All supply is 1 - 2 + 4 + 8 + 16 + 32 = 59 MW, of which -2 is variable. Interties are 64 - 128 = -64 MW.

    Given reading supply_movement_scope is <option>
    And these values:
      | resource | resources.baa | resources.kind     | dispatch_change |
      | R1       | CISO          | generator          | 1               |
      | R2       | CISO          | variable           | -2              |
      | R3       | CISO          | storage            | 4               |
      | R4       | CISO          | participating_load | 8               |
      | R5       | CISO          | demand_response    | 16              |
      | R6       | CISO          | dynamic            | 32              |
      | R7       | CISO          | import             | 64              |
      | R8       | CISO          | export             | -128            |
    And baa_load_movement is 9 MW
    Then the values are:
      | category               | baa_movement |
      | non_participating_load | 9            |
      | supply                 | <supply>     |
      | intertie               | -64          |

    Examples:
      | option        | supply |
      | all           | 59     |
      | variable_only | -2     |

  @clause:11.25.2.2.2(b) @until:frp-nodal
  Scenario: The EIM Area nets one BAA against another
    Given these values:
      | baa  | baa_movement[supply] |
      | CISO | 30                   |
      | PACE | -12                  |
    And every other quantity is zero
    Then the values are:
      | pool     | category_movement[supply, up] | category_movement[supply, down] |
      | CISO     | 30                            | 0                               |
      | PACE     | 0                             | 12                              |
      | EIM_AREA | 18                            | 0                               |
