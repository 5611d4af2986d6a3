Feature: Dues

  Scenario: The rebate starts with the eleventh night
    Ten nights cost $120. Eleven cost $132, and 5% of that is $6.60.

    Given edition harbour
    And table stays:
      | stay  | nights |
      | Short | 10     |
      | Long  | 11     |
    Then the values are:
      | stay  | dues | rebate |
      | Short | 120  | 0      |
      | Long  | 132  | 6.60   |
