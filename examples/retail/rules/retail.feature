Feature: Retail bills

  Background:
    Given edition retail

  @clause:2 @clause:3(a) @clause:3(c) @clause:4(a)
  Scenario: A month's bill
    A nets 300 - 100 kWh, and its highest half hour is 600 kW. B only exports, so it has no demand.

    Given table meters:
      | customer | time  | net_kwh |
      | A        | 10:00 | 300     |
      | A        | 10:30 | -100    |
      | B        | 10:00 | -50.1   |
      | B        | 10:30 | -100    |
    Then the statement is:
      | customer | charge        | amount |
      | A        | energy        | 22     |
      | A        | demand_charge | 8,400  |
    And the values are:
      | customer | demand | credit_earned |
      | A        | 600    | 0             |
      | B        | 0      | 9.01          |

  @clause:2
  Scenario: Energy is rounded to the cent before credit pays for it
    Given net_energy is 10.25 kWh for customer=A
    Then energy is $1.13
    And credit_used is $0

  @clause:3(b)
  Scenario: A peak sets a floor for the next 11 months
    80% of March's 500 kW is 400 kW, until February. Then the floor is 80% of June's 450 kW.

    Given the data runs from 2030-02 to 2031-03
    And demand is 100 kW for customer=A
    And demand is 500 kW for month=2030-03
    And demand is 450 kW for month=2030-06
    Then the values are:
      | month   | billed_demand |
      | 2030-02 | 100           |
      | 2030-03 | 500           |
      | 2030-04 | 400           |
      | 2030-06 | 450           |
      | 2031-02 | 400           |
      | 2031-03 | 360           |

  @clause:3(b)
  Scenario: A peak of an earlier run counts as well
    Given demand is 100 kW for customer=A, month=2031-02
    And demand is 100 kW for customer=A, month=2031-03
    And table accounts:
      | customer | past_month | demand_kw |
      | A        | 2030-03    | 500       |
    Then the values are:
      | month   | earlier_demand |
      | 2031-02 | 500            |
      | 2031-03 | 100            |

  @clause:3(b)
  Scenario: A new customer has no floor
    Given demand is 0.5 kW for customer=A
    And table accounts is empty
    Then billed_demand is 0.5 kW

  @clause:4(a) @clause:4(b) @clause:4(c)
  Scenario: Credit rolls over until the year ends
    $10 is brought in, and September adds $60. October uses $22 of the $70, November adds $6, and December uses $11.
    Half of the $43 that is left is paid out. February uses January's $6, and no more.

    Given table accounts:
      | customer | past_month | credit |
      | A        | 2030-08    | 10     |
    And these values:
      | month   | net_energy |
      | 2030-09 | -1000      |
      | 2030-10 | 200        |
      | 2030-11 | -100       |
      | 2030-12 | 100        |
      | 2031-01 | -100       |
      | 2031-02 | 100        |
    Then the statement of credit_used, credit_paid is:
      | period  | charge      | amount |
      | 2030-10 | credit_used | -22    |
      | 2030-12 | credit_used | -11    |
      | 2030-12 | credit_paid | -21.50 |
      | 2031-02 | credit_used | -6     |
    And output account_record has:
      | month   | credit |
      | 2030-11 | 54     |
      | 2030-12 | 0      |
