"""Clauses and rules, with their links, as every format shows them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from tariff.analysis.coverage.needed_readings import NeededReading, needed_readings
from tariff.analysis.diff.rule_changes.changes import Change
from tariff.analysis.diff.rule_changes.meaning import Dependencies
from tariff.analysis.traceability.history import Version
from tariff.analysis.traceability.model import Traceability, TracedClause
from tariff.language.syntax import declarations as d
from tariff.reporting.amounts import capital
from tariff.reporting.traceability.phrases import UNCHANGED, Text, event, listed, text
from tariff.reporting.traceability.scenarios import ScenarioView, scenario_views
from tariff.reporting.typeset.declarations import Typesetter
from tariff.reporting.typeset.lines import Lines, Run
from tariff.wording import in_words

NEAREST = 3
"""How many scenarios are named beside a clause or rule. The page and the workbook hold the rest."""

Cell = Text | int | Decimal

_GLOSSARY: dict[str, type[d.Declaration]] = {
    "Terms": d.Dimension,
    "Units of time": d.Time,
    "Units": d.Unit,
    "Input tables": d.Table,
    "Charge codes": d.ChargeCode,
    "Documents cited": d.Source,
}
_VERBS = {"reworded": "described anew", "moved": "moved between clauses", "removed": "repealed"}


@dataclass(frozen=True)
class Grid:
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    widths: Sequence[float]
    """Proportions."""

    def is_numeric(self, column: int) -> bool:
        return any(not isinstance(row[column], tuple) for row in self.rows)


class Views:
    def __init__(self, traced: Traceability) -> None:
        self.traced, self.book, self.links = traced, traced.rulebook, traced.links
        self._setter = setter = Typesetter(self.book)
        self.title_of = setter.vocabulary.title
        self.typeset = {
            key: setter.declaration(it)
            for key, it in self.book.declarations.items()
            if not isinstance(it, d.Clause)
        }
        self.scenarios = scenario_views(self.links.results, setter.vocabulary)
        self.clauses = {each.name: each for each in traced.clauses}
        self.shown = self._shown()
        self.known = {each.key for each in self.shown} | {each.key for each in self.scenarios}
        self.sections: dict[str, list[TracedClause]] = {}
        for clause in traced.clauses:
            self.sections.setdefault(clause.section, []).append(clause)

    def _shown(self) -> list[d.Declaration]:
        """An extract has its clauses, what stands under them, and the tables and terms that those use."""
        if not self.traced.extract.names:
            return self.book.all(d.Declaration)
        keys = {it.key for it in self.book.all(d.Declaration) if _computes(it) and it.clause in self.clauses}
        keys |= self.traced.extract.beneath
        needs = Dependencies(self.book).needs
        keys |= {
            each.key for it in self.traced.clauses for each in it.coverage.declarations if not _computes(each)
        }
        for _ in ("what rules use", "what that is keyed by"):
            keys |= {
                each for key in keys for each in needs[key] if not _computes(self.book.declarations[each])
            }
        keys |= {each.coverage.clause.key for each in self.traced.clauses}
        return [it for it in self.book.all(d.Declaration) if it.key in keys or isinstance(it, d.Source)]

    def link(self, name: str) -> Run:
        return (
            Run(self.typeset[name].title, "name", name) if name in self.typeset else Run(self.title_of(name))
        )

    def cite(self, clause: str | None) -> Run:
        return (
            Run(clause or "", "name", d.key_of("clause", clause))
            if clause in self.clauses
            else Run(clause or "")
        )

    def named(self, names: Iterable[str]) -> Text:
        return listed(map(self.link, names))

    def cited(self, clauses: Iterable[str]) -> Text:
        return listed(map(self.cite, clauses))

    def own(self, clause: TracedClause) -> list[str]:
        """The rules and readings that stand under it, each of which is set out there and nowhere else."""
        return [it.name for it in clause.coverage.declarations if _computes(it) and it.clause == clause.name]

    def tables(self, clause: TracedClause) -> list[str]:
        return [it.name for it in clause.coverage.declarations if isinstance(it, d.Table)]

    def notes(self, clause: TracedClause) -> Lines:
        return self._setter.declaration(clause.coverage.clause).notes

    def sources(self, scenario: ScenarioView) -> Text:
        """The documents that its tags name, each with the place in it."""
        tags = (each.partition(":") for each in scenario.result.scenario.tagged("source"))
        found = (
            text(
                "; ",
                self.link(key) if key in self.typeset else name,
                f", {place.replace('-', ' ')}" * bool(place),
            )
            for name, _, place in tags
            for key in [d.key_of("source", name)]
        )
        return text(*found)[1:]

    def evidence(self, clause: TracedClause) -> list[tuple[str, list[tuple[int, int]]]]:
        """Its direct scenarios, and then those that only pass through it, unless only they hold a failure."""
        groups: dict[str, list[tuple[int, int]]] = {"Direct evidence": [], "Only passing through": []}
        direct, passing = groups.values()
        for each in clause.scenarios:
            (direct if clause.coverage.is_direct(self.links.results[each[0]]) else passing).append(each)
        filled = [(title, found) for title, found in groups.items() if found]
        return sorted(filled, key=lambda it: all(self.links.results[each].passed for each, _ in it[1]))

    @cached_property
    def worked_examples(self) -> dict[int, list[NeededReading]]:
        """The passing scenarios that come from a source, by number, with the readings that each needs."""
        found = {each.number: needed_readings(self.book, each.result) for each in self.scenarios}
        return {number: needed for number, needed in found.items() if needed is not None}

    def needs(self, scenario: ScenarioView) -> Text:
        """The readings that a worked example needs. Nothing for any other scenario."""
        if scenario.number not in self.worked_examples:
            return ()
        found = (
            text(
                "; ",
                self.link(it.name),
                " read as ",
                in_words([f"“{each.replace('_', ' ')}”" for each in it.options], "or"),
                " (the default will do)" if it.has_default else " (not the default)",
            )
            for it in self.worked_examples[scenario.number]
        )
        return text(*found)[1:] or text("none in particular")

    def pointers(self, clause: TracedClause) -> list[Text]:
        """Where to find the rules that implement it and stand elsewhere."""
        if clause.coverage.through_paragraphs:
            inner = (each for each in self.traced.clauses if each.within[-1:] == (clause.name,))
            return [
                text(
                    "Its rules stand under ", self.cited(each.name for each in inner) or "its paragraphs", "."
                )
            ]
        elsewhere: dict[str | None, list[str]] = {}
        for it in clause.coverage.declarations:
            if _computes(it) and it.clause != clause.name:
                elsewhere.setdefault(it.clause, []).append(it.name)
        return [
            text("Cited by ", self.named(names), ", under ", self.cite(at), ".")
            for at, names in elsewhere.items()
        ]

    @cached_property
    def unregistered(self) -> list[str]:
        """A rulebook need not have a register."""
        return [it.name for it in self.shown if _computes(it) and it.clause not in self.clauses]

    @cached_property
    def glossary(self) -> dict[str, list[str]]:
        keys = {
            title: [it.key for it in self.shown if isinstance(it, kind)] for title, kind in _GLOSSARY.items()
        }
        return {
            title: sorted(found, key=lambda key: self.typeset[key].title.lower())
            for title, found in keys.items()
            if found
        }

    @cached_property
    def definitions(self) -> list[TracedClause]:
        """Clauses that are named for a term, as ``Annex B: Low Tide`` is."""
        return [each for each in self.traced.clauses if ":" in each.name]

    @cached_property
    def features(self) -> list[list[ScenarioView]]:
        files: dict[object, list[ScenarioView]] = {}
        for each in self.scenarios:
            files.setdefault(each.result.scenario.feature.path, []).append(each)
        return list(files.values())

    def clauses_under(self, charge: str) -> list[str]:
        return [each.name for each in self.traced.clauses if charge in each.charges]

    def clauses_tested(self, scenario: ScenarioView) -> list[str]:
        return self._tested.get(scenario.number, [])

    @cached_property
    def _tested(self) -> dict[int, list[str]]:
        found: dict[int, list[str]] = {}
        for clause in (each for each in self.traced.clauses if not each.coverage.through_paragraphs):
            for number, _ in clause.scenarios:
                found.setdefault(number, []).append(clause.name)
        return found

    def clauses_evidenced(self, scenario: ScenarioView) -> list[str]:
        """Those for which it is direct evidence."""
        tested = (self.clauses[name] for name in self.clauses_tested(scenario))
        return [each.name for each in tested if each.coverage.is_direct(scenario.result)]

    def claims(self, name: str) -> list[tuple[str, str]]:
        """What is claimed of a check or rule: each verdict, and then the same with its grounds."""
        own = (each for each in self.traced.claims if each.subject == name)
        return [(it.verdict, f"{it.text} {it.in_words}" if it.kind == "value" else it.in_words) for it in own]

    def drifted_under(self, name: str) -> list[str]:
        """The drifted clauses that a rule implements."""
        return [each.name for each in self._drifted if name in each.coverage.rules]

    @cached_property
    def _drifted(self) -> list[TracedClause]:
        return [each for each in self.traced.clauses if each.drifted]

    def amounts(self, charge: str) -> list[Cell]:
        total = self.traced.dollars.totals.get(charge) if self.traced.dollars else None
        return [total.charged, total.paid, total.net] if total else [(), (), text("not computed")]

    def money(self, charges: Iterable[str]) -> Grid:
        rows = [[text(self.link(name)), *self.amounts(name)] for name in charges]
        return Grid(["Whole charge, in the run", "Charged", "Paid", "Net"], rows, (4, 2, 2, 2))

    def history(self, clause: TracedClause) -> list[tuple[str, Text]]:
        """Each edition, and what it did. Nothing, if there is only one."""
        if len(self.traced.history.editions) == 1:
            return []
        here = self.book.edition.lineage[-1]
        return [
            (each.edition + " (this edition)" * (each.edition == here), self._happened(each, clause))
            for each in clause.history
        ]

    def has_history(self, clause: TracedClause) -> bool:
        return any(each.amends and event(each) != UNCHANGED for each in clause.history)

    def _happened(self, version: Version, clause: TracedClause) -> Text:
        now, sentences = version.clause, [text(event(version))]
        is_new = now and (version.before is None or version.before.description != now.description)
        if now and is_new and now.description != clause.coverage.clause.description:
            sentences.append(text("Paraphrase there: ", Run(f"“{now.description}”", "member")))
        kinds: dict[str, list[Change]] = {}
        for change in version.changes:
            kinds.setdefault(change.kind, []).append(change)
        for kind, changes in kinds.items():
            names = self.named(each.key for each in changes)
            sentences.append(text(capital(f"rules {_VERBS.get(kind, kind)}: "), names, "."))
        return text(*(piece for each in sentences if each for piece in (each, " ")))[:-1]


def _computes(it: d.Declaration) -> bool:
    return isinstance(it, d.Indexed | d.Reading)
