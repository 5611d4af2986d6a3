@source:appendix:table-12 @clause:11.25.2.2.3(a) @clause:11.25.2.2.3(b)
Feature: The direction of each category's Uncertainty Movement
  A is the advisory value of one run, and B the binding value of the next. The table writes load and exports
  as negative numbers. Here a demand forecast is a magnitude, and an export a negative injection.

  Background:
    Given edition frp-2016
    And table resources:
      | resource | baa  | kind     |
      | WIND     | CISO | variable |
      | IMPORT   | CISO | import   |
      | EXPORT   | CISO | export   |
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes
    And every other quantity is zero

  Scenario Outline: More load is upward
    Given table forecasts:
      | time  | advisory_mw | binding_mw |
      | 10:00 | 100         |            |
      | 10:05 |             | <B>        |
    Then the values are:
      | pool     | category               | time  | category_movement[up] | category_movement[down] |
      | EIM_AREA | non_participating_load | 10:05 | <up>                  | <down>                  |

    Examples:
      | B   | up | down |
      | 107 | 7  | 0    |
      | 97  | 0  | 3    |

  Scenario Outline: More supply or more import is upward
    Given table rtd:
      | resource   | time  | advisory_mw | binding_mw |
      | <resource> | 10:00 | 100         |            |
      | <resource> | 10:05 |             | <B>        |
    Then the values are:
      | pool     | category   | time  | category_movement[up] | category_movement[down] |
      | EIM_AREA | <category> | 10:05 | <up>                  | <down>                  |

    Examples:
      | resource | category | B   | up | down |
      | WIND     | supply   | 107 | 7  | 0    |
      | WIND     | supply   | 97  | 0  | 3    |
      | IMPORT   | intertie | 107 | 7  | 0    |
      | IMPORT   | intertie | 97  | 0  | 3    |

  Scenario Outline: Of a net export, more is upward in the table and downward in the clause
    The table's last row is for interties that add up to an export in B, and has A - B > 0 upward. The clause
    has no such case: more export is a negative movement. So that row needs the reading net_position.

    Given reading category_sign is <sign>
    And table rtd:
      | resource | time  | advisory_mw | binding_mw |
      | EXPORT   | 10:00 | -100        |            |
      | EXPORT   | 10:05 |             | <B>        |
    Then the values are:
      | pool     | category | time  | category_movement[up] | category_movement[down] |
      | EIM_AREA | intertie | 10:05 | <up>                  | <down>                  |

    Examples:
      | sign         | B    | up | down |
      | net_position | -107 | 7  | 0    |
      | net_position | -97  | 0  | 3    |
      | tariff       | -107 | 0  | 7    |
      | tariff       | -97  | 3  | 0    |

  Scenario Outline: It is the net position that picks the row, and only for interties
    Exports grow 7 MW to 107, beside steady imports. Wind comes in 2 MW high.

    Given reading category_sign is net_position
    And table rtd:
      | resource | time  | advisory_mw | binding_mw |
      | EXPORT   | 10:00 | -100        |            |
      | EXPORT   | 10:05 |             | -107       |
      | IMPORT   |       | <imports>   | <imports>  |
      | WIND     |       | 100         | 102        |
    Then the values are:
      | pool     | category | time  | category_movement[up] | category_movement[down] |
      | EIM_AREA | intertie | 10:05 | <up>                  | <down>                  |
      | EIM_AREA | supply   | 10:05 | 2                     | 0                       |
    And baa_intertie_position is <net> MW for time=10:05

    Examples:
      | imports | net  | up | down |
      | 107     | 0    | 0  | 7    |
      | 106.5   | -0.5 | 7  | 0    |

  Scenario: A pool's net position is that of the BAAs that count in it
    Each pool's interties import 5 MW more than was advised. For a net exporter that is downward.

    Given reading category_sign is net_position
    And pool_movement is 5 MW
    And these values:
      | baa  | baa_intertie_position |
      | CISO | 20                    |
      | WEST | -30                   |
    And counts_toward is yes
    And counts_toward is no for baa=WEST, tier=eim_area
    Then the values are:
      | pool     | is_net_exporter | positive_movement[intertie] | negative_movement[intertie] |
      | WEST     | yes             | 0                           | 5                           |
      | EIM_AREA | no              | 5                           | 0                           |
