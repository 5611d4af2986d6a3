@clause:29.34(l)(4)(B)
Feature: Intertie adders from schedule history
  In June, PACE's net imports changed by -40, 0 and +60 MW on 200 MW of tags: -20%, 0% and +30%.
  Of three values, the 2.5th percentile is 5% of the way from the first to the second: -19%, or -38 MW.
  The 97.5th is 95% of the way from the second to the third: 28.5%, or 57 MW.

  Background:
    Given edition frp-2016

  @clause:29.34(m)(6)(ii)
  Rule: With a history

    Background:
      Given table intertie_history:
        | baa  | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
        | PACE | 2017-06-01 00:00 | 150            | 50             | 120            | 60             |
        | PACE | 2017-06-15 12:00 | 150            | 50             | 150            | 50             |
        | PACE | 2017-06-30 23:00 | 150            | 50             | 190            | 30             |

    @clause:29.34(l)(4)(A) @clause:29.34(m)(6)(i)
    Scenario: The percentages apply to what is tagged for the hour
      19% and 28.5% of 300 + 100 MW.

      Given table intertie_schedules:
        | baa  | imports_mw | exports_mw |
        | PACE | 300        | 100        |
      Then the values are:
        | direction | relative_change_percentile | intertie_adder |
        | up        | -19%                       | 76             |
        | down      | 28.5%                      | 114            |

    Scenario: With no schedule for the hour, the percentiles are taken in MW
      Then intertie_adder[up] is 38 MW
      And intertie_adder[down] is 57 MW

    Scenario: An hour that the schedules leave out is taken in MW too
      Given table intertie_schedules:
        | baa  | hour  | imports_mw | exports_mw |
        | PACE | 10:00 | 100        | 0          |
      And the data runs from 10:00 to 12:00
      Then intertie_adder[up] is 19 MW for hour=10:00
      And intertie_adder[up] is 38 MW for hour=11:00

    Scenario: Only the calendar month before counts, to the last day of the month
      Given table intertie_history:
        | baa  | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
        | PACE | 2016-06-15 12:00 | 900            | 0              | 0              | 0              |
        | PACE | 2017-05-31 23:00 | 900            | 0              | 0              | 0              |
        | PACE | 2017-07-01 00:00 | 900            | 0              | 0              | 0              |
      And the day is 2017-07-31
      Then intertie_adder[up] is 38 MW
      And relative_change_percentile[up] is -19%

    Scenario: An hour with nothing tagged has no percentage
      Given table intertie_history:
        | baa  | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
        | PACE | 2017-06-20 12:00 | 0              | 0              | 10             | 0              |
        | NEVP | 2017-06-20 12:00 | 0.5            | 0              | 1              | 0              |
      Then relative_change_percentile[up] is -19% for baa=PACE
      And relative_change_percentile[up] is 100% for baa=NEVP

    Scenario: A change that only ever helps a direction adds nothing to it, and no history adds nothing
      Given table intertie_history:
        | baa  | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
        | NEVP | 2017-06-15 12:00 | 100            | 0              | 110            | 0              |
        | AZPS | 2017-06-15 12:00 | 100            | 0              | 95             | 0              |
        | PSEI | 2017-05-15 12:00 | 100            | 0              | 50             | 0              |
      Then the values are:
        | baa  | intertie_adder[up] | intertie_adder[down] |
        | NEVP | 0                  | 10                   |
        | AZPS | 5                  | 0                    |
        | PSEI | 0                  | 0                    |

  Rule: At the edges

    Scenario: January looks back to December
      Given table intertie_history:
        | baa  | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
        | PACE | 2016-11-30 23:00 | 100            | 0              | 0              | 0              |
        | PACE | 2016-12-01 00:00 | 100            | 0              | 92             | 0              |
      And the day is 2017-01-31
      Then intertie_adder[up] is 8 MW

    Scenario: A BAA that only exports has a percentage too
      Exports rose from 200 MW to 230, so net imports fell by 30 / 200.

      Given table intertie_history:
        | baa  | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
        | PACE | 2017-06-15 12:00 | 0              | 200            | 0              | 230            |
      Then relative_change is -15%

    Scenario: With no history at all, the adders are zero
      Given the members of baa are PACE
      Then expected_intertie_change is 0 MW
      And intertie_adder is 0 MW

  @also:frc-eim @source:manual:11.3.2
  Rule: As the later manual has it

    Scenario Outline: The lesser of a share of the net schedule and the change in MW
      Net imports of 100 MW changed by -40, 0 and +60: tails of -38% and 57%. A net exporter loses supply when
      its schedule grows, so upward it has 57% of 50 MW. An hour with no net schedule has no percentage, but its
      change of 0 MW counts in the tails in MW, which are -40 x 0.925 and 60 x 0.925.

      Given reading intertie_adder_method is manual
      And table intertie_history:
        | baa  | tagged_hour      | imports_t40_mw | exports_t40_mw | imports_t20_mw | exports_t20_mw |
        | PACE | 2017-06-15 12:00 | 150            | 50             | 120            | 60             |
        | PACE | 2017-06-15 13:00 | 150            | 50             | 150            | 50             |
        | PACE | 2017-06-15 14:00 | 150            | 50             | 190            | 30             |
        | PACE | 2017-06-15 15:00 | 50             | 50             | 50             | 50             |
        | PACE | 2017-07-01 00:00 | 900            | 0              | 0              | 0              |
      And table intertie_schedules:
        | baa  | imports_mw | exports_mw |
        | PACE | <imports>  | <exports>  |
      Then intertie_adder[up] is <up> MW
      And intertie_adder[down] is <down> MW

      Examples:
        | imports | exports | up   | down |
        | 80      | 30      | 19   | 28.5 |
        | 30      | 80      | 28.5 | 19   |
        | 1000    | 0       | 37   | 55.5 |

    Scenario: Its sample is three months, to the 15th of the month before
      Given reading intertie_sample is manual
      And the day is 2017-01-31
      And history intertie_tags runs from 2015-12-14 23:00 to 2017-01-14 01:00
      Then the values are:
        | tagged_hour      | in_intertie_histogram |
        | 2015-12-14 23:00 | no                    |
        | 2016-09-14 23:00 | no                    |
        | 2016-09-15 00:00 | yes                   |
        | 2016-10-20 00:00 | yes                   |
        | 2016-12-14 23:00 | yes                   |
        | 2016-12-15 00:00 | no                    |
        | 2017-01-14 00:00 | no                    |
      And months_since_tagged is 0 for tagged_hour=2017-01-14 00:00
