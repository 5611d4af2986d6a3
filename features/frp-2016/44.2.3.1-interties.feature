@clause:44.2.3.1
Feature: Eligibility by kind of resource

  Scenario: Where no states are given, only a static intertie is barred
    Given edition frp-2016
    And table resources:
      | resource | kind    |
      | DYN      | dynamic |
      | IMP      | import  |
    Then the values are:
      | resource | is_eligible |
      | DYN      | yes         |
      | IMP      | no          |
