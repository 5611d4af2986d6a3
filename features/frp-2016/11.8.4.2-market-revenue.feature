@clause:11.8.4.2.1(d) @clause:11.8.4.2.2(d)
Feature: What counts as market revenue in Bid Cost Recovery

  Background:
    Given edition frp-2016
    And the members of resource are G
    And cost_recovery.eligible is yes
    And cost_recovery.economic_bid is no
    And every other quantity is zero

  @clause:11.8.4.2.1(d)(1) @clause:11.8.4.2.2(d)(1)
  Scenario Outline: Both markets and both directions count, with or without rescission
    Awards earn 100 + 20 + 3 + 1 = $124, and movement 400 + 50 - 7 - 2 = $441. Rescission is 10 + 30 = $40.

    Given reading rescission_in_revenue is <option>
    And cost_recovery.eligible is <eligible>
    And these values:
      | direction | fmm_award_payment | rtd_award_payment | award_rescission_amount |
      | up        | 100               | 20                | 10                      |
      | down      | 3                 | 1                 | 0                       |
    And these values:
      | direction | fmm_movement_payment | rtd_movement_payment | movement_rescission_amount |
      | up        | 400                  | 50                   | 30                         |
      | down      | -7                   | -2                   | 0                          |
    Then ramping_market_revenue is $<revenue>
    And the total of net_award_payment, net_movement_payment is $525

    Examples:
      | option      | eligible | revenue |
      | deducted    | yes      | 525     |
      | disregarded | yes      | 565     |
      | deducted    | no       | 0       |

  @clause:11.8.4.2.1(d)(2) @clause:11.8.4.2.2(d)(2) @source:appendix:table-11
  Scenario: A change of Self-Schedule takes out the movement around it, and leaves the awards
    Every interval earns $1 for awards and $10 for movement. The schedule changes at 11:00, so movement is
    left out from 10:30 until 11:15.

    Given table cost_recovery:
      | hour  | self_schedule_mw |
      | 10:00 | 100              |
      | 11:00 | 150              |
    And award_market_revenue is $1
    And movement_market_revenue is $10
    Then the values are:
      | time  | ramping_market_revenue |
      | 10:00 | 11                     |
      | 10:25 | 11                     |
      | 10:30 | 1                      |
      | 10:55 | 1                      |
      | 11:00 | 1                      |
      | 11:10 | 1                      |
      | 11:15 | 11                     |
      | 11:55 | 11                     |
    And schedule_ramp_lead is 30 minutes

  @clause:11.8.4.2.1(d)(3) @clause:11.8.4.2.2(d)(3)
  Scenario Outline: A change of base schedule does so only without an Economic Bid
    Given table cost_recovery:
      | hour  | self_schedule_mw | base_schedule_mw | economic_bid |
      | 10:00 | 20               | 100              | <bid before> |
      | 11:00 | 20               | <base>           | <bid after>  |
    Then the values are:
      | time  | in_schedule_ramp |
      | 10:55 | <left out>       |
      | 11:00 | <left out>       |

    Examples:
      | base | bid before | bid after | left out |
      | 80   | no         | no        | yes      |
      | 100  | no         | no        | no       |
      | 80   | yes        | no        | no       |
      | 80   | no         | yes       | no       |
