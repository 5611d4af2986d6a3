@clause:Technical_appendix_7.2
Feature: Rescission of load

  Background:
    Given edition proposal-2015

  Scenario Outline: Only the overlap of movement and deviation in one direction is rescinded
    Given the members of baa are CISO
    And load_forecasted_movement_mwh is <movement> MWh
    And baa_load_deviation is <deviation> MWh
    Then load_overlap[up] is <up> MWh
    And load_overlap[down] is <down> MWh

    Examples:
      | movement | deviation | up | down |
      | 5        | 8         | 5  | 0    |
      | -5       | -8        | 0  | 5    |
      | 5        | -3        | 0  | 0    |
      | -5       | 3         | 0  | 0    |

  Scenario Outline: Loads bear it by metered demand, and only resources that were charged are repaid
    The loads' UIE nets to 7 - 3 = 4 MWh, at 2 + 8 = $10/MWh, and is shared 30:10. UP was paid, so it gets nothing.
    If FAR did not move down either, nobody can be repaid.

    Given table resources:
      | resource | sc  | baa  |
      | UP       | SC3 | CISO |
      | FAR      | SC4 | PACE |
    And table loads:
      | load | sc  | baa  |
      | L1   | SC1 | CISO |
      | L2   | SC2 | CISO |
    And table load_meters:
      | load | metered_mwh | uie_mwh |
      | L1   | 30          | 7       |
      | L2   | 10          | -3      |
    And load_forecasted_movement_mwh is 9 MWh
    And these values:
      | resource | rtd_movement_mwh |
      | UP       | 6                |
      | FAR      | <moved>          |
    And these values:
      | tier     | rtd_tier_price |
      | own_baa  | 2              |
      | eim_area | 8              |
    Then the values are:
      | sc  | load_rescission[up] | load_rescission_credit[up] |
      | SC1 | <SC1>               | 0                          |
      | SC2 | <SC2>               | 0                          |
      | SC3 | 0                   | 0                          |
      | SC4 | 0                   | <SC4>                      |

    Examples:
      | moved | SC1 | SC2 | SC4 |
      | -0.5  | 30  | 10  | -40 |
      | 0     | 0   | 0   | 0   |

  Scenario: A coordinator that holds only its own data is repaid out of the market's total
    Its resource was charged for 3 of 12 MWh, so it gets a quarter of $40.

    Given table resources:
      | resource | sc  | baa  |
      | G1       | SC1 | CISO |
    And load_rescission_amount is $40
    And charged_movement is 3 MWh
    And total_charged_movement is 12 MWh
    Then load_rescission_credit is -$10

  Scenario Outline: It is revenue neutral
    Given these values:
      | sc  | load_rescission | load_rescission_credit |
      | SC1 | 40              | 0                      |
      | SC2 | 0               | <credit>               |
    Then check load_rescission_neutrality <verdict>

    Examples:
      | credit    | verdict |
      | -$40      | passes  |
      | -$40.0001 | fails   |
      | -$39.99   | fails   |
