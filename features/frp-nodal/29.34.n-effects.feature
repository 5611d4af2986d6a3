@clause:29.34(n)
Feature: The effects of failing under the nodal draft

  Background:
    Given edition frp-nodal

  @clause:29.34(n)(1)
  Scenario: Excess supply fails the downward test
    Given these values:
      | baa   | has_insufficient_supply | has_excess_supply | has_insufficient_ramping | is_untested |
      | LONG  | no                      | yes               | no                       | no          |
      | SHORT | yes                     | no                | no                       | no          |
    Then the values are:
      | baa   | excluded[up] | excluded[down] |
      | LONG  | no           | yes            |
      | SHORT | yes          | no             |

  @clause:29.34(n)(1)(B) @clause:29.34(n)(2)(A) @clause:29.34(n)(2)(B)
  Scenario: The limit is the less restrictive of the last transfer and the base schedule
    Transfers are net exports, so the lower lets more in and the higher lets more out.

    Given table plans:
      | baa  | last_transfer_mw | base_transfer_mw |
      | PACE | -20              | -50              |
      | NEVP | -30              | 10               |
    And passes_both_tests is no
    Then the values are:
      | baa  | held_transfer_limit[up] | held_transfer_limit[down] |
      | PACE | -50                     | -20                       |
      | NEVP | -30                     | 10                        |
