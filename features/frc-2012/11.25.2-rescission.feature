@clause:11.25.2
Feature: Rescission for non-performance

  Background:
    Given edition frc-2012

  Scenario: Ancillary services count as delivered unless a row says otherwise
    Given the members of resource are G1, G2
    And table undelivered_reserves:
      | resource | up_mw |
      | G1       | 6     |
    Then undelivered_reserve is 6 MW for resource=G1
    And undelivered_reserve is 0 MW for resource=G2

  Scenario: They all count as delivered if there is no such table
    Given the members of resource are G1
    Then undelivered_reserve is 0 MW

  @until:frc-eim
  Rule: The quantity

    @source:offer:3.3
    Scenario: Each negative tier counts, a positive one offsets nothing, and an intertie has no UIE
      Given table resources:
        | resource | kind      |
        | BOTH     | generator |
        | FIRST    | generator |
        | SECOND   | dynamic   |
        | IMPORT   | import    |
        | EXPORT   | export    |
      And table uie_tiers:
        | resource | tier_1_mwh | tier_2_mwh |
        |          | -3         | -2         |
        | FIRST    | -3         | 9          |
        | SECOND   | 9          | -2         |
      Then the values are:
        | resource | negative_uie |
        | BOTH     | 5            |
        | FIRST    | 3            |
        | SECOND   | 2            |
        | IMPORT   | 0            |
        | EXPORT   | 0            |

    Scenario: Without tiers, deviations net within ten minutes and not beyond
      Given resources.kind is generator
      And table rtd:
        | resource | time  | deviation_mwh |
        | G1       | 10:00 | -5            |
        | G1       | 10:05 | 2             |
        | G1       | 10:10 | 4             |
        | G1       | 10:15 | -1            |
      Then negative_uie is 3 MWh for time=10:00
      And negative_uie is 0 MWh for time=10:10

    Scenario: The hour adds up the lesser of capacity and shortfall in each ten minutes
      Awards of 60 MW and then 30 MW put 10, 7.5 and 5 MWh at stake, as 10:10 straddles the two.
      12 MW of undelivered reserve explains 2 MWh in each, so shortfalls of 6, 20 and 1 MWh become 4, 18 and 0.
      The hour's quantity is 4 + 7.5 + 0.

      Given these values:
        | resource | time  | paid_capacity |
        | G1       | 10:00 | 60            |
        | G1       | 10:15 | 30            |
      And these values:
        | time  | negative_uie |
        | 10:00 | 6            |
        | 10:10 | 20           |
        | 10:20 | 1            |
      And undelivered_reserve is 12 MW
      Then the values are:
        | time  | capacity_at_stake | unexplained_shortfall |
        | 10:00 | 10                | 4                     |
        | 10:10 | 7.5               | 18                    |
        | 10:20 | 5                 | 0                     |
      And undelivered_capacity is 11.5 MWh

    Scenario Outline: MW and MWh compare as energy, or as bare figures
      For ten minutes, 12 MW is 2 MWh and 3 MW is 0.5 MWh, so the lesser of 2 and 9 - 0.5 is 2.
      As bare figures, the lesser of 12 and 9 - 3 is 6. The hour has six such intervals.

      Given reading rescission_units is <option>
      And the data runs from 10:00 to 11:00
      And paid_capacity is 12 MW for resource=G1
      And negative_uie is 9 MWh
      And undelivered_reserve is 3 MW
      Then undelivered_capacity is <quantity> MWh

      Examples:
        | option       | quantity |
        | energy       | 12       |
        | bare_figures | 36       |

  @until:frc-eim
  Rule: The weights

    Background:
      Given payable_share is 100%
      And these values:
        | resource | time  | constraint_awards.capacity_mw |
        | G1       | 10:00 | 30                            |
        | G1       | 10:15 | 10                            |
        | G2       | 10:15 | 30                            |
        | G2       | 10:30 | 30                            |

    Scenario Outline: The text gives no weights for the hourly price
      By G1's capacity, (30 x 10 + 10 x 50) / 40 = $20. By all awards, (30 x 10 + 40 x 50 + 30 x 20) / 100 = $29.
      Equally, (10 + 50 + 20 + 40) / 4 = $30. Each prices 3 MWh.

      Given reading hourly_price_weights is <option>
      And table resources:
        | resource | sc  |
        | G1       | SC1 |
        | G2       | SC2 |
      And these values:
        | time  | derived_price |
        | 10:00 | 10            |
        | 10:15 | 50            |
        | 10:30 | 20            |
        | 10:45 | 40            |
      And undelivered_capacity is 3 MWh for resource=G1
      And every other quantity is zero
      Then hourly_constraint_price is $<price>/MWh for resource=G1
      And the statement of constraint_rescission is:
        | sc  | charge                | amount   |
        | SC1 | constraint_rescission | <amount> |

      Examples:
        | option       | price | amount |
        | own_capacity | 20    | 60     |
        | all_awards   | 29    | 87     |
        | equal        | 30    | 90     |

  @until:frc-eim
  Rule: The price, by the resource's own capacity

    Scenario: An hour with no capacity has no price, and one with very little has
      Given these values:
        | resource | time  | paid_capacity | derived_price |
        | IDLE     | 10:00 | 0             | 10            |
        | SMALL    | 10:00 | 0.1           | 10            |
      Then hourly_constraint_price is $0/MWh for resource=IDLE
      And hourly_constraint_price is $10/MWh for resource=SMALL

    Scenario: A resource that delivers nothing gives back exactly what it was paid
      (60 x $10 + 30 x $50) / 4 = $525.

      Given these values:
        | resource | time  | paid_capacity | derived_price |
        | G1       | 10:00 | 60            | 10            |
        | G1       | 10:15 | 30            | 50            |
      And negative_uie is 100 MWh
      Then the total of capacity_payment is $525
      And rescinded_amount is $525
