@also:frc-eim
Feature: Scheduling and pricing parameters

  Background:
    Given edition frp-2016

  @clause:27.4.3.1 @clause:27.4.3.2
  Scenario Outline: A constraint is relaxed, as far as its worst case, only if relief costs more than the parameter
    The RUC bid cap of $250 is an input of this scenario. One dear offer does not hide a cheap one.

    Given table constraint_overloads:
      | clearing_process | monitored_constraint | contingency_case | overload_mw |
      | <process>        | AT                   | BASE             | 0.2         |
      | <process>        | ABOVE                | BASE             | 0.2         |
      | <process>        | ABOVE                | OUTAGE           | 0.5         |
      | <process>        | NO_OFFER             | BASE             | 7           |
    And table relief_offers:
      | clearing_process | monitored_constraint | resource | effectiveness | cost           |
      | <process>        | AT                   | G1       | 0.5           | <parameter>    |
      | <process>        | AT                   | G2       | 0.5           | 9000           |
      | <process>        | ABOVE                | G1       | 0.5           | <parameter>.01 |
    And the members of monitored_constraint are AT, ABOVE, NO_OFFER, CLEAR
    And ruc_bid_caps.price is $250/MWh
    Then the values are:
      | clearing_process | monitored_constraint | relaxed_flow | relaxed_constraint_price |
      | <process>        | AT                   | blank        | blank                    |
      | <process>        | ABOVE                | 0.5          | <price>                  |
      | <process>        | NO_OFFER             | 7            | <price>                  |
      | <process>        | CLEAR                | blank        | blank                    |

    Examples:
      | process | parameter | price |
      | IFM     | 5000      | 1000  |
      | RTM     | 1500      | 1000  |
      | RUC     | 1250      | 250   |

  @clause:27.4.3.6
  Scenario: A cheap bid is passed over unless it is more than 2% effective
    Given table relief_offers:
      | monitored_constraint | resource | effectiveness | cost |
      | AT                   | G        | 0.02          | 10   |
      | ABOVE                | G        | 0.0201        | 10   |
    Then has_affordable_relief is no for monitored_constraint=AT
    And has_affordable_relief is yes for monitored_constraint=ABOVE

  @clause:27.4.3.3
  Scenario: Self-scheduled demand is cut to the supply, and then bids the cap
    Given table ifm_energy_balance:
      | hour  | self_scheduled_demand_mw | available_supply_mw |
      | 10:00 | 100                      | 120                 |
      | 11:00 | 100                      | 100                 |
      | 12:00 | 100                      | 90                  |
    Then the values are:
      | hour  | cleared_self_scheduled_demand | deemed_demand_bid |
      | 10:00 | 100                           | blank             |
      | 11:00 | 100                           | blank             |
      | 12:00 | 90                            | 1000              |

  @clause:27.4.3.4
  Scenario: A real-time shortage is priced at the cap
    Given table rtm_energy_balance:
      | baa   | forecast_mw | offered_mw |
      | LONG  | 100         | 120        |
      | EVEN  | 100         | 100        |
      | SHORT | 100         | 99.5       |
    Then the values are:
      | baa   | energy_balance_relaxation | energy_shortage_price |
      | LONG  | 0                         | blank                 |
      | EVEN  | 0                         | blank                 |
      | SHORT | 0.5                       | 1000                  |

  @clause:27.4.3.5
  Scenario: A protected Self-Schedule is kept, by a parameter above $5,000
    Given table protected_schedules:
      | resource | submitted_mw | scheduled_mw | scheduling_parameter |
      | KEPT     | 50           | 50           | 5000.01              |
      | CUT      | 50           | 49           | 5000                 |
    And the members of resource are KEPT, CUT, OTHER
    Then check protected_schedule_is_kept passes for resource=KEPT
    And check protected_schedule_is_kept passes for resource=OTHER
    And check protected_schedule_is_kept fails for resource=CUT
    And check protected_schedule_outranks_transmission passes for resource=KEPT
    And check protected_schedule_outranks_transmission passes for resource=OTHER
    And check protected_schedule_outranks_transmission fails for resource=CUT

  @clause:27.4.3.2
  Scenario: Without the RUC bid cap, only RUC goes unpriced
    Then transmission_pricing_parameter[RUC] is blank
    And transmission_pricing_parameter[IFM] is $1000/MWh
