@clause:11.25.3.1
Feature: The deviation of a resource whose dispatch is cleared from bids

  Scenario: Without the table rtd, it comes from the table deviations
    Given edition frp-2016
    And table deviations:
      | resource | deviation_mwh |
      | G1       | -7            |
    Then rtd_deviation is -7 MWh
