"""``tariff test --mutate``."""

import json
from dataclasses import replace

import pytest

from tariff.analysis.mutation import campaign, hunt
from tariff.analysis.mutation.mutants import Mutator
from tariff.api.testing import mutate
from tariff.errors import TariffError
from tariff.language.checking.checker import load
from tariff.language.editions.library import Library
from tariff.scenarios.runner import Prepared
from tariff.scenarios.suite import Suite

UNCAPPED = "drop `50 $` from `lesser of`"
RAISED = "raise `50 $` to `51 $` in `lesser of (loads.weight * rate, 50 $)`"


def changes(root, name):
    return [each.change for each in Mutator(load(Library(root), "mill")).mutants(name)]


def explain(root, *changes, edition="mill"):
    entries = (f'[[survivor]]\nrule = "fee"\nchange = "{each}"\nbecause = "Why."\n' for each in changes)
    (root / "mill" / "survivors.toml").write_text(f'format = 1\nedition = "{edition}"\n' + "".join(entries))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("stock - supply", ["add `supply` instead of subtracting it", "drop the term `stock`"]),
        ("positive part of stock", ["use `negative part of` for", "drop `positive part of`"]),
        ("max of loads.weight over farm where heavy", ["use `min of` for", "drop `where` `heavy`"]),
        ("if stock < 1.5 t then stock else supply", ["use `<=`", "to `1.6 t`", "to `1.4 t`", "swap the"]),
        ("steps of stock up to 1 t: stock else: supply", ["use `below` for `up to`"]),
        ("if stock < supply and supply > 0 t then stock else 0 t", ["use `or`", "drop the condition"]),
        ("stock * share[east]", ["use `west` for `east`", "drop the factor `share[east]`"]),
    ],
)
def test_each_kind_of_slip_is_made(mill, formula, expected):
    found = changes(mill(rules=f"rule tried: t = {formula}"), "tried")
    assert [words for words in expected if not any(words in each for each in found)] == []
    assert len(set(found)) == len(found)


def test_what_does_not_check_or_changes_no_node_is_no_mutant(mill):
    """Dropping the rate spoils the unit, subtracting zero changes nothing, and so does dropping it."""
    assert changes(mill(rules="rule tried: $ = stock * rate + 0 $"), "tried") == [
        "drop the term `stock * rate`",
        "raise `0 $` to `1 $` in `stock * rate + 0 $`",
        "flip the sign of the result",
    ]


def test_survivors_are_listed_until_a_scenario_kills_them(tariff, mill):
    arguments = "test", "--mutate", "--edition", "mill", "--only", "1(a)", "--rules"
    done = tariff(*arguments, mill())
    assert done.status == 1
    assert "\n  1(a)\n" in done.out
    assert f"edition.tariff:19 fee: {UNCAPPED}\n" in done.out
    capped = "Scenario: Cap\nGiven loads.weight is 30 t\nThen fee is $50"
    done = tariff(*arguments, mill(scenarios=capped))
    assert (done.status, "100.0%" in done.out) == (0, True)


def test_an_explained_survivor_still_counts(tariff, mill):
    explain(root := mill(), UNCAPPED, RAISED, "no such change")
    arguments = "test", "--mutate", "--rules", root, "--edition", "mill", "--only", "fee", "--json"
    done = tariff(*arguments)
    (score,) = json.loads(done.out)["editions"]
    assert (done.status, score["mutants"], score["killed"], score["percent"]) == (1, 5, 3, 60)
    assert [each["explanation"] for each in score["survivors"]] == ["Why.", "Why."]
    assert [each["change"] for each in score["stale"]] == ["no such change"]
    assert tariff(*arguments, "--bar", 60).status == 0
    explain(root, UNCAPPED)
    assert tariff(*arguments, "--bar", 60).status == 1


def test_an_explanation_is_inherited_until_its_rule_is_rewritten(mill):
    explain(root := mill(), UNCAPPED, RAISED)
    (root / "same").mkdir()
    (root / "same" / "edition.tariff").write_text("edition same amends mill")
    found = {each.edition: len(each.unexplained) for each in mutate(rules=root, only=["fee"]).editions}
    assert found == dict(mill=0, same=0, dearer=2)


