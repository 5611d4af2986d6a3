@clause:31.4
Feature: The order of cuts in the IFM

  Background:
    Given edition rse-capacity

  @clause:31.4(a) @clause:31.4(b) @clause:31.4(c) @clause:31.4(d)
  @clause:31.4(e) @clause:31.4(f) @clause:31.4(g) @clause:31.4(h)
  Scenario: The priorities are in the order of paragraphs (a) to (h)
    Then the values are:
      | ifm_class                 | ifm_priority |
      | ifm_reliability_must_run  | 1            |
      | ifm_tor                   | 2            |
      | ifm_etc                   | 3            |
      | ifm_converted_rights      | 3            |
      | ifm_constraint_relaxation | 4            |
      | ifm_demand                | 5            |
      | ifm_wheel                 | 5            |
      | ifm_non_ra_export         | 5            |
      | ifm_ra_plan_export        | 5            |
      | ifm_other_export          | 6            |
      | ifm_regulatory_must_run   | 7            |
      | ifm_other_supply          | 8            |

  Scenario Outline: A cut must wait for everything of lower priority
    SUPPLY has 100 - 40 = 60 MW above its floor, and ranks below MUST_RUN. FIXED lies wholly below its floor.
    SPARE could relieve only another need.

    Given table ifm_adjustments:
      | adjustment_need | unpriced_quantity | class                   | scheduled_mw | floor_mw | cut_mw     | etc_level |
      | LINE            | SUPPLY            | ifm_other_supply        | 100          | 40       | <low cut>  | blank     |
      | LINE            | MUST_RUN          | ifm_regulatory_must_run | 50           | 0        | <high cut> | blank     |
      | LINE            | FIXED             | ifm_other_supply        | 30           | 40       | 0          | blank     |
      | OTHER           | SPARE             | ifm_other_supply        | 10           | 0        | 0          | blank     |
    And table ifm_needs:
      | adjustment_need | effective_bids_left_mw |
      | LINE            | <bids left>            |
    Then the values are:
      | adjustment_need | unpriced_quantity | ifm_room    | ifm_is_cut_next |
      | LINE            | SUPPLY            | <low room>  | <low next>      |
      | LINE            | MUST_RUN          | <high room> | <high next>     |
      | LINE            | FIXED             | 0           | no              |
      | LINE            | SPARE             | blank       | blank           |
    And ifm_must_wait is no for unpriced_quantity=SPARE
    And check ifm_cuts_keep_the_order <order>
    And check ifm_cuts_keep_the_floor <floor>
    And check ifm_bids_are_used_first <bids first>

    Examples:
      | low cut | high cut | bids left | low next | high next | order  | floor  | bids first | low room | high room |
      | 0       | 0        | 5         | yes      | no        | passes | passes | passes     | 60       | 50        |
      | 0.5     | 0        | 5         | yes      | no        | passes | passes | fails      | 59.5     | 50        |
      | 59.999  | 0.5      | 0         | yes      | no        | fails  | passes | passes     | 0.001    | 49.5      |
      | 60      | 10       | 0         | no       | yes       | passes | passes | passes     | 0        | 40        |
      | 60.001  | 50       | 0         | no       | no        | passes | fails  | passes     | -0.001   | 0         |

  @clause:31.4(c)
  Scenario: Among ETCs, the lowest level with anything left is next
    Given table ifm_adjustments:
      | adjustment_need | unpriced_quantity | class                | etc_level | scheduled_mw | floor_mw | cut_mw |
      | LINE            | FIRST             | ifm_etc              | 1         | 10           | 0        | 0      |
      | LINE            | SECOND            | ifm_etc              | 2         | 10           | 0        | 0      |
      | LINE            | THIRD             | ifm_etc              | 3         | 10           | 0        | 10     |
      | LINE            | CONVERTED         | ifm_converted_rights | blank     | 10           | 0        | 0      |
      | LINE            | TOR               | ifm_tor              | blank     | 10           | 0        | 0      |
    Then the values are:
      | unpriced_quantity | ifm_is_cut_next |
      | FIRST             | no              |
      | SECOND            | yes             |
      | THIRD             | no              |
      | CONVERTED         | yes             |
      | TOR               | no              |
    And check only_an_etc_has_a_level passes

  @clause:31.4(c)
  Scenario: A level on anything else is reported
    Given table ifm_adjustments:
      | adjustment_need | unpriced_quantity | class   | etc_level |
      | LINE            | TOR               | ifm_tor | 1         |
    Then check only_an_etc_has_a_level fails

  Scenario: What is left to cut is counted to the nearest kilowatt
    100 - 40 - 60.0004 rounds to nothing, so the floor is kept.

    Given table ifm_adjustments:
      | adjustment_need | unpriced_quantity | scheduled_mw | floor_mw | cut_mw  |
      | LINE            | UNIT              | 100          | 40       | 60.0004 |
    Then ifm_room is 0 MW
