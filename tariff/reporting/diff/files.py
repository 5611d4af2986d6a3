"""The files of a diff."""

import json
from collections.abc import Iterator
from pathlib import Path

from tariff.analysis.diff.comparison import Diff
from tariff.analysis.diff.pricing import Impact
from tariff.language.rulebook import Rulebook
from tariff.reporting.diff import input_views, proof_views, shift_views, views
from tariff.reporting.diff.document import write_redline
from tariff.reporting.diff.shift_views import SIGNS, between_whom, stacked, table
from tariff.reporting.office.workbook import Sheet, write_workbook
from tariff.reporting.pages import render_page
from tariff.wording import span_of

PAGE, WORKBOOK, DOCUMENT, DATA = "redline.html", "diff.xlsx", "redline.docx", "diff.json"


def write_diff(folder: Path, diff: Diff, old: Rulebook, new: Rulebook) -> None:
    redliner = views.Redliner(old, new)
    page = render_page(
        "diff.html",
        diff=diff,
        views=views,
        shifts=shift_views,
        input_views=input_views,
        proofs=proof_views,
        redliner=redliner,
    )
    (folder / PAGE).write_text(page, encoding="utf-8")
    (folder / DATA).write_text(json.dumps(views.diff_json(diff), indent=2) + "\n", encoding="utf-8")
    write_workbook(folder / WORKBOOK, _sheets(diff), title=f"From {diff.old} to {diff.new}")
    write_redline(folder / DOCUMENT, diff, redliner)


def _sheets(diff: Diff) -> Iterator[Sheet]:
    facts = [("Not current", diff.not_current)] if diff.not_current else []
    facts += [("Old", diff.old), ("New", diff.new), ("Verdict", views.verdict(diff))]
    facts += [*(("Finding", each) for each in diff.findings), *(("Warning", it) for it in views.doubts(diff))]
    facts += [("Rules", views.headline(diff)), *(("Also changed", views.in_brief(it)) for it in diff.others)]
    facts += [("Sign-off", each) for each in views.sign_off(diff)]
    facts += [("Reading", f"{name}={option}") for name, option in diff.readings.items()]
    facts += [("Scenarios", views.scenario_summary(diff.scenarios))] if diff.scenarios else []
    facts += [("Proof", proof_views.summary(diff.proof))] if diff.proof else []
    if impact := diff.impact:
        facts += [
            ("Priced on", span_of(impact.days)),
            ("Money", between_whom(impact.total)),
            ("Signs", SIGNS),
        ]
        if impact.attribution:
            facts += [
                ("Causes", views.method(diff)),
                *(("Reaches no charge", n) for n in impact.attribution.idle),
            ]
        facts += [("Note", each) for each in impact.notes]
    yield Sheet("Summary", table(["item", "detail"], facts))
    if impact:
        yield from _money(impact)
    if diff.proof and (rows := proof_views.rows(diff.proof)):
        yield Sheet("Proof", table([each.lower() for each in proof_views.HEADINGS], rows))
    columns = ["clause", "old clause", "change", "kind", "name", "old", "new", "charges", "downstream"]
    changes = [
        (it.clause, it.old_clause, it.kind, it.keyword, views.named(it), it.old_text, it.new_text, *reached)
        for it in sorted(diff.changes, key=lambda each: not each.of_substance)
        for reached in [(", ".join(it.charges), ", ".join(it.downstream))]
    ]
    yield Sheet("Changes", table(columns, changes))
    if diff.scenarios:
        flips = [
            (it.kind, it.name, ", ".join(it.clauses), f"{it.file}:{it.line}", "\n".join(it.faults))
            for it in diff.scenarios.flips
        ]
        yield Sheet("Scenarios", table(["outcome", "scenario", "clauses", "file", "differences"], flips))


def _money(impact: Impact) -> Iterator[Sheet]:
    total = impact.total
    yield Sheet("Parties", total.parties)
    yield Sheet("Charges", total.by("charge"))
    yield Sheet("Party and charge", total.by(total.party, "charge"))
    if impact.attribution and (causes := views.causes(impact.attribution)):
        rows = [(name, it.more, it.less, it.net, between_whom(it), why) for name, why, it in causes]
        yield Sheet(
            "Causes", table(["cause", "increases", "decreases", "net", "for whom", "why grouped"], rows)
        )
        parts = (({"cause": name}, it.by(it.party, "charge").drop("old", "new")) for name, _, it in causes)
        yield Sheet("Causes in detail", stacked(parts))
    if impact.inputs:
        yield Sheet(
            "Inputs", table(input_views.HEADINGS, input_views.restated(impact)), notes=[input_views.METHOD]
        )
    yield Sheet("Lines", total.lines)
