"""Editions, tags, outlines, and running a prepared scenario under other rules."""

import shutil

import pytest

from tariff.errors import TariffError
from tariff.scenarios.suite import Suite

TOLL = "Given crossings.weight is 10 t\nThen toll is $20"


def outcomes(results):
    return {result.edition: result.outcome for result in results.results}


def test_an_heir_inherits_scenarios_under_its_own_rules_and_numbers(rules, feature):
    results = Suite(rules=rules).run([feature(TOLL, "@clause:1(a) @clause:Annex_A_Rate @source:leaflet:p2")])
    assert outcomes(results) == dict(tolls="passed", dearer="failed")
    assert [each.clauses for each in results.results] == [
        ("1(a)", "Annex A: Rate"),
        ("1(b)", "Annex A: Rate"),
    ]


def test_also_runs_a_scenario_under_an_edition_that_does_not_inherit_it(rules, feature, tmp_path):
    rules = shutil.copytree(rules, tmp_path / "with-twin")
    (rules / "twin").mkdir()
    (rules / "twin/edition.tariff").write_text('edition twin amends tolls "A sibling of dearer"')
    path = feature(TOLL, "@also:twin @also:dearer")
    path.write_text(path.read_text().replace("edition tolls", "edition dearer"))
    results = Suite(rules=rules).run([path]).results
    assert [(each.edition, each.outcome) for each in results] == [("dearer", "failed"), ("twin", "passed")]
    with pytest.raises(TariffError, match="Did you mean 'twin'"):
        Suite(rules=rules).cases([feature(TOLL, "@also:twim")])


def test_until_ends_inheritance(rules, feature):
    assert outcomes(Suite(rules=rules).run([feature(TOLL, "@until:dearer")])) == dict(tolls="passed")


@pytest.mark.parametrize("tag", ["@clause:1(b)", "@source:pamphlet", "@cluase:1(a)", "@erratum"])
def test_a_tag_must_be_borne_out(suite, feature, tag):
    with pytest.raises(TariffError, match=r"tolls\.feature:8: "):
        suite.cases([feature(TOLL, tag)])


def test_a_scenario_keeps_the_reading_that_it_chose(rules, feature):
    high = Suite(rules=rules, edition="tolls", readings=dict(price="high"))
    assert not high.run([feature(TOLL)]).passed
    assert high.run([feature(f"Given reading price is low\n{TOLL}")]).passed


def test_an_amendment_may_be_the_scenarios_or_the_users(rules, feature, tmp_path):
    amendment = tmp_path / "free.tariff"
    amendment.write_text(
        'edition free amends tolls\nsection "Annex A: Rate"\nreplace parameter rate: $/t = 0 $/t\n'
    )
    own = feature("Given amendment free.tariff\nThen rate is $0/t")
    assert outcomes(Suite(rules=rules).run([own])) == {"tolls+free": "passed"}
    assert outcomes(Suite(rules=rules, amendments=[amendment]).run([feature(TOLL)])) == {
        "tolls+free": "failed"
    }


def test_a_result_rests_on_what_was_computed_and_not_on_what_was_supplied(suite, feature):
    (result,) = suite.run(
        [feature("Given rate is $1/t\nAnd crossings.weight is 1 t\nThen hourly is $2")]
    ).results
    assert (result.rules, result.supplied, result.readings) == (("hourly", "toll"), ("rate",), ())


def test_a_prepared_scenario_runs_under_other_rules(suite, feature):
    (case,) = suite.cases([feature(TOLL)])
    prepared, dearer = case.prepare(), suite.rulebook("dearer")
    assert "found $50" in prepared.run(dearer).faults()[0]
    assert [prepared.passes(each) for each in (dearer, case.rulebook) * 60] == [False, True] * 60


def test_each_row_of_an_outline_has_an_id(suite, feature, tmp_path):
    path = feature("Then rate is <rate>\nExamples:\n| rate |\n| $2/t |\nExamples:\n| rate |\n| $3/t |")
    found = {each.scenario.id: each.passed for each in suite.run([path]).results}
    assert found == {f"{tmp_path.name}/tolls/one/1": True, f"{tmp_path.name}/tolls/one/2": False}


def test_two_scenarios_cannot_share_a_name(suite, feature):
    with pytest.raises(TariffError, match="line 9 has the same name"):
        suite.cases([feature(f"{TOLL}\nScenario: One\n{TOLL}")])


def test_until_names_an_edition(suite, feature):
    with pytest.raises(TariffError, match=r"(?s)tolls\.feature:8: .*Did you mean 'dearer'"):
        suite.cases([feature(TOLL, "@until:dearest")])
