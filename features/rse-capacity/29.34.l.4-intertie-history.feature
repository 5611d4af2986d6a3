@clause:29.34(l)(4)(B) @clause:29.34(m)(6)(ii)
Feature: Intertie history starts from T-30, and leaves out what was matched
  In its one past hour, the BAA's net imports were 200 MW at T-40, 130 at T-30 and 100 at T-20.

  Background:
    Given edition rse-capacity
    And table intertie_history:
      | baa  | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
      | CISO | 2017-06-15 12:00 | 210            | 10             | 150            | 50             |

  Scenario: Only the change after T-30 counts
    100 - 130 MW, which is 15% of the 165 + 35 then tagged.

    Given table intertie_history_t30:
      | baa  | tagged_hour      | imports_mw | exports_mw |
      | CISO | 2017-06-15 12:00 | 165        | 35         |
    Then intertie_adder[up] is 30 MW
    And relative_change is -15%

  Scenario: Without tags at T-30, those at T-40 stand in
    Then intertie_adder[up] is 100 MW

  @clause:29.34(s)(3)(B)
  Scenario: A change that was auto-matched is left out
    Of CISO's fall of 100 MW, 80 were matched. None of PACE's 10 were.

    Given table intertie_history:
      | baa  | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
      | PACE | 2017-06-15 12:00 | 50             | 0              | 40             | 0              |
    And table auto_matches:
      | baa  | tagged_hour      | net_import_change_mw |
      | CISO | 2017-06-15 12:00 | -80                  |
    Then intertie_adder[up] is 20 MW for baa=CISO
    And intertie_adder[up] is 10 MW for baa=PACE
