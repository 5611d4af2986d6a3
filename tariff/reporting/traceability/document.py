"""The traceability report as a Word document."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from tariff.analysis.traceability.model import TracedClause
from tariff.reporting.office.word import WordDocument
from tariff.reporting.traceability import phrases, summary
from tariff.reporting.traceability.phrases import UNCHANGED, Text, text
from tariff.reporting.traceability.scenarios import ScenarioView, StepView, paragraphs
from tariff.reporting.traceability.views import Grid, Views
from tariff.reporting.typeset.lines import Run, keyword
from tariff.wording import counted

_PARTS = ("Summary", "Clauses", "Scenarios", "Glossary")
_IN_ENTRIES = ("unimplemented", "findings")
"""Panels whose rows are all given again under their clauses and rules."""
_MOST_NAMED = 4
_FEW_SCENARIOS = 100
"""Up to this many are all set out."""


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
    word.table(["In brief", ""], [(label, figure) for label, figure, _ in figures], widths=(3, 1), right=[1])
    for label, fact in summary.basis(views):
        _labelled(word, label, fact, style="Normal")
    for panel in summary.panels(views):
        if (panel.grid.rows or panel.always) and panel.id not in _IN_ENTRIES:
            word.heading(panel.title, 2)
            word.paragraph(panel.lead)
            _grid(word, _narrowed(panel.grid) if panel.id == "coverage" else panel.grid)


def _narrowed(grid: Grid) -> Grid:
    """A page has no room for a column for each status that calls for no rule."""
    titles = {phrases.STATUSES[each] for each in ("input", "procedure", "heading", "not_used")}
    kept = [at for at, title in enumerate(grid.header) if title not in titles]
    rows = [[row[at] for at in kept] for row in grid.rows]
    return Grid([grid.header[at] for at in kept], rows, [1.5, *[1] * len(kept[1:])])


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
        word.paragraph([Run(f"{phrases.paraphrase_label(clause)}: ", "remark"), entry.description])
    if clause.coverage.review.state != "unreviewed":
        word.paragraph(keyword(str(clause.coverage.review)), "Remark")
    _labelled(word, phrases.reason_label(clause), clause.coverage.reason)
    word.lines(views.notes(clause), "Remark")
    for pointer in views.pointers(clause):
        word.paragraph(pointer, "Remark")
    _labelled(word, "Input tables", views.named(views.tables(clause)))
    if not clause.coverage.through_paragraphs:
        if views.traced.dollars:
            _grid(word, views.money(clause.charges[:_MOST_NAMED]))
        if not views.traced.dollars or len(clause.charges) > _MOST_NAMED:
            _labelled(word, "Feeds the charges", _some(views, clause.charges))
        for title, found in views.evidence(clause)[:1]:
            _nearest(word, views, title, found)
    history = views.history(clause) if views.has_history(clause) else []
    for (edition, happened), version in zip(history, clause.history, strict=False):
        if version.amends and phrases.event(version) != UNCHANGED:
            _labelled(word, f"In {edition}", happened)
    for name in views.own(clause):
        _rule(word, views, name)


def _some(views: Views, names: Sequence[str]) -> Text:
    rest = len(names) - _MOST_NAMED + 1
    shown = [views.link(each) for each in (names[: _MOST_NAMED - 1] if rest > 1 else names)]
    return phrases.listed([*shown, Run(f"{rest:,} others")] if rest > 1 else shown)


def _rule(word: WordDocument, views: Views, name: str) -> None:
    word.declaration(views.typeset[name], 4)
    for _, words in views.claims(name):
        _labelled(word, "Proof", words)
    _labelled(word, "To be reviewed against the drifted text of", views.cited(views.drifted_under(name)))
    _labelled(word, "Used by", _some(views, views.links.users.get(name, [])))
    if name in views.links.beneath:
        _labelled(word, "Rests on the clauses", _in_brief(views, views.clauses_under(name)))
    found = views.links.scenarios([name], views.typeset[name].clause)
    if found and not views.links.results[found[0][0]].passed:
        _nearest(word, views, "Scenarios", found)


def _in_brief(views: Views, clauses: Sequence[str]) -> Text:
    """Many are counted by section."""
    if len(clauses) <= 2 * _MOST_NAMED:
        return views.cited(clauses)
    counts = Counter(views.clauses[each].section for each in clauses)
    return text(*(text("; ", f"{count:,} in ", views.cite(section)) for section, count in counts.items()))[1:]


def _nearest(word: WordDocument, views: Views, label: str, found: Sequence[tuple[int, int]]) -> None:
    it = views.scenarios[found[0][0]]
    more = f"; and {counted(len(found) - 1, 'other')}" if found[1:] else ""
    _labelled(word, label, [it.link], f" ({it.outcome.lower()})", more)


def _set_out(views: Views) -> set[int]:
    """Of many: each that fails or marks an erratum, and the one that each clause names."""
    if len(views.scenarios) <= _FEW_SCENARIOS:
        return {each.number for each in views.scenarios}
    own = (each for each in views.traced.clauses if not each.coverage.through_paragraphs)
    named = {found[0][0] for clause in own for _, found in views.evidence(clause)[:1]}
    return named | {it.number for it in views.scenarios if not it.result.passed or it.result.scenario.erratum}


def _scenarios(word: WordDocument, views: Views) -> None:
    full = _set_out(views)
    lead = f"Each was run on the rules to make this report: {views.traced.coverage.results.summary()}."
    if len(full) < len(views.scenarios):
        lead += (
            " Set out here are each clause's nearest scenario, and any that fails or marks an erratum."
            " The rest are named, and the report's page, index.html, sets them all out."
        )
    word.paragraph(lead)
    for scenarios in views.features:
        feature = scenarios[0].result.scenario.feature
        word.heading(feature.name, 2)
        for prose in paragraphs(feature.description):
            word.paragraph(prose)
        settings = {each.setting for each in scenarios if each.number in full}
        outlines: dict[int, list[ScenarioView]] = {}
        for each in scenarios:
            rows = outlines.setdefault(each.result.scenario.line, [])
            if each.background and each.number in settings:
                word.heading("Shared setting", 3, bookmark=f"setting {each.number}")
                _steps(word, each.background)
            if each.number in full:
                _scenario(word, views, each, is_first=all(it.number not in full for it in rows))
            rows.append(each)
        rests = [rest for rows in outlines.values() if (rest := [e for e in rows if e.number not in full])]
        names = (it.title + f", and {counted(len(more), 'more example')}" * bool(more) for it, *more in rests)
        _labelled(word, "Also passed" if settings else "Passed", "; ".join(names))


def _scenario(word: WordDocument, views: Views, it: ScenarioView, *, is_first: bool) -> None:
    outcome = Run(f"  {it.outcome}{', erratum' * it.result.scenario.erratum}", "remark")
    word.heading([it.title, outcome], 3, bookmark=it.key)
    for prose in paragraphs(it.result.scenario.description) if is_first else ():
        word.paragraph(prose)
    if it.result.problem:
        word.paragraph(keyword(it.result.problem.message))
    if it.setting is not None:
        word.paragraph(
            [keyword("Given "), Run("the shared setting", "name", f"setting {it.setting}")], "Table Text"
        )
    _steps(word, it.steps)
    _labelled(word, "Source", views.sources(it))
    _labelled(word, "Readings needed", views.needs(it) if views.worked_examples.get(it.number) else ())
    _labelled(word, "Direct evidence for", _in_brief(views, views.clauses_evidenced(it)))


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
