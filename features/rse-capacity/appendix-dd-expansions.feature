@clause:Appendix_DD_4.2.1.2
Feature: Expanding a plant behind its meter

  Scenario Outline: The technical criteria, with and without the limit on size
    AT has 440 + 60 = 500 MW, which is 125% of 400, and 60 + 40 = 100 MW of expansions.
    SHARE is half a MW over the first limit, and TOTAL over the second. All expand on 1 June.

    Given edition rse-capacity
    And reading expansion_size_limit is <reading>
    And table plant_expansions:
      | expansion | nameplate_mw | studied_mw | increase_mw | earlier_increases_mw | expands_on | operating_since | upgraded_since | trips_at_mw |
      |           | 440          | 400        | 60          | 40                   | 2021-06-01 | 2021-05-31      | 2021-05-31     | 400         |
      | AT        | 440          |            |             |                      |            |                 |                |             |
      | SHARE     | 440.5        |            |             |                      |            |                 |                |             |
      | TOTAL     |              |            |             | 40.5                 |            |                 |                |             |
      | UNBUILT   |              |            |             |                      |            | 2021-06-01      |                |             |
      | WAITING   |              |            |             |                      |            |                 | 2021-06-01     |             |
      | BARE      |              |            |             |                      |            |                 | blank          | blank       |
      | LOOSE     |              |            |             |                      |            |                 |                | 401         |
    Then output expansion_criteria has:
      | plant_expansion | within_size_limit | waits_for_plant | held_to_studied_output | meets_criteria |
      | AT              | yes               | yes             | yes                    | yes            |
      | SHARE           | no                | yes             | yes                    | <large>        |
      | TOTAL           | no                | yes             | yes                    | <large>        |
      | UNBUILT         | yes               | no              | yes                    | no             |
      | WAITING         | yes               | no              | yes                    | no             |
      | BARE            | yes               | no              | no                     | no             |
      | LOOSE           | yes               | yes             | no                     | no             |

    Examples:
      | reading | large |
      | struck  | yes   |
      | kept    | no    |
