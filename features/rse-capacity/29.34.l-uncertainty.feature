@clause:29.34(l)
Feature: Uncertainty enters the capacity test
  The plan can supply from 300 to 480 MW, from a base of 420. Uncertainty is 30 MW upward and 20 downward.

  Background:
    Given edition rse-capacity
    And table plan_resources:
      | resource | baa  | participating | base_mw | bid_min_mw | bid_max_mw |
      | G1       | PACE | yes           | 420     | 300        | 480        |
    And table plans:
      | baa  | demand_forecast_mw | uncertainty_up_mw | uncertainty_down_mw |
      | PACE | 400                | 30                | 20                  |

  @clause:29.34(l)(2)
  Scenario: Supply has to reach the forecast and the upward uncertainty
    Given table plans:
      | baa  | time  | demand_forecast_mw |
      | PACE | 10:00 | 450                |
      | PACE | 10:15 | 451                |
    Then the values are:
      | time  | capacity_margin[up] | has_insufficient_supply |
      | 10:00 | 0                   | no                      |
      | 10:15 | -1                  | yes                     |

  @clause:29.34(l)(3)
  Scenario Outline: Downward uncertainty loosens the test as drafted, and tightens it if subtracted
    Upward 480 - 400 - 30 - 12. Downward 400 - 7 - 300, with 20 added or subtracted.

    Given reading excess_supply_uncertainty is <option>
    And intertie_adder[up] is 12 MW
    And intertie_adder[down] is 7 MW
    Then capacity_margin[up] is 38 MW
    And capacity_margin[down] is <margin> MW

    Examples:
      | option     | margin |
      | added      | 113    |
      | subtracted | 73     |

  @clause:29.34(l)(3)
  Scenario: By default, a plan that cannot come down to the forecast may still pass
    290 + 20 - 300.

    Given plans.demand_forecast_mw is 290 MW
    Then capacity_margin[down] is 10 MW
    And has_excess_supply is no

  @clause:29.34(l)(1) @clause:29.34(k)
  Scenario: Balance takes in uncertainty under (l)(1), but not under (k)
    420 - 400 - 30 is 10 MW short, while base demand is raised by 420 - 400.

    Given the data runs from 10:00 to 11:00
    Then plan_imbalance is -10 MW
    And base_demand_adjustment is 20 MW
    And adjusted_base_demand is 420 MW

  @clause:29.34(k)
  Scenario: The CAISO's own BAA has no base demand to adjust
    Given table plans:
      | baa  | demand_forecast_mw |
      | CISO | 100                |
    Then base_demand_adjustment is blank for baa=CISO

  @clause:29.34(r)(2)
  Scenario: Available Balancing Capacity counts in neither test
    The range that counts runs from 300 + 15 to 480 - 50. From 400 MW, that is 30 up and 85 down.

    Given table balancing_capacity:
      | resource | hour  | up_mw | down_mw |
      | G1       | 10:00 | 50    | 15      |
    And table plan_resources:
      | resource | initial_mw | ramp_mw_per_min |
      | G1       | 400        | 10              |
    And the data runs from 10:00 to 12:00
    Then the values are:
      | hour  | highest_supply | lowest_supply | ramp_capability[up] | ramp_capability[down] |
      | 10:00 | 430            | 315           | 30                  | 85                    |
      | 11:00 | 480            | 300           | 80                  | 100                   |

  @clause:29.34(l)(2) @clause:29.34(l)(3)
  Scenario Outline: The CAISO's own BAA is tested on its bids or, to the letter, on its schedules
    It has 900 MW scheduled and bids from 0 to 1,200, against 1,000 + 50 each way. PACE always counts its bids,
    and here 5 MW of interchange: 485 - 430, and 420 - 305.

    Given reading caiso_supply is <basis>
    And table plan_resources:
      | resource | baa  | participating | base_mw | bid_min_mw | bid_max_mw |
      | G2       | CISO | yes           | 900     | 0          | 1200       |
      | TIE      | PACE | no            | 5       | blank      | blank      |
    And table plans:
      | baa  | demand_forecast_mw | uncertainty_up_mw | uncertainty_down_mw |
      | CISO | 1000               | 50                | 50                  |
    Then the values are:
      | baa  | has_insufficient_supply | capacity_margin[up] | capacity_margin[down] |
      | CISO | <short>                 | <up>                | <down>                |
      | PACE | no                      | 55                  | 115                   |

    Examples:
      | basis     | short | up   | down |
      | bids      | no    | 150  | 1050 |
      | schedules | yes   | -150 | 150  |
