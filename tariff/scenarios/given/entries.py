"""Holds the headings and rows of a step against an edition: which column, which cells, what value."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tariff.data.calendar import Minutes
from tariff.errors import did_you_mean
from tariff.language.schema import RUN, SUPPLIED_COLUMN, Column, Grain, Key, Schema, Table
from tariff.scenarios.reading.features import Step
from tariff.scenarios.reading.literals import Literal, Notation
from tariff.scenarios.reading.script import Mistake, Values

TIME = "time"
"""The heading that stands for whichever time dimension a value has."""

_HEADING = re.compile(r"(?P<name>[\w.]+) ?(?:\[(?P<members>[^]]*)\])? ?(?:\((?P<unit>\S+)\))?")


class Interval(NamedTuple):
    start: int
    end: int

    def holds(self, starts: Minutes) -> NDArray[np.intp]:
        return np.flatnonzero((starts >= self.start) & (starts < self.end))


Selector = Mapping[str, str | Interval]
"""Some cells. A dimension that it leaves out has every member."""


@dataclass(frozen=True, slots=True)
class Entry:
    step: Step
    line: int
    table: Table
    column: Column | None
    """None in a row that only names members, and for a table that is empty."""
    cells: Selector
    value: Literal = None

    @property
    def name(self) -> str:
        return (
            self.table.name
            if self.table.supplied or not self.column
            else f"{self.table.name}.{self.column.name}"
        )


@dataclass(frozen=True)
class _Heading:
    place: int
    table: Table
    column: Column
    keys: tuple[tuple[str, str], ...]
    factor: Fraction | None


@contextmanager
def on_line(line: int) -> Iterator[None]:
    try:
        yield
    except Mistake as mistake:
        mistake.line = mistake.line or line
        raise


def unknown(what: str, name: str, known: Iterable[str], line: int = 0) -> Mistake:
    names = list(known)
    listed = f"There {'are: ' + ', '.join(names) if names else 'is none'}." if len(names) <= 12 else None
    return Mistake("F003", f"there is no {what} '{name}'", did_you_mean(name, names) or listed, line)


class Binder:
    def __init__(self, schema: Schema, notation: Notation) -> None:
        self.schema, self.notation = schema, notation
        self._selectors: dict[tuple[tuple[Key, ...], tuple[tuple[str, str], ...]], Selector] = {}

    def entries(self, values: Values) -> list[Entry]:
        header, *rows = values.rows
        with on_line(header.line):
            listed = self._table(values.table) if values.table else None
            if twice := next((each for each in header.cells if header.cells.count(each) > 1), None):
                raise Mistake("F004", f"'{twice}' is named twice", "Remove one.")
            keys, headings = self._headings(header.cells, listed)
        varying = {it.place: {name for name in keys if self._key(it.table.keys, name)} for it in headings}
        found: list[Entry] = []
        for row in rows:
            with on_line(row.line):
                named = [(name, row.cells[place]) for name, place in keys.items() if row.cells[place]]
                if listed:
                    found.append(
                        Entry(values.step, row.line, listed, None, self._selector(listed, (*named,)))
                    )
                for heading in (each for each in headings if row.cells[each.place]):
                    own = [pair for pair in named if pair[0] in varying[heading.place]]
                    cells = self._selector(heading.table, (*own, *heading.keys))
                    value = self._value(row.cells[heading.place], heading, values.needs_unit)
                    found.append(Entry(values.step, row.line, heading.table, heading.column, cells, value))
        return found

    def empty_table(self, step: Step, name: str, given: Sequence[Entry]) -> Entry:
        with on_line(step.line):
            table = self._table(name)
            if other := next((each for each in given if each.table is table), None):
                message = f"{name} is empty, yet line {other.line} gives it a value"
                raise Mistake("F004", message, "Remove one of the two.")
        return Entry(step, step.line, table, None, {})

    def cells(self, keys: Sequence[Key], named: Iterable[tuple[str, str]]) -> Selector:
        found: dict[str, str | Interval] = {}
        for name, text in named:
            if not (key := self._key(keys, name)):
                raise unknown("key", name, [each.column for each in keys])
            dimension = self.schema.dimensions[key.dimension]
            if dimension.name in found:
                raise Mistake("F004", f"{dimension.name} is named twice", "Remove one.")
            if dimension.grain:
                written = self.schema.dimensions.get(name, dimension).grain or dimension.grain
                found[dimension.name] = self._interval(text, written, dimension.grain, name == TIME)
            else:
                found[dimension.name] = self._member(dimension.name, text)
        return found

    def _selector(self, table: Table, named: tuple[tuple[str, str], ...]) -> Selector:
        """The cells of a row are the same in most of its columns."""
        if (found := self._selectors.get((table.keys, named))) is None:
            found = self._selectors[table.keys, named] = self.cells(table.keys, named)
        return found

    def _value(self, text: str, heading: _Heading, needs_unit: bool) -> Literal:
        value = self.notation.read(text, heading.column, needs_unit and heading.factor is None)
        if isinstance(value, Fraction) and heading.factor and text[-1].isdigit() and "$" not in text:
            return value * heading.factor
        dimension = heading.column.kind.dimension
        return self._member(dimension, value) if dimension and isinstance(value, str) else value

    def _member(self, name: str, text: str) -> str:
        dimension = self.schema.dimensions[name]
        if dimension.fixed and text not in dimension.members:
            raise unknown(name, text, dimension.members)
        return text

    def _interval(self, text: str, written: Grain, own: Grain, anywhere_inside: bool) -> Interval:
        calendar, (minute, whole) = self.notation.calendar, self.notation.time(text)
        start = calendar.start(minute, Grain.FIVE if anywhere_inside else min(written, Grain.DAY))
        if start != minute and not (written >= Grain.DAY):
            raise Mistake("F004", f"no interval starts at {text}", "Name an interval by its start.")
        grain = max(written, own, whole or own)
        return Interval(calendar.start(minute, grain), calendar.end(minute, grain))

    def _key(self, keys: Sequence[Key], name: str) -> Key | None:
        """A time key answers to ``time``, and to any time dimension of its timeline."""
        dimensions = self.schema.dimensions
        if exact := next((key for key in keys if name in (key.column, key.dimension)), None):
            return exact
        times = [key for key in keys if dimensions[key.dimension].grain]
        if name == TIME and len(times) == 1:
            return times[0]
        timeline = RUN if name == TIME else dimensions[name].timeline if name in dimensions else None
        return next((key for key in times if dimensions[key.dimension].timeline == timeline), None)

    def _table(self, name: str) -> Table:
        tables = self.schema.tables
        if name not in tables:
            raise unknown("table", name, [each.name for each in tables.values() if not each.supplied])
        return tables[name]

    def _headings(self, texts: Sequence[str], listed: Table | None) -> tuple[dict[str, int], list[_Heading]]:
        keys, headings = {}, []
        owners = (self.schema.tables.get(text.partition(".")[0]) for text in texts if "." in text)
        aliases = {key.column for table in owners if table for key in table.keys}
        for place, text in enumerate(texts):
            if listed:
                is_key = text == TIME or self._key(listed.keys, text) is not None
            else:
                is_key = text == TIME or text in self.schema.dimensions or text in aliases
            if is_key:
                keys[text] = place
            else:
                headings.append(self._heading(place, text, listed))
        tables = [listed] if listed else [heading.table for heading in headings]
        if not tables:
            raise Mistake("F004", "this table has keys and no values", "Add a column named after a rule.")
        for name in keys:
            if not any(self._key(table.keys, name) for table in tables):
                hint = f"It varies by {', '.join(key.column for key in tables[0].keys) or 'nothing'}."
                raise Mistake("F003", f"{tables[0].name} does not vary by {name}", hint)
        return keys, headings

    def _heading(self, place: int, text: str, listed: Table | None) -> _Heading:
        match = _HEADING.fullmatch(text)
        name = match["name"] if match else text
        tables = self.schema.tables
        if listed or "." in name:
            table, name = (
                (listed, name) if listed else (self._table(name.split(".")[0]), name.split(".", 1)[1])
            )
            if name not in (names := [column.name for column in table.columns]):
                raise unknown(
                    f"column of {table.name} named", name, [*names, *(k.column for k in table.keys)]
                )
        elif name in tables and tables[name].supplied:
            table, name = tables[name], SUPPLIED_COLUMN
        else:
            known = [
                each.name if each.supplied else f"{each.name}.{column.name}"
                for each in tables.values()
                for column in each.columns
            ]
            raise unknown("rule or key", name, [*known, *self.schema.dimensions, TIME])
        assert match is not None
        column = table.column(name)
        members = match["members"].split(",") if match["members"] else []
        keys = tuple(self._bracketed(table, each.strip()) for each in members)
        factor = self.notation.factor(match["unit"], column) if match["unit"] else None
        return _Heading(place, table, column, keys, factor)

    def _bracketed(self, table: Table, text: str) -> tuple[str, str]:
        """``key=member``, or a member that the rules themselves name."""
        key, equals, member = text.partition("=")
        if equals:
            return key.strip(), member.strip()
        owners = {m: key.column for key in table.keys for m in self.schema.dimensions[key.dimension].members}
        if text not in owners:
            raise unknown(f"member of {table.name} named", text, owners)
        return owners[text], text
