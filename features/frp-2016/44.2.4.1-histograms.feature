@clause:44.2.4.1 @source:appendix:4.3.1
Feature: Histograms of forecast error
  The day being run is Monday 10 July 2017. The appendix prints no numbers, so these are derived.

  Background:
    Given edition frp-2016
    And the members of baa are CISO

  @source:appendix:figure-8
  Scenario: An RTD observation is a binding forecast less the previous run's advisory one
    At 10:05 CISO is 1,030 - 1,010 and WEST 195 - 200. The first interval has nothing to compare with.

    Given the members of baa are CISO, WEST
    And table rtd_history:
      | baa  | time             | binding_mw | advisory_mw |
      | CISO | 2017-07-07 10:00 | 1000       | 1010        |
      | CISO | 2017-07-07 10:05 | 1030       | 1045        |
      | WEST | 2017-07-07 10:00 | 190        | 200         |
      | WEST | 2017-07-07 10:05 | 195        | 210         |
    Then the values are:
      | pool     | time             | observation[RTD, up] | observation[RTD, down] | observation[FMM, up] |
      | CISO     | 2017-07-07 10:00 | blank                | blank                  | blank                |
      | CISO     | 2017-07-07 10:05 | 20                   | -20                    | blank                |
      | WEST     | 2017-07-07 10:05 | -5                   | 5                      | blank                |
      | EIM_AREA | 2017-07-07 10:05 | 15                   | -15                    | blank                |

  @source:appendix:figure-9
  Scenario: FMM observations come from the highest and the lowest of three RTD intervals
    The FMM expected 1,000 MW, and RTD met 1,005, 1,020 and 1,040. Upward that is 40. The downward observation
    is a rise of 5, as in the figure: it is counted, and asks for no downward ramping.

    Given table fmm_history:
      | time             | advisory_mw |
      | 2017-07-07 10:00 | 1000        |
      | 2017-07-07 10:15 | 1100        |
    And table rtd_history:
      | time             | binding_mw |
      |                  | 990        |
      | 2017-07-07 10:15 | 1005       |
      | 2017-07-07 10:20 | 1020       |
      | 2017-07-07 10:25 | 1040       |
    And history forecast_history runs from 2017-07-07 10:00 to 2017-07-07 10:30
    And rtd_history.advisory_mw is 0 MW
    Then the values are:
      | direction | time             | observation[FMM] |
      | up        | 2017-07-07 10:15 | 40               |
      | down      | 2017-07-07 10:15 | -5               |
      |           | 2017-07-07 10:20 | blank            |
    And the values are:
      | direction | observation_count[FMM] | historical_uncertainty[FMM] |
      | up        | 1                      | 40                          |
      | down      | 1                      | 0                           |

  @clause:44.2.4.2(a) @source:appendix:4.3
  Scenario: From five errors to the requirement and the curve
    The errors are -40, 0, 10, 64 and 104 MW. The 97.5th percentile is nine tenths of the way from 64 to 104, so
    100; the 2.5th is a tenth of the way from -40 to 0, so -36. Upward bins are then 10 MW wide, and the error of
    10 closes the first. Its segment is worth (60% + 40%) / 2 x $1,000, and the seventh (40% + 20%) / 2.
    Downward only the -40 counts, and it is beyond the last bin: 20% x $155.

    Given table rtd_history:
      | time             | binding_mw | advisory_mw |
      | 2017-07-07 10:00 | 1000       | 1000        |
      | 2017-07-07 10:05 | 1064       | 1000        |
      | 2017-07-07 10:10 | 960        | 1000        |
      | 2017-07-07 10:15 | 1000       | 1000        |
      | 2017-07-07 10:20 | 1104       | 1000        |
      | 2017-07-07 10:25 | 1010       | 1000        |
    Then the values are:
      | direction | observation_count[RTD] | hourly_uncertainty[RTD] | curve_width[RTD] | tail_probability[RTD] |
      | up        | 5                      | 100                     | 10               | 20%                   |
      | down      | 5                      | 36                      | 3.6              | 20%                   |
    And the values are:
      | curve_segment | bin_probability[RTD, up] | midpoint_ramp_value[RTD, up] | curve_price[RTD, up] | curve_price[RTD, down] |
      | 1             | 20%                      | 500                          | 247                  | 31                     |
      | 2             | 0%                       | 400                          | 247                  | 31                     |
      | 7             | 20%                      | 300                          | 247                  | 31                     |
      | 10            | 0%                       | 200                          | 200                  | 31                     |
    And hourly_uncertainty[FMM] is blank
    And curve_price[FMM] is blank

  Scenario Outline: A histogram holds the same hour of like days, up to 30 days back
    The history has one observation. Tuesday 4 July is a holiday.

    Given the day is <day>
    And table holidays:
      | time       | is_holiday |
      | 2017-07-04 | yes        |
    And table rtd_history:
      | time             | binding_mw | advisory_mw |
      | <past> <hour>:00 | 1000       | 1000        |
      | <past> <hour>:05 | 1020       | 1000        |
    Then observation_count[RTD] is <count>

    Examples:
      | day        | past       | hour | count |
      | 2017-07-07 | 2017-06-07 | 10   | 1     |
      | 2017-07-07 | 2017-06-06 | 10   | 0     |
      | 2017-07-07 | 2017-07-07 | 10   | 0     |
      | 2017-07-10 | 2017-07-07 | 10   | 1     |
      | 2017-07-10 | 2017-07-07 | 11   | 0     |
      | 2017-07-10 | 2017-07-08 | 10   | 0     |
      | 2017-07-10 | 2017-07-04 | 10   | 0     |
      | 2017-07-08 | 2017-07-04 | 10   | 1     |
      | 2017-07-04 | 2017-07-02 | 10   | 1     |
      | 2017-07-04 | 2017-07-03 | 10   | 0     |

  Scenario: The repeated hour of the long day counts as hour ending 2
    Given the data runs from 2017-11-05 01:00-08:00 to 2017-11-05 02:00-08:00
    And history forecast_history runs from 2016-11-06 01:00-08:00 to 2016-11-06 02:00-08:00
    Then current_histogram_hour is 2
    And past_histogram_hour is 2

  @source:appendix:figure-9
  Scenario: The EIM Area's FMM observation nets its BAAs
    CISO is 40 MW above the FMM's forecast throughout, and WEST 10 below.

    Given the members of baa are CISO, WEST
    And history forecast_history runs from 2017-07-07 10:00 to 2017-07-07 10:30
    And fmm_history.advisory_mw is 1000 MW
    And table rtd_history:
      | baa  | binding_mw |
      | CISO | 1040       |
      | WEST | 990        |
    Then the values are:
      | pool     | time             | fmm_observation[up] |
      | CISO     | 2017-07-07 10:15 | 40                  |
      | EIM_AREA | 2017-07-07 10:15 | 30                  |

  @clause:44.2.4.2(a)
  Scenario: Another type of day leaves no mark on the uncertainty or the curve
    Friday's one error, 20 MW, closes the last upward bin and gives the downward bins no width.
    Saturday's 500 MW is ignored.

    Given history forecast_history runs from 2017-07-07 10:00 to 2017-07-08 10:10
    And rtd_net_demand_error is blank
    And these values:
      | time             | rtd_net_demand_error |
      | 2017-07-07 10:05 | 20                   |
      | 2017-07-08 10:05 | 500                  |
    Then the values are:
      | direction | historical_uncertainty[RTD] | curve_width[RTD] | tail_probability[RTD] |
      | up        | 20                          | 2                | 0                     |
      | down      | 0                           | 0                | 0                     |
    And cumulative_probability[RTD, up] is 100%
