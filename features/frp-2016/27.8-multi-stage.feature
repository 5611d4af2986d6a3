@also:frc-eim
Feature: Multi-Stage Generating Resources

  Background:
    Given edition frp-2016

  @clause:27.8.1 @clause:27.8.2
  Scenario Outline: From two to ten configurations, and from seven at most two transitions each way
    C1 has three transitions up and two down.

    Given msg_configuration_count is <count>
    And table msg_transitions:
      | resource | transition | from_configuration | upward |
      | M        | T1         | C1                 | yes    |
      | M        | T2         | C1                 | yes    |
      | M        | T3         | C1                 | yes    |
      | M        | T4         | C1                 | no     |
      | M        | T5         | C1                 | no     |
      | M        | T6         | C2                 | no     |
      | OTHER    | T7         | C2                 | no     |
    Then msg_transitions_from[up] is 3 for msg_resource=M, msg_configuration=C1
    And check msg_configuration_count_is_allowed <number>
    And check msg_transitions_are_within_limit <upward> for direction=up
    And check msg_transitions_are_within_limit passes for direction=down

    Examples:
      | count | number | upward |
      | 1     | fails  | passes |
      | 2     | passes | passes |
      | 6     | passes | passes |
      | 7     | passes | fails  |
      | 10    | passes | fails  |
      | 11    | fails  | fails  |

  @clause:27.8.1 @clause:27.8.2
  Scenario: Ramp segments and the default configuration
    Given table msg_resources:
      | resource | must_offer |
      | GOOD     | yes        |
      | BAD      | yes        |
      | FREE     | no         |
    And table msg_configurations:
      | resource | configuration | is_default | operational_segments | reserve_segments | regulation_segments |
      | GOOD     | C1            | yes        | 1                    | 1                | 1                   |
      | GOOD     | C2            | no         | 2                    | 2                | 2                   |
      | BAD      | C1            | no         | 3                    | blank            | blank               |
      | BAD      | C2            | no         | 1                    | 3                | 1                   |
      | BAD      | C3            | no         | 1                    | blank            | 0                   |
      | FREE     | C1            | no         | 1                    | blank            | blank               |
    Then msg_configuration_count is 2 for msg_resource=GOOD
    And check msg_ramp_segments_are_allowed passes for msg_resource=GOOD
    And check msg_ramp_segments_are_allowed passes for msg_resource=FREE
    And check msg_ramp_segments_are_allowed fails for msg_resource=BAD, msg_configuration=C1
    And check msg_ramp_segments_are_allowed fails for msg_resource=BAD, msg_configuration=C2
    And check msg_ramp_segments_are_allowed fails for msg_resource=BAD, msg_configuration=C3
    And check msg_default_is_named passes for msg_resource=GOOD
    And check msg_default_is_named fails for msg_resource=BAD
    And check msg_default_is_named passes for msg_resource=FREE

  @clause:27.8.3
  Scenario: A change is material if it more than doubles, or falls below half
    Given table msg_changes:
      | resource | change  | structural | old_transition_time | new_transition_time | old_ramp_mw_per_min | new_ramp_mw_per_min |
      | M        | DOUBLED | no         | 30                  | 60                  | 4                   | 8                   |
      | M        | HALVED  | no         | 30                  | 15                  | 4                   | 2                   |
      | M        | LONGER  | no         | 30                  | 61                  | blank               | blank               |
      | M        | SHORTER | no         | 30                  | 14                  | blank               | blank               |
      | M        | FASTER  | no         | blank               | blank               | 4                   | 8.1                 |
      | M        | SLOWER  | no         | blank               | blank               | 4                   | 1.9                 |
      | M        | ADDED   | yes        | blank               | blank               | blank               | blank               |
      | M        | OTHER   | no         | blank               | blank               | blank               | blank               |
    Then the values are:
      | msg_change | msg_change_needs_process |
      | DOUBLED    | no                       |
      | HALVED     | no                       |
      | LONGER     | yes                      |
      | SHORTER    | yes                      |
      | FASTER     | yes                      |
      | SLOWER     | yes                      |
      | ADDED      | yes                      |
      | OTHER      | no                       |

  @clause:27.8.1 @clause:27.8.3
  Scenario: Sixteen days' notice, sixty days apart, and the first 105 days
    All take effect on 31 July. 15 July is 16 days before, 1 June 60, 16 June 45 and 16 April 106.

    Given msg_change_needs_process is yes
    And msg_change_needs_process is no for msg_change=MINOR
    And table msg_changes:
      | resource | change | effective_on | submitted_on | last_effective_on | section_effective_on |
      | M        | TIMELY | 2017-07-31   | 2017-07-15   | 2017-06-01        | 2017-04-16           |
      | M        | FIRST  | 2017-07-31   | 2017-07-01   | blank             | 2017-06-16           |
      | M        | HASTY  | 2017-07-31   | 2017-07-16   | 2017-06-02        | 2017-04-17           |
      | M        | MINOR  | 2017-07-31   | 2017-07-16   | 2017-06-02        | 2017-04-17           |
    Then check msg_change_gives_notice passes for msg_change=TIMELY
    And check msg_change_gives_notice fails for msg_change=HASTY
    And check msg_change_gives_notice passes for msg_change=MINOR
    And check msg_changes_are_spaced passes for msg_change=TIMELY
    And check msg_changes_are_spaced passes for msg_change=FIRST
    And check msg_changes_are_spaced fails for msg_change=HASTY
    And check msg_changes_are_spaced passes for msg_change=MINOR
    And check msg_change_is_outside_freeze passes for msg_change=TIMELY
    And check msg_change_is_outside_freeze passes for msg_change=FIRST
    And check msg_change_is_outside_freeze fails for msg_change=HASTY
    And check msg_change_is_outside_freeze passes for msg_change=MINOR
