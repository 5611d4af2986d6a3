Feature: The release of Available Balancing Capacity
  SHORT may release 1,000 - 900 - 60 = 40 MW upward, and LONG 1,000 - 900 - 70 = 30 MW downward.
  SELLER is 100 MW short of its own demand, and exports 20 MW besides. COVERED imports more than it lacks.

  Background:
    Given edition rse-capacity
    And table scheduling_run_balances:
      | market | baa     | demand_mw | supply_mw | transfer_mw |
      | RTD    | SHORT   | 1000      | 900       | -60         |
      | RTD    | LONG    | 900       | 1000      | 70          |
      | RTD    | SELLER  | 1000      | 900       | 20          |
      | RTD    | COVERED | 1000      | 900       | -120        |

  @clause:29.34(r)(1) @clause:29.34(r)(3)(A) @clause:29.34(r)(3)(B) @clause:29.34(r)(3)(C) @clause:29.34(r)(4)(C)
  Scenario: Each BAA's capacity goes in its own merit order, and a shortage that is left is priced at the cap
    SHORT takes 30 MW at $25 and 10 MW at $50. LONG backs down the dearer offer's 20 MW, and then 10 MW.
    SELLER releases all its 100 MW, and is still 20 MW short. COVERED is left with 120 - 100 MW too much.

    Given table balancing_offers:
      | market | offer | direction | baa    | available_mw | price |
      | RTD    | A     | up        | SHORT  | 30           | 50    |
      | RTD    | B     | up        | SHORT  | 30           | 25    |
      | RTD    | C     | up        | SHORT  | 30           | 60    |
      | RTD    | D     | up        | SELLER | 150          | 10    |
      | RTD    | E     | down      | LONG   | 20           | 5     |
      | RTD    | F     | down      | LONG   | 20           | 15    |
    Then output balancing_releases has:
      | market | balancing_offer | direction | released_mw |
      | RTD    | A               | up        | 10          |
      | RTD    | B               | up        | 30          |
      | RTD    | C               | up        | 0           |
      | RTD    | D               | up        | 100         |
      | RTD    | E               | down      | 10          |
      | RTD    | F               | down      | 20          |
    And output balancing_results has:
      | market | baa     | direction | limit_mw | unbalanced_mw | price |
      | RTD    | SHORT   | up        | 40       | 0             | blank |
      | RTD    | LONG    | down      | 30       | 0             | blank |
      | RTD    | SELLER  | up        | 100      | 20            | 1000  |
      | RTD    | COVERED | up        | 0        | 0             | blank |
      | RTD    | COVERED | down      | 0        | 20            | blank |

  @clause:29.34(r)(3)(B) @clause:29.34(r)(3)(C)
  Scenario: Read as a net figure, an export adds to the upward limit
    That is 100 + 20 MW. In the same way COVERED's import counts downward: -100 + 120 MW.

    Given reading balancing_release_transfer is net
    Then balancing_release_limit[up] is 120 MW for market=RTD, baa=SELLER
    And balancing_release_limit[down] is 20 MW for market=RTD, baa=COVERED

  @clause:29.34(r)(3)(B) @clause:29.34(r)(3)(C) @clause:29.34(r)(4)(C) @clause:29.27(b)(1)
  Scenario: The CAISO's own release is held to the limit, and decides what is left
    SHORT is left 40 - 39.5 MW short. SELLER is a new EIM Entity, so its 20 MW are not priced at the cap.

    Given in_transition is no
    And in_transition is yes for baa=SELLER
    And table balancing_offers:
      | market | offer | direction | baa      | released_mw |
      | RTD    | A     | up        | SHORT    | 30          |
      | RTD    | B     | up        | SHORT    | 9.5         |
      | RTD    | D     | up        | SELLER   | 100         |
      | RTD    | E     | down      | LONG     | 31          |
      | RTD    | G     | up        | UNLISTED | 1           |
    Then check balancing_release_is_within_limit passes for baa=SELLER
    And check balancing_release_is_within_limit fails for baa=LONG
    And check balancing_release_is_within_limit fails for baa=UNLISTED
    And output balancing_results has:
      | market | baa    | direction | unbalanced_mw | price |
      | RTD    | SHORT  | up        | 0.5           | 1000  |
      | RTD    | SELLER | up        | 20            | blank |
