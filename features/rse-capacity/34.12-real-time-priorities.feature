@clause:34.12
Feature: The order of adjustments in the RTM

  Background:
    Given edition rse-capacity

  @clause:34.12.1 @clause:34.12.1(a) @clause:34.12.1(b) @clause:34.12.1(c) @clause:34.12.1(d)
  @clause:34.12.2 @clause:34.12.2(a) @clause:34.12.2(b) @clause:34.12.2(c) @clause:34.12.2(d)
  @clause:34.12.2(e) @clause:34.12.2(f) @clause:34.12.2(g) @clause:34.12.2(h)
  Scenario: Each list is in the order of its paragraphs
    Then the values are:
      | rtm_class                       | increasing_supply_priority | decreasing_supply_priority |
      | rtm_demand                      | 1                          | blank                      |
      | rtm_wheel                       | 1                          | blank                      |
      | rtm_non_ra_export               | 1                          | blank                      |
      | rtm_ra_plan_export              | 1                          | blank                      |
      | rtm_ruc_export                  | 2                          | blank                      |
      | rtm_other_export                | 3                          | blank                      |
      | rtm_contingency_reserve         | 4                          | blank                      |
      | rtm_load_increase               | blank                      | 1                          |
      | rtm_reliability_must_run        | blank                      | 2                          |
      | rtm_tor                         | blank                      | 3                          |
      | rtm_etc                         | blank                      | 4                          |
      | rtm_regulatory_must_run         | blank                      | 5                          |
      | rtm_participating_load_increase | blank                      | 6                          |
      | rtm_day_ahead_supply            | blank                      | 7                          |
      | rtm_hourly_block                | blank                      | 8                          |

  Scenario Outline: A cut must wait for everything of lower priority
    EXPORT has 100 - 40 = 60 MW above its floor, and ranks below RUC_EXPORT. FIXED lies wholly below its floor.
    SPARE could relieve only another need.

    Given table rtm_adjustments:
      | adjustment_need | unpriced_quantity | class            | scheduled_mw | floor_mw | cut_mw     |
      | LINE            | EXPORT            | rtm_other_export | 100          | 40       | <low cut>  |
      | LINE            | RUC_EXPORT        | rtm_ruc_export   | 50           | 0        | <high cut> |
      | LINE            | FIXED             | rtm_other_export | 30           | 40       | 0          |
      | OTHER           | SPARE             | rtm_other_export | 10           | 0        | 0          |
    And table rtm_needs:
      | adjustment_need | supply | effective_bids_left_mw | operator_override |
      | LINE            | up     | <bids left>            | no                |
      | OTHER           | up     | 0                      | no                |
    Then the values are:
      | adjustment_need | unpriced_quantity | rtm_room    | rtm_is_cut_next |
      | LINE            | EXPORT            | <low room>  | <low next>      |
      | LINE            | RUC_EXPORT        | <high room> | <high next>     |
      | LINE            | FIXED             | 0           | no              |
      | LINE            | SPARE             | blank       | blank           |
    And rtm_must_wait is no for unpriced_quantity=SPARE
    And check rtm_cuts_keep_the_order <order>
    And check rtm_cuts_keep_the_floor <floor>
    And check rtm_bids_are_used_first <bids first>

    Examples:
      | low cut | high cut | bids left | low next | high next | order  | floor  | bids first | low room | high room |
      | 0       | 0        | 5         | yes      | no        | passes | passes | passes     | 60       | 50        |
      | 0.5     | 0        | 5         | yes      | no        | passes | passes | fails      | 59.5     | 50        |
      | 59.999  | 0.5      | 0         | yes      | no        | fails  | passes | passes     | 0.001    | 49.5      |
      | 60      | 10       | 0         | no       | yes       | passes | passes | passes     | 0        | 40        |
      | 60.001  | 50       | 0         | no       | no        | passes | fails  | passes     | -0.001   | 0         |

  @clause:34.12.2(h)
  Scenario Outline: An hourly block goes before day-ahead supply, unless operators step in
    The day-ahead schedule is cut and the block is not. Cutting an export would not lower supply.

    Given table rtm_needs:
      | adjustment_need | supply | operator_override |
      | GLUT            | down   | <override>        |
    And table rtm_adjustments:
      | adjustment_need | unpriced_quantity | class                | scheduled_mw | floor_mw | cut_mw |
      | GLUT            | BLOCK             | rtm_hourly_block     | 50           | 0        | 0      |
      | GLUT            | UNIT              | rtm_day_ahead_supply | 50           | 0        | 10     |
      | GLUT            | EXPORT            | rtm_other_export     | 50           | 0        | 0      |
    And the members of unpriced_quantity are BLOCK, UNIT, EXPORT, ABSENT
    Then the values are:
      | unpriced_quantity | rtm_rank | rtm_is_cut_next |
      | BLOCK             | 8        | yes             |
      | UNIT              | 7        | no              |
      | EXPORT            | blank    | blank           |
    And check rtm_cuts_keep_the_order <order>
    And check rtm_quantity_is_ranked passes for unpriced_quantity=BLOCK
    And check rtm_quantity_is_ranked passes for unpriced_quantity=ABSENT
    And check rtm_quantity_is_ranked fails for unpriced_quantity=EXPORT

    Examples:
      | override | order  |
      | no       | fails  |
      | yes      | passes |

  Scenario: What is left to cut is counted to the nearest kilowatt
    100 - 40 - 60.0004 rounds to nothing, so the floor is kept.

    Given table rtm_adjustments:
      | adjustment_need | unpriced_quantity | scheduled_mw | floor_mw | cut_mw  |
      | LINE            | UNIT              | 100          | 40       | 60.0004 |
    Then rtm_room is 0 MW
