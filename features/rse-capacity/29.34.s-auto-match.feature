Feature: EIM Auto-Match

  @clause:29.34(s)(1) @clause:29.34(s)(3)(A)
  Scenario: A designated resource makes up for tag changes, and for nothing else
    HYDRO rises by the 30 MW of lost imports and falls by the 10 MW of lost exports: 100 + 30 - 10.
    What the market cleared, and an intertie with no designation, move nothing.

    Given edition rse-capacity
    And table plan_resources:
      | resource | participating | base_mw |
      | HYDRO    | no            | 100     |
      | BIDDER   | yes           | 50      |
    And table intertie_schedule_changes:
      | intertie | import_change_mw | export_change_mw | outside_market | resource |
      | NORTH    | -30              | 0                | yes            | HYDRO    |
      | SOUTH    | 0                | -10              | yes            | HYDRO    |
      | CLEARED  | 7                | 0                | no             | BIDDER   |
      | OTHER    | 9                | 0                | yes            | blank    |
    Then output auto_matched_schedules has:
      | plan_resource | change_mw | schedule_mw |
      | HYDRO         | 20        | 120         |
      | BIDDER        | blank     | blank       |
    And check auto_match_resource_is_non_participating passes for matched_intertie=NORTH
    And check auto_match_resource_is_non_participating passes for matched_intertie=OTHER
    And check auto_match_resource_is_non_participating fails for matched_intertie=CLEARED
