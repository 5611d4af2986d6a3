@clause:39.7.2.2(B)(b)
Feature: Start-Up Times are optional in the pivotal supplier test

  Scenario: Without them, a unit was on line
    Given edition frp-nodal
    And real_time_mitigation.previous_mw is 100 MW for resource=G1
    Then is_on_line_for_mitigation is yes
