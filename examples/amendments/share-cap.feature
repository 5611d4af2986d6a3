@clause:11.25.2.2.1(b)(4)
Feature: No coordinator bears over 40% of a pool's month

  Background:
    Given edition frp-2016
    And amendment share-cap.tariff
    And the day is 2017-08-10
    And every other quantity is zero

  Scenario: The excess is shared again until nobody is over
    A is held at $400 of the $1,000. The other $600 by 35 : 10 : 5 would give B $420, so B is held too.
    C and D share the last $200 by 10 : 5. D's credit in another pool is left alone.

    Given these values:
      | sc | pool     | direction | monthly_share[supply, peak] |
      | A  | EIM_AREA | up        | 500                         |
      | B  | EIM_AREA | up        | 350                         |
      | C  | EIM_AREA | up        | 100                         |
      | D  | EIM_AREA | up        | 50                          |
      | D  | CISO     | up        | -10                         |
    Then the statement of monthly_allocation is:
      | sc | charge             | direction | amount |
      | A  | monthly_allocation | up        | 400    |
      | B  | monthly_allocation | up        | 400    |
      | C  | monthly_allocation | up        | 133.33 |
      | D  | monthly_allocation | up        | 56.67  |
    And check cap_holds passes

  Scenario: Two coordinators cannot both stay under 40%
    The pool's cost is still recovered, and the check says why the cap is not kept.

    Given these values:
      | sc | pool     | direction | monthly_share[supply, peak] |
      | A  | EIM_AREA | up        | 900                         |
      | B  | EIM_AREA | up        | 100                         |
    Then monthly_allocation[up] is $500
    And check cap_holds fails for direction=up
