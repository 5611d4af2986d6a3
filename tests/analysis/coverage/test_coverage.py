"""``tariff coverage`` and the matrix."""

import json
from dataclasses import astuple
from pathlib import Path

import pytest

from tariff.analysis.coverage.needed_readings import needed_readings
from tariff.analysis.coverage.shares import Shares
from tariff.analysis.evidence import evidence
from tariff.api.coverage import coverage
from tariff.runs.rule_choice import RuleChoice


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


PARTS = """
clause 3 heading "Storage."
clause 3.1 encoded "Silos."
clause 3.1(a) partial "Rent and a deposit." because "The deposit."
clause 3.1(b) outside "Spoilage." because "It needs a model of the weather."
section 3.1(a)
rule rent: $ = 3 $
"""
RENT = "Scenario: Rent\nThen rent is $3"


def test_what_is_left_out_is_no_gap_and_the_summary_opens_on_the_shares(tariff, mill):
    root = mill(whole=True, rules=PARTS, scenarios=RENT)
    done = tariff("coverage", "--rules", root, "--edition", "mill")
    # Encoded: 1(a), 1(b) and 10. Headings: 1, 3 and 3.1.
    shares = (
        "5 call for a computation: 3 encoded (60%), 1 encoded in part (20%) and 1 outside the rules (20%)."
    )
    assert done.status == 0
    assert " ".join(done.out.split()).startswith(f"mill Of 9 clauses, {shares}")
    assert done.out.index("left out: The deposit.") < done.out.index("clauses without rules")
    (counts,) = coverage(rules=root, edition="mill", matrix=root / "matrix.md").shares.to_dicts()
    assert [counts[key] for key in ("heading", "procedure", "computing", "verified")] == [3, 1, 5, 4]
    assert "| 3.1(a) | partial, verified | `rent`; The deposit. |" in (root / "matrix.md").read_text()


def test_a_clause_is_no_more_encoded_than_its_paragraphs(mill):
    found = rows(mill(whole=True, rules=PARTS, scenarios=RENT))
    assert [(found[name]["status"], found[name]["heading"]) for name in ("1", "3.1", "3.1(a)")] == [
        ("encoded", True),
        ("partial", True),
        ("partial", False),
    ]
    assert "3.1(a) and 3.1(b)" in found["3.1"]["reason"]


def test_the_encoded_part_of_a_clause_must_be_verified(mill):
    (edition,) = coverage(rules=mill(whole=True, rules=PARTS), edition="mill").editions
    assert [each.name for each in edition.gaps] == ["3.1", "3.1(a)"]


@pytest.mark.parametrize("entry", ['partial "Rent."', 'outside "Rent."', 'partial "Rent." because " "'])
def test_leaving_something_out_needs_a_reason(tariff, mill, entry):
    done = tariff("check", "--rules", mill(rules=f"clause 3 {entry}"))
    assert (done.status, "R063" in done.err, "Add: because" in done.err) == (2, True, True)


def test_direct_evidence_asserts_the_clauses_rule_or_is_written_for_it(mill):
    rules = 'clause 3 encoded "Half."\nsection 3\nrule half: t = 1 t\nsection 10\nrule whole: t = 2 * half'
    scenarios = "Scenario: Through\nThen whole is 2 t\n"
    alone = coverage(rules=mill(whole=True, rules=rules, scenarios=scenarios), edition="mill")
    assert alone.shares.select("verified", "direct").row(0) == (4, 3)
    scenarios += "@clause:3\nScenario: Tagged\nThen whole is 2 t\nScenario: Own\nThen half is 1 t"
    found = rows(mill(rules=rules, scenarios=scenarios))["3"]
    assert found["direct_scenarios"] == ["mill/mill/own", "mill/mill/tagged"]
    assert "mill/mill/through" in found["scenarios"]


def test_a_share_is_not_rounded_to_all_or_none(mill):
    rules = "".join(f'clause 3.{n} outside "More." because "No data."\n' for n in range(700))
    (edition,) = coverage(rules=mill(rules=rules), edition="mill").editions
    assert [Shares(edition.clauses).share(each) for each in ("encoded", "outside", "todo")] == [
        "1%",
        "99%",
        "0%",
    ]


@pytest.mark.parametrize(
    ("steps", "needed"),
    [
        ("Given reading toll_size is large\nThen toll is $9", [("toll_size", ("large",), False)]),
        ("Then toll is $1", [("toll_size", ("small", "same"), True)]),
        ("Given reading toll_size is large\nThen tolled is yes", []),
    ],
)
def test_a_worked_example_needs_only_the_readings_without_which_it_fails(mill, steps, needed):
    rules = """source guide "A guide"
        reading toll_size option small (default) option same option large
        parameter toll: $ = case toll_size when large: 9 $ else: 1 $
        rule tolled: yes/no = toll > 0 $"""
    root = mill(rules=rules, scenarios=f"@source:guide\nScenario: Toll\n{steps}")
    book = (choice := RuleChoice("mill", rules=root)).load()
    unsourced, example = (
        needed_readings(book, it) for it in evidence(choice, book, other_options=True).results
    )
    assert (unsourced, list(map(astuple, example))) == (None, needed)
