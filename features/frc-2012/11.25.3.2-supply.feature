@clause:11.25.3.2
Feature: Supply that fell short bears a quarter

  Background:
    Given edition frc-2012

  @source:offer:3.6
  Scenario: Deviations are gross, by resource and by Settlement Interval
    Each resource is 3 and 2 MWh short in two intervals, and 50 MWh long in one between them.

    Given table resources:
      | resource | baa  | kind      |
      | G1       | CISO | generator |
      | I1       | CISO | import    |
      | E1       | CISO | export    |
    And table rtd:
      | time  | deviation_mwh |
      | 10:00 | -3            |
      | 10:05 | 0             |
      | 10:10 | 50            |
      | 10:15 | 0             |
      | 10:20 | -2            |
      | 10:25 | 0             |
    Then the values are:
      | resource | daily_gross_deviation |
      | G1       | 5                     |
      | I1       | 5                     |
      | E1       | 0                     |

  Rule: By the day, and again by the month
    A quarter of the cost is $100 on 10 July, $20 on 11 July and $10 on 1 August.

    Background:
      Given table resources:
        | resource | sc  | baa  |
        | G1       | SC1 | CISO |
        | G2       | SC1 | CISO |
        | G3       | SC2 | CISO |
      And these values:
        | time             | cost_to_allocate |
        | 2017-07-10 10:00 | 300              |
        | 2017-07-10 11:00 | 100              |
        | 2017-07-11 10:00 | 80               |
        | 2017-08-01 10:00 | 40               |
      And every other quantity is zero

    @source:offer:3.6
    Scenario: The monthly rate replaces the daily ones
      The daily rates are $100 / 10 MWh, $20 / 20 MWh and $10 / 0.5 MWh. July's is $120 / 30 MWh.

      Given these values:
        | resource | time             | daily_gross_deviation |
        | G1       | 2017-07-10 10:00 | 6                     |
        | G2       | 2017-07-10 10:00 | 2                     |
        | G3       | 2017-07-10 10:00 | 2                     |
        | G3       | 2017-07-11 10:00 | 20                    |
        | G1       | 2017-08-01 10:00 | 0.5                   |
      Then the statement of daily_supply_allocation, monthly_supply_reversal, monthly_supply_allocation is:
        | period     | sc  | charge                    | amount |
        | 2017-07-10 | SC1 | daily_supply_allocation   | 80     |
        | 2017-07-10 | SC2 | daily_supply_allocation   | 20     |
        | 2017-07-11 | SC2 | daily_supply_allocation   | 20     |
        | 2017-07    | SC1 | monthly_supply_reversal   | -80    |
        | 2017-07    | SC2 | monthly_supply_reversal   | -40    |
        | 2017-07    | SC1 | monthly_supply_allocation | 32     |
        | 2017-07    | SC2 | monthly_supply_allocation | 88     |
        | 2017-08-01 | SC1 | daily_supply_allocation   | 10     |
        | 2017-08    | SC1 | monthly_supply_reversal   | -10    |
        | 2017-08    | SC1 | monthly_supply_allocation | 10     |
      And output daily_by_resource has:
        | resource | time       | deviation_mwh | amount |
        | G1       | 2017-07-10 | 6             | 60     |
      And output monthly_by_resource has:
        | resource | time    | deviation_mwh | amount |
        | G1       | 2017-07 | 6             | 24     |

    Scenario: A day with no deviation charges nobody, and the month makes it up if it can
      July's rate is $120 / 20 MWh. August has no deviation at all.

      Given daily_gross_deviation is 20 MWh for resource=G3, time=2017-07-11 10:00
      Then daily_supply_rate is $0/MWh for time=2017-07-10
      And monthly_supply_rate is $6/MWh for time=2017-07
      And monthly_supply_rate is $0/MWh for time=2017-08

  Rule: The reversal

    Scenario: It gives back what was billed, to the cent
      The lines were 10.01 + 20.01, though the unrounded amounts come to $30.012.

      Given these values:
        | sc  | time       | daily_supply_allocation |
        | SC1 | 2017-07-10 | 10.006                  |
        | SC1 | 2017-07-11 | 20.006                  |
      Then monthly_supply_reversal is -$30.02
