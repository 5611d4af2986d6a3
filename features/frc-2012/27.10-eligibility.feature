@clause:27.10
Feature: Who may resolve the constraint

  Background:
    Given edition frc-2012

  @source:offer:3.7
  Scenario Outline: Only some kinds of resource are eligible
    No dynamic resource has shown firm transmission here.

    Given table resources:
      | resource | kind   |
      | R        | <kind> |
    Then is_of_eligible_kind is <eligible>

    Examples:
      | kind               | eligible |
      | generator          | yes      |
      | variable           | yes      |
      | storage            | yes      |
      | participating_load | yes      |
      | demand_response    | yes      |
      | dynamic            | no       |
      | import             | no       |
      | export             | no       |

  @source:offer:3.8
  Scenario: A dynamic resource needs firm transmission for all that it offers
    Given table resources:
      | resource | kind    |
      | AMPLE    | dynamic |
      | EXACT    | dynamic |
      | SHORT    | dynamic |
      | SILENT   | dynamic |
      | STATIC   | import  |
    And table dynamic_transmission:
      | resource | firm_mw | offered_mw |
      | AMPLE    | 120     | 100        |
      | EXACT    | 100     | 100        |
      | SHORT    | 99.9    | 100        |
      | STATIC   | 120     | 100        |
    Then the values are:
      | resource | is_of_eligible_kind |
      | AMPLE    | yes                 |
      | EXACT    | yes                 |
      | SHORT    | no                  |
      | SILENT   | no                  |
      | STATIC   | no                  |

  Scenario: A resource has to be online, dispatchable, bid in and able to ramp
    Given table constraint_offers:
      | resource | online | dispatchable | economic_bid | ramp_mw_per_min |
      | READY    | yes    | yes          | yes          | 0.1             |
      | OFFLINE  | no     | yes          | yes          | 5               |
      | FIXED    | yes    | no           | yes          | 5               |
      | NO_BID   | yes    | yes          | no           | 5               |
      | STUCK    | yes    | yes          | yes          | 0               |
    Then the values are:
      | resource | is_ready_to_ramp |
      | READY    | yes              |
      | OFFLINE  | no               |
      | FIXED    | no               |
      | NO_BID   | no               |
      | STUCK    | no               |

  Scenario: An award to a resource that is not eligible fails a check
    Given these values:
      | resource | is_of_eligible_kind | is_ready_to_ramp | constraint_awards.capacity_mw |
      | FINE     | yes                 | yes              | 10                            |
      | KIND     | no                  | yes              | 0.1                           |
      | STATE    | yes                 | no               | 10                            |
      | IDLE     | no                  | no               | 0                             |
    Then check awards_go_to_eligible_resources passes for resource=FINE
    And check awards_go_to_eligible_resources fails for resource=KIND
    And check awards_go_to_eligible_resources fails for resource=STATE
    And check awards_go_to_eligible_resources passes for resource=IDLE

  Scenario: An award cannot come from Regulation or Operating Reserves
    Of 50 MW unloaded, 20 are reserved and 30 are free.

    Given these values:
      | resource | constraint_awards.capacity_mw | constraint_offers.unloaded_mw | constraint_offers.reserved_mw |
      | UNDER    | 10                            | 50                            | 20                            |
      | EXACT    | 30                            | 50                            | 20                            |
      | OVER     | 30.1                          | 50                            | 20                            |
      | IDLE     | 0                             | 10                            | 20                            |
    Then check awards_leave_reserves_alone passes for resource=UNDER
    And check awards_leave_reserves_alone passes for resource=EXACT
    And check awards_leave_reserves_alone fails for resource=OVER
    And check awards_leave_reserves_alone passes for resource=IDLE

  @source:offer:3.8
  Scenario: Dynamic resources share the room on their intertie
    D1 and D2 hold 30 + 20 MW. G1 is not dynamic, so its row does not count.

    Given these values:
      | resource | resources.kind | constraint_awards.capacity_mw | dynamic_transmission.intertie |
      | D1       | dynamic        | 30                            | NORTH                         |
      | D2       | dynamic        | 20                            | NORTH                         |
      | G1       | generator      | 99                            | NORTH                         |
    And table intertie_limits:
      | intertie | time  | available_mw |
      | NORTH    | 10:00 | 60           |
      | NORTH    | 10:15 | 50           |
      | NORTH    | 10:30 | 49.9         |
    Then dynamic_awards is 50 MW
    And check dynamic_awards_fit_the_intertie passes for time=10:00
    And check dynamic_awards_fit_the_intertie passes for time=10:15
    And check dynamic_awards_fit_the_intertie fails for time=10:30

  Scenario: RTD may use only what unit commitment identified
    Given table constraint_awards:
      | resource | capacity_mw |
      | CHOSEN   | 10          |
      | OTHER    | 0           |
      | IDLE     | 0           |
    And table rtd_constraint_use:
      | resource | capacity_mw |
      | CHOSEN   | 4           |
      | OTHER    | 4           |
    Then check rtd_uses_only_awarded_resources passes for resource=CHOSEN
    And check rtd_uses_only_awarded_resources fails for resource=OTHER
    And check rtd_uses_only_awarded_resources passes for resource=IDLE
