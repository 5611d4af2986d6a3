"""A diff as a Word file, in which each change to a rule or clause is a tracked change."""

from pathlib import Path

from tariff.analysis.diff.comparison import Diff
from tariff.analysis.diff.pricing import Impact
from tariff.reporting.amounts import money
from tariff.reporting.diff import input_views, proof_views, views
from tariff.reporting.diff.shift_views import SIGNS, between_whom
from tariff.reporting.office.word import WordDocument
from tariff.reporting.typeset.lines import Run, flow
from tariff.reporting.typeset.redline import redline
from tariff.wording import span_of

_FEW_CLAUSES = 10
"""A redline of more needs a table of contents."""


def write_redline(path: Path, diff: Diff, redliner: views.Redliner) -> None:
    word = WordDocument("True-up" if diff.of_runs else "Redline", f"From {diff.old} to {diff.new}")
    for text in filter(None, [diff.not_current, views.verdict(diff)]):
        word.paragraph(Run(text, "keyword"))
    for text in (*diff.findings, *views.doubts(diff), *map(views.in_brief, diff.others)):
        word.paragraph(text)
    for text in (views.headline(diff), *views.sign_off(diff)):
        word.paragraph(text)
    word.paragraph(
        f"Accept the tracked changes to read {diff.new}, or reject them to read {diff.old}. The text is"
        " the encoded rules and their paraphrases of the tariff, and not the filed text.",
        "Remark",
    )
    for name, option in diff.readings.items():
        word.paragraph(f"The reading {name} is taken as {option}.", "Remark")
    if diff.impact:
        _money(word, diff.impact, views.method(diff))
    if diff.proof:
        word.heading("Proof")
        word.paragraph(proof_views.summary(diff.proof))
        if rows := proof_views.rows(diff.proof):
            word.table(proof_views.HEADINGS, rows, widths=(3, 2, 1.3, 6))
    if len(clauses := views.by_clause(diff)) > _FEW_CLAUSES:
        word.contents()
    if clauses:
        word.heading("Changes by clause")
    for clause, changes in clauses.items():
        word.heading(clause, 2)
        if paraphrase := redliner.paraphrase(clause, changes):
            word.paragraph(paraphrase, "Remark")
        for change in changes:
            _entry(word, redliner.entry(change))
    if changes := views.of_kind(diff, "renamed"):
        word.heading("Renamed")
    for each in changes:
        was, now = (
            flow(f"The {each.keyword} ", Run(it or "", "figure")) for it in (each.old_name, each.name)
        )
        word.tracked(redline(was, now), "Normal")
    for kind, title in (("renumbered", "Renumbered clauses"), ("moved", "Moved to another clause")):
        if changes := views.of_kind(diff, kind):
            word.heading(title)
        for each in changes:
            lead = "Clause " if kind == "renumbered" else f"The {each.keyword} {each.name} stands under "
            places = (views.former_place(each), each.clause or "no clause")
            was, now = (flow(lead, Run(it, "figure")) for it in places)
            word.tracked(redline(was, now), "Normal")
    if changes := views.of_kind(diff, "reworded"):
        word.heading("Reworded, with no change of formula")
    for change in changes:
        _entry(word, redliner.entry(change), 2)
    if diff.scenarios:
        word.heading("Scenarios")
        word.paragraph(views.scenario_summary(diff.scenarios))
        for title, flips in views.flips_by_kind(diff.scenarios).items():
            word.heading(title, 2)
            word.table(["Scenario", "First difference"], [(each.name, each.faults[0]) for each in flips])
    word.save(path)


def _entry(word: WordDocument, entry: views.Entry, level: int = 3) -> None:
    label = Run(f"  {entry.change.kind} {entry.kind}", "remark")
    word.heading([entry.title, label], level, bookmark=entry.change.key)
    word.tracked(entry.prose, "Normal")
    word.tracked(entry.scope, "Remark")
    word.tracked(entry.body)
    word.tracked(entry.notes, "Remark")
    if entry.reach:
        word.paragraph(entry.reach, "Remark")


def _money(word: WordDocument, impact: Impact, method: str) -> None:
    total = impact.total
    word.heading("Who pays")
    word.paragraph(f"Priced on {span_of(impact.days)}. {between_whom(total)} {SIGNS}")
    for title, frame in (("Party", total.parties), ("Charge", total.by("charge"))):
        rows = [(name, old, new, money(by, signed=True)) for name, old, new, by in frame.iter_rows()]
        word.table([title, "Old", "New", "Change"], rows, widths=(3, 2, 2, 2), right=[3])
    if impact.attribution and (causes := views.causes(impact.attribution)):
        word.heading("What each change accounts for", 2)
        word.paragraph(method)
        word.table(
            ["Change", "Increases", "Decreases", "For whom"],
            [
                ([name, Run(f"\n{why}" * bool(why), "remark")], it.more, it.less, between_whom(it))
                for name, why, it in causes
            ],
            widths=(5, 2, 2, 4),
        )
    if impact.attribution and impact.attribution.idle:
        word.paragraph(f"Reaching no charge on this data: {', '.join(impact.attribution.idle)}.", "Remark")
    if impact.inputs:
        word.heading("The inputs that differ", 2)
        word.paragraph(input_views.METHOD)
        word.table(input_views.HEADINGS, input_views.restated(impact, 25), widths=(3, 4, 2, 2, 4))
    for note in impact.notes:
        word.paragraph(note, "Remark")
