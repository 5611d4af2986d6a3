Feature: Congestion that a plan cannot relieve, and operating reserves

  Background:
    Given edition rse-capacity

  @clause:29.34(o)
  Scenario: A constraint is relaxed, and priced, only as far as bids cannot relieve it
    130 - 29.5 - 100 leaves half a MW over the limit, and 130 - 40 - 100 none.

    Given table plan_congestion:
      | monitored_constraint | flow_mw | limit_mw | relief_mw | parameter |
      | OVER                 | 130     | 100      | 29.5      | 900       |
      | RELIEVED             | 130     | 100      | 40        | 900       |
    Then output plan_relaxations has:
      | monitored_constraint | relaxed_mw | price |
      | OVER                 | 0.5        | 900   |
      | RELIEVED             | 0          | blank |

  @clause:29.34(p)(1)(B)(iv) @clause:29.34(p)(2)(B)
  Scenario: After an event on 1 November, corrections close at 01:00 on the 8th, though the clocks go back
    Given the day is 2017-11-01
    And the members of plan_resource are EARLY, TIMELY, LATE, NEVER, EXACT, NONE
    And the members of baa are EARLY, TIMELY, LATE, NONE
    And table reserve_event_responses:
      | resource | time  | adjustment_mw | response_mw | updated_at       |
      | EARLY    | 00:00 | 30            | 25          | 2017-11-01 00:30 |
      | TIMELY   | 00:00 | 30            | 25          | 2017-11-08 01:00 |
      | LATE     | 00:00 | 30            | 25          | 2017-11-08 01:01 |
      | NEVER    | 00:00 | 30            | 25          | blank            |
      | EXACT    | 00:00 | 30            | 30          | blank            |
    And table reserve_sharing_offsets:
      | baa    | time  | entered_at       |
      | EARLY  | 00:00 | 2017-11-01 00:30 |
      | TIMELY | 00:00 | 2017-11-08 01:00 |
      | LATE   | 00:00 | 2017-11-08 01:01 |
    Then check reserve_response_is_updated passes for plan_resource=EARLY
    And check reserve_response_is_updated passes for plan_resource=TIMELY
    And check reserve_response_is_updated passes for plan_resource=EXACT
    And check reserve_response_is_updated passes for plan_resource=NONE
    And check reserve_response_is_updated fails for plan_resource=LATE
    And check reserve_response_is_updated fails for plan_resource=NEVER
    And check reserve_sharing_offset_is_on_time passes for baa=EARLY
    And check reserve_sharing_offset_is_on_time passes for baa=TIMELY
    And check reserve_sharing_offset_is_on_time passes for baa=NONE
    And check reserve_sharing_offset_is_on_time fails for baa=LATE

  @clause:29.34(p)(1)(B)(v)
  Scenario: A 200 MW unit that holds 30 MW bids, or is limited, to 170 MW
    Given the members of plan_resource are BID, LIMIT, NEITHER, NONE
    And table contingency_reserve_holdings:
      | resource | reserved_mw | capacity_mw | operating_limit_mw | bid_max_mw |
      | BID      | 30          | 200         | 200                | 170        |
      | LIMIT    | 30          | 200         | 170                | 200        |
      | NEITHER  | 30          | 200         | 171                | 171        |
    Then check contingency_reserve_is_withheld passes for plan_resource=BID
    And check contingency_reserve_is_withheld passes for plan_resource=LIMIT
    And check contingency_reserve_is_withheld passes for plan_resource=NONE
    And check contingency_reserve_is_withheld fails for plan_resource=NEITHER
