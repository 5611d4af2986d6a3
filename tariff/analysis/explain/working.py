"""Follows one formula at one cell: the branch that it took, and the values that went in."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction

from tariff.analysis.explain.figures import MINUS, Figures
from tariff.analysis.explain.probe import Probe
from tariff.analysis.explain.steps import Step
from tariff.analysis.explain.viewpoint import holding
from tariff.data.calendar import TICK
from tariff.engine.axes import Cell
from tariff.engine.inspector import Scalar
from tariff.language.schema import Grain
from tariff.language.terms import Term, subterms
from tariff.language.units import INSTANT

GATHERINGS = ("sum", "select", "running", "rank")
_SIGNS = {"add": "+", "sub": MINUS, "mul": "\N{MULTIPLICATION SIGN}", "div": "÷"}
_COMPARISONS = {"lt": ("≥", "<"), "le": (">", "≤"), "eq": ("≠", "="), "same": ("is not", "is")}
_ROUNDINGS = {"nearest": "rounded to", "down": "rounded down to", "up": "rounded up to"}


class _Binds(IntEnum):
    WORDS = 0
    SUM = 1
    PRODUCT = 2
    SIGNED = 3
    ATOM = 4


@dataclass(frozen=True)
class Part:
    """Some working. That of a condition states what was so, whether the condition held or not."""

    text: str
    binds: _Binds = _Binds.ATOM
    lead: Hashable = None
    """The key of the input that it rests on most."""

    def inside(self, binds: int) -> str:
        return self.text if self.binds >= binds else f"({self.text})"


class Working:
    """``step_of`` gives the step for a name, a column or a gathering."""

    def __init__(self, probe: Probe, figures: Figures, step_of: Callable[[Term, Cell], Step]) -> None:
        self._probe, self._figures, self._step_of = probe, figures, step_of
        self.inputs: dict[Hashable, Step] = {}
        self.readings: dict[str, str] = {}
        self.notes: list[str] = []
        self._parts: dict[Hashable, Part] = {}

    def finish(self, step: Step, part: Part) -> Step:
        """A step, with all that was met on the way to ``part``."""
        lead = part.lead or next(iter(self.inputs), None)
        return replace(
            step,
            working="" if part.text == step.text else part.text,
            inputs=tuple(
                replace(it, dominant=True) if key == lead else it for key, it in self.inputs.items()
            ),
            readings=self.readings,
            notes=tuple(dict.fromkeys([*self.notes, *step.notes])),
            closed=False,
        )

    def part(self, term: Term, cell: Cell) -> Part:
        key = (term, *cell.items())
        if key not in self._parts:
            self._parts[key] = self._part(term, cell)
        return self._parts[key]

    def _part(self, term: Term, cell: Cell) -> Part:
        probe, args = self._probe, term.args
        match term.op:
            case op if op in ("ref", "shadow", "column", *GATHERINGS):
                step = self._step_of(term, cell)
                key = step.key if step.named else (term, *cell.items())
                self.inputs.setdefault(key, step)
                if isinstance(step.value, bool) and step.named:
                    return Part(f"{step.name} is {step.text}", _Binds.SUM, key)
                return replace(_atom(step.text), lead=key)
            case "reading" | "given" | "noting" | "spread":
                return self._alternative(term, cell)
            case "stack":
                return self.part(
                    args[probe.schema.dimensions[term.detail].members.index(str(cell[term.detail]))], cell
                )
            case "if":
                return self._branch(term, cell)
            case "fill":
                return self._fill(term, cell)
            case "lookup" | "shift":
                elsewhere = (
                    self._picked(term, cell) if term.op == "lookup" else self._beside(term.detail, cell)
                )
                return (
                    Part("blank") if elsewhere is None else self.part(args[0], probe.moved(cell, elsewhere))
                )
            case "carry":
                return self._carried(term, cell)
            case "level":
                rate = self._figures.of(probe.value(term, cell), term.kind)[2]
                self.notes.append(
                    f"Sharing the excess over each cap again and again ends at a rate of {rate}."
                )
                return _atom(rate)
            case "add" | "sub" | "mul" | "div":
                return self._arithmetic(term, cell)
            case "min" | "max":
                return self._extreme(term, cell)
            case "lt" | "le" | "eq" | "same" | "and" | "or" | "not" | "isblank":
                return self._condition(term, cell)
            case "later":
                at, months = (self.part(arg, cell) for arg in args)
                return Part(f"{at.inside(_Binds.SUM)} moved by {months.text}", _Binds.WORDS, at.lead)
            case "round" | "calendar":
                inner = self.part(args[0], cell)
                words = f"{_ROUNDINGS[term.detail]} 1" if term.op == "round" else f"by its {term.detail}"
                return Part(f"{inner.inside(_Binds.SIGNED)} {words}", _Binds.WORDS, inner.lead)
        return _atom(self._figures.of(probe.value(term, cell), term.kind)[2])

    def _alternative(self, term: Term, cell: Cell) -> Part:
        program = self._probe.program
        (live,) = program.live_args(term)
        if term.op == "reading":
            self.readings[term.detail[0]] = program.readings[term.detail[0]]
        elif term.op == "noting":
            self.notes.append(f"Assumes: {term.detail}")
        elif term.op == "given" and live is not term.args[0]:
            self.notes.append(f"The data gives alternative {term.args.index(live) + 1}, and none before it.")
        return self.part(live, cell)

    def _branch(self, term: Term, cell: Cell) -> Part:
        holds, test = self._probe.value(term.args[0], cell), self.part(term.args[0], cell)
        if holds is None:
            return Part("blank", lead=test.lead)
        self.notes.append(f"The branch is taken because {test.text}.")
        taken = self.part(term.args[1 if holds else 2], cell)
        return replace(taken, lead=taken.lead or test.lead)

    def _fill(self, term: Term, cell: Cell) -> Part:
        first = self.part(term.args[0], cell)
        if self._probe.value(term.args[0], cell) is not None:
            return first
        stand_in = self.part(term.args[1], cell)
        self.notes.append(f"{stand_in.text} stands in for a blank. {term.detail or ''}".strip())
        return replace(stand_in, lead=stand_in.lead or first.lead)

    def _picked(self, term: Term, cell: Cell) -> Cell | None:
        probe = self._probe
        found: dict[str, str | int] = {}
        for name, key in zip(term.detail.dims, term.args[1:], strict=True):
            self.part(key, cell)
            at = probe.value(key, cell)
            if at is None:
                return None
            found[name] = at if isinstance(at, str) else round(at * 60)
            if probe.axes.index((name,), found) is None:
                self.notes.append(f"The data has no {name} {self._figures.of(at, key.kind)[2]}.")
                return None
        return found

    def _carried(self, term: Term, cell: Cell) -> Part:
        probe, name = self._probe, term.detail
        if (
            probe.calendar.start(probe.minute(cell, name), probe.axes.grain(name))
            <= probe.dataset.days[0].ticks[0]
        ):
            self.notes.append(f"What lies before the first {name} of the data is an opening value.")
            return self.part(term.args[1], cell)
        if probe.dated and (start := self._restarted(term, cell)):
            return start
        before = self._beside((name, -1), cell)
        return Part("blank") if before is None else self.part(term.args[0], probe.moved(cell, before))

    def _restarted(self, term: Term, cell: Cell) -> Part | None:
        """What is carried into the first interval of a member, or of a text."""
        probe, name, among = self._probe, term.detail, self._probe.program.among
        grain = probe.axes.grain(name)
        start = probe.calendar.start(probe.minute(cell, name), grain)
        before = probe.moved(cell, {name: probe.calendar.start(start - TICK, grain)})
        earlier = probe.seen(probe.program, holding(probe.dataset, start - TICK, grain))
        if not earlier.exists(probe.within(before, term.dims)):
            self.notes.append(f"What lies before the first {name} of its dates is an opening value.")
            return self.part(term.args[1], cell)
        day = probe.calendar.local(start - TICK).date()
        if not (among and among.is_loop(term) and day < among.start_of(term)):
            return None
        text, value = among.governing(day, max(grain, Grain.DAY)).rulebook, term.args[0]
        if any(each.op == "ref" and each.detail not in text.parts for each in subterms(value)):
            self.notes.append(
                f"{text.name}, which governed the {name} before, has no such value, so it opens here."
            )
            return self.part(term.args[1], cell)
        self.notes.append(f"It is carried over from {text.name}, which governed the {name} before.")
        return None if value.op == "ref" else _atom(self._figures.of(probe.value(term, cell), term.kind)[2])

    def _beside(self, move: tuple[str, int], cell: Cell) -> Cell | None:
        probe, (name, step) = self._probe, move
        found: str | int | None
        if grain := probe.schema.dimensions[name].grain:
            calendar, now = probe.calendar, probe.minute(cell, name)
            minute = calendar.start(now, grain) - TICK if step < 0 else calendar.end(now, grain)
            found = calendar.start(minute, grain)
            index = Term("index", (), name, (name,), INSTANT)
            found = None if probe.value(index, {name: found}) is None else found
            if found is not None and probe.dated:
                then = probe.seen(probe.program, holding(probe.dataset, found, grain))
                found = found if then.exists(probe.moved(cell, {name: found})) else None
        else:
            members = probe.data(cell).members(name)
            at = members.index(str(cell[name])) + step
            found = members[at] if 0 <= at < len(members) else None
        if found is None:
            self.notes.append(f"The data has no {'previous' if step < 0 else 'next'} {name}.")
        return None if found is None else {name: found}

    def _arithmetic(self, term: Term, cell: Cell) -> Part:
        first, second = term.args
        if term.op == "mul" and second.op == "const" and second.detail == -1 and not second.kind.powers:
            inner = self.part(first, cell)
            return Part(MINUS + inner.inside(_Binds.ATOM), _Binds.SIGNED, inner.lead)
        if term.op == "mul" and first.op == "round" and first.args[0].args[1:] == (second,):
            inner, step = self.part(first.args[0].args[0], cell), self.part(second, cell)
            text = f"{inner.inside(_Binds.SIGNED)} {_ROUNDINGS[first.detail]} {step.inside(_Binds.SIGNED)}"
            return Part(text, _Binds.WORDS, inner.lead)
        left, right = self.part(first, cell), self.part(second, cell)
        binds = _Binds.SUM if term.op in ("add", "sub") else _Binds.PRODUCT
        after = f"({right.text})" if right.text.startswith(MINUS) else right.inside(binds + 1)
        sizes = [_size(self._probe.value(arg, cell)) for arg in term.args]
        if binds is _Binds.SUM:
            swap = sizes[1] > sizes[0]
        else:  # A factor of zero explains a product. Otherwise the one that varies by more tells more.
            swap = (
                term.op == "mul" and bool(sizes[0]) and (not sizes[1] or len(second.dims) > len(first.dims))
            )
        lead = (right.lead or left.lead) if swap else (left.lead or right.lead)
        return Part(f"{left.inside(binds)} {_SIGNS[term.op]} {after}", binds, lead)

    def _extreme(self, term: Term, cell: Cell) -> Part:
        first, second = term.args
        if (
            term.op == "max"
            and second.op == "mul"
            and second.args[0] is first
            and second.args[1].detail == -1
        ):
            inner = self.part(first, cell)
            return Part(f"magnitude of ({inner.text})", lead=inner.lead)
        values, found = list(_candidates(term)), self._probe.value(term, cell)
        parts = [self.part(each, cell) for each in values]
        taken = next((n for n, each in enumerate(values) if self._probe.value(each, cell) == found), -1)
        text = f"{'lesser' if term.op == 'min' else 'greater'} of ({', '.join(part.text for part in parts)})"
        return Part(text, lead=next((part.lead for part in (parts[taken], *parts) if part.lead), None))

    def _condition(self, term: Term, cell: Cell) -> Part:
        holds, sides = self._probe.value(term, cell), list(term.args)
        if term.op == "not":
            return self.part(sides[0], cell)
        if term.op in ("and", "or") and holds is (term.op == "or"):  # One side settles it.
            return self.part(next(each for each in sides if self._probe.value(each, cell) is holds), cell)
        parts = [self.part(side, cell) for side in sides]
        lead = next((part.lead for part in parts if part.lead), None)
        if term.op == "isblank":
            subject = (self.inputs[lead].name if lead else "") or parts[0].text
            return Part(f"{subject} is {'' if holds else 'not '}blank", _Binds.WORDS, lead)
        word = _COMPARISONS[term.op][bool(holds)] if term.op in _COMPARISONS else "and"
        return Part(f"{parts[0].text} {word} {parts[1].text}", _Binds.WORDS, lead)


def _candidates(term: Term) -> Iterator[Term]:
    """The two sides, or all the intervals of a look-back."""
    for arg in term.args:
        first = arg
        while first.op == term.op:
            first = first.args[0]
        yield from _candidates(arg) if arg.op == term.op and first.op == "carry" else (arg,)


def _atom(text: str) -> Part:
    return Part(text, _Binds.SIGNED if text.startswith(MINUS) else _Binds.ATOM)


def _size(value: Scalar) -> float:
    return abs(float(value)) if isinstance(value, Fraction | float) else 0
