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
    And bids_above_base is <bids> MW
    Then entity_forecast_gap is <gap> MW for baa=PROMPT
    And entity_forecast_gap is 0 MW for baa=NONE
    And check bids_cover_forecast_gap <result>

    Examples:
      | own | gap | bids | result |
      | 470 | 30  | 30   | passes |
      | 470 | 30  | 29   | fails  |
      | 520 | 0   | -10  | passes |

  @clause:29.34(d)(4)(D)
  Scenario: Measured from the entity's forecast, bids first make up what the base schedules lack
    Of 150 MW of bids, 1,100 - 1,000 go to its own forecast. That leaves 50 MW for a gap of 1,170 - 1,100 = 70 MW.

    Given reading forecast_gap_cover is above_forecast
    And table entity_forecasts:
      | baa    | entity_mw | caiso_mw |
      | PROMPT | 1100      | 1170     |
    And bids_above_base is 150 MW
    And base_supply is 1000 MW
    Then bids_toward_forecast_gap is 50 MW for baa=PROMPT
    And check bids_cover_forecast_gap fails for baa=PROMPT

  @clause:29.34(d)(4)(D) @clause:29.34(r)(2)
  Scenario: Balancing capacity counts toward that cover
    The bids reach 120 - 100 and 60 - 50 MW above base, of which 15 are balancing capacity. The capacity test
    leaves those out, and has 120 - 15 + 60 + 320.

    Given table plan_resources:
      | resource | baa    | participating | base_mw | bid_max_mw |
      | G1       | PROMPT | yes           | 100     | 120        |
      | G2       | PROMPT | yes           | 50      | 60         |
      | FIXED    | PROMPT | no            | 320     | blank      |
    And table balancing_capacity:
      | resource | up_mw | down_mw |
      | G1       | 15    | 0       |
    Then bids_above_base is 30 MW for baa=PROMPT
    And highest_supply is 485 MW for baa=PROMPT
