@clause:11.25.1
Feature: The Derived Price

  Background:
    Given edition frc-2012

  @source:offer:3.2
  Scenario: The greatest of zero, the spinning reserve price and the net shadow price, up to the cap
    Given these values:
      | resource | spinning_reserve_price | net_shadow_price |
      | SHADOW   | 5                      | 30               |
      | SPIN     | 12                     | 7                |
      | FLOOR    | -2                     | -9               |
      | UNDER    | 0                      | 799.99           |
      | OVER     | 0                      | 800.01           |
      | SCARCE   | 1000                   | 0                |
    Then the values are:
      | resource | derived_price |
      | SHADOW   | 30            |
      | SPIN     | 12            |
      | FLOOR    | 0             |
      | UNDER    | 799.99        |
      | OVER     | 800           |
      | SCARCE   | 800           |

  Scenario: Three quarters of the mean energy cost comes off, unless that mean is negative
    (20 + 30 + 70) / 3 = $40, of which 75% is $30. The floor applies to the mean and not to each five minutes:
    (-30 + 30 + 12) / 3 = $4 gives $3, and (-90 + 10 + 20) / 3 = -$20 gives nothing.

    Given table energy_costs:
      | time  | smec |
      | 10:00 | 20   |
      | 10:05 | 30   |
      | 10:10 | 70   |
      | 10:15 | -30  |
      | 10:20 | 30   |
      | 10:25 | 12   |
      | 10:30 | -90  |
      | 10:35 | 10   |
      | 10:40 | 20   |
    Then the values are:
      | time  | mean_energy_cost | energy_cost_deduction |
      | 10:00 | 40               | 30                    |
      | 10:15 | 4                | 3                     |
      | 10:30 | -20              | 0                     |

  @until:frc-eim
  Scenario Outline: From the market's prices
    An energy cost of $40 takes $30 off. A constraint that does not bind still pays the spinning reserve price.

    Given the members of resource are G1
    And system_constraint.shadow_price is $<shadow>/MWh
    And spin_prices.asmp is $4/MWh
    And energy_costs.smec is $40/MWh
    Then derived_price is $<price>/MWh

    Examples:
      | shadow | price |
      | 100    | 70    |
      | 32     | 4     |
      | 0      | 4     |
