"""Opens steps on demand, and grows them into the derivation of one value."""

from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from tariff.analysis.explain import dating
from tariff.analysis.explain.figures import Figures
from tariff.analysis.explain.gather import Gathering, gather
from tariff.analysis.explain.probe import Probe
from tariff.analysis.explain.steps import INPUT, SELECTION, SUM, SUPPLIED, Step
from tariff.analysis.explain.sums import Sums
from tariff.analysis.explain.working import GATHERINGS, Part, Working
from tariff.data.dataset import Dataset
from tariff.engine.axes import Cell
from tariff.engine.lowering.blocks import members_of
from tariff.engine.lowering.program import lacking
from tariff.engine.numbers import Array, rounded
from tariff.errors import Diagnostic, TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.schema import SUPPLIED_COLUMN
from tariff.language.syntax import declarations as d
from tariff.language.terms import Term, covers, subterms

TERMS = 3
"""How many terms of a sum are listed, unless more are asked for."""

MOST_STEPS, MOST_LEVELS = 2_000, 50
_TIGHT = 1e-4
"""A constraint whose sides are this close, in base units, binds. Decisions are rounded."""

Formulas = Callable[[str, Mapping[str, str], Rulebook], str]
"""A declaration's formula as text, given the members, the readings and the text that apply."""


