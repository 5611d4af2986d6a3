@clause:44.2.4.1
Feature: The requirement of a run

  Background:
    Given edition frp-2016

  @source:appendix:figures-6-7
  Scenario Outline: Movement the other way reduces the requirement
    The figures print no numbers. Here the error may be 50 MW upward and 40 MW downward. In Figure 6 net demand
    rises by less than the downward error, and in Figure 7 by more. The last two rows are their mirrors.

    Given table resources:
      | resource | baa  | kind      |
      | G        | CISO | generator |
    And table rtd_runs:
      | step | demand_mw |
      | 1    | 1000      |
      | 2    | <next>    |
    And uncertainties.uncertainty_mw[up] is 50 MW
    And uncertainties.uncertainty_mw[down] is 40 MW
    Then the values are:
      | pool     | step | direction | movement_requirement[RTD] | uncertainty_requirement[RTD] | total_ramp_requirement[RTD] |
      | EIM_AREA | 1    | up        | <rise>                    | <up>                         | <total up>                  |
      | EIM_AREA | 1    | down      | <fall>                    | <down>                       | <total down>                |
      |          | 2    |           | 0                         | 0                            | 0                           |

    Examples:
      | next | rise | fall | up | down | total up | total down |
      | 1030 | 30   | 0    | 50 | 10   | 80       | 10         |
      | 1070 | 70   | 0    | 50 | 0    | 120      | 0          |
      | 970  | 0    | 30   | 20 | 40   | 20       | 70         |
      | 930  | 0    | 70   | 0  | 40   | 0        | 110        |

  @clause:44.2.2 @until:frp-nodal
  Scenario: Net demand is demand less the CAISO's forecast of variable resources
    Demand rises 30 MW in CISO and 5 in WEST, and the sun adds 50 in CISO: -20 there, and -15 in all.

    Given table resources:
      | resource | baa  | kind      |
      | SUN      | CISO | variable  |
      | G        | WEST | generator |
    And table rtd_runs:
      | baa  | step | demand_mw |
      | CISO | 1    | 1000      |
      | CISO | 2    | 1030      |
      | WEST | 1    | 200       |
      | WEST | 2    | 205       |
    And table variable_forecasts:
      | resource | step | caiso_forecast_mw |
      | SUN      | 1    | 100               |
      | SUN      | 2    | 150               |
    Then the values are:
      | pool     | step | net_demand_movement[RTD, up] |
      | CISO     | 1    | -20                          |
      | WEST     | 1    | 5                            |
      | EIM_AREA | 1    | -15                          |

  @clause:29.34(n)(1)(A) @until:frp-nodal
  Scenario: A BAA that fails is left out of the EIM Area's requirement
    WEST has a quarter of the BAAs' own uncertainty, so upward the EIM Area keeps three quarters of its 60 MW.

    Given table rtd_runs:
      | baa  | step | demand_mw |
      | CISO | 1    | 1000      |
      | EAST | 1    | 200       |
      | WEST | 1    | 200       |
    And table uncertainties:
      | pool     | uncertainty_mw |
      | CISO     | 40             |
      | EAST     | 20             |
      | WEST     | 20             |
      | EIM_AREA | 60             |
    And table sufficiency:
      | baa  | passed_up | passed_down |
      | CISO | yes       | yes         |
      | EAST | yes       | yes         |
      | WEST | no        | yes         |
    Then the values are:
      | pool     | run_uncertainty[RTD, up] | run_uncertainty[RTD, down] |
      | CISO     | 40                       | 40                         |
      | WEST     | 20                       | 20                         |
      | EIM_AREA | 45                       | 60                         |

  Scenario: A misspelt pool is reported, and its uncertainty is not dropped
    Given the members of baa are CISO
    And table uncertainties:
      | pool     | uncertainty_mw |
      | CISO     | 40             |
      | EIM_AREA | 40             |
      | EIM      | 40             |
    Then check uncertainty_is_for_a_known_pool fails for pool=EIM
    And check uncertainty_is_for_a_known_pool passes for pool=CISO
    And check uncertainty_is_for_a_known_pool passes for pool=EIM_AREA
    And covered_uncertainty is 40 MW for pool=EIM

  @clause:44.2.4.2(a) @source:appendix:4.5
  Scenario: The curve spans only what movement leaves
    Net demand falls 15 MW, so of a 35 MW upward error the requirement is for the part from 15 to 35.

    Given the members of step are 1
    And net_demand_movement is -15 MW
    And run_uncertainty is 35 MW
    And table demand_curves:
      | width_mw | price |
      | 10       | 20    |
    Then the values are:
      | curve_segment | surplus_width |
      | 1             | 0             |
      | 2             | 5             |
      | 3             | 10            |
      | 4             | 5             |
      | 5             | 0             |

  @clause:29.34(n)(1)(A)
  Scenario Outline: The EIM Area keeps enough for any BAA that stays, and no more than it had
    WEST fails. In the first row, pro rata would leave 50 / 100 x 60 = 30 MW, which is less than CISO's 40.

    Given table uncertainties:
      | pool     | uncertainty_mw |
      | CISO     | <CISO>         |
      | EAST     | <EAST>         |
      | WEST     | <WEST>         |
      | EIM_AREA | <area>         |
    And table sufficiency:
      | baa  | passed_up | passed_down |
      | CISO | yes       | yes         |
      | EAST | yes       | yes         |
      | WEST | no        | no          |
    Then covered_uncertainty is <kept> MW for pool=EIM_AREA
    And covered_share is 1 for pool=WEST

    Examples:
      | CISO | EAST | WEST | area | kept |
      | 40   | 10   | 50   | 60   | 40   |
      | 40   | 10   | 50   | 35   | 35   |
      | 0    | 10   | 50   | 60   | 10   |
      | 40   | 10   | 0    | 60   | 60   |
      | 0    | 0    | 0    | 60   | 60   |

  @clause:29.34(n)(1)(A) @until:frp-nodal
  Scenario: An EIM Area that every BAA has left has nothing to cover
    Given table sufficiency:
      | baa  | passed_up | passed_down |
      | WEST | no        | no          |
    And uncertainties.uncertainty_mw is 20 MW
    Then covered_uncertainty is 0 MW for pool=EIM_AREA

  Scenario: A pool with no row has no uncertainty
    Given the members of baa are CISO, WEST
    And the members of pool are CISO, WEST, EIM_AREA, EIM
    And uncertainties.uncertainty_mw is 20 MW for pool=CISO
    Then hourly_uncertainty is 0 MW for pool=WEST
    And check uncertainty_is_for_a_known_pool passes

  @clause:29.34(n)(1)(A) @clause:44.2.2
  Scenario: A BAA that fails takes its movement with it, in that direction
    CISO's net demand moves 30 - 50 = -20 MW, and WEST's 5. Downward the EIM Area has both: 20 - 5.

    Given table resources:
      | resource | baa  | kind     |
      | SUN      | CISO | variable |
    And table rtd_runs:
      | baa  | step | demand_mw |
      | CISO | 1    | 1000      |
      | CISO | 2    | 1030      |
      | WEST | 1    | 200       |
      | WEST | 2    | 205       |
    And table variable_forecasts:
      | resource | step | caiso_forecast_mw |
      | SUN      | 1    | 100               |
      | SUN      | 2    | 150               |
    And table sufficiency:
      | baa  | passed_up | passed_down |
      | CISO | yes       | yes         |
      | WEST | no        | yes         |
    Then the values are:
      | pool     | step | direction | net_demand_movement[RTD] |
      | WEST     | 1    | up        | 5                        |
      | EIM_AREA | 1    | up        | -20                      |
      | EIM_AREA | 1    | down      | 15                       |
    And run_net_demand[RTD] is 900 MW for baa=CISO, step=1

  @clause:29.44 @source:transmittal:footnote-3
  Scenario: On one reading, schedules are netted from demand too
    Demand less the sun is 1,000 - 100 and then 1,030 - 150. The import's 80 and then 40 MW, and the base schedule
    of 60, leave 760 and 780. The sun's own schedule is ignored, and BIDDER has none.

    Given reading net_demand_scope is with_schedules
    And table resources:
      | resource | baa  | kind      |
      | SUN      | WEST | variable  |
      | TIE      | WEST | import    |
      | FIXED    | WEST | generator |
      | BIDDER   | WEST | generator |
    And these values:
      | step | rtd_runs.demand_mw | variable_forecast |
      | 1    | 1000               | 100               |
      | 2    | 1030               | 150               |
    And table self_schedules:
      | resource | step | schedule_mw |
      | SUN      | 1    | 500         |
      | TIE      | 1    | 80          |
      | TIE      | 2    | 40          |
    And non_participating_schedules.base_mw is 60 MW for resource=FIXED
    Then the values are:
      | step | run_net_demand[RTD] |
      | 1    | 760                 |
      | 2    | 780                 |

  @source:appendix:4.4
  Scenario: Supply that moves further than demand counts only where there is a requirement for movement
    Demand rises 0.5 MW in all. Supply rises 10.5 MW in CISO and 4 in EAST, which is 14 MW further. WEST failed,
    so its 100 MW do not count.

    Given these values:
      | market | baa  | step | run_demand | baa_supply |
      |        |      | 1    | 200        | 200        |
      |        | CISO | 2    | 200.5      | 210.5      |
      |        | EAST | 2    | 200        | 204        |
      |        | WEST | 2    | 200        | 300        |
    And left_out_of_area is no
    And left_out_of_area is yes for baa=WEST
    Then the values are:
      | pool     | step | movement_beyond_forecast[up] | movement_beyond_forecast[down] |
      | EIM_AREA | 1    | 14                           | 0                              |

  @clause:44.2.4.2(a)
  Scenario: With no requirement, no curve is needed
    Given the members of baa are CISO
    And the members of step are 1
    And net_demand_movement is 0 MW
    And run_uncertainty is 0 MW
    And curve_width is blank
    Then surplus_width is 0 MW

  @source:appendix:figures-6-7
  Scenario: Movement the other way covers no more than the error
    Given these values:
      | pool     | step | run_uncertainty | net_demand_movement | uncertainty_requirement |
      | EIM_AREA | 1    | 50              | 30                  | 50                      |
      | EIM_AREA | 2    | 50              | -49.5               | 0.5                     |
      | EIM_AREA | 3    | 50              | -70                 | 0                       |
    Then the values are:
      | step | movement_cover |
      | 1    | 0              |
      | 2    | 49.5           |
      | 3    | 50             |

  Scenario: A requirement of zero that is supplied alone says nothing of the error
    Given the members of baa are CISO
    And these values:
      | step | net_demand_movement | uncertainty_requirement |
      | 1    | -70                 | 0                       |
    Then movement_cover is 0 MW
