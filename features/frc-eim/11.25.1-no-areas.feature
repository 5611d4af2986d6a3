Feature: Data that names no BAA

  @clause:11.25.1
  Scenario: The EIM Area needs no members, so that data for Section 27 alone fails no check
    Given edition frc-eim
    Then check every_constraint_has_a_baa passes
