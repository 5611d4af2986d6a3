@clause:29.34(n)(1)(B) @source:manual:11.3.2
Feature: The EIM manual's example of transfer limits
  The hour is 10:00 to 11:00. A run is known by its binding interval, which starts 22.5 minutes after the run is made:
  09:00 is the manual's run at T-82.5, and 10:45 its run at T+22.5. Transfers are imports, and so negative.

  Background:
    Given edition frp-2016
    And the data runs from 09:00 to 11:00
    And the members of baa are PACE
    And the members of step are 1, 2, 3, 4, 5, 6, 7
    And table fmm_transfers:
      | time  | step | base_mw | passed_up | transfer_mw |
      | 09:00 | 4    |         |           | -200        |
      | 09:15 | 4    | -300    | yes       | -400        |
      | 09:15 | 5    | -300    | yes       | -320        |
      | 09:15 | 6    | -300    | no        | -210        |
      | 09:15 | 7    | -300    | no        | -300        |
      | 09:30 | 3    | -100    | no        | -200        |
      | 09:30 | 4    | -100    | yes       | -270        |
      | 09:30 | 5    | -100    | no        | -180        |
      | 09:30 | 6    | -100    | no        | -210        |
      | 09:45 | 2    | -250    | no        | -230        |
      | 09:45 | 3    | -250    | yes       | -350        |
      | 09:45 | 4    | -250    | no        | -270        |
      | 09:45 | 5    | -250    | no        | -250        |
      | 10:00 | 1    | -250    | no        | -240        |
      | 10:00 | 2    | -250    | yes       | -330        |
      | 10:00 | 3    | -250    | no        | -300        |
      | 10:00 | 4    | -250    | no        | -270        |
      | 10:15 | 1    | -250    | yes       | -280        |
      | 10:15 | 2    | -250    | no        | -330        |
      | 10:15 | 3    | -250    | no        | -300        |
      | 10:30 | 1    | -250    | no        | -260        |
      | 10:30 | 2    | -250    | no        | -330        |
      | 10:45 | 1    | -250    | no        | -260        |
    And fmm_transfers.passed_down is yes
    And table plans:
      | base_transfer_mw | prior_transfer_mw |
      | -250             | -190              |

  @erratum
  Scenario: The limits of every run
    The manual leaves the base transfer of the last quarter hour empty at T-40. With the -100 MW of T-55, the limit at
    T-37.5 would be -180 MW and not the -250 MW that it prints, so -250 MW is given here, like the other three.

    Then output transfer_limits has:
      | time  | step | transfer_limit_up_mw |
      | 09:15 | 5    | blank                |
      | 09:15 | 6    | -300                 |
      | 09:15 | 7    | -300                 |
      | 09:30 | 3    | -200                 |
      | 09:30 | 4    | blank                |
      | 09:30 | 5    | -320                 |
      | 09:30 | 6    | -210                 |
      | 09:45 | 2    | -250                 |
      | 09:45 | 4    | -270                 |
      | 09:45 | 5    | -250                 |
      | 10:00 | 1    | -250                 |
      | 10:00 | 3    | -350                 |
      | 10:00 | 4    | -270                 |
      | 10:15 | 2    | -330                 |
      | 10:15 | 3    | -300                 |
      | 10:30 | 1    | -280                 |
      | 10:30 | 2    | -330                 |
      | 10:45 | 1    | -260                 |
    And run_transfer_limit[down] is blank

  Scenario: The same transfers limit exports after a downward failure
    The higher of the base and the last transfer lets more out. The first run has only the base to go by.

    Given fmm_transfers.passed_down is no
    Then output transfer_limits has:
      | time  | step | transfer_limit_down_mw |
      | 09:15 | 6    | -300                   |
      | 10:00 | 1    | -200                   |
      | 10:30 | 1    | -250                   |

  Scenario: Under the manual's reading, the binding limits are the manual's
    Given reading transfer_look_back is manual
    And passes_both_tests is no
    And passes_both_tests is yes for time=10:15
    Then the values are:
      | time  | held_transfer_limit[up] | held_transfer_limit[down] |
      | 10:00 | -250                    | -200                      |
      | 10:15 | blank                   | blank                     |
      | 10:30 | -280                    | -250                      |
      | 10:45 | -260                    | -250                      |

  @until:frp-nodal
  Scenario: The tariff holds the last quarter hour's transfer, whatever the base schedule
    No run in the example has the quarter hour before 09:30, so the transfer before that hour stands in.

    Given passes_both_tests is no
    And passes_both_tests is yes for time=10:15
    Then the values are:
      | time  | held_transfer_limit[up] |
      | 09:30 | -190                    |
      | 10:00 | -200                    |
      | 10:15 | blank                   |
      | 10:30 | -280                    |
      | 10:45 | -260                    |
