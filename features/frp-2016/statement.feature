@clause:11.25 @until:frp-nodal
Feature: From market data to a whole statement

  Scenario: Every charge of one interval
    G moves 2 MWh in the FMM and 5 in RTD, holds awards of 1 and 3 MWh, and deviates by 4 MWh, which rescinds
    the 3 MWh award and 1 MWh of movement. The upward price is $10 in the FMM and $20 in RTD.
    It keeps 20 + 60 - 20 = $60 for movement, and 10 + 40 - 60 = -$10 for awards. The data's first interval has
    no Uncertainty Movement, so the offset carries the awards.

    Given edition frp-2016
    And table resources:
      | resource | sc  | baa  | kind      |
      | G        | GEN | CISO | generator |
    And table loads:
      | load | sc  | baa  |
      | L    | LSE | CISO |
    And table fmm:
      | binding_mw | advisory_mw | up_award_mw |
      | 100        | 172         | 12          |
    And table rtd:
      | binding_mw | advisory_mw | up_award_mw | deviation_mwh |
      | 100        | 160         | 36          | 4             |
    And these values:
      | location | fmm_prices.frup | rtd_prices.frup |
      | CISO     | 3               | 5               |
      | EIM_AREA | 7               | 15              |
    And load_meters.metered_mwh is 50 MWh
    And table sufficiency:
      | passed_up | passed_down |
      | yes       | yes         |
    And every other quantity is zero
    Then the statement is:
      | period     | sc  | charge              | direction | amount |
      | 2017-07-10 | GEN | movement_fmm        | up        | -20    |
      | 2017-07-10 | GEN | movement_rtd        | up        | -60    |
      | 2017-07-10 | GEN | movement_rescission | up        | 20     |
      | 2017-07-10 | LSE | movement_residual   | up        | 60     |
      | 2017-07-10 | GEN | award_fmm           | up        | -10    |
      | 2017-07-10 | GEN | award_rtd           | up        | -40    |
      | 2017-07-10 | GEN | award_rescission    | up        | 60     |
      | 2017-07-10 | LSE | daily_offset        | up        | -10    |
      | 2017-07    | LSE | monthly_reversal    | up        | 10     |
      | 2017-07    | LSE | monthly_offset      | up        | -10    |
    And check daily_neutrality passes
    And check monthly_neutrality passes
