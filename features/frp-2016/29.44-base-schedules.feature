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

  Scenario: A change of base schedule moves the requirement, on the reading that counts schedules
    Demand is flat, and the schedule rises 100 MW at 11:00. The run of 10:55 sees it at its second step.

    Given reading net_demand_scope is with_schedules
    And table resources:
      | resource | baa  | kind      |
      | FIXED    | PACE | generator |
    And non_participating_schedules.base_mw is 200 MW for hour=11:00
    And table rtd_runs:
      | time  | step | demand_mw |
      | 10:50 | 1    | 500       |
      | 10:50 | 2    | 500       |
      | 10:55 |      | 500       |
      | 11:00 |      | 500       |
    And uncertainties.uncertainty_mw is 130 MW
    Then the values are:
      | pool     | time  | step | movement_requirement[RTD, down] | uncertainty_requirement[RTD, up] |
      | EIM_AREA | 10:50 | 1    | 0                               | 130                              |
      | EIM_AREA | 10:55 | 1    | 100                             | 30                               |
      | EIM_AREA | 11:00 | 1    | 0                               | 130                              |

  Scenario: Each step has the base schedule of its own hour, or else the last one given
    The FMM run of 10:45 has steps at 10:45, 11:00 and so on. Its sixth is at 12:00. The data ends at 13:00.

    Given the members of step are 1, 2, 3, 4, 5, 6
    And the data runs from 10:45 to 13:00
    And non_participating_schedules.base_mw is 200 MW for hour=11:00
    And non_participating_schedules.base_mw is 350 MW for hour=12:00
    Then the values are:
      | time  | step | self_schedule[FMM] |
      | 10:45 | 1    | 100                |
      | 10:45 | 2    | 200                |
      | 10:45 | 5    | 200                |
      | 10:45 | 6    | 350                |
      | 12:45 | 2    | 350                |
      | 12:45 | 6    | 350                |
