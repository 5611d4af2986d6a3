Feature: How far forecasts and plans reach, and when the CAISO acts on them
  NONE has no row, and so nothing to fall short with.

  Background:
    Given edition rse-capacity
    And the members of baa are GOOD, SHORT, LATE, NONE

  @clause:29.34(d)(2) @clause:29.34(d)(3) @clause:29.34(d)(4)(C)
  Scenario: Forecasts made in the hour from 10:00 on 10 July
    A horizon of 65 minutes needs 13 values. The next hour starts at 11:00, and seven days on is 11:00 on the 17th.
    Six hours after the Operating Hour is 17:00.

    Given table short_term_forecast_horizons:
      | baa   | dispatch_horizon | values |
      | GOOD  | 65               | 13     |
      | SHORT | 65               | 12     |
    And table mid_term_forecast_horizons:
      | baa   | covers_from | covers_until     |
      | GOOD  | 11:00       | 2017-07-17 11:00 |
      | SHORT | 11:00       | 2017-07-17 10:00 |
      | LATE  | 12:00       | 2017-07-17 12:00 |
    And table entity_update_horizons:
      | baa   | covers_until |
      | GOOD  | 17:00        |
      | SHORT | 16:00        |
    Then check short_term_forecast_fills_horizon passes for baa=GOOD
    And check short_term_forecast_fills_horizon passes for baa=NONE
    And check short_term_forecast_fills_horizon fails for baa=SHORT
    And check mid_term_forecast_fills_horizon passes for baa=GOOD
    And check mid_term_forecast_fills_horizon passes for baa=NONE
    And check mid_term_forecast_fills_horizon fails for baa=SHORT
    And check mid_term_forecast_fills_horizon fails for baa=LATE
    And check entity_update_fills_horizon passes for baa=GOOD
    And check entity_update_fills_horizon passes for baa=NONE
    And check entity_update_fills_horizon fails for baa=SHORT

  @clause:29.34(d)(4)(B) @clause:29.34(e)(2)
  Scenario: Seven days from 10 March end with the 16th, though a clock change leaves them 167 hours
    Given the day is 2017-03-10
    And table plan_horizons:
      | baa   | covers_from      | covers_until     |
      | GOOD  | 2017-03-10 00:00 | 2017-03-17 00:00 |
      | SHORT | 2017-03-10 00:00 | 2017-03-16 23:00 |
      | LATE  | 2017-03-11 00:00 | 2017-03-18 00:00 |
    And table entity_forecast_horizons:
      | baa   | covers_from      | covers_until     |
      | GOOD  | 2017-03-10 00:00 | 2017-03-17 00:00 |
      | SHORT | 2017-03-10 00:00 | 2017-03-16 23:00 |
      | LATE  | 2017-03-11 00:00 | 2017-03-18 00:00 |
    Then check plan_fills_horizon passes for baa=GOOD
    And check plan_fills_horizon passes for baa=NONE
    And check plan_fills_horizon fails for baa=SHORT
    And check plan_fills_horizon fails for baa=LATE
    And check entity_forecast_fills_horizon passes for baa=GOOD
    And check entity_forecast_fills_horizon passes for baa=NONE
    And check entity_forecast_fills_horizon fails for baa=SHORT
    And check entity_forecast_fills_horizon fails for baa=LATE

  @clause:29.34(d)(5) @clause:29.34(j)
  Scenario: For 8 November, posting runs from 18:00 on the 1st to 18:00 on the 7th, and validation until 13:00
    The clocks go back in between.

    Given the day is 2017-11-08
    And table forecast_postings:
      | baa   | posted_at        | updated_at       |
      | GOOD  | 2017-11-01 18:00 | 2017-11-07 18:00 |
      | SHORT | 2017-11-01 17:59 | 2017-11-01 17:59 |
      | LATE  | 2017-11-01 18:00 | 2017-11-07 18:01 |
    And table initial_plan_validations:
      | baa  | validated_at     |
      | GOOD | 2017-11-07 13:00 |
      | LATE | 2017-11-07 13:01 |
    Then check forecast_is_posted_in_window passes for baa=GOOD
    And check forecast_is_posted_in_window passes for baa=NONE
    And check forecast_is_posted_in_window fails for baa=SHORT
    And check forecast_is_posted_in_window fails for baa=LATE
    And check initial_plan_is_validated_on_time passes for baa=GOOD
    And check initial_plan_is_validated_on_time passes for baa=NONE
    And check initial_plan_is_validated_on_time fails for baa=LATE

  @clause:29.34(j) @clause:29.34(j)(1) @clause:29.34(j)(2) @clause:29.34(j)(3)
  Scenario: A submission at 09:05 is validated by 09:20, with notice of any of three findings
    Given table plan_validations:
      | baa   | round              | submitted_at | validated_at | unbalanced | short_of_ramping | congested | notified_at |
      | GOOD  | initial_submission | 09:05        | 09:20        | no         | no               | no        | blank       |
      | GOOD  | interim_revision   | 09:05        | 09:20        | yes        | no               | no        | 09:20       |
      | LATE  | interim_revision   | 09:05        | 09:21        | yes        | no               | no        | 09:21       |
      | LATE  | final_revision     | 09:05        | 09:10        | no         | yes              | no        | 09:21       |
      | SHORT | interim_revision   | 09:05        | blank        | no         | no               | yes       | blank       |
    Then check plan_is_validated_on_time passes for baa=GOOD
    And check plan_is_validated_on_time fails for baa=LATE, submission_round=interim_revision
    And check plan_is_validated_on_time fails for baa=SHORT
    And check plan_notice_is_on_time passes for baa=GOOD
    And check plan_notice_is_on_time fails for baa=LATE, submission_round=interim_revision
    And check plan_notice_is_on_time fails for baa=LATE, submission_round=final_revision
    And check plan_notice_is_on_time fails for baa=SHORT
