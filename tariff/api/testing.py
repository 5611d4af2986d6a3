"""Runs Gherkin features against the rules."""

# The function is named after its command, and is no pytest test.
# ruff: noqa: PT028

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from tariff.analysis.mutation.results import Mutation
from tariff.engine.evaluator import Progress
from tariff.errors import Diagnostic, TariffError
from tariff.reporting.single_file import write_whole
from tariff.runs.rule_choice import RuleChoice, StrPath, paths_of
from tariff.runs.timeline import dates_set_aside
from tariff.scenarios.junit import junit_xml
from tariff.scenarios.results import Results
from tariff.scenarios.suite import Suite


def test(
    paths: StrPath | Iterable[StrPath] = (),
    *,
    edition: str | None = None,
    readings: Mapping[str, str] | None = None,
    amend: StrPath | Iterable[StrPath] = (),
    rules: StrPath | None = None,
    junit: StrPath | None = None,
    through_pytest: bool = False,
    jobs: int | None = None,
) -> Results:
    """Run feature files, or folders of them, or else the bundled ones. ``junit`` names a file to write.

    More ``jobs`` are more processes, for which a script needs ``if __name__ == "__main__"``.
    """
    suite = _suite(edition, readings, amend, rules)
    if through_pytest:
        from tariff.scenarios.session import run_with_pytest

        results = run_with_pytest(suite.cases(paths_of(paths)))
    else:
        results = suite.run(paths_of(paths), jobs)
    if not results.results:
        message = f"no scenario applies to {edition or 'these rules'}"
        hint = "A scenario runs under the edition that it names, and under those that amend it."
        raise TariffError(Diagnostic("F007", message, hint=hint))
    if junit is not None:
        write_whole(Path(junit), junit_xml(results))
    return replace(results, notes=tuple(dates_set_aside(paths_of(amend))))


test.__test__ = False  # type: ignore[attr-defined]


def mutate(
    paths: StrPath | Iterable[StrPath] = (),
    *,
    only: Sequence[str] = (),
    bar: float = 95,
    edition: str | None = None,
    readings: Mapping[str, str] | None = None,
    amend: StrPath | Iterable[StrPath] = (),
    rules: StrPath | None = None,
    jobs: int = 1,
    progress: Progress | None = None,
    killers: StrPath | None = None,
) -> Mutation:
    """Make small mistakes in the rules, and report those that the scenarios do not catch.

    ``only`` names rules, clauses or rule files. ``bar`` is the percentage that must be caught.
    ``killers`` is a file that says which scenario to try first on each mutant. It is then written anew.
    More ``jobs`` are more processes, for which a script needs ``if __name__ == "__main__"``.
    """
    from tariff.analysis.mutation import campaign
    from tariff.analysis.mutation.killers import killers_text, read_killers

    suite = _suite(edition, readings, amend, rules)
    named = [only] if isinstance(only, str) else only
    before = {} if killers is None else read_killers(Path(killers))
    found = campaign.mutate(suite, paths_of(paths), named, bar, jobs, progress, before)
    if killers is not None:
        write_whole(Path(killers), killers_text(fate for each in found.editions for fate in each.mutants))
    return found


def _suite(
    edition: str | None,
    readings: Mapping[str, str] | None,
    amend: StrPath | Iterable[StrPath],
    rules: StrPath | None,
) -> Suite:
    choice = RuleChoice(edition, amend, rules)
    if choice.amendments and choice.named:
        choice.load()  # Refuses an amendment of an edition outside the lineage.
    return Suite(rules=choice.rules, edition=edition, amendments=choice.amendments, readings=readings)