class Deriver:
    def __init__(
        self,
        rulebook: Rulebook,
        dataset: Dataset,
        readings: Mapping[str, str],
        formulas: Formulas,
        *,
        exact: bool,
        terms: int = TERMS,
    ) -> None:
        self.rulebook, self.exact, self._formulas = rulebook, exact, formulas
        self.probe = Probe(rulebook, dataset, readings, exact=exact)
        self._figures = Figures(rulebook.units, dataset.calendar)
        self._start(terms)

    def listing(self, terms: int) -> "Deriver":
        """One that lists this many terms of each sum, and shares all that has been evaluated."""
        if terms == self._most:
            return self
        twin = copy(self)
        twin._start(terms)
        return twin

    def _start(self, terms: int) -> None:
        self._most, self._sums = terms, Sums(self.probe, self._figures, self._working, terms)
        self._heads: dict[tuple[Any, ...], Step] = {}
        self._cells: dict[tuple[str, ...], tuple[Deriver, Cell]] = {}
        self._twins: dict[dating.Seen, Deriver] = {}
        self.opened: dict[tuple[str, ...], Step] = {}
        """Each step that has been opened, with its own inputs closed."""

    def derive(
        self, name: str, cell: Cell, depth: int | None = None, *, wide: bool = False, on: str | None = None
    ) -> Step:
        """Every step to ``depth`` rules down, or else the dominant path. None is opened twice.

        A ``wide`` path follows every input of a formula, though still only the first term of a sum.
        ``on`` names the day or month whose text and rows count: by default the cell's own, or the last.
        """
        return self._grown(self._of(name, cell, on).head(name, cell), depth, wide, (), set())

    def head(self, name: str, cell: Cell) -> Step:
        """A value, not yet opened."""
        if (own := self._of(name, cell)) is not self:
            return own.head(name, cell)
        term = self._reference(name)
        if (node := self.probe.program.node(term)).op == "lacks":
            message = f"'{name}' cannot be computed without {', '.join(lacking(self.probe.program, node))}"
            clause = self.rulebook.declarations[name].clause
            raise TariffError(Diagnostic("E003", message, hint="Run with that data.", clause=clause))
        return self._step_of(term, cell)

    def row(self, table: str, cell: Cell) -> list[Step]:
        """The columns that the data gives of an input table."""
        it, schema = self.rulebook.schema.tables[table], self.rulebook.schema
        if it.supplied:
            return [self.head(table, cell)]
        given = (each for each in it.columns if self.probe.dataset.gives(table, each.name))
        terms = (Term("column", (), (table, each.name), schema.axes(it), each.kind) for each in given)
        return [self._step_of(term, cell) for term in terms]

    def cents(self, charge: str, cell: Cell) -> int:
        """A charge, rounded as the statement rounds it."""
        own, numbers = self._of(charge, cell), self.probe.axes.numbers
        dollars: Array = np.asarray(own.probe.value(own._reference(charge), cell), numbers.dtype)
        return int(rounded(numbers, np.asarray(dollars * 100, numbers.dtype), "nearest"))

    def _grown(
        self, step: Step, depth: int | None, wide: bool, above: tuple[str, ...], seen: set[tuple[str, ...]]
    ) -> Step:
        if step.closed:
            # The dominant path goes once round a loop, and not back to the start of the data.
            again = depth is None and step.name in above
            if (
                depth == 0
                or again
                or len(above) >= MOST_LEVELS
                or step.key in seen
                or len(seen) >= MOST_STEPS
            ):
                return step
            seen.add(step.key)
            step = replace(self._cells[step.key][0]._open(step), dominant=step.dominant, grounds=step.grounds)
            depth, above = depth and depth - 1, (*above, step.name)
        every = depth or (wide and step.kind not in (SUM, SELECTION))
        below = [*step.inputs, *step.grounds]
        for at in sorted(range(len(below)), key=lambda at: not below[at].dominant):
            if every or below[at].dominant:
                below[at] = self._grown(below[at], depth, wide, above, seen)
        return replace(
            step, inputs=tuple(below[: len(step.inputs)]), grounds=tuple(below[len(step.inputs) :])
        )

    def _of(self, name: str, cell: Cell, on: str | None = None) -> "Deriver":
        """The deriver for a value that is asked for. It is this one, unless texts or rows change."""
        undecided = self.probe.dated and not self.probe.viewpoint
        return self._seen(dating.asked_for(self.probe, name, cell, on) if undecided else None)

    def _seen(self, how: dating.Seen | None) -> "Deriver":
        if how is not None and how not in self._twins:
            twin = self._twins[how] = copy(self)
            twin.rulebook, twin.probe = how[0].rulebook, self.probe.seen(*how)
            twin._sums = Sums(twin.probe, self._figures, twin._working, self._most)
        return self if how is None else self._twins[how]

    def _working(self) -> Working:
        return Working(self.probe, self._figures, self._step_of)

    def _reference(self, name: str) -> Term:
        schema = self.rulebook.schema
        return Term(
            "ref", (), name, schema.ordered(self.rulebook.dims(name)), schema.tables[name].columns[0].kind
        )

    def _step_of(self, term: Term, cell: Cell) -> Step:
        if term.op in GATHERINGS:
            return self._sums.step(term, cell)
        if (other := self._seen(dating.named_in(self.probe, term, cell))) is not self:
            return other._step_of(replace(term), cell)
        tables = self.rulebook.schema.tables
        column = term.op == "column"
        dims = (
            [k.dimension for k in tables[term.detail[0]].keys] if column else self.rulebook.dims(term.detail)
        )
        own = self.probe.within(cell, tuple(dims))
        marks = dating.marks(self.probe, term, own)
        key = (term.op, term.detail, *own.values(), *marks.values())
        if key not in self._heads:
            given = column or (term.op == "ref" and self.probe.program.is_supplied(term.detail))
            step = self._heads[key] = replace(
                self._given(term, own) if given else self._closed(term, own), **marks
            )
            self._cells[step.key] = self, own
        return self._heads[key]

    def _given(self, term: Term, cell: Cell) -> Step:
        probe, supplied = self.probe, term.op == "ref"
        table, name = (term.detail, SUPPLIED_COLUMN) if supplied else term.detail
        column, declared = probe.schema.tables[table].column(name), self.rulebook.declarations[table]
        figure = self._figures.of(probe.value(term, cell), term.kind, column, whole=True)
        span = probe.data(cell).locate(table, cell)
        absent = (
            "The table has no row for this cell." if figure[0] is None else "An absent row, taken as zero."
        )
        return Step(
            SUPPLIED if supplied else INPUT,
            table if supplied else f"{table}.{name}",
            probe.axes.spelled(cell),
            *figure,
            clause=declared.clause,
            description=declared.description if supplied else column.description,
            notes=() if span and span.line else (absent,),
            file=span.file if span else None,
            row=span.line or None if span else None,
        )

    def _closed(self, term: Term, cell: Cell) -> Step:
        it = self.rulebook.declarations[term.detail]
        column = self.rulebook.schema.tables[it.name].columns[0] if term.op == "ref" else None
        return Step(
            "shadow price" if term.op == "shadow" else it.keyword,
            it.name,
            self.probe.axes.spelled(cell),
            *self._figures.of(self.probe.value(term, cell), term.kind, column),
            clause=it.clause,
            description=it.description,
            closed=True,
        )

    def _open(self, step: Step) -> Step:
        if step.key not in self.opened:
            it, cell = self.rulebook.declarations[step.name], self._cells[step.key][1]
            working, parts = self._working(), self.rulebook.parts[it.name]
            if isinstance(it, d.Decision | d.Constraint):
                part = self._of_block(it, cell, working)
            else:
                part = working.part(parts["body"], cell)
            if isinstance(it, d.Optimize | d.Decision):
                working.notes += self._binding(it, cell)
            bare = replace(
                step,
                formula=self._formulas(it.name, {**self.probe.program.readings, **step.cell}, self.rulebook),
                notes=tuple(f"Assumes: {note.text}" for note in it.notes if note.kind == "assumes"),
                dominant=False,
                grounds=(),
            )
            self.opened[step.key] = working.finish(bare, part)
        return self.opened[step.key]

    def _of_block(self, it: d.Decision | d.Constraint, cell: Cell, working: Working) -> Part:
        parts, block = self.rulebook.parts[it.name], it.block.name
        if isinstance(it, d.Decision):
            working.notes.append(f"It is a result of the optimization {block}.")
            for words, bound in parts.items():
                working.notes.append(f"It must be {words} {working.part(bound, cell).text}.")
        else:
            working.notes.append(f"It is what easing this constraint by one unit is worth to {block}.")
            applies = self.probe.value(parts["where"], cell)
            found = working.part(parts["body" if applies else "where"], cell).text
            working.notes.append(f"At the optimum, {found}." if applies else f"It does not apply: {found}.")
        best = self._reference(block)
        if all(covers(self.probe.schema, tuple(cell), name) for name in best.dims):
            working.part(best, cell)
        return Part("")

    def _binding(self, it: d.Optimize | d.Decision, cell: Cell) -> list[str]:
        """A note for each constraint that is tight in a cell which shares this one's members."""
        probe, notes = self.probe, []
        time = probe.schema.time_of(cell)
        for each in members_of(self.rulebook, it.block.name if isinstance(it, d.Decision) else it.name):
            if not isinstance(each, d.Constraint):
                continue
            body, where = (self.rulebook.parts[each.name][part] for part in ("body", "where"))
            if isinstance(it, d.Decision) and not self._rests_on(body, it.name):
                continue
            dims = self.rulebook.dims(each.name)
            over = tuple(name for name in dims if not covers(probe.schema, tuple(cell), name))
            slack = Term("sub", body.args, None, body.dims, body.args[0].kind)
            if over:
                gathering = Gathering(slack, over, where, period=time.grain if time else None)
                found = gather(
                    probe, gathering, cell, lambda gaps: 1.0 * (np.abs(gaps) <= _TIGHT), self._most
                )
                if found.scored:
                    places = [probe.axes.describe(at) for at in found.best[: found.scored]]
                    more = f", and {found.scored - len(places):,} more" if found.scored > len(places) else ""
                    notes.append(f"Constraint {each.name} binds at {'; '.join(places)}{more}.")
            elif probe.value(where, cell) and abs(float(probe.value(slack, cell) or 0)) <= _TIGHT:
                notes.append(f"Constraint {each.name} binds.")
        return notes

    def _rests_on(self, term: Term, decision: str) -> bool:
        """Through formulas alone, and not by way of another decision."""
        seen, pending = set[str](), [term]
        while pending:
            names = {t.detail for t in subterms(pending.pop(), self.probe.program.readings) if t.op == "ref"}
            formulas = (n for n in names - seen if isinstance(self.rulebook.declarations[n], d.Formula))
            pending += [self.rulebook.parts[name]["body"] for name in formulas]
            seen |= names
        return decision in seen
