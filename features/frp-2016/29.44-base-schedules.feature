@clause:29.11(p) @clause:29.44
Feature: Base schedules of non-participating resources are Self-Schedules

  Background:
    Given edition frp-2016
    And table non_participating_schedules:
      | resource | base_mw |
      | FIXED    | 100     |

  Scenario: Their movement is settled like any other
    A ramp of 24 MW between base schedules is 2 MWh, paid at $5.

    Given table resources:
      | resource | sc  |
      | FIXED    | SC1 |
    And table rtd:
      | resource | binding_mw | advisory_mw |
      | FIXED    | 100        | 124         |
    And rtd_price[up] is $5/MWh
    And every other quantity is zero
    Then is_base_self_schedule is yes
    And the statement of movement_rtd is:
      | charge       | amount |
      | movement_rtd | -10.00 |

  Scenario: They hold no award in either market
    Given these values:
      | resource | time  | fmm_award | rtd_award |
      | FIXED    | 10:00 | 0         | 0         |
      | FIXED    | 10:15 | 1         | 0         |
      | FIXED    | 10:30 | 0         | 1         |
      | BIDDER   |       | 1         | 1         |
    And every other quantity is zero
    Then check base_self_schedule_has_no_award passes for resource=BIDDER
    And check base_self_schedule_has_no_award passes for resource=FIXED, time=10:00
    And check base_self_schedule_has_no_award fails for resource=FIXED, time=10:15
    And check base_self_schedule_has_no_award fails for resource=FIXED, time=10:30
