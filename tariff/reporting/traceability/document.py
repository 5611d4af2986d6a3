"""The traceability report as a Word document."""

from collections.abc import Sequence
from pathlib import Path

from tariff.analysis.traceability.model import TracedClause
from tariff.reporting.office.word import WordDocument
from tariff.reporting.traceability import phrases, summary
from tariff.reporting.traceability.phrases import text
from tariff.reporting.traceability.scenarios import ScenarioView, StepView, paragraphs
from tariff.reporting.traceability.views import NEAREST, Grid, Views
from tariff.reporting.typeset.lines import Run, keyword
from tariff.wording import counted

_PARTS = ("Summary", "Clauses", "Scenarios", "Glossary")


def write_document(path: Path, views: Views) -> None:
    edition = views.book.edition
    word = WordDocument(f"Traceability report: {edition.name}", edition.title)
    for warning, _ in summary.warnings(views):
        word.paragraph(keyword(warning))
    word.contents()
    for title, write in zip(_PARTS, (_summary, _clauses, _scenarios, _glossary), strict=True):
        word.page_break()
        word.heading(title)
        write(word, views)
    word.save(path)


def _grid(word: WordDocument, grid: Grid) -> None:
    if grid.rows:
        word.table(grid.header, grid.rows, widths=grid.widths)


def _labelled(word: WordDocument, label: str, *words: str | Sequence[Run], style: str = "Remark") -> None:
    if any(words):
        word.paragraph(text(keyword(f"{label}: "), *words), style)


def _summary(word: WordDocument, views: Views) -> None:
    figures = summary.figures(views)
    word.table([label for label, _, _ in figures], [[figure for _, figure, _ in figures]])
    for label, fact in summary.basis(views):
        _labelled(word, label, fact, style="Normal")
    for panel in summary.panels(views):
        word.heading(panel.title, 2)
        word.paragraph(panel.lead if panel.grid.rows or panel.id == "drift" else "None.")
        _grid(word, panel.grid)


def _clauses(word: WordDocument, views: Views) -> None:
    for section, clauses in views.sections.items():
        word.heading(f"Section {section}" if section[0].isdigit() else section, 2)
        for clause in clauses:
            _clause(word, views, clause)
    if views.unregistered:
        word.heading("Rules whose clauses are not in a register", 2)
    for name in views.unregistered:
        _rule(word, views, name)


def _clause(word: WordDocument, views: Views, clause: TracedClause) -> None:
    entry, supplied = clause.coverage.clause, clause.supplied
    marks = Run("  " + " · ".join(label for label, _ in phrases.marks(clause)), "remark")
    word.heading([clause.name, marks], 3, bookmark=entry.key)
    if supplied and clause.drifted:
        word.paragraph(keyword(phrases.drift_warning(supplied)))
    if supplied and supplied.found.text:
        word.paragraph(supplied.found.text)
        word.paragraph(Run(phrases.text_label(supplied), "remark"), "Remark")
    if not (supplied and supplied.found.text) or clause.drifted:
        word.paragraph(entry.description)
        word.paragraph(Run(phrases.paraphrase_label(clause), "remark"), "Remark")
    _labelled(word, phrases.reason_label(clause), clause.coverage.reason)
    word.lines(views.notes(clause), "Remark")
    for pointer in views.pointers(clause):
        word.paragraph(pointer, "Remark")
    _labelled(word, "Input tables", views.named(views.tables(clause)))
    _labelled(word, "Feeds the charges", views.named(clause.charges))
    if views.traced.dollars and not clause.coverage.through_paragraphs:
        _grid(word, views.money(clause.charges))
    for title, found in views.evidence(clause):
        _nearest(word, views, title, found)
    for edition, happened in views.history(clause) if views.has_history(clause) else ():
        _labelled(word, f"In {edition}", happened)
    for name in views.own(clause):
        _rule(word, views, name)


def _rule(word: WordDocument, views: Views, name: str) -> None:
    word.declaration(views.typeset[name], 4)
    _labelled(word, "To be reviewed against the drifted text of", views.cited(views.drifted_under(name)))
    _labelled(word, "Used by", views.named(views.links.users.get(name, ())))
    if name in views.links.beneath:
        _labelled(word, "Rests on the clauses", views.cited(views.clauses_under(name)))
    _nearest(word, views, "Scenarios", views.links.scenarios([name], views.typeset[name].clause), 1)


def _nearest(
    word: WordDocument, views: Views, label: str, found: Sequence[tuple[int, int]], most: int = NEAREST
) -> None:
    shown = [views.scenarios[number] for number, _ in found[:most]]
    pieces = [piece for each in shown for piece in text("; ", each.link, f" ({each.outcome.lower()})")]
    more = f"; and {counted(len(found) - most, 'other')}" if len(found) > most else ""
    _labelled(word, label, pieces[1:], more)


def _scenarios(word: WordDocument, views: Views) -> None:
    word.paragraph(
        f"Each was run on the rules to make this report: {views.traced.coverage.results.summary()}."
    )
    for scenarios in views.features:
        feature = scenarios[0].result.scenario.feature
        word.heading(feature.name, 2)
        for prose in paragraphs(feature.description):
            word.paragraph(prose)
        for each in scenarios:
            if each.background:
                word.heading("Shared setting", 3, bookmark=f"setting {each.number}")
                _steps(word, each.background)
            _scenario(word, views, each)


def _scenario(word: WordDocument, views: Views, it: ScenarioView) -> None:
    outcome = Run(f"  {it.outcome}{', erratum' * it.result.scenario.erratum}", "remark")
    word.heading([it.title, outcome], 3, bookmark=it.key)
    before, scenario = views.scenarios[it.number - 1].result.scenario, it.result.scenario
    is_later_row = it.number and (before.feature, before.line) == (scenario.feature, scenario.line)
    for prose in () if is_later_row else paragraphs(scenario.description):
        word.paragraph(prose)
    if it.result.problem:
        word.paragraph(keyword(it.result.problem.message))
    if it.setting is not None:
        word.paragraph(
            [keyword("Given "), Run("the shared setting", "name", f"setting {it.setting}")], "Table Text"
        )
    _steps(word, it.steps)
    _labelled(word, "Source", views.sources(it))
    _labelled(word, "Readings needed", views.needs(it))
    _labelled(word, "Depends on the clauses", views.cited(views.clauses_tested(it)))


def _steps(word: WordDocument, steps: Sequence[StepView]) -> None:
    for step in steps:
        said = text(keyword(f"{step.keyword} "), step.text)
        if only := step.single:
            said = text(said, Run(f"  (found: {only.found})", "remark"))
        word.paragraph(said, "Table Text")
        if step.header:
            word.table([phrases.plain(each) for each in step.header], step.rows)
        elif step.compared and not only:
            rows = [
                (subject, it.expected, it.found, "agrees" if it.passed else keyword("DIFFERS"))
                for subject, it in step.compared
            ]
            word.table(["Value", "Expected", "Found", "Result"], rows, widths=(7, 2, 2, 1.4))


def _glossary(word: WordDocument, views: Views) -> None:
    word.heading("Words of this report", 2)
    for term, meaning in phrases.MEANINGS.items():
        _labelled(word, term, meaning, style="Normal")
    if views.definitions:
        word.heading("Terms that the tariff defines, in paraphrase", 2)
    for clause in views.definitions:
        word.paragraph([views.cite(clause.name), f". {clause.coverage.clause.description}"])
    for title, keys in views.glossary.items():
        word.heading(title, 2)
        for key in keys:
            word.declaration(views.typeset[key])
