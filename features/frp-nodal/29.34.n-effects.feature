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

  @clause:29.34(n)(1)(B)
  Scenario: A last transfer that is given is not looked back from
    Given table plans:
      | baa  | time  | last_transfer_mw |
      | PACE | 10:00 | -20              |
      | PACE | 10:15 | -30              |
    Then last_sufficient_transfer is -30 MW for time=10:15

  @clause:29.34(n)(1)(B) @source:manual:11.3.2
  Scenario: The look-back passes over the quarter hours that failed
    These are the binding transfers of the EIM manual's example. The last quarter hour is held at the -280 MW of
    the second, which passed. The manual has -260 MW, the transfer of the third. Downward, all passed but the last.

    Given table plans:
      | base_transfer_mw | prior_transfer_mw |
      | -250             | -200              |
    And these values:
      | baa  | step | fmm_interval | fmm_transfers.transfer_mw | passes_both_tests[up] | passes_both_tests[down] |
      | PACE | 1    | 10:00        | -240                      | no                    | yes                     |
      | PACE | 1    | 10:15        | -280                      | yes                   | yes                     |
      | PACE | 1    | 10:30        | -260                      | no                    | yes                     |
      | PACE | 1    | 10:45        | -260                      | no                    | no                      |
    Then the values are:
      | fmm_interval | last_sufficient_transfer[up] | held_transfer_limit[up] | last_sufficient_transfer[down] |
      | 10:00        | -200                         | -250                    | -200                           |
      | 10:15        | -200                         | blank                   | -240                           |
      | 10:30        | -280                         | -280                    | -280                           |
      | 10:45        | -280                         | -280                    | -260                           |
