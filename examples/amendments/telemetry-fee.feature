Feature: The telemetry fee

  Background:
    Given amendment telemetry-fee.tariff

  @clause:11.25.3.2
  Scenario: Each resource's first hour is free
    G1 pays for 2 hours and G2 for 1, at $25. G3 is within its hour, and G4 lost nothing.

    Given table resources:
      | resource | sc |
      | G1       | A  |
      | G2       | A  |
      | G3       | A  |
      | G4       | A  |
    And table outages:
      | resource | lost |
      | G1       | 3    |
      | G2       | 2    |
      | G3       | 0.5  |
    Then telemetry_fee is $75

  @clause:11.25.3.3
  Scenario Outline: Movement is rescinded first
    The award bears what movement in the same direction leaves of a 7 MWh overlap.

    Given overlap is 7 MWh for resource=G1
    And directed_movement is <movement> MWh
    Then award_rescinded is <award> MWh

    Examples:
      | movement | award |
      | 5        | 2     |
      | 9        | 0     |
      | -4       | 7     |