def test_the_shortcuts_agree_with_running_each_mutant_afresh(mill):
    root = mill(whole=True)
    suite = Suite(rules=root)
    for rulebook, score in zip(suite.rulebooks(), mutate(rules=root).editions, strict=True):
        cases, mutator = [each for each in suite.cases() if each.rulebook is rulebook], Mutator(rulebook)
        afresh = {}
        for name in rulebook.parts:
            for mutant in mutator.mutants(name):
                mutated = replace(rulebook, parts={**rulebook.parts, name: mutant.parts})
                results = (replace(each, rulebook=mutated, at_home=False).run() for each in cases)
                afresh[name, mutant.change] = not all(each.passed for each in results)
        assert {(each.rule, each.change): bool(each.killed_by) for each in score.mutants} == afresh
        assert afresh["enough", "drop the constraint"]
        assert not afresh["hired", "drop `at least` `0 t`"]


def test_processes_find_what_one_does(mill, monkeypatch):
    monkeypatch.setattr(campaign, "_CASES_A_PROCESS", 1)
    monkeypatch.setattr(campaign, "_NAMES_A_PROCESS", 1)
    root = mill(whole=True)
    assert mutate(rules=root, jobs=2) == mutate(rules=root)


def test_a_killers_file_saves_trials_and_changes_no_verdict(mill, tmp_path, monkeypatch):
    capped = "Scenario: Cap\nGiven loads.weight is 30 t\nThen fee is $50"
    root, file, trials = mill(scenarios=capped), tmp_path / "killers.json", []
    notices = Prepared.notices
    monkeypatch.setattr(Prepared, "notices", lambda *args: trials.append(1) or notices(*args))

    def run():
        trials.clear()
        editions = mutate(rules=root, killers=file).editions
        return [bool(each.killed_by) for score in editions for each in score.mutants], len(trials)

    (cold, many), (warm, few) = run(), run()
    assert (warm, few < many) == (cold, True)
    monkeypatch.setattr(hunt, "mark", lambda *args: "stale")
    file.write_text(json.dumps({"format": 1, "kills": {"fee": "stale"}}))
    assert run() == (cold, many)
    file.write_text("[]")
    with pytest.raises(TariffError, match="is not a killers file"):
        run()
    assert file.read_text() == "[]"


def test_bad_input_exits_2(tariff, mill):
    def refusal(root, *more):
        done = tariff("test", "--mutate", "--rules", root, *more)
        assert done.status == 2
        return done.err

    assert "F009" in refusal(mill(scenarios="Scenario: Wrong\nThen fee is $21"))
    root = mill()
    assert "Did you mean 'fee'?" in refusal(root, "--only", "fees")
    assert "--junit" in refusal(root, "--junit", root / "junit.xml")
    (root / "heir.feature").write_text("Feature: F\nScenario: S\nGiven edition dearer\nThen rate is $2/t")
    assert "F007" in refusal(root, "--edition", "mill", root / "heir.feature")
    explain(root, UNCAPPED, edition="mil")
    assert "Did you mean 'mill'?" in refusal(root)
    for text in ("format =", 'format = 2\nedition = "mill"'):
        (root / "mill" / "survivors.toml").write_text(text)
        assert "F010" in refusal(root)


def test_a_rule_file_narrows(mill):
    (score,) = mutate(rules=mill(), only=["dearer/edition.tariff"]).editions
    assert (score.edition, {each.rule for each in score.mutants}) == ("dearer", {"fee"})


def test_a_trial_is_not_shared_where_the_mutant_wakes_a_rule_that_an_heir_rewrote(mill):
    rules = """
        parameter strict: yes/no = yes
        rule lenient: t = 4 t
        rule limit: t = if strict then stock else lenient
    """
    root = mill(rules=rules, scenarios="Scenario: Limit\nThen limit is 4 t")
    (root / "same").mkdir()
    (root / "same" / "edition.tariff").write_text(
        "edition same amends mill\nsection 10\nreplace rule lenient: t = 9 t"
    )
    for only, change in (("strict", "use `no` for `yes`"), ("limit", "take `strict` to be never true")):
        editions = mutate(rules=root, only=[only]).editions
        killed = {
            s.edition for s in editions for each in s.mutants if each.change == change and each.killed_by
        }
        assert killed == {"same"}
