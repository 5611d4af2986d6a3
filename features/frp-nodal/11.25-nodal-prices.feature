@clause:11.25
Feature: The price is that of a resource's node

  Background:
    Given edition frp-nodal
    And table resources:
      | resource | sc  | baa  | node  |
      | N        | SC1 | CISO | NORTH |
      | S        | SC2 | CISO | SOUTH |
    And table fmm_prices:
      | location | frup | frdp |
      | NORTH    | 1    | 2    |
      | SOUTH    | 4    | 8    |
      | CISO     | 16   | 32   |
      | EIM_AREA | 64   | 128  |
    And table rtd_prices:
      | location | frup | frdp |
      | NORTH    | 10   | 20   |
      | SOUTH    | 40   | 80   |
      | CISO     | 160  | 320  |
      | EIM_AREA | 640  | 1280 |

  @clause:Appendix_A_Flexible_Ramp_Up_Price @clause:Appendix_A_Flexible_Ramp_Down_Price
  Scenario: Two resources of one BAA have different prices, and nothing is added to them
    Then the values are:
      | resource | fmm_price[up] | fmm_price[down] | rtd_price[up] | rtd_price[down] |
      | N        | 1             | 2               | 10            | 20              |
      | S        | 4             | 8               | 40            | 80              |

  Scenario: A node without a price is an error, not zero
    Given table resources:
      | resource | sc  | baa  | node |
      | E        | SC1 | CISO | EAST |
    Then computing rtd_price fails with "location=EAST"

  @clause:11.25.2.1 @clause:11.25.3.1
  Scenario: Awards are paid and rescinded at the node's price, and the award still goes first
    Each holds 1 MWh in the FMM and 3 in RTD, moves 5 MWh, and deviates by 4: all 3 of the award, and 1 of movement.
    N is paid 1 x 1 and 2 x 10, and gives back 3 x 10 and 1 x 10. S has four times those prices.

    Given fmm.up_award_mw is 12 MW
    And table rtd:
      | binding_mw | advisory_mw | up_award_mw | deviation_mwh |
      | 100        | 160         | 36          | 4             |
    And every other quantity is zero
    Then the statement of award_fmm, award_rtd, award_rescission, movement_rescission is:
      | sc  | charge              | direction | amount |
      | SC1 | award_fmm           | up        | -1     |
      | SC1 | award_rtd           | up        | -20    |
      | SC1 | award_rescission    | up        | 30     |
      | SC1 | movement_rescission | up        | 10     |
      | SC2 | award_fmm           | up        | -4     |
      | SC2 | award_rtd           | up        | -80    |
      | SC2 | award_rescission    | up        | 120    |
      | SC2 | movement_rescission | up        | 40     |

  @clause:11.25.2.1
  Scenario: A coordinator is paid for each of its resources at that resource's price
    Each holds 1 MWh in the FMM, so SC1 is paid 1 x 1 + 1 x 4.

    Given resources.sc is SC1 for resource=S
    And fmm.up_award_mw is 12 MW
    And the data runs from 10:00 to 10:05
    And every other quantity is zero
    Then award_fmm[up] is -$5 for sc=SC1

  @clause:11.25.2.2.1(a)
  Scenario: A pool's cost is that of all its nodes
    Each holds 1 MWh in RTD alone, at $10 and $40.

    Given rtd.up_award_mw is 12 MW
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes
    And every other quantity is zero
    Then award_cost[up] is $50 for pool=EIM_AREA
