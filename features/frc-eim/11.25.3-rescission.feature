@clause:11.25.3(a)
Feature: Rescission by the quarter hour

  Background:
    Given edition frc-eim
    And table resources:
      | resource | sc  | kind      |
      | G1       | SC1 | generator |

  @clause:11.25.3(a)(1) @clause:11.25.3(a)(2) @clause:11.25.3(a)(2)(i) @clause:11.25.3(a)(2)(ii) @clause:11.25.3(b)
  Scenario: Each five minutes stands alone, and each quarter hour has its own price
    60 MW puts 5 MWh at stake in each interval, and 12 MW of undelivered reserve explains 1 MWh.
    The first quarter hour loses 2 + 5 + 0 MWh at $10, and the second 0 + 0 + 3 MWh at $50.

    Given paid_capacity is 60 MW
    And undelivered_reserves.up_mw is 12 MW
    And table rtd:
      | time  | deviation_mwh |
      | 10:00 | -3            |
      | 10:05 | -20           |
      | 10:10 | 9             |
      | 10:15 | -0.5          |
      | 10:20 | 0             |
      | 10:25 | -4            |
    And these values:
      | time  | derived_price |
      | 10:00 | 10            |
      | 10:15 | 50            |
    Then the values are:
      | time  | undelivered_capacity | rescinded_amount |
      | 10:00 | 7                    | 70               |
      | 10:15 | 3                    | 150              |
    And the statement of constraint_rescission is:
      | sc  | charge                | amount |
      | SC1 | constraint_rescission | 220    |

  @clause:11.25.3(a)(2)(i)
  Scenario Outline: An intertie's Operational Adjustment is not UIE
    Given resources.kind is <kind>
    And rtd.deviation_mwh is -9 MWh
    Then negative_uie is <uie> MWh

    Examples:
      | kind    | uie |
      | dynamic | 9   |
      | import  | 0   |
      | export  | 0   |

  Scenario Outline: MW and MWh compare as energy, or as bare figures
    For five minutes, 12 MW is 1 MWh and 3 MW is 0.25 MWh, so the lesser of 1 and 9 - 0.25 is 1.
    As bare figures, the lesser of 12 and 9 - 3 is 6. The quarter hour has three such intervals.

    Given reading rescission_units is <option>
    And the data runs from 10:00 to 10:15
    And paid_capacity is 12 MW
    And rtd.deviation_mwh is -9 MWh
    And undelivered_reserve is 3 MW
    Then undelivered_capacity is <quantity> MWh

    Examples:
      | option       | quantity |
      | energy       | 3        |
      | bare_figures | 18       |
