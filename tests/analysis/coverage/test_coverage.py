"""``tariff coverage`` and the matrix."""

import json
from pathlib import Path

import pytest

from tariff.api.coverage import coverage


def rows(root):
    return {row["clause"]: row for row in coverage(rules=root, edition="mill").as_json()}


def test_json_lists_every_edition_in_document_order(tariff, mill):
    done = tariff("coverage", "--rules", mill(whole=True), "--json")
    found = json.loads(done.out)
    assert done.status == 0
    assert [(row["edition"], row["clause"]) for row in found] == [
        (edition, clause) for edition in ("mill", "dearer") for clause in ("1", "1(a)", "1(b)", "2", "10")
    ]
    assert list(found[1])[:6] == ["edition", "clause", "status", "reason", "rules", "scenarios"]
    assert found[1]["rules"] == ["rate", "fee"]
    assert found[1]["scenarios"] == ["mill/mill/fee", "mill/mill/plan", "mill/mill/shares"]


def test_a_tag_verifies_nothing_and_a_parent_waits_for_its_paragraphs(mill):
    verified = {name for name, row in rows(mill()).items() if row["verified"]}
    assert verified == {"1(a)"}
    assert rows(mill(whole=True))["1"]["verified"]


@pytest.mark.parametrize(
    ("steps", "verified"),
    [("Then heavy is no", True), ("Then heavy is yes", False)],
)
def test_only_a_passing_scenario_verifies(mill, steps, verified):
    assert rows(mill(scenarios=f"Scenario: Other\n{steps}"))["1(b)"]["verified"] == verified


def test_a_citing_rule_verifies_unless_it_is_supplied(mill):
    rules = 'clause 3 encoded "Cited."\nrule half: t cites 3 = 1 t\nrule whole: t = 2 * half'
    assert rows(mill(rules=rules, scenarios="Scenario: A\nThen whole is 2 t"))["3"]["verified"]
    supplied = "Scenario: A\nGiven half is 2 t\nThen whole is 4 t"
    assert not rows(mill(rules=rules, scenarios=supplied))["3"]["verified"]


@pytest.mark.parametrize(("status", "why"), [("todo", "to do: Later."), ("encoded", "no rule stands under")])
def test_a_gap_comes_first_and_exits_1(tariff, mill, status, why):
    done = tariff("coverage", "--rules", mill(whole=True, rules=f'clause 3 {status} "Later."'))
    assert done.status == 1
    assert done.out.index(why) < done.out.index("without rules") < done.out.index("clauses with rules")


def test_the_matrix_keeps_text_as_text_and_lists_only_what_an_heir_changes(tariff, mill):
    root = mill(whole=True)
    assert tariff("coverage", "--rules", root, "--matrix", root / "matrix.md").status == 0
    first, heir = (root / "matrix.md").read_text().split("## dearer")
    assert "| 1(a) | encoded, verified | `fee`, `rate` | mill/mill |" in first
    assert r"It is \<a\> letter \| no more." in first
    assert "|" not in heir
    assert tariff("coverage", "--rules", root, "--matrix", root / "mill").status == 2


def test_the_frame_has_a_row_for_each_edition_and_clause(mill):
    assert coverage(rules=mill()).clauses["verified"].to_list() == [False, True, False, False, False] * 2


def test_an_amendment_file_is_verified_by_the_scenarios_beside_it(
    tariff, mill, tmp_path_factory, monkeypatch
):
    root = mill(whole=True)
    monkeypatch.chdir(tmp_path_factory.mktemp("draft"))
    Path("levy.tariff").write_text('add clause 3 encoded "A levy."\nsection 3\nadd parameter levy: $ = 4 $\n')
    command = ("coverage", "--rules", root, "--edition", "mill", "--amend", "levy.tariff")
    assert tariff(*command).status == 1
    steps = "Given edition mill\nAnd amendment levy.tariff\nThen levy is $4"
    Path("levy.feature").write_text(f"Feature: Levy\nScenario: Four\n{steps}\n")
    done = tariff(*command)
    assert (done.status, "levy (1 scenario)" in done.out, "1(a)" in done.out) == (0, True, False), done
