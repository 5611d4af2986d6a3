@clause:11.25.3.1
Feature: Demand bears three quarters

  Background:
    Given edition frc-2012

  @source:offer:3.5
  Scenario: Each hour's cost follows that hour's demand
    75% of $400 is shared 1:2, and 75% of $80 is shared 5:1. SC1 bears 100 + 50, and SC2 200 + 10.

    Given these values:
      | time  | cost_to_allocate |
      | 10:00 | 400              |
      | 11:00 | 80               |
    And these values:
      | sc  | time  | measured_demand |
      | SC1 | 10:00 | 10              |
      | SC2 | 10:00 | 20              |
      | SC1 | 11:00 | 50              |
      | SC2 | 11:00 | 10              |
    Then the statement of demand_allocation is:
      | sc  | charge            | amount |
      | SC1 | demand_allocation | 150    |
      | SC2 | demand_allocation | 210    |

  Scenario: One coordinator needs only its own demand and the market's totals
    75% x $400 x 10 / 200.

    Given cost_to_allocate is $400
    And measured_demand is 10 MWh for sc=SC1
    And total_measured_demand is 200 MWh
    Then demand_allocation is $15

  Scenario: Measured Demand is metered load and exports
    In each of two intervals, SC1 has 7 + 2 MWh of load and an export of 60 MW, or 5 MWh, cut by 1 MWh.
    A charging battery is not an export.

    Given the data runs from 10:00 to 10:10
    And table loads:
      | load | sc  | baa  |
      | L1   | SC1 | CISO |
      | L2   | SC1 | CISO |
    And table load_meters:
      | load | metered_mwh |
      | L1   | 7           |
      | L2   | 2           |
    And table resources:
      | resource | sc  | baa  | kind    |
      | E1       | SC1 | CISO | export  |
      | B1       | SC2 | CISO | storage |
      | CUT      | SC2 | CISO | export  |
    And table rtd:
      | resource | binding_mw | deviation_mwh |
      |          | -60        | 1             |
      | CUT      | -60        | 5.5           |
    Then measured_demand is 26 MWh for sc=SC1
    And measured_demand is 0 MWh for sc=SC2
