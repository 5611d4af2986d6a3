Feature: Eligibility for an Uncertainty Award

  Background:
    Given edition frp-2016
    And table resources:
      | resource | baa  | kind      |
      | G        | CISO | generator |
      | DYN      | CISO | dynamic   |
      | IMP      | CISO | import    |
      | EXP      | CISO | export    |
    And the data runs from 10:00 to 10:15
    And table resource_states:
      | resource | no_economic_bid | not_dispatchable | non_compliant | forbidden_region | msg_transition |
      | G        | no              | no               | no            | no               | no             |
    And rtd.up_award_mw is 0 MW
    And rtd.down_award_mw is 0 MW

  @clause:44.2.3 @clause:44.2.3.1 @clause:44.2.3.2 @clause:44.2.3.3 @clause:34.13.2
  Scenario Outline: Each bar fails its own check, in its own interval
    Given resource_states.<state> is yes for resource=G, time=10:05
    And rtd.<award> is 0.5 MW for resource=G
    Then check <check> fails for market=RTD, resource=G, time=10:05
    And check <check> passes for time=10:00
    And check <check> passes for market=FMM
    And check <other> passes
    And is_eligible is no for resource=G, time=10:05
    And is_eligible is yes for resource=G, time=10:10

    Examples:
      | state            | award         | check                         | other                         |
      | no_economic_bid  | up_award_mw   | awards_need_a_five_minute_bid | no_award_while_suspended      |
      | not_dispatchable | down_award_mw | awards_need_a_five_minute_bid | no_award_in_ineligible_state  |
      | non_compliant    | up_award_mw   | no_award_while_suspended      | awards_need_a_five_minute_bid |
      | forbidden_region | down_award_mw | no_award_in_ineligible_state  | no_award_while_suspended      |
      | msg_transition   | up_award_mw   | no_award_in_ineligible_state  | awards_need_a_five_minute_bid |

  @clause:44.2.3.1 @source:testimony
  Scenario: A dynamic transfer may be awarded, and a static import or export may not
    Given rtd.up_award_mw is 5 MW
    Then check awards_need_a_five_minute_bid passes for resource=DYN
    And check awards_need_a_five_minute_bid fails for resource=IMP
    And check awards_need_a_five_minute_bid fails for resource=EXP
    And check no_award_while_suspended passes
    And check no_award_in_ineligible_state passes

  @clause:44.2.3.2 @clause:44.2.3.3
  Scenario: An FMM award fails only if the bar lasts the quarter hour
    Given fmm.up_award_mw is 0.5 MW for resource=G
    And fmm.up_award_mw is 0 MW for resource=IMP
    And fmm.up_award_mw is 0 MW for resource=EXP
    And fmm.up_award_mw is 0 MW for resource=DYN
    And fmm.down_award_mw is 0 MW
    And resource_states.non_compliant is yes for resource=G
    And resource_states.msg_transition is yes for resource=G, time=10:10
    Then check no_award_while_suspended fails for market=FMM, resource=G
    And check no_award_while_suspended passes for market=RTD
    And check no_award_in_ineligible_state passes
    And check awards_need_a_five_minute_bid passes

  @clause:34.13.2
  Scenario: Nor may a resource that is non-compliant for the quarter hour hold reserves
    G holds spinning reserve, and no regulation down. DYN holds the same, and is non-compliant only at 10:10.

    Given table reserve_awards:
      | regulation_up_mw | spinning_mw | non_spinning_mw | regulation_down_mw |
      | 0                | 5           | 0               | 0                  |
    And table resource_states:
      | resource | time  | no_economic_bid | not_dispatchable | non_compliant | forbidden_region | msg_transition |
      | G        |       | no              | no               | yes           | no               | no             |
      | DYN      | 10:10 | no              | no               | yes           | no               | no             |
    Then check no_reserves_while_suspended fails for resource=G, direction=up
    And check no_reserves_while_suspended passes for resource=G, direction=down
    And check no_reserves_while_suspended passes for resource=DYN
