Feature: Plans and forecasts before real time
  The Operating Hour starts at 10:00 on 10 July 2017. NONE has no row, and so nothing to be late with.

  Background:
    Given edition rse-capacity
    And the members of baa are PROMPT, LATE, NONE

  @clause:29.34(e)(1) @clause:29.34(e)(5)
  Scenario: A plan is due at 10:00 the day before, and may be adjusted until T-75
    Given table plan_submissions:
      | baa    | submitted_at     | adjusted_at |
      | PROMPT | 2017-07-09 10:00 | 08:45       |
      | LATE   | 2017-07-09 10:01 | 08:46       |
    Then check plan_is_on_time passes for baa=PROMPT
    And check plan_is_on_time passes for baa=NONE
    And check plan_is_on_time fails for baa=LATE
    And check plan_adjustment_is_on_time passes for baa=PROMPT
    And check plan_adjustment_is_on_time passes for baa=NONE
    And check plan_adjustment_is_on_time fails for baa=LATE

  @clause:29.34(e)(1)
  Scenario: The deadline is 10:00 by the clock on the long day too
    Given the day is 2017-11-06
    Then plan_deadline is 2017-11-05 10:00

  @clause:29.34(d)(4)(B) @clause:29.34(d)(4)(C)
  Scenario: An EIM Entity's own forecast has the same two deadlines
    Given table entity_forecasts:
      | baa    | submitted_at     | updated_at |
      | PROMPT | 2017-07-09 10:00 | 08:45      |
      | LATE   | 2017-07-09 10:01 | 08:46      |
    Then check entity_forecast_is_on_time passes for baa=PROMPT
    And check entity_forecast_is_on_time passes for baa=NONE
    And check entity_forecast_is_on_time fails for baa=LATE
    And check entity_forecast_update_is_on_time passes for baa=PROMPT
    And check entity_forecast_update_is_on_time passes for baa=NONE
    And check entity_forecast_update_is_on_time fails for baa=LATE

  @clause:29.34(d)(4)(D)
  Scenario Outline: Bids have to cover a forecast that is below the CAISO's 500 MW
    Given table entity_forecasts:
      | baa    | entity_mw | caiso_mw |
      | PROMPT | <own>     | 500      |
    And base_supply is 470 MW
    And highest_supply is <highest> MW
    Then entity_forecast_gap is <gap> MW for baa=PROMPT
    And entity_forecast_gap is 0 MW for baa=NONE
    And check bids_cover_forecast_gap <result>

    Examples:
      | own | gap | highest | result |
      | 470 | 30  | 500     | passes |
      | 470 | 30  | 499     | fails  |
      | 520 | 0   | 460     | passes |
