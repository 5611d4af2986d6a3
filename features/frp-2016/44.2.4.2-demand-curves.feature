Feature: The demand curve
  Downward prices are magnitudes here. The appendix prints them with a minus sign.

  Background:
    Given edition frp-2016

  @clause:44.2.4.2(a)
  Rule: The appendix's seven segments
    Bins are 100 MW wide. A segment is worth half of its own probability, and all that lies further out,
    at $1,000 upward and $155 downward.

    Background:
      Given error_bin_width is 100 MW
      And bin_probability is 0
      And tail_probability is 0
      And these values:
        | direction | curve_segment | bin_probability |
        | down      | 3             | 1%              |
        | down      | 2             | 2%              |
        | down      | 1             | 44.8%           |
        | up        | 1             | 50%             |
        | up        | 2             | 1.4%            |
        | up        | 3             | 0.5%            |
        | up        | 4             | 0.3%            |

    @source:appendix:4.5.1
    Scenario: The printed prices
      Then the values are:
        | direction | curve_segment | curve_end | midpoint_ramp_value |
        | down      | 2             | 200       | 3.10                |
        | down      | 1             | 100       | 39.37               |
        | up        | 1             | 100       | 272.00              |
        | up        | 2             | 200       | 15.00               |
        | up        | 3             | 300       | 5.50                |
        | up        | 4             | 400       | 1.50                |

    @source:appendix:4.5.1 @erratum @clause:44.2.4.2(b)(1)
    Scenario: The two that the curve does not have
      The appendix prints -$0.79 for 0.005 x -$155, and shows the $272 segment without the $247 cap.

      Then the values are:
        | direction | curve_segment | curve_end | curve_price |
        | down      | 3             | 300       | 0.775       |
        | up        | 1             | 100       | 247         |

    @source:appendix:4.5.1
    Scenario: The surplus runs through the segments from the outer end
      With 400 MW required upward and 300 downward, each of the seven can be given up whole.

      Given the members of baa are CISO
      And the members of step are 1
      And net_demand_movement is 0 MW
      And run_uncertainty[up] is 400 MW
      And run_uncertainty[down] is 300 MW
      Then the values are:
        | curve_segment | surplus_width[up] | surplus_width[down] |
        | 1             | 100               | 100                 |
        | 2             | 100               | 100                 |
        | 3             | 100               | 100                 |
        | 4             | 100               | 0                   |
        | 5             | 0                 | 0                   |

  @clause:44.2.4.2(a)
  Rule: Other printed curves

    @source:market_monitor:table-1-1 @clause:44.2.4.2(b)
    Scenario: The market monitor's eight segments
      Each step is the mean of the marginal values at its two ends, capped at $247.

      Given error_bin_width is 50 MW
      And bin_probability is 0
      And tail_probability is 0
      And these values:
        | curve_segment | bin_probability |
        | 1             | 20%             |
        | 2             | 12%             |
        | 3             | 8%              |
        | 4             | 5.5%            |
        | 5             | 2.5%            |
        | 6             | 1.25%           |
        | 7             | 0.5%            |
        | 8             | 0.25%           |
      Then the values are:
        | direction | curve_segment | curve_end | cumulative_probability | marginal_ramp_value | midpoint_ramp_value | curve_price |
        | up        | 1             | 50        | 50%                    | 500                 | 400                 | 247         |
        | up        | 2             | 100       | 30%                    | 300                 | 240                 | 240         |
        | up        | 3             | 150       | 18%                    | 180                 | 140                 | 140         |
        | up        | 4             | 200       | 10%                    | 100                 | 72.5                | 72.5        |
        | up        | 5             | 250       | 4.5%                   | 45                  | 32.5                | 32.5        |
        | up        | 6             | 300       | 2%                     | 20                  | 13.75               | 13.75       |
        | up        | 7             | 350       | 0.75%                  | 7.5                 | 5                   | 5           |
        | up        | 8             | 400       | 0.25%                  | 2.5                 | 1.25                | 1.25        |

    @source:board_memo
    Scenario: A 5% chance of a shortage is worth $50
      Given bin_probability is 0
      And tail_probability is 5%
      Then curve_price[up] is $50/MWh

    @source:addendum:4.6
    Scenario Outline: The addendum leaves out the errors beyond the curve
      The last bin has 1% of the errors, and 2.5% lie beyond it: 0.5% or 3% of $1,000.

      Given reading curve_tail is <tail>
      And bin_probability is 1%
      And tail_probability is 2.5%
      Then curve_price[up] is <price> for curve_segment=10

      Examples:
        | tail     | price   |
        | excluded | $5/MWh  |
        | included | $30/MWh |

  Rule: Order and caps

    @clause:44.2.4.2(b)(1) @clause:44.2.4.2(b)(2)
    Scenario: A given curve is made monotonic and capped
      The second segment is cheaper than the third, so it takes the third's price.

      Given table demand_curves:
        | curve_segment | width_mw | price |
        | 1             | 10       | 300   |
        | 2             | 20       | 40    |
        | 3             | 30       | 60    |
      Then the values are:
        | curve_segment | curve_end | curve_price[up] | curve_price[down] |
        | 1             | 10        | 247             | 155               |
        | 2             | 30        | 60              | 60                |
        | 3             | 60        | 60              | 60                |
        | 4             | 60        | 0               | 0                 |
      And output procurement_curves has:
        | curve_segment | from_mw | to_mw | price |
        | 2             | 10      | 30    | 60    |

    @source:appendix:3 @erratum @clause:44.2.4.2(b)(1) @clause:44.2.4.2(b)(2)
    Scenario: Each cap is $3 inside its penalty
      The appendix prints the downward cap as -$155, and also as $3 above a penalty that it does not print.

      Then contingency_penalty is $250/MWh
      And regulation_down_penalty is -$158/MWh
      And check upward_cap_is_below_reserves passes
      And check downward_cap_is_above_regulation passes

    @clause:44.2.4.2(b)(1) @clause:44.2.4.2(b)(2)
    Scenario: A cap may not equal its penalty
      Given upward_curve_cap is $250/MWh
      And downward_curve_cap is -$158/MWh
      Then check upward_cap_is_below_reserves fails
      And check downward_cap_is_above_regulation fails
