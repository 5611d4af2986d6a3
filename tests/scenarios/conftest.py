from textwrap import dedent, indent

import pytest

from tariff.scenarios.suite import Suite

RULES = """
language 1
edition tolls "An invented bridge"
time zone "Europe/London"
statement by owner
source leaflet "A leaflet"
unit t
time slot: 15 minutes
time hour: 1 hour
time day: 1 day
time past_hour: 1 hour in past
dimension owner
dimension lorry listed in lorries
dimension way: north, south

table lorries [lorry]
  column owner: owner
table crossings [lorry, slot]
  column weight: t, not negative
  column booked: time or blank
sparse table rebates [lorry]
  column amount: $
sparse table fines [vehicle: lorry]
  column amount: $
table records [past_hour]
  column weight: t

clause 1(a) encoded "Weight is charged."
clause "Annex A: Rate" encoded "The rate."

section "Annex A: Rate"
reading price "Which rate?"
  option low (default) "Two." cites 1(a)
  option high "Three." cites 1(a)
parameter rate: $/t = case price when low: 2 $/t when high: 3 $/t
parameter grace: minutes = 90 minutes

section 1(a)
rule toll [lorry, slot]: $ = crossings.weight * rate
rule hourly [hour]: $ = sum of toll over lorry, slot by hour
rule fine [lorry]: $ or blank = fines.amount
rule rebate [lorry]: $ or blank = rebates.amount
rule due [lorry, slot]: time or blank = crossings.booked + grace
rule record: t = sum of records.weight over past_hour
rule sign [way]: number = case way when north: 1 when south: -1
charge tolls [owner, day]: $ = sum of toll over lorry, slot by lorries.owner, day
check light [lorry, slot] require crossings.weight <= 40 t
"""

HEIR = """
edition dearer amends tolls
renumber 1(a) as 1(b)
section "Annex A: Rate"
replace parameter rate: $/t = 5 $/t
"""

HEAD = """Feature: Tolls
  Background:
    Given edition tolls
    And table lorries:
      | lorry | owner |
      | A     | Ann   |
      | B     | Bob   |
"""


@pytest.fixture(scope="session")
def rules(tmp_path_factory):
    root = tmp_path_factory.mktemp("rules")
    for name, text in dict(tolls=RULES, dearer=HEIR).items():
        (root / name).mkdir()
        (root / name / "edition.tariff").write_text(text)
    return root


@pytest.fixture(scope="session")
def suite(rules):
    return Suite(rules=rules, edition="tolls")


@pytest.fixture
def feature(tmp_path):
    """Writes one scenario, whose first step is on line 10."""

    def write(steps, tags=""):
        path = tmp_path / "tolls.feature"
        path.write_text(f"{HEAD}  {tags}\n  Scenario: One\n{indent(dedent(steps).strip(), '    ')}\n")
        return path

    return write
