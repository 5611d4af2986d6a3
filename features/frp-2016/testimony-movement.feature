@source:testimony:settlement
Feature: Movement settles at both prices
  The testimony's resource moves 10 MWh, with an upward price of $10 and a downward price of $4.

  Background:
    Given edition frp-2016
    And table resources:
      | resource | sc  |
      | G        | SC1 |

  @clause:11.25.1.2(a) @clause:11.25.1.2(b)
  Scenario Outline: 10 MWh in RTD
    120 MW for five minutes is 10 MWh. A payment is negative on the statement.

    Given these values:
      | rtd.binding_mw | rtd.advisory_mw | fmm_forecasted_movement | rtd_price[up] | rtd_price[down] |
      | 200            | <advisory>      | 0                       | 10            | 4               |
    Then rtd_movement_mwh is <energy> MWh
    And the statement of movement_rtd is:
      | sc  | charge       | direction | amount |
      | SC1 | movement_rtd | up        | <up>   |
      | SC1 | movement_rtd | down      | <down> |

    Examples:
      | advisory | energy | up    | down |
      | 320      | 10     | -$100 | $40  |
      | 80       | -10    | $100  | -$40 |

  @clause:11.25.1.1(a) @clause:11.25.1.1(b) @clause:44.3.3
  Scenario Outline: 10 MWh in the FMM
    A third of 120 MW in each of three Settlement Intervals is 3 x 40 / 12 = 10 MWh.

    Given these values:
      | fmm_interval | fmm.binding_mw | fmm.advisory_mw | fmm_price[up] | fmm_price[down] |
      | 10:00        | 200            | <advisory>      | 10            | 4               |
    Then the total of fmm_movement_mwh is <energy> MWh
    And the statement of movement_fmm is:
      | sc  | charge       | direction | amount |
      | SC1 | movement_fmm | up        | <up>   |
      | SC1 | movement_fmm | down      | <down> |

    Examples:
      | advisory | energy | up    | down |
      | 320      | 10     | -$100 | $40  |
      | 80       | -10    | $100  | -$40 |

  @clause:11.25.1.1 @clause:11.25.1.2
  Scenario Outline: RTD settles the difference from the FMM
    RTD moves 84 / 12 = 7 MWh. The FMM's 72 MW is 72 / 3 / 12 = 2 MWh when averaged, and otherwise 72 / 12 = 6.

    Given reading fmm_movement_energy is <option>
    And fmm_forecasted_movement is 72 MW
    And rtd_forecasted_movement is 84 MW
    And these values:
      | direction | fmm_price | rtd_price |
      | up        | 11        | 13        |
      | down      | 3         | 17        |
    Then the values are:
      | fmm_movement_mwh | incremental_movement_mwh |
      | <fmm>            | <rest>                   |
    And the values are:
      | direction | fmm_movement_payment | rtd_movement_payment |
      | up        | <fmm> * 11           | <rest> * 13          |
      | down      | -<fmm> * 3           | -<rest> * 17         |

    Examples:
      | option       | fmm | rest |
      | averaged     | 2   | 5    |
      | quarter_hour | 6   | 1    |
