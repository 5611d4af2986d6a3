@clause:11.25.3.1
Feature: The overlap of a deviation with ramping

  Background:
    Given edition frp-2016
    And the members of resource are G

  @clause:11.25.3.2
  Scenario Outline: The overlap is the lesser of the deviation and what is held
    The awards are 5 MWh up and 3 MWh down. Movement against a direction takes nothing from its award under
    same_direction. Under net it does, but not below zero.

    Given reading rescission_overlap is <option>
    And these values:
      | rtd_award_mwh[up] | rtd_award_mwh[down] | rtd_movement_mwh | rtd.deviation_mwh |
      | 5                 | 3                   | <movement>       | <deviation>       |
    Then the values are:
      | direction   | ramp_held | award_rescinded | movement_rescinded |
      | <direction> | <held>    | <from award>    | <from movement>    |
    And the total of overlap is <overlap> MWh

    Examples:
      | option         | movement | deviation | direction | held | overlap | from award | from movement |
      | same_direction | 4        | 2         | up        | 9    | 2       | 2          | 0             |
      | same_direction | 4        | 7         | up        | 9    | 7       | 5          | 2             |
      | same_direction | 4        | 20        | up        | 9    | 9       | 5          | 4             |
      | same_direction | -4       | 20        | up        | 5    | 5       | 5          | 0             |
      | same_direction | -4       | -20       | down      | 7    | 7       | 3          | 4             |
      | same_direction | 4        | -20       | down      | 3    | 3       | 3          | 0             |
      | net            | 4        | 20        | up        | 9    | 9       | 5          | 4             |
      | net            | -4       | 20        | up        | 1    | 1       | 1          | 0             |
      | net            | 4        | -20       | down      | 0    | 0       | 0          | 0             |

  Scenario Outline: No more may be rescinded than was held
    Given these values:
      | rtd_award_mwh | directed_movement | award_rescinded | movement_rescinded |
      | 5             | <held>            | <award>         | <movement>         |
    Then check rescission_within_holdings <verdict> for resource=G, direction=up

    Examples:
      | held | award | movement | verdict |
      | 4    | 5     | 4        | passes  |
      | 4    | 2     | 1        | passes  |
      | -4   | 5     | 0        | passes  |
      | 4    | 5.01  | 4        | fails   |
      | 4    | 5     | 4.01     | fails   |
      | -4   | 5     | 0.01     | fails   |
