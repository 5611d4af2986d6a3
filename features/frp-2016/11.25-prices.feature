@clause:11.25 @until:frp-nodal
Feature: The price that applies to a resource
  It is its BAA's price plus the EIM Area's, unless its BAA failed in that direction and quarter hour.

  Background:
    Given edition frp-2016
    And table resources:
      | resource | baa  |
      | C        | CISO |
      | P        | PACE |
    And table fmm_prices:
      | location | frup | frdp |
      | CISO     | 1    | 2    |
      | PACE     | 4    | 8    |
      | EIM_AREA | 16   | 32   |
    And table rtd_prices:
      | location | frup | frdp |
      | CISO     | 100  | 200  |
      | PACE     | 400  | 800  |
      | EIM_AREA | 1600 | 3200 |
    And sufficiency.passed_up is yes
    And sufficiency.passed_down is yes

  @clause:Appendix_A_Flexible_Ramp_Up_Price @clause:Appendix_A_Flexible_Ramp_Down_Price
  Scenario: Both levels add up
    Then the values are:
      | resource | fmm_price[up] | fmm_price[down] | rtd_price[up] | rtd_price[down] |
      | C        | 17            | 34              | 1700          | 3400            |
      | P        | 20            | 40              | 2000          | 4000            |

  @clause:29.34(n)(1)(A)
  Scenario: A BAA that fails has only its own price
    Given table sufficiency:
      | baa  | time  | passed_up | passed_down |
      | PACE | 10:00 | no        | yes         |
      | PACE | 10:15 | yes       | no          |
    Then the values are:
      | resource | fmm_interval | fmm_price[up] | fmm_price[down] | rtd_price[up] | rtd_price[down] |
      | P        | 10:00        | 4             | 40              | 400           | 4000            |
      | P        | 10:15        | 20            | 8               | 2000          | 800             |
      | C        |              | 17            | 34              | 1700          | 3400            |

  @clause:29.34(n)(1)(A) @until:rse-capacity
  Scenario: The CAISO's own BAA is never excluded
    Given sufficiency.passed_up is no
    Then the values are:
      | baa  | excluded[up] |
      | CISO | no           |
      | PACE | yes          |
    And rtd_price[up] is $1,700/MWh for resource=C

  Scenario: A missing price is an error, not zero
    Given table resources:
      | resource | baa  |
      | N        | NEVP |
    Then computing rtd_price fails with "location=NEVP"

  @clause:11.25.2.2.1(a)(1)
  Scenario: Award cost goes to the pool whose price paid it
    C holds 2 MWh in the FMM and 5 in RTD, of which 1 is rescinded: 2 at FMM prices and 2 at RTD prices.
    P holds 3 and 10: 3 at FMM prices and 7 at RTD prices. CISO: 2 x 1 + 2 x 100. PACE: 3 x 4 + 7 x 400.
    EIM Area: 5 x 16 + 9 x 1,600.

    Given these values:
      | resource | fmm_award_mwh[up] | rtd_award_mwh[up] | award_rescinded[up] |
      | C        | 2                 | 5                 | 1                   |
      | P        | 3                 | 10                | 0                   |
    And every other quantity is zero
    Then the values are:
      | pool     | daily_cost[up] | daily_cost[down] |
      | CISO     | 202            | 0                |
      | PACE     | 2,812          | 0                |
      | EIM_AREA | 14,480         | 0                |

  @clause:11.25.2.2.1(a)(1)
  Scenario: The awards in a BAA add up
    C and D hold 2 + 4 MWh in the FMM, and 3 + 5 more in RTD. At CISO's own prices that is 6 x 1 + 8 x 100.

    Given table resources:
      | resource | baa  |
      | D        | CISO |
    And these values:
      | resource | fmm_award_mwh[up] | rtd_award_mwh[up] |
      | C        | 2                 | 5                 |
      | D        | 4                 | 9                 |
    And every other quantity is zero
    Then daily_cost[up] is $806 for pool=CISO
