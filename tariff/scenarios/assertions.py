"""The four things that a scenario can expect: values, statement lines, a check's verdict, an error."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from tariff.engine.axes import Axes
from tariff.engine.inspector import Inspector, Scalar, scalar
from tariff.engine.lowering.program import Program
from tariff.engine.nodes import Node
from tariff.engine.results.lines import gathered, key_names, lines_of
from tariff.engine.values import Value
from tariff.errors import TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Column, Key, Kind
from tariff.language.syntax import declarations as d
from tariff.language.units import TRUTH
from tariff.scenarios.given.dataset import ScenarioData
from tariff.scenarios.given.entries import Binder, Entry, Interval, Selector, on_line, unknown
from tariff.scenarios.given.outputs import output_binder
from tariff.scenarios.reading.features import Step
from tariff.scenarios.reading.literals import Literal, Notation, to_places
from tariff.scenarios.reading.script import Lines, Mistake, Refusal, Values, Verdict
from tariff.scenarios.results import Assertion, Comparison

_DOLLARS = Column("amount", Kind("number", (("$", 1),)), "$")


@dataclass(frozen=True)
class Probe:
    """One program at work on one scenario's data."""

    inspector: Inspector
    program: Program
    data: ScenarioData
    notation: Notation
    evaluated: dict[Node, list[tuple[Axes, Value]]]
    """What the inspector has been asked already."""

    def values(self, node: Node) -> list[tuple[Axes, Value]]:
        if node not in self.evaluated:
            self.evaluated.update(self.inspector.evaluator.run([node]))
        return self.evaluated[node]

    def cells(
        self, name: str, kind: Kind, wanted: Selector, part: str = "body"
    ) -> Iterator[tuple[Scalar, Axes, dict[str, int]]]:
        node = self.inspector.result(self.program, name, part)
        for axes, value in self.values(node):
            places = (self.data.positions(each, wanted.get(each), axes.window) for each in node.dims)
            for index in product(*places):
                yield scalar(axes, value, kind, index), axes, dict(zip(node.dims, index, strict=True))

    def subject(self, name: str, wanted: Selector) -> str:
        dimensions, label = self.program.rulebook.schema.dimensions, self.data.calendar.label
        parts = []
        for key, at in wanted.items():
            grain = dimensions[key].grain
            parts.append(f"{key}={label(at.start, grain) if isinstance(at, Interval) and grain else at}")
        return f"{name} for {', '.join(parts)}" if parts else name

    def located(self, name: str, axes: Axes, index: dict[str, int]) -> str:
        members = axes.labels.members
        cell = {k: members[k][n] if k in members else int(axes.starts(k)[n]) for k, n in index.items()}
        written = {key: cell[key] for key in self.program.rulebook.dims(name)}
        return f"{name} for {axes.describe(written)}" if written else name


class Expectation:
    """A Then step that has been held against an edition."""

    step: Step
    names: tuple[str, ...]
    asked: Sequence[tuple[str, Selector, int]] = ()
    """The cells that it looks at: of which declaration, and on which line."""

    def compare(self, probe: Probe) -> Iterator[Comparison]:
        raise NotImplementedError

    @property
    def may_rest_on(self) -> tuple[str, ...]:
        """What it is about, whatever the data gives."""
        return self.names

    def about(self, program: Program) -> tuple[str, ...]:
        return self.names

    def test(self, probe: Probe) -> Assertion:
        try:
            comparisons = tuple(self.compare(probe))
        except TariffError as error:
            first = error.diagnostics[0]
            found = f"error {first.code}: {first.message}"
            comparisons = (Comparison(self.step.line, ", ".join(self.names), "a value", found, False),)
        return Assertion(self.step, comparisons, self.about(probe.program))


def expectation(said: Values | Lines | Verdict | Refusal, rulebook: Rulebook, binder: Binder) -> Expectation:
    with on_line(said.step.line):
        match said:
            case Values(table=str(name)):
                return _Output(said, name, output_binder(rulebook, name, binder))
            case Values():
                return (_Total if said.total else _Values)(said, binder)
            case Lines():
                return _Lines(said, rulebook, binder.notation)
            case Verdict():
                return _Verdict(said, rulebook, binder)
            case Refusal():
                return _Refusal(said, rulebook)


