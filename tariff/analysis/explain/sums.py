"""Steps for the parts of a formula that gather many cells: the terms that matter most, and the rest."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from tariff.analysis.explain.figures import Figures, with_unit
from tariff.analysis.explain.gather import Gathered, Gathering, gather
from tariff.analysis.explain.probe import Probe
from tariff.analysis.explain.steps import SELECTION, SUM, TERM, Remainder, Step
from tariff.analysis.explain.working import Working
from tariff.engine.axes import Cell
from tariff.language.schema import RUN, Grain
from tariff.language.terms import Grouping, Term, dims_of


class Sums:
    def __init__(self, probe: Probe, figures: Figures, working: Callable[[], Working], most: int) -> None:
        self._probe, self._figures, self._working, self._most = probe, figures, working, most
        self._daily: dict[Term, Term] = {}

    def step(self, term: Term, cell: Cell) -> Step:
        probe = self._probe
        it, result = self._gathering(term, cell), probe.value(term, cell)
        adds = term.op == "sum" or (term.op == "running" and term.detail.how == "sum")
        if adds or term.op == "rank":
            found = gather(probe, it, cell, np.abs if adds else np.positive, self._most)
        else:
            aim = float(result) if isinstance(result, Fraction | float) else 0.0
            found = gather(probe, it, cell, lambda values: -np.abs(values - aim), self._most)
        listed = found.best[: max(found.scored, 1)] if adds else found.best
        terms = [self._term(it, cell, at) for at in listed]
        step = Step(SUM if adds else SELECTION, "", {}, *self._figures.of(result, term.kind))
        return replace(
            step,
            description=self._described(term, it, cell, found),
            inputs=(*(replace(each, dominant=True) for each in terms[:1]), *terms[1:]),
            remainder=_remainder(step, terms, found),
        )

    def _gathering(self, term: Term, cell: Cell) -> Gathering:
        probe, dimensions = self._probe, self._probe.schema.dimensions
        if term.op == "rank":
            return Gathering(term.args[0], (term.detail,), term.args[1])
        if term.op == "running":
            scan = term.detail
            (at,) = probe.within(cell, (scan.along,)).values()
            here = probe.dataset.members(scan.along).index(at) if isinstance(at, str) else at
            first, last = -np.inf, np.inf
            period = dimensions[scan.within].grain if scan.within else None
            if period:
                first, last = probe.calendar.start(here, period), probe.calendar.end(here, period) - 1
            span = (here, last) if scan.backward else (first, here)
            return Gathering(
                term.args[0], (scan.along,), period=period, spans={dimensions[scan.along].timeline: span}
            )
        grouping = term.detail
        time = probe.schema.time_of(grouping.coarser)
        period = time.grain if time else None
        day = next((d.name for d in dimensions.values() if (d.grain, d.timeline) == (Grain.DAY, RUN)), None)
        fine = probe.schema.time_of(grouping.over)
        if term.op == "sum" and period and day and fine and (fine.grain or 0) < Grain.DAY < period:
            return Gathering(self._by_day(term, day), (day,), period=period)
        keys = dict(zip(grouping.into, term.args[2 if term.op == "sum" else 3 :], strict=True))
        past = [name for name in grouping.coarser if dimensions[name].timeline != RUN]
        spans: dict[str | None, tuple[float, float]] = {}
        for name, start in probe.within(cell, tuple(past)).items():
            end = probe.calendar.end(int(start), probe.axes.grain(name))
            spans[dimensions[name].timeline] = (int(start), end - 1)
        return Gathering(term.args[0], grouping.over, term.args[1], keys, period, spans=spans)

    def _by_day(self, term: Term, day: str) -> Term:
        """A month's sum for each of its days, which is how the engine reaches it too."""
        if term not in self._daily:
            schema, old = self._probe.schema, term.detail
            others = (name for name in old.coarser if schema.dimensions[name].timeline != RUN)
            grouping = Grouping(old.over, old.into, (day, *others))
            dims = dims_of(schema, "sum", grouping, [arg.dims for arg in term.args])
            self._daily[term] = Term("sum", term.args, grouping, dims, term.kind)
        return self._daily[term]

    def _term(self, it: Gathering, outer: Cell, at: Cell) -> Step:
        """A term that is only another value is that value's step."""
        probe = self._probe
        cell, working, grounds = probe.moved(outer, at), self._working(), self._working()
        figure = self._figures.of(probe.value(it.value, cell), it.value.kind)
        step = working.finish(Step(TERM, "", probe.axes.spelled(at), *figure), working.part(it.value, cell))
        for test in (it.where, *it.keys.values()):
            if test is not None:
                grounds.part(test, cell)
        if len(step.inputs) == 1 and not (step.working or step.notes or step.readings):
            (only,) = step.inputs
            if not only.named or step.cell.items() <= only.cell.items():
                step = replace(only, cell=only.cell or step.cell, dominant=False)
        return replace(step, grounds=tuple(grounds.inputs.values()))

    def _described(self, term: Term, it: Gathering, cell: Cell, found: Gathered) -> str:
        if term.op == "sum":
            what = "sum"
        elif term.op == "rank":
            what = "rank, largest first,"
        elif term.op == "running":
            what = {"sum": "sum", "min": "least", "max": "greatest"}[term.detail.how] + " so far"
        elif term.detail.how == "only":
            what = "only value"
        else:
            level = self._probe.value(term.args[2], cell)
            share = float(level) if isinstance(level, Fraction | float) else np.nan
            what = {0.0: "least", 1.0: "greatest"}.get(share, f"{share * 100:g}% percentile")
        terms = f"{found.count:,} term{'' if found.count == 1 else 's'}"
        return f"the {what} of {terms} over {', '.join(it.over)}"


def _remainder(whole: Step, terms: list[Step], found: Gathered) -> Remainder | None:
    count = found.count - len(terms)
    if not count:
        return None
    if whole.kind != SUM or not isinstance(whole.value, Decimal):
        return Remainder(count, None, "")
    if found.scored <= len(terms):
        return Remainder(count, Decimal(0), with_unit(Decimal(0), whole.unit))
    rest = whole.value - sum(each.value for each in terms if isinstance(each.value, Decimal))
    return Remainder(count, rest, with_unit(rest, whole.unit))
