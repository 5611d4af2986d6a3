"""The summary that the report opens on, as tables that every format can set."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from importlib.metadata import version

from tariff.analysis.coverage.shares import Shares
from tariff.analysis.proof.verdicts import scope_of
from tariff.analysis.review.standing import tally
from tariff.analysis.traceability.model import TracedClause
from tariff.language.editions.clauses import reading_order
from tariff.language.syntax import declarations as d
from tariff.reporting.traceability.phrases import REVIEWS, STATES, STATUSES, drift_warning, text
from tariff.reporting.traceability.views import Cell, Grid, Views
from tariff.reporting.typeset.lines import Run, keyword
from tariff.wording import counted, in_words, span_of


@dataclass(frozen=True)
class Panel:
    id: str
    title: str
    lead: str
    grid: Grid
    folded: bool = True
    """Whether a page shows it only when asked."""
    always: bool = False
    """Whether its lead says something even when it has no rows."""


def figures(views: Views) -> list[tuple[str, str, str]]:
    """The headline figures, each with the panel that details it."""
    traced, results = views.traced, views.traced.coverage.results
    shares = Shares(traced.coverage.clauses)
    return [
        ("Clauses", f"{len(traced.clauses):,}", "coverage"),
        ("Computations encoded in full", f"{shares.counts['encoded']:,} of {shares.computing:,}", "coverage"),
        ("Scenarios passed", f"{results.count('passed'):,} of {len(results.results):,}", "scenarios"),
        ("Clauses approved", f"{_reviewed(views, 'approved'):,} of {len(traced.clauses):,}", "sign-off"),
        ("Open ambiguities", f"{sum(isinstance(it, d.Reading) for it in views.shown):,}", "ambiguities"),
        ("Drifted clauses", f"{len(traced.drift):,}" if traced.documents else "Not checked", "drift"),
    ]


def _reviewed(views: Views, state: str) -> int:
    return sum(each.review.state == state for each in views.traced.coverage.clauses)


def warnings(views: Views) -> list[tuple[str, str]]:
    """Why the report should not be signed as it stands, each with the panel that details it."""
    traced = views.traced
    counts = [
        (len(traced.drift), "clause has", "clauses have", "drifted in the supplied text", "drift"),
        (
            len(traced.unread),
            "part of the supplied text is",
            "parts of the supplied text are",
            "unread",
            "drift",
        ),
        (
            sum(not r.passed for r in views.links.results),
            "scenario does",
            "scenarios do",
            "not pass",
            "failures",
        ),
        (sum(it.verdict == "refuted" for it in traced.claims), "claim is", "claims are", "refuted", "proof"),
        (_reviewed(views, "lapsed"), "approval has", "approvals have", "lapsed", "sign-off"),
        (len(traced.coverage.gaps), "clause is", "clauses are", "not yet encoded, or not verified", "gaps"),
    ]
    first = (
        [(traced.dollars.manifest.lapse, "summary")]
        if traced.dollars and traced.dollars.manifest.lapse
        else []
    )
    return first + [(f"{counted(n, one, many)} {what}.", at) for n, one, many, what, at in counts if n]


def basis(views: Views) -> list[tuple[str, str]]:
    """What the report was made from."""
    traced, edition = views.traced, views.book.edition
    digest = sha256("".join(sorted(views.book.file_hashes().values())).encode()).hexdigest()[:16]
    dated = f"In force from {edition.effective}." if edition.effective else "It has no effective date."
    if edition.not_current:
        _, lapse = edition.not_current
        dated += f" It is known not to be current from {lapse.day}. {lapse.reason}"
    amends = f" It amends {edition.lineage[-2]}." if len(edition.lineage) > 1 else ""
    quoted = sum(bool(each.supplied and each.supplied.found.text) for each in traced.clauses)
    words = "None was supplied, so each clause is shown in paraphrase."
    if traced.documents:
        words = f"{in_words(traced.documents)}, for {quoted:,} of {counted(len(traced.clauses), 'clause')}."
    facts = [("Edition", f"{edition.name}. {dated}{amends}"), ("Tariff text", words)]
    if names := traced.extract.names:
        parts = [
            f"Section {it}"
            if it[0].isdigit()
            else it
            if it in traced.extract.sections
            else f"what the charge {it} rests on"
            for it in names
        ]
        facts.insert(0, ("Extract", f"Only {in_words(parts)}, with the scenarios that test it most nearly."))
    if any(each.is_bundled for each in traced.clauses):
        who = "The bundled rules, paraphrases, readings and scenarios are model-written."
        facts.append(("Authorship", who))
    if traced.dollars:
        run, defaults = traced.dollars.manifest, views.book.readings()
        chosen = [f"{name} read as {it}" for name, it in run.readings.items() if it != defaults.get(name)]
        failed = sum(each.status == "failed" for each in run.checks)
        how = f"A run of {span_of(run.days)}, with {in_words(chosen) or 'every reading at its default'}."
        facts.append(("Dollars", how + f" {counted(failed, 'check')} failed in it." * bool(failed)))
        facts += [("Dates", each) for each in run.about_dates]
    files = counted(len(edition.files), "rule file")
    return [*facts, ("Made from", f"{files} with digest {digest}, by tariff {version('tariff-rules')}.")]


def panels(views: Views) -> list[Panel]:
    """What is wrong comes first, and only if there is any."""
    drift, urgent = _drift(views), [_failures(views), _gaps(views)]
    errata = "Errors in the source documents. A scenario asserts the right value, and says what was printed."
    return [
        *(each for each in (drift, *urgent) if each.grid.rows),
        _coverage(views),
        _guarantees(views),
        _sign_off(views),
        _left_out(views),
        _unimplemented(views),
        _ambiguities(views),
        *_worked_examples(views),
        _noted(views, "erratum", "errata", "Errata", errata),
        _noted(views, "note", "findings", "Findings", "What came to light in encoding the text."),
        _noted(
            views,
            "assumes",
            "assumptions",
            "Assumptions",
            "What the rules take to be so where the text is silent.",
        ),
        _noted(views, "refuses", "refusals", "Data that is refused", "Where a rule stops a run by design."),
        _charges(views),
        *_editions(views),
        *([] if drift.grid.rows else [drift]),
    ]


def _coverage(views: Views) -> Panel:
    whole = Shares(views.traced.coverage.clauses)
    present = [status for status, count in whole.counts.items() if count]

    def counts(clauses: Sequence[TracedClause]) -> list[Cell]:
        shares = Shares(each.coverage for each in clauses)
        return [shares.clauses, *(shares.counts[each] for each in present), shares.verified, shares.direct]

    rows = [
        [text(Run(section, "name", clauses[0].coverage.clause.key)), *counts(clauses)]
        for section, clauses in views.sections.items()
    ]
    rows.append([text(keyword("All")), *counts(views.traced.clauses)])
    header = ["Section", "Clauses", *(STATUSES[each] for each in present), "Verified", "Tested directly"]
    lead = f"{whole.headline()} {whole.evidence()}"
    return Panel("coverage", "Coverage by section", lead, Grid(header, rows, [1] * len(header)), folded=False)


def _sign_off(views: Views) -> Panel:
    reviews = [each.review for each in views.traced.coverage.clauses]
    rows = [
        [
            text(views.cite(it.clause)),
            text(REVIEWS[it.state]),
            text(it.by or ""),
            text((it.at or "")[:10]),
            text(it.why or it.note),
        ]
        for state in ("lapsed", "approved")
        for it in reviews
        if it.state == state
    ]
    grid = Grid(["Clause", "Sign-off", "By", "On", "Why it lapsed, or the note"], rows, (2, 2, 2, 1.6, 4))
    return Panel(
        "sign-off",
        "Sign-off",
        f"Of the clauses, {tally(reviews)}.",
        grid,
        not _reviewed(views, "lapsed"),
        True,
    )


def _drift(views: Views) -> Panel:
    traced, rows = views.traced, []
    for each in traced.drift:
        clause = views.clauses.get(each.found.clause)
        words = f" It reads: “{each.found.text}”" if each.found.text and not clause else ""
        rules = views.named(clause.coverage.rules if clause else ())
        what = text(keyword(f"{STATES[each.found.state]}. "), drift_warning(each), words)
        rows.append([text(views.cite(each.found.clause)), what, rules])
    for name, part in traced.unread:
        where = ", ".join(filter(None, [name, part.place]))
        rows.append(
            [text(views.cite(part.clause)), text(keyword("Unread. "), f"In {where}: {part.what}."), ()]
        )
    same = sum(each.found.state == "unchanged" for each in traced.texts.values())
    uncompared = len(traced.clauses) - same - sum(each.drifted for each in traced.clauses)
    lead = "No document was supplied, so the rules have not been held against the tariff text."
    if traced.documents:
        lead = f"{counted(same, 'clause has', 'clauses have')} the words that the rules were written against."
        lead += f" {counted(uncompared, 'clause was', 'clauses were')} not compared." * bool(uncompared)
    grid = Grid(["Clause", "What differs", "Rules to review"], rows, (2, 5, 4))
    return Panel("drift", "Drift", lead, grid, folded=not rows, always=True)


def _failures(views: Views) -> Panel:
    rows = []
    for each in (it for it in views.scenarios if not it.result.passed):
        wrong = (
            text(subject, f": expected {found.expected}, found {found.found}")
            for step in each.steps
            for subject, found in step.compared
            if not found.passed
        )
        problem = each.result.problem
        rows.append([text(each.link), text(problem.message) if problem else next(wrong)])
    lead = "The rules do not give what these expect, or the scenario does not fit the edition."
    grid = Grid(["Scenario", "First difference"], rows, (1, 1))
    return Panel("failures", "Scenarios that do not pass", lead, grid, folded=False)


def _gaps(views: Views) -> Panel:
    rows = [
        [
            text(views.cite(it.name)),
            text(STATUSES["todo"] if it.status == "todo" else "Not verified"),
            text(it.clause.description),
        ]
        for it in views.traced.coverage.gaps
    ]
    lead = "Nothing yet shows that these clauses are implemented."
    return Panel("gaps", "Gaps", lead, Grid(["Clause", "Gap", "Paraphrase"], rows, (2, 2, 7)), folded=False)


def _reasons(views: Views, *statuses: str) -> list[list[Cell]]:
    return [
        [text(views.cite(it.name)), text(STATUSES[it.status]), text(it.reason or it.clause.description)]
        for it in views.traced.coverage.clauses
        if it.status in statuses and not it.is_heading
    ]


def _left_out(views: Views) -> Panel:
    lead = "The rules cannot tell whether these computations were made rightly."
    grid = Grid(
        ["Clause", "Status", "What is left out, or why"], _reasons(views, "partial", "outside"), (2, 2, 7)
    )
    return Panel("left-out", "Computations left out", lead, grid)


def _unimplemented(views: Views) -> Panel:
    lead = "Each has its reason, or else its paraphrase."
    grid = Grid(["Clause", "Status", "Why"], _reasons(views, "input", "procedure", "not_used"), (2, 2, 7))
    return Panel("unimplemented", "Clauses that need no rule", lead, grid)


def _worked_examples(views: Views) -> Iterator[Panel]:
    needing = [views.scenarios[number] for number, needed in views.worked_examples.items() if needed]
    needing.sort(key=lambda it: all(each.has_default for each in views.worked_examples[it.number]))
    if needing:
        rows = [[text(it.link), views.sources(it), views.needs(it)] for it in needing]
        lead = (
            f"Of {counted(len(views.worked_examples), 'passing scenario')} drawn from the sources, these fail"
            " if one reading is changed. Those that the defaults do not reproduce come first."
        )
        grid = Grid(["Worked example", "Source", "Readings needed"], rows, (4, 3, 4))
        yield Panel("worked-examples", "Examples that need a reading", lead, grid)


def _in_order(views: Views) -> list[d.Declaration]:
    return sorted(views.shown, key=lambda it: reading_order(it.clause or ""))


def _ambiguities(views: Views) -> Panel:
    def option(it: d.Option) -> str:
        return it.description or f"{views.title_of(it.name)}."

    rows = [
        [
            text(views.cite(it.clause)),
            text(views.link(it.name), f"\n{it.description}"),
            text(*(option(each) for each in it.options if each.default)),
            text("\n".join(option(each) for each in it.options if not each.default)),
        ]
        for it in _in_order(views)
        if isinstance(it, d.Reading)
    ]
    lead = "The sources allow more than one reading. Each link gives the evidence for every option."
    grid = Grid(["Clause", "Question", "Reading followed", "Other readings"], rows, (2, 4, 3, 3))
    return Panel("ambiguities", "Open ambiguities", lead, grid)


def _guarantees(views: Views) -> Panel:
    rows: list[list[Cell]] = [
        [text(views.cite(it.clause)), text(views.link(it.subject)), text(it.in_words)]
        for it in views.traced.claims
        if it.kind == "check" or it.verdict != "proved"
    ]
    lead = " ".join(
        ["What the rules ensure on any data, with each reading at its default.", *scope_of(views.book)]
    )
    return Panel("proof", "Proof", lead, Grid(["Clause", "Claim", "Verdict"], rows, (2, 3, 6)))


def _noted(views: Views, kind: str, id: str, title: str, lead: str) -> Panel:
    rows = [
        [
            text(views.cite(it.clause)),
            () if isinstance(it, d.Clause) else text(views.link(it.key)),
            text(note.text),
        ]
        for it in _in_order(views)
        for note in d.notes_of(it)
        if note.kind == kind
    ]
    outlines = set()
    for each in views.scenarios if kind == "erratum" else ():
        scenario = each.result.scenario
        if scenario.erratum and (place := (scenario.feature.path, scenario.line)) not in outlines:
            outlines.add(place)
            prose = " ".join(scenario.description.split())
            rows.append([views.cited(each.result.clauses), text("Scenario: ", each.link), text(prose)])
    return Panel(id, title, lead, Grid(["Clause", "Where", "What"], rows, (2, 3, 6)))


def _charges(views: Views) -> Panel:
    priced = views.traced.dollars is not None
    rows: list[list[Cell]] = [
        [
            text(views.link(it.name)),
            text(views.cite(it.clause)),
            *(views.amounts(it.name) if priced else [text(it.description)]),
        ]
        for it in views.book.charges()
        if it.key in views.known or any(it.name in each.charges for each in views.traced.clauses)
    ]
    lead = "Each charge links to its rule, which lists every clause that it rests on."
    grid = Grid(["Charge", "Clause", "What it is"], rows, (3, 2, 6))
    if priced:
        lead += " Amounts are sums of the run's statement lines, and a payment is negative."
        grid = Grid(["Charge", "Clause", "Charged", "Paid", "Net"], rows, (3, 2, 2, 2, 2))
    return Panel("charges", "Statement charges", lead, grid, folded=not priced)


def _editions(views: Views) -> Iterator[Panel]:
    history = views.traced.history
    if len(history.editions) > 1 or history.unreadable:
        rows = [
            [
                text(it.lineage[-1]),
                text(*it.lineage[-2:-1]),
                text(str(it.effective or "No date")),
                text(it.title),
            ]
            for it in (each.edition for each in history.editions)
        ]
        lead = "Each clause's history covers the editions that this one is built on, and those built on it."
        lead += f" Left out for their errors: {in_words(history.unreadable)}." * bool(history.unreadable)
        yield Panel(
            "editions", "Editions", lead, Grid(["Edition", "Amends", "In force", "Title"], rows, (2, 2, 2, 6))
        )
    if repealed := [(name, it) for name, it in history.repealed if views.traced.extract.has_section(it.name)]:
        rows = [[text(it.name), text(edition), text(it.description)] for edition, it in repealed]
        grid = Grid(["Former number", "Repealed by", "Paraphrase"], rows, (2, 2, 7))
        yield Panel("repealed", "Repealed clauses", "Earlier editions had these.", grid)
