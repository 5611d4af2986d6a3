@clause:29.34(n)
Feature: The effects of failing a sufficiency test

  Background:
    Given edition frc-eim

  Rule: Given the findings of the tests

    Background:
      Given these values:
        | baa   | has_insufficient_supply | lacks_upward_ramping |
        | FINE  | no                      | no                   |
        | SHORT | yes                     | no                   |
        | SLOW  | no                      | yes                  |
        | CISO  | yes                     | no                   |
      And table plans:
        | demand_forecast_mw | last_transfer_mw |
        | 100                | -20              |

    @clause:29.34(n)(1) @clause:29.34(n)(1)(A) @clause:29.34(n)(1)(C) @clause:29.34(n)(2)
    Scenario: Either failure excludes an EIM Entity BAA and holds its imports
      Then the values are:
        | baa   | upward_outcome | is_excluded | held_import_limit |
        | FINE  | yes            | no          | blank             |
        | SHORT | no             | yes         | -20               |
        | SLOW  | no             | yes         | -20               |
        | CISO  | no             | no          | blank             |

    Scenario: Settlement follows a sufficiency table where there is one
      Given sufficiency.passed_up is yes
      And sufficiency.passed_up is no for baa=FINE
      Then is_excluded is yes for baa=FINE
      And is_excluded is no for baa=SHORT

  Rule: From plans that leave out the CAISO's own BAA
    PACE can supply 100 MW against a forecast of 110, and so fails.

    Background:
      Given table plans:
        | baa  | demand_forecast_mw | prior_demand_mw | prior_transfer_mw | uncertainty_up_mw | import_capability_mw |
        | PACE | 110                | 110             | 0                 | 8                 | 0                    |
      And area_uncertainty.up_mw is 50 MW
      And table plan_resources:
        | resource | baa  | participating | base_mw | bid_max_mw | initial_mw | ramp_mw_per_min |
        | P        | PACE | yes           | 90      | 100        | 90         | 1               |

    Scenario: The report gives both capacity margins, and the upward ramping test
      The forecast is 10 MW above the highest supply and 90 above the lowest. Demand is flat, so 8 MW is required.

      Given plan_resources.bid_min_mw is 20 MW
      And plans.last_transfer_mw is 5 MW
      Then output sufficiency_results has:
        | baa  | passed_up | capacity_margin_up_mw | ramp_requirement_up_mw | ramp_capability_up_mw | transfer_limit_up_mw | capacity_margin_down_mw |
        | PACE | no        | -10                   | 8                      | 10                    | 5                    | 90                      |

    Scenario: It is reported as untested
      Given the members of baa are CISO, PACE
      Then the values are:
        | baa  | upward_outcome | upward_ramp_capability | passes_upward_tests | total_planned_requirement |
        | CISO | blank          | blank                  | yes                 | 8                         |
        | PACE | no             | 10                     | no                  | 8                         |

    Scenario: A finding that is supplied for it still counts
      Given the members of baa are CISO, PACE
      And lacks_upward_ramping is yes
      Then passes_upward_tests is no for baa=CISO

    Scenario: An EIM Entity BAA with no plan is an error
      Given the members of baa are NEVP, PACE
      Then computing is_excluded fails with "NEVP"

    Scenario: So is a gap in a plan that the CAISO's BAA does have
      Given table plans:
        | baa  | time  | demand_forecast_mw | uncertainty_up_mw |
        | CISO | 10:00 | 100                | 1                 |
      And the data runs from 10:00 to 10:30
      Then computing total_planned_requirement fails with "CISO"
