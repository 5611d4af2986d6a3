"""The traceability matrix as Markdown, made to be committed: no date, path or count of scenarios."""

import re
from collections.abc import Iterable, Iterator, Sequence

from tariff.analysis.coverage.clause_coverage import ClauseCoverage, EditionCoverage
from tariff.analysis.coverage.shares import Shares

_PREFACE = """\
# Traceability matrix

<!-- format 1 -->
Written by `tariff coverage --matrix FILE`; do not edit it. A clause is *verified* where an assertion of a
passing scenario depends on one of its rules. *Features* are its direct evidence: they assert such a rule
itself, or carry the clause's tag. Where there is none, the nearest that passes through is named.
`tariff coverage --json` lists every scenario."""


def matrix(editions: Sequence[EditionCoverage]) -> str:
    """An edition that amends an earlier one in the list shows only the rows that differ."""
    lines = [_PREFACE]
    rows: dict[str, dict[str, str]] = {}
    for edition in editions:
        own = rows[edition.name] = {each.name: _row(each) for each in edition.clauses}
        parent = next((name for name in edition.rulebook.edition.lineage[-2::-1] if name in rows), None)
        lines += [
            "",
            f"## {_plain(edition.name)}",
            "",
            *_section(edition, own, parent, rows.get(parent or "", {})),
        ]
    return "\n".join(lines) + "\n"


def _section(
    edition: EditionCoverage, own: dict[str, str], parent: str | None, before: dict[str, str]
) -> Iterator[str]:
    shares = Shares(edition.clauses)
    yield from (shares.headline(), shares.evidence())
    if parent:
        yield f"Only what differs from {_plain(parent)} is listed."
    if gone := [_plain(name) for name in before if name not in own]:
        yield f"Repealed or renumbered: {', '.join(gone)}."
    if changed := [row for name, row in own.items() if before.get(name) != row]:
        yield from ("", "| Clause | Status | Rules; what is left out, or why | Features | Fingerprint |")
        yield from ("|---|---|---|---|---|", *changed)


def _row(clause: ClauseCoverage) -> str:
    status = clause.status
    if clause.claims_rules:
        status += ", verified" if clause.verified else ", **not verified**"
    if clause.review.state != "unreviewed":
        status += ", approved" if clause.review.state == "approved" else ", **approval lapsed**"
    if clause.through_paragraphs:
        rules, features = "; ".join(filter(None, ["Those of its paragraphs", _plain(clause.reason)])), ""
    else:
        named = _code(clause.rules or (each.name for each in clause.declarations))
        rules = "; ".join(filter(None, [named, _plain(clause.reason)]))
        features = ", ".join(map(_plain, _features(clause)))
    return f"| {_plain(clause.name)} | {status} | {rules} | {features} | {(clause.fingerprint or '')[:8]} |"


def _features(clause: ClauseCoverage) -> list[str]:
    distance: dict[str, int] = {}
    for result in (each for each in clause.results if each.passed):
        direct = clause.is_direct(result)
        feature, steps = "/".join(result.scenario.id.split("/")[:2]), 0 if direct else len(result.rules)
        distance[feature] = min(steps, distance.get(feature, steps))
    nearest = sorted(distance, key=lambda feature: (distance[feature], feature))
    passing = [f"only passing through: {feature}" for feature in nearest[:1]]
    return [feature for feature in nearest if not distance[feature]] or passing


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in sorted(names))


def _plain(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", text)
