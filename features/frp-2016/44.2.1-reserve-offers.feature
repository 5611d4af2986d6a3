@clause:44.2.1
Feature: What a run may hold as Ancillary Services

  Background:
    Given edition frp-2016

  @clause:34.13.2
  Scenario: A bid counts within the horizon, unless the resource is non-compliant
    Given these values:
      | step | in_horizon |
      | 1    | yes        |
      | 2    | no         |
    And these values:
      | resource | held_at_actual_output |
      | G        | no                    |
      | STRAY    | yes                   |
    And table reserve_bids:
      | ancillary_service | capacity_mw | price |
      | spinning_reserve  | 0.5         | 3     |
    And reserve_requirements.requirement_mw is 9 MW for baa=CISO
    Then the values are:
      | resource | step | direction | offered_reserve | offers_reserve |
      | G        | 1    | up        | 0.5             | yes            |
      | G        | 1    | down      | 0               | no             |
      | G        | 2    |           | 0               | no             |
      | STRAY    |      |           | 0               | no             |
    And reserve_bid_price[regulation_up] is $0/MWh
    And reserve_requirement is 0 MW for step=2

  Scenario: RTD buys only in a quarter hour for which it is not told what the FMM bought
    Given the data runs from 10:00 to 10:30
    And table reserve_purchases:
      | resource | ancillary_service | time  | award_mw |
      | G        | spinning_reserve  | 10:00 | 0        |
    Then the values are:
      | time  | buys_reserves[FMM] | buys_reserves[RTD] |
      | 10:00 | yes                | no                 |
      | 10:15 | yes                | yes                |

  Scenario: Reserves may reach a resource's limits, less what is spoken for, whatever its energy bid
    Each runs from 10 to 100 MW, with 5 spoken for each way. The sun's forecast is 60, and the wind's 130. HIGH and
    LOW are scheduled beyond their limits, which leaves them no room and is no error.

    Given the members of step are 1
    And table operating_limits:
      | min_mw | max_mw |
      | 10     | 100    |
    And reserved_capacity is 5 MW
    And these values:
      | resource | output_floor | output_ceiling | variable_forecast |
      | FIXED    | 40           | 40             | blank             |
      | SUN      | 15           | 30             | 60                |
      | WIND     | 15           | 30             | 130               |
      | HIGH     | 120          | 120            | blank             |
      | LOW      | 0            | 0              | blank             |
    Then the values are:
      | resource | reserve_limit[up] | reserve_limit[down] |
      | FIXED    | 95                | 15                  |
      | SUN      | 55                | 15                  |
      | WIND     | 95                | 15                  |
      | HIGH     | 120               | 15                  |
      | LOW      | 95                | 0                   |
