"""A pass is recalled only while nothing that it rests on has changed, and a failure never is."""

from pathlib import Path

import pytest

import tariff
from tariff.scenarios import memory
from tests import dairy

FEATURE = """Feature: Milk
  Background:
    Given edition dairy
    And cows.farm is Hill for cow=A
    And milkings.drawn is 10 litre for cow=A

  Scenario: milk
    Then milk is $20 for farm=Hill

  Scenario: levy
    Then levy is $1 for farm=Hill

  Scenario: whole
    Then the statement is:
      | farm | charge | amount |
      | Hill | milk   | 20.00  |
      | Hill | levy   | 1.00   |
"""


@pytest.fixture(autouse=True)
def remembering(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv(memory.SWITCH, "1")
    Path("rules").mkdir()
    Path("rules/milk.tariff").write_text(dairy.RULES)
    Path("rules/milk.feature").write_text(FEATURE)
    assert outcomes() == dict.fromkeys(["milk", "levy", "whole"], "passed")


def outcomes(**options):
    results = tariff.test(rules="rules", **options).results
    return {each.scenario.name: "recalled" if each.recalled else each.outcome for each in results}


def edit(file, old, new):
    text = Path("rules", file).read_text()
    assert old in text
    Path("rules", file).write_text(text.replace(old, new))


def test_only_what_a_change_can_reach_runs_again():
    edit("milk.tariff", "A day's milk.", "The milk of a day.")
    assert set(outcomes().values()) == {"recalled"}
    edit("milk.tariff", "low: 0.1", "low: 0.2")
    for _ in range(2):
        assert outcomes() == {"milk": "recalled", "levy": "failed", "whole": "failed"}


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("milk.tariff", "milkings.drawn * price", "milkings.drawn * price * 2"),
        ("milk.tariff", "plain (default)\n  option rich", "plain\n  option rich (default)"),
        ("milk.tariff", "section 2\n", "section 2\ncharge fee [farm, day]: $ = 1 $\n"),
        (
            "milk.tariff",
            "rule worth [cow, day]: $",
            "charge fee [farm, day]: $ = 0 $\nrule worth [cow, day]: $",
        ),
        ("milk.tariff", "charge levy", "rule levy"),
        ("milk.tariff", "column drawn: litre", "column drawn: litre, not negative"),
        ("milk.tariff", "time day: 1 day", 'time day: 1 day "A day."'),
        ("milk.tariff", "Europe/Paris", "Asia/Tokyo"),
        ("milk.feature", "10 litre", "11 litre"),
        ("milk.feature", "| 1.00 ", "| 1.01 "),
        ("milk.feature", "Given edition dairy", "Given edition dairy\n    And reading grade is rich"),
    ],
)
def test_after_any_edit_the_results_are_those_of_a_fresh_run(monkeypatch, file, old, new):
    edit(file, old, new)
    helped = tariff.test(rules="rules").results
    monkeypatch.setenv(memory.SWITCH, "0")
    fresh = tariff.test(rules="rules").results
    assert [{**it.as_json(), "recalled": False} for it in helped] == [it.as_json() for it in fresh]


def test_another_reading_or_other_code_is_not_recalled(monkeypatch):
    assert outcomes(readings={"grade": "rich"})["milk"] == "failed"
    assert set(outcomes().values()) <= {"recalled", "passed"}
    monkeypatch.setattr(memory, "program_version", lambda: "a later release")
    assert set(outcomes().values()) == {"passed"}


def test_the_command_says_what_it_did_not_run(tariff):
    assert "3 passed before" in tariff("test", "--rules", "rules").out
    assert "passed before" not in tariff("test", "--rules", "rules", "--no-cache").out
