@clause:29.27(b)
Feature: Pricing in a new EIM Entity's first six months

  Background:
    Given edition rse-capacity

  Scenario: The transition lasts six calendar months from the Implementation Date
    Given the day is 2017-07-10
    And table entity_implementations:
      | baa       | implementation_date |
      | TOMORROW  | 2017-07-11          |
      | TODAY     | 2017-07-10          |
      | LAST_DAY  | 2017-01-11          |
      | JUST_OUT  | 2017-01-10          |
      | LAST_YEAR | 2016-07-01          |
      | LONG_AGO  | 2014-11-01          |
    And the members of baa are TOMORROW, TODAY, LAST_DAY, JUST_OUT, LAST_YEAR, LONG_AGO, CISO
    Then the values are:
      | baa       | months_since_implementation | in_transition |
      | TOMORROW  | -1                          | no            |
      | TODAY     | 0                           | yes           |
      | LAST_DAY  | 5                           | yes           |
      | JUST_OUT  | 6                           | no            |
      | LAST_YEAR | 12                          | no            |
      | LONG_AGO  | 32                          | no            |
      | CISO      | blank                       | no            |

  Scenario: Six months from 31 August end with February
    Given table entity_implementations:
      | baa | implementation_date |
      | NEW | 2017-08-31          |
    And the data runs from 2018-02-28 to 2018-03-01
    Then in_transition is yes for trading_day=2018-02-28
    And in_transition is no for trading_day=2018-03-01

  Rule: In the transition

    Background:
      Given these values:
        | baa  | in_transition |
        | NEW  | yes           |
        | NEW2 | yes           |
        | OLD  | no            |

    @clause:29.27(a) @clause:29.27(b)(1)
    Scenario: The bid cap does not price a new entity's own real-time constraints
      Given table constraint_areas:
        | monitored_constraint | baa | other_baa |
        | INSIDE               | NEW | blank     |
        | BOTH_NEW             | NEW | NEW2      |
        | TO_OLD               | NEW | OLD       |
        | ELSEWHERE            | OLD | blank     |
      And the members of monitored_constraint are INSIDE, BOTH_NEW, TO_OLD, ELSEWHERE, UNPLACED
      And constraint_relaxation is 0.5 MW
      And energy_balance_relaxation is 0.5 MW
      Then the values are:
        | monitored_constraint | relaxed_constraint_price[RTM] | relaxed_constraint_price[IFM] |
        | INSIDE               | blank                         | 1000                          |
        | BOTH_NEW             | blank                         | 1000                          |
        | TO_OLD               | 1000                          | 1000                          |
        | ELSEWHERE            | 1000                          | 1000                          |
        | UNPLACED             | 1000                          | 1000                          |
      And energy_shortage_price is blank for baa=NEW
      And energy_shortage_price is $1000/MWh for baa=OLD

    @clause:29.27(b)(2)
    Scenario: Either relaxation brings transition pricing
      A line from OLD to NEW is relaxed at 10:05, one inside NEW at 10:10, and NEW's energy balance at 10:15.
      What RUC relaxes at 10:00 does not count, nor a line with no known place.

      Given table constraint_areas:
        | monitored_constraint | baa | other_baa |
        | BORDER               | OLD | NEW       |
        | INSIDE               | NEW | blank     |
      And the data runs from 10:00 to 10:20
      And constraint_relaxation is 0 MW
      And these values:
        | clearing_process | monitored_constraint | time  | constraint_relaxation |
        | RUC              | INSIDE               | 10:00 | 5                     |
        | RTM              | UNPLACED             | 10:00 | 5                     |
        | RTM              | BORDER               | 10:05 | 0.5                   |
        | RTM              | INSIDE               | 10:10 | 0.5                   |
      And energy_balance_relaxation is 0 MW
      And energy_balance_relaxation is 0.5 MW for baa=NEW, time=10:15
      Then transition_pricing_applies is yes for baa=NEW, time=10:05
      And transition_pricing_applies is yes for baa=NEW, time=10:10
      And transition_pricing_applies is yes for baa=NEW, time=10:15
      And transition_pricing_applies is no for time=10:00
      And transition_pricing_applies is no for baa=NEW2
      And transition_pricing_applies is no for baa=OLD

    @clause:29.27(b)(2)
    Scenario Outline: The ramping parameter is then from $0 to $0.01
      Given energy_balance_relaxation is <short> MW
      And the members of monitored_constraint are LINE
      And ramp_pricing_runs.ramp_parameter is <parameter>/MWh
      Then check transition_ramp_parameter_is_in_range <result> for baa=NEW
      And check transition_ramp_parameter_is_in_range passes for baa=OLD

      Examples:
        | short | parameter | result |
        | 5     | -$0.001   | fails  |
        | 5     | $0        | passes |
        | 5     | $0.01     | passes |
        | 5     | $0.0101   | fails  |
        | 0     | $247      | passes |
