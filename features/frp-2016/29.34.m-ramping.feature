@clause:29.34(m)
Feature: The flexible ramping test

  Background:
    Given edition frp-2016

  Rule: The requirement
    Upward, the BAAs need 60 + 40 MW and the area 70: a benefit of 30, shared as 18 and 12.
    Downward they need 10 + 30 and the area 32: a benefit of 8, shared as 2 and 6.

    Background:
      Given table plans:
        | baa  | demand_forecast_mw | prior_demand_mw | prior_transfer_mw | uncertainty_up_mw | uncertainty_down_mw | import_capability_mw | export_capability_mw |
        | CISO | 1050               | 1000            | 9                 | 60                | 10                  | 20                   | 100                  |
        | PACE | 475                | 500             | -3                | 40                | 30                  | 5                    | 4                    |
      And table area_uncertainty:
        | up_mw | down_mw |
        | 70    | 32      |

    @clause:29.34(m)(2) @clause:29.34(m)(3) @clause:29.34(m)(3)(A) @clause:29.34(m)(3)(B)
    @clause:29.34(m)(4) @clause:29.34(m)(5)
    Scenario: Capability limits the share of the benefit, and the credit comes on top
      CISO up: 50 + 60 - 18 - 9. Down: -50 + 10 - 2, for there is no floor.
      PACE up: -25 + 40 - 5, its import capability. Down: 25 + 30 - 4 - 3.

      Then the values are:
        | baa  | direction | diversity_benefit | diversity_share | sufficiency_credit | ramp_requirement |
        | CISO | up        | 30                | 18              | 9                  | 83               |
        | CISO | down      | 8                 | 2               | 0                  | -42              |
        | PACE | up        | 30                | 12              | 0                  | 10               |
        | PACE | down      | 8                 | 6               | 3                  | 48               |

    @source:manual:11.3.2
    Scenario: In the manual, capability limits benefit and credit together
      CISO up: 50 + 60 - 20, not 18 + 9. PACE down: 25 + 30 - 4, not 6 + 3.

      Given reading transfer_cap_scope is manual
      Then the values are:
        | baa  | ramp_requirement[up] | ramp_requirement[down] |
        | CISO | 90                   | -42                    |
        | PACE | 10                   | 51                     |

    @clause:29.34(m)(1)(B) @clause:29.34(m)(6)(i)
    Scenario: On one reading, the intertie adders raise it too
      CISO: 83 + 12 and -42 + 7. PACE: 10 + 12 and 48 + 7.

      Given reading intertie_adder_scope is both_tests
      And intertie_adder[up] is 12 MW
      And intertie_adder[down] is 7 MW
      Then the values are:
        | baa  | ramp_requirement[up] | ramp_requirement[down] |
        | CISO | 95                   | -35                    |
        | PACE | 22                   | 55                     |

    @clause:29.34(m)(1)(B) @clause:29.34(m)(6)(i)
    Scenario: On another, they raise the CAISO's alone
      Given reading intertie_adder_scope is caiso_ramping
      And intertie_adder[up] is 12 MW
      And intertie_adder[down] is 7 MW
      Then the values are:
        | baa  | ramp_requirement[up] | ramp_requirement[down] |
        | CISO | 95                   | -35                    |
        | PACE | 10                   | 48                     |

    @clause:29.34(m)(2)
    Scenario: The benefit is never negative
      Given area_uncertainty.up_mw is 101 MW
      Then diversity_benefit[up] is 0 MW

    Scenario: With no uncertainty there is nothing to share, and with a little there is
      Downward, CISO alone has 0.5 MW, and the area none.

      Given table plans:
        | baa  | uncertainty_up_mw | uncertainty_down_mw |
        | CISO | 0                 | 0.5                 |
        | PACE | 0                 | 0                   |
      And table area_uncertainty:
        | up_mw | down_mw |
        | 0     | 0       |
      Then diversity_share[up] is 0 MW
      And diversity_share[down] is 0.5 MW for baa=CISO

  Rule: The capability

    @source:proposal:8
    Scenario: Ramping adds up over the hour, as far as each bid range goes
      G1 moves 2 MW a minute, with 100 MW of room above and 40 below. HIGH starts above its range, so it
      can only come down, by 55 MW at most. LOW starts below its own, and can rise 25. FIXED does not bid.
      Downward, PACE has 30 + 15, 40 + 30, 40 + 45 and 40 + 55.

      Given table plan_resources:
        | resource | baa  | participating | bid_min_mw | bid_max_mw | initial_mw | ramp_mw_per_min |
        | G1       | PACE | yes           | 60         | 200        | 100        | 2               |
        | HIGH     | PACE | yes           | 5          | 50         | 60         | 1               |
        | FIXED    | PACE | no            | 0          | 900        | 400        | 9               |
        | LOW      | NEVP | yes           | 10         | 25         | 0          | 1               |
      And is_untested is no
      And the data runs from 10:00 to 11:15
      Then the values are:
        | baa  | time  | ramp_duration | ramp_capability[up] | ramp_capability[down] |
        | PACE | 10:00 | 15            | 30                  | 45                    |
        | PACE | 10:15 | 30            | 60                  | 70                    |
        | PACE | 10:30 | 45            | 90                  | 85                    |
        | PACE | 10:45 | 60            | 100                 | 95                    |
        | PACE | 11:00 | 15            | 30                  | 45                    |
        | NEVP | 10:15 | 30            | 25                  | 0                     |

  @clause:29.34(m)(1)(A) @clause:29.34(m)(1)(B)
  Rule: The comparison

    Scenario: Equality passes, and the tariff forgives nothing
      Given these values:
        | baa  | ramp_requirement | ramp_capability | plan_uncertainty |
        | CISO | 100.01           | 100             | 500              |
        | PACE | 100              | 100             | 500              |
        | NEVP | 99               | 100             | 500              |
      Then the values are:
        | baa  | ramp_tolerance | has_insufficient_ramping |
        | CISO | 0              | yes                      |
        | PACE | 0              | no                       |
        | NEVP | 0              | no                       |

    @source:manual:11.3.2
    Scenario: The manual forgives the greater of 1% of the uncertainty and 1 MW
      Given ramp_tolerance_share is 1%
      And ramp_tolerance_floor is 1 MW
      And these values:
        | baa | ramp_requirement | ramp_capability | plan_uncertainty |
        | A   | 105              | 100             | 500              |
        | B   | 105.1            | 100             | 500              |
        | C   | 101              | 100             | 20               |
        | D   | 101.1            | 100             | 20               |
      Then the values are:
        | baa | ramp_tolerance | has_insufficient_ramping |
        | A   | 5              | no                       |
        | B   | 5              | yes                      |
        | C   | 1              | no                       |
        | D   | 1              | yes                      |
