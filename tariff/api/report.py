"""Write the traceability report."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from tariff.analysis.traceability.model import trace
from tariff.errors import Diagnostic, Span, TariffError
from tariff.reporting.folder import output_folder
from tariff.reporting.traceability.files import DOCUMENT, PAGE, WORKBOOK, write_report
from tariff.runs import MANIFEST
from tariff.runs.rule_choice import RuleChoice, StrPath, paths_of

if TYPE_CHECKING:
    from tariff.runs.past_run import PastRun

FORMAT = 1


@dataclass(frozen=True)
class Report:
    """Where the report is, and what it found."""

    edition: str
    page: Path
    document: Path
    workbook: Path
    clauses: int
    scenarios: int
    drifted: tuple[str, ...]
    """Clauses that are changed, missing or added in the supplied documents."""
    failed: tuple[str, ...]
    """The ids of the scenarios that do not pass."""
    gaps: tuple[str, ...]
    """Clauses that are still to do, or are encoded and not verified."""
    format: int = FORMAT
    unread: tuple[str, ...] = ()
    """What in those documents may hold wording, and could not be compared."""
    lapsed: tuple[str, ...] = ()
    """Clauses whose approval no longer holds."""
    not_current: str | None = None
    """Set if the run that gave the dollars used a text that is known not to be current."""
    refuted: tuple[str, ...] = ()
    """The claims that were broken on some data. Only ``prove`` looks for any."""

    @property
    def passed(self) -> bool:
        """Whether no text has drifted or is unread, every scenario passes, and no claim is refuted."""
        return not (self.drifted or self.unread or self.failed or self.refuted)


def report(
    out: StrPath,
    *,
    source: StrPath | Iterable[StrPath] = (),
    edition: str | None = None,
    amend: StrPath | Iterable[StrPath] = (),
    rules: StrPath | None = None,
    run: StrPath | None = None,
    only: str | Iterable[str] = (),
    approvals: StrPath | None = None,
    prove: bool = False,
) -> Report:
    """Trace each clause to its rules, scenarios and charges, as a page, a Word document and a workbook.

    ``source`` gives the tariff's own text, as text, Word or PDF files. ``run`` is the folder of a run, which
    gives the charges their dollars and, unless an edition or amendment is named, chooses the rules.
    ``only`` limits it to some sections, or to what some charges rest on.
    A quick proof of each guarantee is tried; with ``prove``, every claim is judged as ``prove`` does.
    """
    target, past = Path(out), None
    if run is not None:
        from tariff.runs.past_run import PastRun  # With Polars, beside which no process can be forked.

        past = PastRun(run, rules)
    if past and _names_its_rules(past, edition, paths_of(amend)):
        choice = past.choice
    else:
        choice = RuleChoice(edition, amend, rules)
    _spare_runs(target)
    with output_folder(target) as folder:
        names = [only] if isinstance(only, str) else list(only)
        traced = trace(
            choice, paths_of(source), past, names, None if approvals is None else Path(approvals), prove
        )
        write_report(folder, traced)
    results = traced.coverage.results.results
    return Report(
        traced.rulebook.name,
        target / PAGE,
        target / DOCUMENT,
        target / WORKBOOK,
        clauses=len(traced.clauses),
        scenarios=len(results),
        not_current=past.manifest.lapse if past else None,
        drifted=tuple(each.found.clause for each in traced.drift),
        failed=tuple(each.scenario.id for each in results if not each.passed),
        refuted=tuple(each.name for each in traced.claims if each.verdict == "refuted"),
        gaps=tuple(each.name for each in traced.coverage.gaps),
        unread=tuple(f"{name}, {part}" for name, part in traced.unread),
        lapsed=tuple(each.name for each in traced.coverage.clauses if each.review.state == "lapsed"),
    )


def _names_its_rules(past: "PastRun", edition: str | None, amendments: list[Path]) -> bool:
    """Whether the options choose nothing, or just what the run was given."""
    same = [path.resolve() for path in amendments] == past.amendments
    return not (edition or amendments) or (same and edition in (None, past.manifest.base_edition))


def _spare_runs(target: Path) -> None:
    if os.path.isfile(target / MANIFEST):
        message = "this folder holds a run, which the report would replace"
        raise TariffError(Diagnostic("U172", message, Span(str(target)), "Choose another folder."))
