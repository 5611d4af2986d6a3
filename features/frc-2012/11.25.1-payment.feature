@clause:11.25.1
Feature: Payment for capacity

  Background:
    Given edition frc-2012

  Scenario: Capacity is paid for a quarter of an hour at each interval's price
    SC1 is paid (40 x $10 + 20 x $30 + 8 x $10) / 4 = $270. Half of G3's 12 MW is payable: 6 x $30 / 4 = $45.

    Given table resources:
      | resource | sc  |
      | G1       | SC1 |
      | G2       | SC1 |
      | G3       | SC2 |
    And these values:
      | resource | time  | constraint_awards.capacity_mw | payable_share | derived_price |
      | G1       | 10:00 | 40                            | 100%          | 10            |
      | G1       | 10:15 | 20                            | 100%          | 30            |
      | G2       | 10:00 | 8                             | 100%          | 10            |
      | G3       | 10:15 | 12                            | 50%           | 30            |
    And every other quantity is zero
    Then the statement of constraint_payment is:
      | sc  | charge             | amount |
      | SC1 | constraint_payment | -270   |
      | SC2 | constraint_payment | -45    |

  @until:frc-eim
  Scenario: Payment is limited by the requirement
    Awards of 90 + 30 MW against a requirement of 100 are each paid five sixths. A larger requirement adds nothing.

    Given these values:
      | time  | system_constraint.requirement_mw |
      | 10:00 | 100                              |
      | 10:15 | 150                              |
      | 10:30 | 100                              |
      | 10:45 | 100                              |
    And table constraint_awards:
      | resource | time  | capacity_mw |
      | G1       |       | 90          |
      | G2       |       | 30          |
      |          | 10:30 | 0           |
      |          | 10:45 | 0.25        |
    Then the values are:
      | resource | time  | payable_share | paid_capacity |
      | G1       | 10:00 | 500/6         | 75            |
      | G2       | 10:00 | 500/6         | 25            |
      | G1       | 10:15 | 100%          | 90            |
      | G1       | 10:30 | 0%            | 0             |
      | G1       | 10:45 | 100%          | 0.25          |
