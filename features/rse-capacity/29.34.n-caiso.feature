@clause:29.34(n)(1)(A) @clause:29.34(n)(1)(B)
Feature: The effects of failing reach the CAISO's own BAA

  Scenario: It is excluded, and its transfer is held, in the direction that it failed
    Given edition rse-capacity
    And these values:
      | baa  | passes_both_tests[up] | passes_both_tests[down] |
      | CISO | no                    | yes                     |
    And transfer_to_hold is -700 MW
    Then the values are:
      | direction | excluded | held_transfer_limit |
      | up        | yes      | -700                |
      | down      | no       | blank               |