class _Values(Expectation):
    def __init__(self, said: Values, binder: Binder) -> None:
        self.step, self.places, self.entries = said.step, said.places, binder.entries(said)
        self.names = tuple(dict.fromkeys(entry.name for entry in self.entries))
        self.asked = [(entry.name, entry.cells, entry.line) for entry in self.entries]
        if not self.entries:
            raise Mistake("F005", "this table asserts nothing", "Fill in a value.")
        if given := next((entry for entry in self.entries if not entry.table.supplied), None):
            raise Mistake("F005", f"{given.name} is input, so asserting it tests no rule", "Assert a rule.")

    def compare(self, probe: Probe) -> Iterator[Comparison]:
        return (self._compare(probe, entry) for entry in self.entries)

    def _compare(self, probe: Probe, entry: Entry) -> Comparison:
        column, spell = entry.column, probe.notation.spell
        assert column is not None
        rounds = self.places is not None and column.kind.category == "number"
        expected = spell(entry.value, column) + (f" to {self.places} places" if rounds else "")
        found: Literal = None
        name, part = entry.table.name, "body" if entry.table.supplied else column.name
        prefix = "" if entry.table.supplied else f"{part} of "
        for value, axes, index in probe.cells(name, column.kind, entry.cells, part):
            shown = found = _as_written(value, column)
            if rounds and isinstance(found, Fraction):
                shown = to_places(found, self.places or 0)
            if shown != entry.value:
                where = prefix + probe.located(name, axes, index)
                return Comparison(entry.line, where, expected, spell(found, column), False)
        return Comparison(
            entry.line, prefix + probe.subject(name, entry.cells), expected, spell(found, column), True
        )


class _Output(_Values):
    def __init__(self, said: Values, name: str, binder: Binder) -> None:
        self.step, self.places, self.names = said.step, said.places, (name,)
        self.entries = [entry for entry in binder.entries(said) if entry.column]
        self.asked = [(name, entry.cells, entry.line) for entry in self.entries]
        if not self.entries:
            raise Mistake("F005", "this table asserts nothing", "Fill in a value.")


class _Total(_Values):
    def __init__(self, said: Values, binder: Binder) -> None:
        super().__init__(said, binder)
        if any(not e.column or e.column.kind.category != "number" or e.value is None for e in self.entries):
            raise Mistake("F004", "only numbers have a total", "Assert each value by itself.")

    def compare(self, probe: Probe) -> Iterator[Comparison]:
        first, spell = self.entries[0], probe.notation.spell
        column = first.column
        assert column is not None
        values = [cell[0] for e in self.entries for cell in probe.cells(e.name, column.kind, e.cells)]
        found = None if None in values else sum(Fraction(each or 0) for each in values) / column.scale
        shown = found if found is None or self.places is None else to_places(found, self.places)
        subject = probe.subject(f"the total of {', '.join(self.names)}", first.cells)
        expected = spell(first.value, column) + ("" if self.places is None else f" to {self.places} places")
        yield Comparison(first.line, subject, expected, spell(found, column), shown == first.value)


def _as_written(value: Scalar, column: Column) -> Literal:
    if value is None or isinstance(value, bool | str):
        return value
    return Fraction(value) * 60 if column.kind.category == "instant" else Fraction(value) / column.scale


