Feature: Real-time base schedules
  The Operating Hour starts at 10:00.

  Background:
    Given edition rse-capacity

  @clause:29.34(f)(1)(A) @clause:29.34(f)(1)(B) @clause:29.34(f)(1)(C) @clause:29.34(f)(1)(D)
  Scenario Outline: Each round closes on its minute
    Given table base_submissions:
      | resource | round   | submitted_at | by_eim_entity |
      | PROMPT   | <round> | <close>      | yes           |
      | LATE     | <round> | <late>       | yes           |
      | OTHER    | <round> | <close>      | no            |
    Then the values are:
      | plan_resource | submission_round | submission_is_accepted |
      | PROMPT        | <round>          | yes                    |
      | LATE          | <round>          | no                     |
      | OTHER         | <round>          | <open to others>       |
    And check base_submission_is_in_order passes for plan_resource=PROMPT
    And check base_submission_is_in_order fails for plan_resource=LATE

    Examples:
      | round               | close | late  | open to others |
      | initial_submission  | 08:45 | 08:46 | yes            |
      | interim_revision    | 09:05 | 09:06 | yes            |
      | additional_revision | 09:20 | 09:21 | no             |
      | final_revision      | 09:30 | 09:31 | no             |

  @clause:29.34(c)
  Scenario: A late schedule is not used, and the last accepted one stands
    Given table base_submissions:
      | resource | round              | submitted_at | by_eim_entity | base_mw |
      | KEPT     | initial_submission | 08:00        | yes           | 50      |
      | KEPT     | interim_revision   | 09:00        | yes           | 60      |
      | KEPT     | final_revision     | 09:35        | yes           | 70      |
      | USED     | initial_submission | 08:00        | yes           | 50      |
      | USED     | final_revision     | 09:35        | yes           | 70      |
      | NEVER    | initial_submission | 09:00        | yes           | 50      |
    And table plan_resources:
      | resource | base_mw |
      | KEPT     | 60      |
      | USED     | 70      |
      | NEVER    | 50      |
      | UNLOGGED | 10      |
    Then the values are:
      | plan_resource | accepted_base_schedule |
      | KEPT          | 60                     |
      | USED          | 50                     |
      | NEVER         | blank                  |
    And check plan_uses_accepted_schedule passes for plan_resource=KEPT
    And check plan_uses_accepted_schedule passes for plan_resource=UNLOGGED
    And check plan_uses_accepted_schedule fails for plan_resource=USED
    And check plan_uses_accepted_schedule fails for plan_resource=NEVER

  @clause:29.34(f)(2)
  Scenario Outline: A bidder's base schedule lies in its range of 40 to 100 MW, or below its PMin of 30
    Given table plan_resources:
      | resource | participating   | base_mw | bid_min_mw | bid_max_mw |
      | G1       | <participating> | <base>  | 40         | 100        |
    And table plan_minimum_loads:
      | resource | pmin_mw |
      | G1       | 30      |
    Then check base_schedule_is_in_bid_range <result>

    Examples:
      | participating | base  | result |
      | yes           | 100   | passes |
      | yes           | 100.1 | fails  |
      | yes           | 40    | passes |
      | yes           | 39.9  | fails  |
      | yes           | 30    | fails  |
      | yes           | 29.9  | passes |
      | yes           | 0     | passes |
      | yes           | -0.1  | fails  |
      | no            | 500   | passes |

  @clause:29.34(f)(2)
  Scenario: With no PMin on record, nothing is excused
    Given table plan_resources:
      | resource | participating | base_mw | bid_min_mw | bid_max_mw |
      | G1       | yes           | 10      | 40         | 100        |
    Then check base_schedule_is_in_bid_range fails

  @clause:29.34(f)(2)
  Scenario: One resource's PMin does not excuse another
    Given table plan_resources:
      | resource | participating | base_mw | bid_min_mw | bid_max_mw |
      | G1       | yes           | 10      | 40         | 100        |
      | G2       | yes           | 10      | 40         | 100        |
    And plan_minimum_loads.pmin_mw is 30 MW for resource=G2
    Then check base_schedule_is_in_bid_range fails for plan_resource=G1
