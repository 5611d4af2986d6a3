@clause:39.7.2.2(B)(a)
Feature: The pivotal supplier test, a day ahead
  A MW at POCKET relieves PATH by 0.5 MW, and one at FAR adds to it. S1 to S5 could give 200, 150, 100, 50 and
  0.5 MW of counter-flow. TIE is an import, and G7 is at FAR, so neither counts.

  Background:
    Given edition frp-nodal
    And table resources:
      | resource | sc | node   | kind      |
      | G1       | S1 | POCKET | generator |
      | G2       | S2 | POCKET | generator |
      | G3       | S3 | POCKET | generator |
      | G4       | S4 | POCKET | generator |
      | G5       | S5 | POCKET | generator |
      | TIE      | S5 | POCKET | import    |
      | G7       | S7 | FAR    | generator |
      | IDLE     | S7 | POCKET | generator |
    And table shift_factors:
      | element | node   | factor |
      | PATH    | POCKET | -0.5   |
      | PATH    | FAR    | 0.3    |
    And table day_ahead_mitigation:
      | resource | bid_max_mw | derated_max_mw | self_provided_mw | dispatch_mw |
      | G1       | 400        | 500            | 50               | 101         |
      | G2       | 400        | 340            | 40               | 0           |
      | G3       | 200        | 200            | 0                | 0           |
      | G4       | 100        | 100            | 0                | 0           |
      | G5       | 1          | 1              | 0                | 0           |
      | TIE      | 900        | 900            | 0                | 900         |
      | G7       | 900        | 900            | 0                | 900         |
    And day_ahead_flow_prices.shadow_price is $0.50/MWh for flowgate=PATH

  @clause:39.7.2.2(B)(a)(i) @clause:39.7.2.2(B)(a)(ii) @clause:39.7.2.2(B)(a)(iii) @clause:39.7.2.2(B)(a)(iv)
  @clause:39.7.2.1
  Scenario Outline: A binding constraint is non-competitive if the fringe's 50.5 MW fall short
    Given day_ahead_mitigation.dispatch_mw is <G1> MW for resource=G1
    And day_ahead_flow_prices.shadow_price is $<price>/MWh for flowgate=PATH
    Then output day_ahead_paths has:
      | binding   | first_supplier | second_supplier | third_supplier | fringe_mw | demand_mw | non_competitive |
      | <binding> | S1             | S2              | S3             | 50.5      | <demand>  | <designated>    |
    And day_ahead_counter_flow is 150 MW for portfolio=S2
    And day_ahead_supplier_rank is 5 for portfolio=S5
    And day_ahead_supplier_rank is blank for portfolio=S7

    Examples:
      | G1  | price | binding | demand | designated |
      | 101 | 0.50  | yes     | 50.5   | no         |
      | 102 | 0.50  | yes     | 51     | yes        |
      | 102 | 0     | no      | 51     | no         |

  Scenario: Consumption is not supply, and capacity is never negative
    Given table day_ahead_mitigation:
      | resource | derated_max_mw | self_provided_mw | dispatch_mw |
      | G4       | 0              | 10               | -30         |
    Then day_ahead_fringe_supply is 0.5 MW
    And day_ahead_counter_flow_demand is 50.5 MW

  Scenario: Only internal resources count
    Given table resources:
      | resource | kind    |
      | G1       | dynamic |
      | G2       | export  |
      | G3       | storage |
    Then the values are:
      | resource | is_internal_supply |
      | G1       | no                 |
      | G2       | no                 |
      | G3       | yes                |

  @clause:39.7.2.2(A) @clause:39.7.2.2(B)
  Scenario: The CAISO may declare a constraint non-competitive that does not even bind
    Given gas_designations.non_competitive is yes for flowgate=OTHER
    Then the values are:
      | flowgate | is_assessed_day_ahead | is_non_competitive_day_ahead |
      | OTHER    | no                    | yes                          |
      | PATH     | yes                   | no                           |

  @clause:39.7.2.2(B)(a)(v)
  Scenario: Virtual supply counts in a portfolio and in the demand
    S4 has 50 + 0.5 x 120 = 110 MW and displaces S3. The demand is 50.5 + 60.

    Given table mitigation_virtual_supply:
      | sc | node   | award_mw |
      | S4 | POCKET | 120      |
      | S4 | FAR    | 500      |
    Then day_ahead_counter_flow is 110 MW for portfolio=S4
    And day_ahead_fringe_supply is 100.5 MW
    And day_ahead_counter_flow_demand is 110.5 MW

  @clause:39.7.2.2(B)(a)(vii)
  Scenario: Affiliates are one portfolio, and a resource goes to whoever controls it
    S2 controls G1, and is an Affiliate of S3. Together they have 200 + 150 + 100 MW, and both their virtual awards.

    Given table affiliates:
      | sc | portfolio |
      | S2 | GROUP     |
      | S3 | GROUP     |
    And table control_agreements:
      | resource | controller |
      | G1       | S2         |
    And table mitigation_virtual_supply:
      | sc | node   | award_mw |
      | S2 | POCKET | 2        |
      | S3 | POCKET | 4        |
    Then the values are:
      | portfolio | day_ahead_counter_flow |
      | GROUP     | 453                    |
      | S1        | 0                      |
    And day_ahead_fringe_supply is 0 MW

  @clause:39.7.2.2(B)(a)(vi)
  Scenario: A net buyer is never pivotal
    S1 bought 1 MWh more than it supplied over two days, and S2 broke even. LSE has no resource. S2, S3 and S4 are
    pivotal, which leaves 200 + 0.5 MW.

    Given table portfolio_history:
      | sc  | portfolio_day | measured_demand_mwh | supply_mwh |
      | S1  | 2017-01-01    | 100                 | 40         |
      | S1  | 2017-01-02    | 41                  | 100        |
      | S2  | 2017-01-01    | 100                 | 40         |
      | S2  | 2017-01-02    | 40                  | 100        |
      | LSE | 2017-01-01    | 500                 | 0          |
    Then the values are:
      | portfolio | is_net_seller |
      | S1        | no            |
      | S2        | yes           |
      | S3        | yes           |
      | LSE       | yes           |
    And day_ahead_fringe_supply is 200.5 MW

  @clause:39.7.2.2(B)(a)(vi)
  Scenario: Affiliates buy and sell as one
    Given table affiliates:
      | sc  | portfolio |
      | LSE | S1        |
    And table portfolio_history:
      | sc  | portfolio_day | measured_demand_mwh | supply_mwh |
      | S1  | 2017-01-01    | 0                   | 400        |
      | LSE | 2017-01-01    | 500                 | 0          |
    Then daily_net_purchase is 100 MWh for portfolio=S1
    And is_net_seller is no for portfolio=S1
