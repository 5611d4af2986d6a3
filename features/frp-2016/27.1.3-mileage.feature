@also:frc-eim @clause:27.1.3
Feature: Regulation Mileage

  Background:
    Given edition frp-2016

  Scenario: The system multiplier is a week's Mileage over its capacity, for the same hour
    For 10:00 on 10 July the week is 3 to 9 July, so the 900 MW of the 2nd are left out, as are other hours.
    Upward, that is (6 x 3 + 10) / (6 x 0.1 + 0.2) = 35. No downward capacity was procured. The history lacks the first
    hour of the 2nd and most of the 10th, so the 9th and the 11th have no whole week.

    Given history regulation_history runs from 2017-07-02 01:00 to 2017-07-10 12:00
    And table past_regulation:
      | direction | regulation_hour  | mileage_mw | capacity_mw |
      |           |                  | 3          | 0           |
      | up        |                  | 3          | 0.1         |
      | up        | 2017-07-02 10:00 | 900        | 0.1         |
      | up        | 2017-07-03 10:00 | 10         | 0.2         |
      | up        | 2017-07-09 11:00 | 900        | 0.1         |
    And the data runs from 2017-07-09 23:00 to 2017-07-11 01:00
    Then output system_mileage_multipliers has:
      | direction | time             | whole_week | multiplier |
      | up        | 2017-07-10 10:00 | yes        | 35         |
      | down      | 2017-07-10 10:00 | yes        | blank      |
      | up        | 2017-07-09 23:00 | no         | blank      |
      | up        | 2017-07-11 00:00 | no         | blank      |

  Scenario: A resource without recent Regulation has its last accuracy or, if it is new, the average
    The average is (0.9 + 0.6) / 2 = 0.75. Downward there is nothing to average.

    Given table regulation_accuracy:
      | resource | direction | recent | last  | newly_certified |
      | A        | up        | 0.9    | 0.8   | no              |
      | B        | up        | 0.6    | blank | yes             |
      | IDLE     | up        | blank  | 0.4   | no              |
      | NEW      | up        | blank  | 0.3   | yes             |
      | NEW      | down      | blank  | blank | yes             |
    Then output mileage_accuracy_factors has:
      | regulating_resource | direction | accuracy |
      | A                   | up        | 0.9      |
      | B                   | up        | 0.6      |
      | IDLE                | up        | 0.4      |
      | NEW                 | up        | 0.75     |
    And mileage_accuracy_factor is blank for direction=down

  Scenario: An award lies between the capacity and that times the multiplier
    Each has 10 MW of the 12 that it bid, and a multiplier of 3: from 10 to 30 MW, and 36 MW expected.

    Given table mileage_bids:
      | reserve_market | resource | direction | bid_mw | capacity_mw | multiplier | award_mw |
      | IFM            | UNDER    | up        | 12     | 10          | 3          | 9.9      |
      | IFM            | LEAST    | up        | 12     | 10          | 3          | 10       |
      | IFM            | MOST     | up        | 12     | 10          | 3          | 30       |
      | IFM            | OVER     | up        | 12     | 10          | 3          | 30.1     |
    Then output resource_mileage has:
      | direction | expected_mw | greatest_award_mw |
      | up        | 36          | 30                |
    And check mileage_award_is_in_range fails for regulating_resource=UNDER
    And check mileage_award_is_in_range passes for regulating_resource=LEAST
    And check mileage_award_is_in_range passes for regulating_resource=MOST
    And check mileage_award_is_in_range fails for regulating_resource=OVER

  Scenario: The price is the lowest bid at which supply meets the requirement
    The least awards give 10 + 20 = 30 MW. At $1 supply is 10 x 3 + 20 = 50 MW, and at $4 it is 30 + 20 x 2 = 70 MW.

    Given table mileage_bids:
      | reserve_market | resource | direction | capacity_mw | multiplier | price |
      | FMM            | CHEAP    | up        | 10          | 3          | 1     |
      | FMM            | DEAR     | up        | 20          | 2          | 4     |
      | FMM            | OTHER    | down      | 5           | 2          | 2     |
    And table mileage_requirements:
      | reserve_market | direction | time  | mileage_mw |
      | FMM            | up        | 10:00 | 30         |
      | FMM            | up        | 10:15 | 30.5       |
      | FMM            | up        | 10:30 | 50         |
      | FMM            | up        | 10:45 | 50.5       |
      | FMM            | up        | 11:00 | 70.5       |
    Then output mileage_prices has:
      | direction | time  | requirement_mw | price |
      | up        | 10:00 | 30             | 0     |
      | up        | 10:15 | 30.5           | 1     |
      | up        | 10:30 | 50             | 1     |
      | up        | 10:45 | 50.5           | 4     |
      | up        | 11:00 | 70.5           | blank |
    And mileage_clearing_price is blank for direction=down
