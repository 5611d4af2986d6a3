@also:frc-eim
Feature: Constrained Output Generators
  The first four have a PMin of 50 - 0.01 MW, and so the status.

  Background:
    Given edition frp-2016
    And table cog_units:
      | resource | pmin_mw | pmax_mw | use_limited | chose_registered_cost | start_up_time | minimum_run_time |
      | PROXY    | 49.99   | 50      | yes         | no                    | 60            | 240              |
      | LIMITED  | 49.99   | 50      | yes         | yes                   | 61            | 240              |
      | WRONG    | 49.99   | 50      | no          | yes                   | 0             | 0                |
      | FULL     | 49.99   | 50      | no          | no                    | 0             | 0                |
      | WAIVED   | 20      | 50      | no          | yes                   | 0             | 0                |
      | FIXED    | 50      | 50      | no          | no                    | 0             | 0                |

  @clause:27.7.1 @clause:27.7.2 @clause:27.7.5
  Scenario: Status, cost method and commitment within five hours
    PROXY needs 60 + 240 = 300 minutes, and LIMITED one more.

    Then output cog_statuses has:
      | cog_unit | is_cog | ordinary | stuc_may_commit |
      | PROXY    | yes    | no       | yes             |
      | LIMITED  | yes    | no       | no              |
      | WAIVED   | no     | yes      | no              |
      | FIXED    | no     | no       | no              |
    And check cog_cost_method_is_allowed fails for cog_unit=WRONG
    And check cog_cost_method_is_allowed passes for cog_unit=LIMITED
    And check cog_cost_method_is_allowed passes for cog_unit=FULL
    And check cog_cost_method_is_allowed passes for cog_unit=WAIVED

  @clause:27.7.1 @clause:27.7.3 @clause:27.7.4
  Scenario: A day ahead
    RUC's commitment of PROXY counts for 50 - 49.99 MW, and that of LIMITED for 50 - 49.996 MW.

    Given table cog_hours:
      | resource | submitted_bid | proxy_cost_bid | registered_cost_bid | day_ahead_mw | ruc_committed | ruc_award_mw |
      |          | 10            | 70             | 90                  | 30           | yes           | 5            |
      | PROXY    |               |                |                     | 0            |               | 0            |
      | LIMITED  |               |                |                     | 49.996       |               |              |
      | FULL     |               |                |                     | 51           |               |              |
      | WRONG    |               |                |                     | 0.5          | no            |              |
    Then output cog_day_ahead has:
      | cog_unit | bid | may_set_price | ruc_capacity_mw |
      | PROXY    | 70  | no            | 0.01            |
      | LIMITED  | 90  | yes           | 0.004           |
      | WRONG    | 70  | yes           | 0               |
      | FULL     | 70  | yes           | 0               |
      | WAIVED   | 10  | no            | 0               |
    And check committed_cog_has_no_ruc_award passes for cog_unit=PROXY
    And check committed_cog_has_no_ruc_award fails for cog_unit=LIMITED
    And check committed_cog_has_no_ruc_award passes for cog_unit=WRONG

  @clause:27.7.5
  Scenario: In real time, a COG that is needed at all runs in full
    Given table cog_intervals:
      | resource | needed_mw | held_on_line |
      | PROXY    | 0.5       | yes          |
      | LIMITED  | 0         | yes          |
      | WRONG    | 0         | no           |
      | WAIVED   | 30        | yes          |
      | FULL     | 0         | no           |
      | FIXED    | 0         | no           |
    Then output cog_real_time has:
      | cog_unit | may_set_price | dispatch_mw | earns_minimum_load_cost |
      | PROXY    | yes           | 50          | no                      |
      | LIMITED  | no            | 0           | yes                     |
      | WRONG    | no            | 0           | no                      |
      | WAIVED   | no            | blank       | no                      |
