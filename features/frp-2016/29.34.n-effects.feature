@clause:29.34(n)
Feature: The effects of failing a sufficiency test

  Background:
    Given edition frp-2016

  Rule: Given the findings of the tests

    Background:
      Given these values:
        | baa    | has_insufficient_supply | has_excess_supply | has_insufficient_ramping[up] | has_insufficient_ramping[down] |
        | FINE   | no                      | no                | no                           | no                             |
        | SHORT  | yes                     | no                | no                           | no                             |
        | LONG   | no                      | yes               | no                           | no                             |
        | SLOWUP | no                      | no                | yes                          | no                             |
        | SLOWDN | no                      | no                | no                           | yes                            |
        | BASE   | yes                     | no                | no                           | no                             |
        | CISO   | no                      | no                | yes                          | yes                            |
      And table plans:
        | baa  | demand_forecast_mw | last_transfer_mw | base_transfer_mw |
        |      | 100                | -20              | -20              |
        | BASE |                    |                  | -50              |

    @clause:29.34(n)(1) @clause:29.34(n)(1)(A) @clause:29.34(n)(1)(B) @clause:29.34(n)(2)(i)
    @clause:29.34(n)(2)(ii) @clause:29.34(n)(2)
    Scenario: A failure excludes the BAA and holds its transfer, in its own direction
      Then the values are:
        | baa    | direction | test_outcome | excluded | held_transfer_limit |
        | FINE   |           | yes          | no       | blank               |
        | SHORT  | up        | no           | yes      | -20                 |
        | SHORT  | down      | yes          | no       | blank               |
        | SLOWUP | up        | no           | yes      | -20                 |
        | SLOWUP | down      | yes          | no       | blank               |
        | SLOWDN | up        | yes          | no       | blank               |
        | SLOWDN | down      | no           | yes      | -20                 |

    @clause:29.34(n)(1) @until:frp-nodal
    Scenario: Excess supply has no effect
      Then passed is yes for baa=LONG

    @clause:29.34(n)(1)(B) @until:frp-nodal
    Scenario: The base transfer does not ease the limit
      Then held_transfer_limit[up] is -20 MW for baa=BASE

    @until:rse-capacity
    Scenario: The CAISO's own BAA can fail, but bears no effect
      Then the values are:
        | baa  | passed | excluded | held_transfer_limit |
        | CISO | no     | no       | blank               |

    Scenario: A ramping finding that is supplied counts even where there is no plan to test
      Given is_untested is yes
      Then the values are:
        | baa    | test_outcome | passed[up] | passed[down] |
        | SLOWUP | blank        | no         | yes          |

    Scenario: Both effects follow a sufficiency table where there is one
      Given table sufficiency:
        | baa   | passed_up | passed_down |
        |       | yes       | yes         |
        | FINE  | no        | yes         |
        | SHORT | yes       | no          |
      Then the values are:
        | baa   | test_outcome[up] | passed[up] | passed[down] | held_transfer_limit[up] |
        | FINE  | yes              | no         | yes          | -20                     |
        | SHORT | no               | yes        | no           | blank                   |

  Rule: From plans that leave out the CAISO's own BAA
    PACE can supply 100 MW against a forecast of 110, and so fails upward.

    Background:
      Given table plans:
        | baa  | demand_forecast_mw | prior_demand_mw | prior_transfer_mw | uncertainty_up_mw | uncertainty_down_mw | import_capability_mw | export_capability_mw | last_transfer_mw | base_transfer_mw |
        | PACE | 110                | 110             | 0                 | 8                 | 8                   | 0                    | 0                    | 5                | 5                |
      And table area_uncertainty:
        | up_mw | down_mw |
        | 50    | 50      |
      And table plan_resources:
        | resource | baa  | participating | base_mw | bid_min_mw | bid_max_mw | initial_mw | ramp_mw_per_min |
        | P        | PACE | yes           | 90      | 0          | 100        | 90         | 1               |

    Scenario: It is reported as untested, and settles as if it had passed
      Given the members of baa are CISO, PACE
      Then the values are:
        | baa  | direction | test_outcome | ramp_capability | held_transfer_limit | passed | total_plan_uncertainty |
        | CISO |           | blank        | blank           | blank               | yes    | 8                      |
        | PACE | up        | no           | 10              | 5                   | no     | 8                      |

    Scenario: The results are reported for each direction
      Upward, PACE needs 8 MW of ramping and has the 100 - 90 left in its bid, but is short of capacity.
      Downward it needs 6 MW, and ramps 15 x 1 in the quarter hour.

      Given plans.uncertainty_down_mw is 6 MW
      And capacity_margin[up] is -10 MW
      And capacity_margin[down] is 110 MW
      Then output sufficiency_results has:
        | baa  | passed_up | capacity_margin_up_mw | ramp_requirement_up_mw | ramp_capability_up_mw | transfer_limit_up_mw |
        | PACE | no        | -10                   | 8                      | 10                    | 5                    |
      And output sufficiency_results has:
        | baa  | passed_down | capacity_margin_down_mw | ramp_requirement_down_mw | ramp_capability_down_mw | transfer_limit_down_mw |
        | PACE | yes         | 110                     | 6                        | 15                      | blank                  |

    Scenario: An EIM Entity BAA with no plan is an error
      Given the members of baa are NEVP, PACE
      Then computing passed fails with "NEVP"

    Scenario: So is a gap in a plan that the CAISO's BAA does have
      Given table plans:
        | baa  | time  | demand_forecast_mw | uncertainty_up_mw | uncertainty_down_mw |
        | CISO | 10:00 | 100                | 1                 | 1                   |
      And the data runs from 10:00 to 10:30
      Then is_untested is no
      And computing total_plan_uncertainty fails with "CISO"

    @clause:29.34(n)(1)(A) @until:frp-nodal
    Scenario: The computed failure takes the EIM Area's price away
      Given table resources:
        | resource | baa  |
        | C        | CISO |
        | G        | PACE |
      And table rtd_prices:
        | location | frup | frdp |
        | CISO     | 1    | 2    |
        | PACE     | 4    | 8    |
        | EIM_AREA | 16   | 32   |
      Then the values are:
        | resource | rtd_price[up] | rtd_price[down] |
        | C        | 17            | 34              |
        | G        | 4             | 40              |
