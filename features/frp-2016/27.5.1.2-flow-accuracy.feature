@also:frc-eim
Feature: The accuracy of modelled unscheduled flow

  Background:
    Given edition frp-2016

  @clause:27.5.1.2.1
  Scenario: Differences are added without regard to sign
    With the model they are 10 + 25 MW, and without it 100 + 40 MW.

    Given table unscheduled_flows:
      | intertie | metric_hour      | actual_mw | modeled_mw |
      | NORTH    | 2017-07-09 10:00 | 100       | 90         |
      | SOUTH    | 2017-07-09 10:00 | -40       | -15        |
    Then flow_error_with_model is 35 MW
    And flow_error_without_model is 140 MW
    And has_unforeseen_flow_event is no

  @clause:27.5.1.2.2
  Scenario: Only a lost direct current line, or more than 1,000 MW, takes an hour out
    Given history unscheduled_flow_history runs from 2017-07-09 10:00 to 2017-07-09 15:00
    And table unforeseen_flow_events:
      | metric_hour      | dc_line_lost | generator_outage_mw | intertie_derate_mw |
      | 2017-07-09 10:00 | no           | 1000                | 1000               |
      | 2017-07-09 11:00 | yes          | 0                   | 0                  |
      | 2017-07-09 12:00 | no           | 1000.5              | 0                  |
      | 2017-07-09 13:00 | no           | 0                   | 1000.5             |
    Then the values are:
      | metric_hour      | has_unforeseen_flow_event |
      | 2017-07-09 10:00 | no                        |
      | 2017-07-09 11:00 | yes                       |
      | 2017-07-09 12:00 | yes                       |
      | 2017-07-09 13:00 | yes                       |
      | 2017-07-09 14:00 | no                        |

  @clause:27.5.1.2.2
  Scenario: The averages are over 21 whole days
    For 10 July they start on 19 June. One of the 504 hours is left out, and one other is 503 MW worse with the model:
    10 + 503 / 503 = 11 MW, against 20 MW. The history lacks the first hour of 18 June and most of 10 July, so
    the 9th and the 11th cannot be judged.

    Given history unscheduled_flow_history runs from 2017-06-18 01:00 to 2017-07-10 02:00
    And these values:
      | metric_hour      | flow_error_with_model | flow_error_without_model | has_unforeseen_flow_event |
      |                  | 10                    | 20                       | no                        |
      | 2017-06-18 23:00 | 9000                  | 9000                     |                           |
      | 2017-06-19 00:00 | 513                   |                          |                           |
      | 2017-07-01 12:00 | 9000                  | 9000                     | yes                       |
    And table flow_metric_days:
      | time       | was_suspended |
      | 2017-07-09 | yes           |
      | 2017-07-10 | yes           |
      | 2017-07-11 | yes           |
    Then output unscheduled_flow_accuracy has:
      | time       | can_be_judged | error_with_model_mw | error_without_model_mw | suspend | lapsed |
      | 2017-07-10 | yes           | 11                  | 20                     | no      | no     |
      | 2017-07-09 | no            | blank               | blank                  | blank   | no     |
      | 2017-07-11 | no            | blank               | blank                  | blank   | no     |

  @clause:27.5.1.2.2
  Scenario: Nor can three weeks in which no hour counts
    Given history unscheduled_flow_history runs from 2017-06-19 to 2017-07-09
    And has_unforeseen_flow_event is yes
    Then flow_metric_can_be_judged is no

  @clause:27.5.1.2.2 @clause:27.5.1.2.3
  Scenario: A worse model is suspended until it is better, unless the test has lapsed
    The error without the model is 20 MW. On 15 July, 24 months have passed, the last 12 without a failure.
    The next two days are each one day short of one of those.

    Given mean_flow_error_without_model is 20 MW
    And these values:
      | time       | mean_flow_error_with_model | flow_metric_days.was_suspended | flow_metric_days.effective_date | flow_metric_days.clean_since |
      |            | 21                         | no                             | 2017-01-01                      | 2017-01-01                   |
      | 2017-07-11 | 20                         |                                |                                 |                              |
      | 2017-07-12 | 21                         |                                |                                 |                              |
      | 2017-07-13 | 20                         | yes                            |                                 |                              |
      | 2017-07-14 | 19                         | yes                            |                                 |                              |
      | 2017-07-15 |                            |                                | 2015-07-15                      | 2016-07-15                   |
      | 2017-07-16 |                            |                                | 2015-07-17                      | 2016-07-15                   |
      | 2017-07-17 |                            |                                | 2015-07-15                      | 2016-07-18                   |
    Then output unscheduled_flow_accuracy has:
      | time       | suspend | lapsed |
      | 2017-07-11 | no      | no     |
      | 2017-07-12 | yes     | no     |
      | 2017-07-13 | yes     | no     |
      | 2017-07-14 | no      | no     |
      | 2017-07-15 | no      | yes    |
      | 2017-07-16 | yes     | no     |
      | 2017-07-17 | yes     | no     |
