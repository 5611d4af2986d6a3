Feature: Payment is limited by the requirements

  Background:
    Given edition frc-eim

  @clause:29.34(m)(2) @clause:29.34(m)(5) @clause:29.34(n)(1)(B)
  Scenario: Import capability reduces a requirement, unless the BAA is excluded
    Given table area_constraints:
      | constraint_area | requirement_mw | import_capability_mw |
      | CISO            | 100            | 30                   |
      | PACE            | 40             | 90                   |
      | PACW            | 40             | 90                   |
      | EIM_AREA        | 120            | 0                    |
      | COAST           | 130            | 20                   |
    And these values:
      | baa  | is_excluded |
      | CISO | no          |
      | PACE | no          |
      | PACW | yes         |
    Then the values are:
      | constraint_area | enforced_requirement |
      | CISO            | 70                   |
      | PACE            | 0                    |
      | PACW            | 40                   |
      | EIM_AREA        | 120                  |
      | COAST           | 110                  |

  @clause:11.25.2(a) @clause:11.25.2(b)(1)
  Scenario: An award is paid as far as any of its constraints requires it
    The EIM Area requires 60 of its 50 + 30 + 40 MW, or half. The CAISO's BAA requires 60 of its 80 MW, which
    is more. PACW is excluded, so its 20 MW count only toward its own 5 MW.

    Given these values:
      | resource | resources.baa | constraint_awards.capacity_mw |
      | C1       | CISO          | 50                            |
      | C2       | CISO          | 30                            |
      | E        | PACE          | 40                            |
      | W        | PACW          | 20                            |
    And these values:
      | constraint_area | enforced_requirement |
      | CISO            | 60                   |
      | PACE            | 0                    |
      | PACW            | 5                    |
      | EIM_AREA        | 60                   |
    And is_excluded is no
    And is_excluded is yes for baa=PACW
    Then the values are:
      | resource | paid_capacity |
      | C1       | 37.5          |
      | C2       | 22.5          |
      | E        | 20            |
      | W        | 5             |

  @clause:11.25.2(a)
  Scenario: No more than the award is paid, however much is required
    Given enforced_requirement is 10 MW
    And these values:
      | constraint_area | area_capacity |
      | PACE            | 0.5           |
      | EIM_AREA        | 0             |
    Then required_share is 100% for constraint_area=PACE
    And required_share is 0% for constraint_area=EIM_AREA

  @clause:27.10 @source:testimony
  Scenario: A constraint is relaxed at $60
    Given table area_constraints:
      | constraint_area | shadow_price |
      | CISO            | 0            |
      | PACE            | 60           |
      | EIM_AREA        | 60.01        |
    Then check shadow_price_within_relaxation passes for constraint_area=CISO
    And check shadow_price_within_relaxation passes for constraint_area=PACE
    And check shadow_price_within_relaxation fails for constraint_area=EIM_AREA
