"""Lists each clause with its status, rules and scenarios."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from tariff.analysis.coverage.clause_coverage import EditionCoverage, measure
from tariff.analysis.coverage.shares import Shares
from tariff.reporting.single_file import write_whole
from tariff.reporting.traceability.matrix import matrix as matrix_text
from tariff.runs.rule_choice import RuleChoice, StrPath

_COLUMNS: dict[str, Any] = {
    **dict.fromkeys(("edition", "clause", "status", "reason"), pl.String),
    **dict.fromkeys(("rules", "scenarios"), pl.List(pl.String)),
    **dict.fromkeys(("verified", "through_paragraphs"), pl.Boolean),
    **dict.fromkeys(("fingerprint", "paraphrase"), pl.String),
    "heading": pl.Boolean,
    "direct_scenarios": pl.List(pl.String),
    **dict.fromkeys(("review", "reviewed_by", "reviewed_at", "lapsed_because"), pl.String),
}


@dataclass(frozen=True)
class Coverage:
    editions: tuple[EditionCoverage, ...]

    @property
    def passed(self) -> bool:
        """Whether no clause is ``todo``, and every one that is encoded, wholly or in part, is verified."""
        return not any(each.gaps for each in self.editions)

    @property
    def clauses(self) -> pl.DataFrame:
        """One row for each edition and clause, in document order."""
        return pl.DataFrame(self.as_json(), _COLUMNS)

    @property
    def shares(self) -> pl.DataFrame:
        """One row for each edition, with the number of its clauses that have each status."""
        return pl.DataFrame([{"edition": it.name, **Shares(it.clauses).as_json()} for it in self.editions])

    def as_json(self) -> list[dict[str, Any]]:
        return [row for each in self.editions for row in each.as_json()]


def coverage(
    *,
    edition: str | None = None,
    amend: StrPath | Iterable[StrPath] = (),
    rules: StrPath | None = None,
    matrix: StrPath | None = None,
    approvals: StrPath | None = None,
) -> Coverage:
    """Run the scenarios of one edition or of all. ``matrix`` names a Markdown file to write."""
    editions = measure(RuleChoice(edition, amend, rules), None if approvals is None else Path(approvals))
    if matrix is not None:
        write_whole(Path(matrix), matrix_text(editions))
    return Coverage(tuple(editions))
