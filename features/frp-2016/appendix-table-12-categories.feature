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

  @erratum
  Scenario Outline: More export is downward
    The table prints A - B > 0, which is more export, as upward. It also sends more import upward, and no one
    sign for the netted Intertie category does both. The rules follow the import row.

    Given table rtd:
      | resource | time  | advisory_mw | binding_mw |
      | EXPORT   | 10:00 | -100        |            |
      | EXPORT   | 10:05 |             | <B>        |
    Then the values are:
      | pool     | category | time  | category_movement[up] | category_movement[down] |
      | EIM_AREA | intertie | 10:05 | <up>                  | <down>                  |

    Examples:
      | B    | up | down |
      | -107 | 0  | 7    |
      | -97  | 3  | 0    |
