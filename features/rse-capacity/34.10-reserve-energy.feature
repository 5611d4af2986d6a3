@clause:34.10
Feature: Energy from Ancillary Services

  Background:
    Given edition rse-capacity

  Scenario: Regulation takes the ends of the range, and reserves the top of what is left
    Each bids from 20 to 100 MW. LIMITED regulates from 30 to 30 + 0.5 and from 90 - 0.5 to 90, which leaves 10 MW of
    Spinning Reserve from 79.5 and 20 MW of Non-Spinning from 59.5. WIDE regulates outside its bid.
    FULL's reserves leave no bid for energy, and NARROW's Regulation, to 60 and from 50, leaves no bid at all.

    Given table reserve_bid_ranges:
      | resource | bid_min_mw | bid_max_mw | lower_limit_mw | upper_limit_mw | regulation_down_mw | regulation_up_mw | spinning_mw | non_spinning_mw |
      | LIMITED  | 20         | 100        | 30             | 90             | 0.5                | 0.5              | 10          | 20              |
      | WIDE     | 20         | 100        | 10             | 120            | 5                  | 5                | 10          | 20              |
      | FULL     | 20         | 100        | blank          | blank          | 0                  | 0                | 70          | 20              |
      | NARROW   | 20         | 100        | 40             | 70             | 20                 | 20               | 10          | 0               |
    Then output bid_allocations has:
      | resource | energy_from_mw | non_spinning_from_mw | spinning_from_mw | spinning_to_mw |
      | LIMITED  | 30.5           | 59.5                 | 79.5             | 89.5           |
      | WIDE     | 20             | 70                   | 90               | 100            |
      | FULL     | 20             | 20                   | 30               | 100            |
      | NARROW   | 60             | 60                   | 60               | 60             |

  Scenario Outline: Contingency-only reserve waits for an event, and is then dispatched at the cap
    Given reading contingency_reserve_price is <reading>
    And the members of resource are ORDINARY, OUTAGE, SCARCE, EARLY, NONE
    And table reserve_dispatches:
      | resource | energy_bid | contingency_only | contingency | emergency |
      | ORDINARY | 45         | no               | no          | no        |
      | OUTAGE   | 45         | yes              | yes         | no        |
      | SCARCE   | 45         | yes              | no          | yes       |
      | EARLY    | 45         | yes              | no          | no        |
    Then output reserve_dispatch_prices has:
      | resource | price    |
      | ORDINARY | 45       |
      | OUTAGE   | <outage> |
      | SCARCE   | 1000     |
    And check contingency_reserve_awaits_an_event fails for resource=EARLY
    And check contingency_reserve_awaits_an_event passes for resource=ORDINARY
    And check contingency_reserve_awaits_an_event passes for resource=OUTAGE
    And check contingency_reserve_awaits_an_event passes for resource=SCARCE
    And check contingency_reserve_awaits_an_event passes for resource=NONE

    Examples:
      | reading | outage |
      | bid_cap | 1000   |
      | own_bid | 45     |
