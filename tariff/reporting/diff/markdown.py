"""A diff as a comment on a pull request: the verdict and the money, with the detail folded away."""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from difflib import unified_diff

from tariff.analysis.diff.comparison import Diff
from tariff.analysis.diff.pricing import Impact
from tariff.reporting.amounts import money
from tariff.reporting.diff import input_views, proof_views, views
from tariff.reporting.diff.shift_views import SIGNS, between_whom
from tariff.wording import span_of

_ROWS, _MOST_DETAIL = 25, 30_000
"""GitHub refuses a comment of over 65,536 characters."""


def diff_markdown(diff: Diff) -> str:
    parts = [f"> **{plain(diff.not_current)}**"] if diff.not_current else []
    parts += [f"## From {plain(diff.old)} to {plain(diff.new)}", f"**{plain(views.verdict(diff))}**"]
    parts += [
        _list([*diff.findings, *views.doubts(diff)]),
        plain(views.headline(diff)),
        _list(views.sign_off(diff)),
    ]
    if diff.impact:
        parts += _money(diff.impact)
    if diff.impact and diff.impact.attribution and diff.of_runs:
        causes = views.causes(diff.impact.attribution)
        parts += ["### Causes", _list([f"{name}: {between_whom(shift)}" for name, _, shift in causes])]
        parts += (
            [_table(input_views.HEADINGS, input_views.restated(diff.impact, 5))] if diff.impact.inputs else []
        )
    if diff.proof:
        parts += ["### Proof", plain(proof_views.summary(diff.proof))]
        parts += [_table(proof_views.HEADINGS, found)] if (found := proof_views.rows(diff.proof)) else []
    if diff.changes:
        rows = [
            (it.clause or "", it.kind, f"{it.keyword} {views.named(it)}", ", ".join(it.charges))
            for it in sorted(diff.changes, key=lambda each: not each.of_substance)
        ]
        parts += ["### Changes", _table(["Clause", "Change", "What", "Charges that it reaches"], rows)]
        parts += _formulas(diff)
    if diff.scenarios:
        parts += ["### Scenarios", plain(views.scenario_summary(diff.scenarios))]
        for title, flips in views.flips_by_kind(diff.scenarios).items():
            items = _list([f"{it.name} ({it.file}:{it.line}): {it.faults[0]}" for it in flips])
            parts.append(_folded(f"{title}: {len(flips)}", items))
    if diff.others:
        parts += ["### Other editions that changed", _list([views.in_brief(each) for each in diff.others])]
    return "\n\n".join(filter(None, parts))


def plain(text: str) -> str:
    """Users' text makes no link, mention, formula, tag or table cell."""
    escaped = re.sub(r"[\\`*\[\]|~#!$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", " ".join(text.split()))
    tagless = escaped.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"@|(?<=\w):(?=//)|(?<=www)\.", r"\g<0>&#8203;", tagless)


def _money(impact: Impact) -> Iterator[str]:
    total = impact.total
    yield "### Who pays"
    yield plain(f"Priced on {span_of(impact.days)}. {between_whom(total)}")
    for title, frame in (("Party", total.parties), ("Charge", total.by("charge"))):
        if moved := sorted((row for row in frame.iter_rows() if row[3]), key=lambda row: -abs(row[3])):
            yield _table([title, "Old", "New", "Change"], moved)
    yield SIGNS if len(total.altered) else ""


def _formulas(diff: Diff) -> Iterator[str]:
    lines = [
        line
        for it in diff.changes
        if it.of_substance
        for line in [
            *unified_diff(it.old_text.splitlines(), it.new_text.splitlines(), n=99, lineterm=""),
            "",
        ][3:]
    ]
    if text := "\n".join(lines).rstrip():
        fence = "`" * max(3, *(len(run) + 1 for run in re.findall("`+", text + "`")))
        shown = text if len(text) <= _MOST_DETAIL else f"{text[:_MOST_DETAIL]}\n... and more"
        yield _folded("The formulas", f"{fence}diff\n{shown}\n{fence}")


def _folded(title: str, body: str) -> str:
    return f"<details><summary>{title}</summary>\n\n{body}\n\n</details>"


def _list(items: Sequence[str]) -> str:
    more = [f"and {len(items) - _ROWS:,} more"] if len(items) > _ROWS else []
    return "\n".join(f"- {plain(each[:400])}" for each in (*items[:_ROWS], *more))


def _table(header: Sequence[str], rows: Sequence[Sequence[str | Decimal]]) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    lines = [line(header), line("---" if isinstance(cell, str) else "---:" for cell in rows[0])]
    lines += [line(plain(c if isinstance(c, str) else money(c)) for c in row) for row in rows[:_ROWS]]
    return "\n".join(lines) + (f"\n\nAnd {len(rows) - _ROWS:,} more." if len(rows) > _ROWS else "")
