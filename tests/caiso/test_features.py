"""The bundled features pass under every edition, and leave no clause untried."""

import re

import pytest

from tariff.analysis.coverage.clause_coverage import covered
from tariff.analysis.coverage.shares import Shares
from tariff.language.editions.clauses import lies_within
from tariff.language.syntax import declarations as d
from tariff.reporting.traceability.matrix import matrix
from tariff.resources import bundled
from tariff.runs.rule_choice import RuleChoice
from tariff.scenarios.suite import Suite

EDITION = "frp-2016"


@pytest.fixture(scope="module")
def suite():
    return Suite()


@pytest.fixture(scope="module")
def results(suite, recalling):
    return suite.run()


def clauses_of(rulebook, names):
    declarations = [rulebook.declarations[name] for name in names]
    cited = (n.text for each in declarations for n in each.notes if n.kind == "cites" and not n.source)
    return {*(each.clause for each in declarations), *cited} - {None}


def test_every_scenario_passes(results):
    assert results.results
    assert results.passed, results.as_text()


@pytest.fixture(scope="module")
def coverage(suite, results):
    return [covered(RuleChoice(), each, results.by_edition()[each.name]) for each in suite.rulebooks()]


def test_no_clause_is_to_do_and_every_encoded_one_is_verified(coverage):
    assert [(edition.name, clause.name) for edition in coverage for clause in edition.gaps] == []


def test_the_committed_matrix_is_current(coverage):
    committed = (bundled("reports") / "matrix.md").read_text(encoding="utf-8")
    assert committed.splitlines() == matrix(coverage).splitlines(), (
        "run: tariff coverage --matrix reports/matrix.md"
    )


def test_the_manual_gives_each_editions_shares(coverage):
    manual = (bundled("docs") / "reference/caiso/README.md").read_text(encoding="utf-8").splitlines()
    for edition in coverage:
        it = Shares(edition.clauses)
        shares = (f"{it.counts[each]} ({it.share(each)})" for each in ("encoded", "partial", "outside"))
        assert f"| `{edition.name}` | {it.clauses} | {it.computing} | {' | '.join(shares)} |" in manual


def test_a_clause_tag_is_borne_out_by_the_rules_that_the_scenario_depends_on(suite, results):
    rulebook = suite.rulebook(EDITION)
    for result in results.by_edition()[EDITION].results:
        reached = clauses_of(rulebook, result.rules)
        for clause in (each for each in result.clauses if lies_within(each, "11.25")):
            assert any(lies_within(each, clause) for each in reached), (result.scenario.id, clause)


@pytest.mark.parametrize(
    "reading",
    [
        "supply_allocation_sign",
        "category_sign",
        "peak_hours",
        "fmm_movement_energy",
        "rescission_overlap",
        "supply_movement_scope",
    ],
)
def test_every_option_of_a_settlement_reading_is_tried(suite, results, reading):
    tried = {option for each in results.results for name, option in each.readings if name == reading}
    assert tried == {option.name for option in suite.rulebook(EDITION).get(reading, d.Reading).options}


def test_the_manuals_example_passes(suite, tmp_path):
    (example,) = re.findall(
        r"```gherkin\n(.*?)```", (bundled("docs") / "author/scenarios.md").read_text(), re.DOTALL
    )
    (tmp_path / "example.feature").write_text(example)
    found = suite.run([tmp_path])
    assert found.by_edition()[EDITION].passed, found.as_text()
