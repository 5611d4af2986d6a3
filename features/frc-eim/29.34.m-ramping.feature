@clause:29.34(m)
Feature: The upward ramping test

  Background:
    Given edition frc-eim

  Rule: The requirement
    The BAAs require 120 + 60 + 20 = 200 MW apart and 150 together. A benefit of 50 MW is shared 30, 15 and 5,
    but PACE can import only 9. The CAISO and PACE are transferring out, and PACW in.

    Background:
      Given table plans:
        | baa  | demand_forecast_mw | uncertainty_up_mw | import_capability_mw | prior_transfer_mw |
        | CISO | 1000               | 120               | 100                  | 7                 |
        | PACE | 500                | 60                | 9                    | 11                |
        | PACW | 200                | 20                | 100                  | -18               |
      And area_uncertainty.up_mw is 150 MW

    @clause:29.34(m)(1) @clause:29.34(m)(4)(B) @clause:29.34(m)(4)(C) @clause:29.34(m)(4)(D)
    Scenario: It falls by the share of the benefit, and by a transfer out
      Then the values are:
        | baa  | upward_diversity_share | outgoing_transfer_credit | adjusted_requirement |
        | CISO | 30                     | 7                        | 83                   |
        | PACE | 9                      | 11                       | 40                   |
        | PACW | 5                      | 0                        | 15                   |

    @clause:29.34(m)(4)(A)(ii)
    Scenario: On the other reading, the CAISO's own is not adjusted
      Given reading caiso_adjustments is withheld
      Then adjusted_requirement is 120 MW for baa=CISO
      And adjusted_requirement is 40 MW for baa=PACE

    @clause:29.34(m)(4)(E)(i)
    Scenario: On the other reading, the upward intertie adder counts in this test too
      Given reading incremental_requirement_test is both
      And intertie_adder[up] is 6 MW
      And intertie_adder[down] is 2 MW
      Then adjusted_requirement is 46 MW for baa=PACE

    @clause:29.34(m)(4)(B)
    Scenario: The benefit is never negative
      Given area_uncertainty.up_mw is 210 MW
      Then upward_diversity_benefit is 0 MW

    @clause:29.34(m)(4)(B)
    Scenario Outline: With no requirement there is no share, and with very little there is
      Given plans.uncertainty_up_mw is <each> MW
      And area_uncertainty.up_mw is 0 MW
      Then upward_diversity_share is <each> MW

      Examples:
        | each |
        | 0    |
        | 0.1  |

  Rule: The test

    @clause:29.34(m)(4)(A) @clause:29.34(m)(4)(A)(i)
    Scenario: It is cumulative, and equality passes
      G1 rises 1 MW a minute and has 40 MW of room. G2 rises 0.2 MW a minute. OVER starts above its bids, and
      FIXED has none. Capability is 15 + 3, 30 + 6, 40 + 9 and 40 + 12 MW. The requirement is the rise in demand
      from 100 MW, plus 10.

      Given table plan_resources:
        | resource | baa  | participating | initial_mw | bid_max_mw | ramp_mw_per_min |
        | G1       | PACE | yes           | 60         | 100        | 1               |
        | G2       | PACE | yes           | 10         | 100        | 0.2             |
        | OVER     | PACE | yes           | 60         | 50         | 1               |
        | FIXED    | PACE | no            | 0          | 100        | 1               |
      And table plans:
        | time  | demand_forecast_mw | prior_demand_mw |
        | 10:00 | 95                 | 100             |
        | 10:15 | 126                | 100             |
        | 10:30 | 139.1              | 100             |
        | 10:45 | 130                | 100             |
      And adjusted_requirement is 10 MW
      Then the values are:
        | time  | upward_ramp_requirement | upward_ramp_capability | lacks_upward_ramping |
        | 10:00 | 5                       | 18                     | no                   |
        | 10:15 | 36                      | 36                     | no                   |
        | 10:30 | 49.1                    | 49                     | yes                  |
        | 10:45 | 40                      | 52                     | no                   |