class _Lines(Expectation):
    def __init__(self, said: Lines, rulebook: Rulebook, notation: Notation) -> None:
        self.step, self.exactly = said.step, said.exactly
        keys, charges = key_names(rulebook), [charge.name for charge in rulebook.charges()]
        headings = said.step.table[0].cells if said.step.table else (*keys, "amount")
        for heading in (each for each in headings if each not in (*keys, "amount")):
            raise unknown("statement column", heading, [*keys, "amount"])
        if not {"charge", "amount"} <= set(headings):
            raise Mistake("F004", "a statement needs the columns charge and amount", "Add what is missing.")
        self.keys = [key for key in keys if key in headings]
        self.rows: list[tuple[int, tuple[str, ...], Literal]] = []
        named = dict.fromkeys(said.charges, said.step.line)
        for row in said.step.table[1:]:
            cells = dict(zip(headings, row.cells, strict=True))
            named.setdefault(cells["charge"], row.line)
            with on_line(row.line):
                amount = notation.read(cells["amount"], _DOLLARS)
            self.rows.append((row.line, tuple(cells[key] for key in self.keys), amount))
        for name in (each for each in named if each not in charges):
            raise unknown("charge", name, charges, named[name])
        self.names = tuple(named)
        self.others = [] if said.charges or not said.exactly else [n for n in charges if n not in named]

    @property
    def may_rest_on(self) -> tuple[str, ...]:
        return (*self.names, *self.others)

    def about(self, program: Program) -> tuple[str, ...]:
        """As in a run, a charge is left out if its data is not given. Not so one that the step names."""
        others = (name for name in self.others if program.result(name).op != "lacks")
        return (*self.names, *others) or tuple(self.others)

    def compare(self, probe: Probe) -> Iterator[Comparison]:
        program, spell = probe.program, probe.notation.spell
        for name in (charges := self.about(program)):
            probe.inspector.result(program, name)
        frames = probe.inspector.evaluator.run([lines_of(program, name) for name in charges])
        lines = gathered(program.rulebook, (f for each in frames.values() for _, f in each))
        left: Counter[tuple[tuple[str, ...], Literal]] = Counter(
            (tuple(keys), Fraction(cents, 100))
            for cents, *keys in zip(lines.cents.tolist(), *map(lines.column, self.keys), strict=True)
        )
        missing = []
        for line, keys, amount in self.rows:
            if left[keys, amount]:
                left[keys, amount] -= 1
                yield Comparison(line, " ".join(keys), spell(amount, _DOLLARS), spell(amount, _DOLLARS), True)
            else:
                missing.append((line, keys, amount))
        for line, keys, amount in missing:
            near = next((each for each in +left if each[0] == keys), None)
            left.subtract([near] if near else [])
            found = spell(near[1], _DOLLARS) if near else "no line"
            yield Comparison(line, " ".join(keys), spell(amount, _DOLLARS), found, False)
        for keys, amount in left.elements() if self.exactly else ():
            yield Comparison(self.step.line, " ".join(keys), "no line", spell(amount, _DOLLARS), False)
        if not self.rows and not len(lines.cents):
            yield Comparison(self.step.line, "the statement", "no line", "no line", True)


class _Verdict(Expectation):
    def __init__(self, said: Verdict, rulebook: Rulebook, binder: Binder) -> None:
        if said.check not in (checks := [check.name for check in rulebook.all(d.Check)]):
            raise unknown("check", said.check, checks)
        self.step, self.names, self.said = said.step, (said.check,), said
        self.cells = binder.cells([Key(name, name) for name in rulebook.dims(said.check)], said.keys)
        self.asked = [(said.check, self.cells, said.step.line)]

    def compare(self, probe: Probe) -> Iterator[Comparison]:
        check, outcome = self.said.check, self.said.outcome
        failure = next((cell for cell in probe.cells(check, TRUTH, self.cells) if not cell[0]), None)
        subject = probe.located(check, *failure[1:]) if failure else probe.subject(check, self.cells)
        expected, found = (
            "a pass" if passes else "a failure" for passes in (outcome == "passes", not failure)
        )
        yield Comparison(self.step.line, f"check {subject}", expected, found, expected == found)


class _Refusal(Expectation):
    def __init__(self, said: Refusal, rulebook: Rulebook) -> None:
        known = [table.name for table in rulebook.schema.tables.values() if table.supplied]
        if said.name not in (known := known + [check.name for check in rulebook.all(d.Check)]):
            raise unknown("rule", said.name, known)
        self.step, self.names, self.text = said.step, (said.name,), said.text

    def compare(self, probe: Probe) -> Iterator[Comparison]:
        found = None
        try:
            probe.inspector.evaluator.run([probe.inspector.result(probe.program, self.names[0])])
        except TariffError as error:
            found = "; ".join(f"error {each.code}: {each.message}" for each in error.diagnostics)
        expected = f'an error with "{self.text}"'
        yield Comparison(
            self.step.line, self.names[0], expected, found or "no error", self.text in (found or "")
        )
