"""Which members each dimension has on a day, and which rows hold then, where tables have dated rows."""

from bisect import bisect_right
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby

import numpy as np

from tariff.data.calendar import Window
from tariff.data.cells.parsing import Array
from tariff.data.tables.coded import CodedTable, key_field
from tariff.data.tables.dated_rows import DatedRows
from tariff.data.tables.dense import id_positions
from tariff.data.tables.members import Members
from tariff.language.schema import RUN, Dimension, Grain, Schema


@dataclass(frozen=True, eq=False)
class Standing:
    """The members and rows of some days."""

    members: Members
    rows: Mapping[str, Array] = field(default_factory=dict)
    """For each dated table, whether each of its rows counts."""
    _positions: dict[CodedTable, dict[str, Array]] = field(default_factory=dict)

    def positions(self, table: CodedTable) -> Mapping[str, Array]:
        if table not in self._positions:
            self._positions[table] = id_positions(table, self.members)
        return self._positions[table]


class Membership:
    """A *spell* is a stretch of the run's days in which no row starts or ends."""

    def __init__(
        self,
        schema: Schema,
        tables: Collection[CodedTable],
        dated: Mapping[str, DatedRows],
        members: Members,
        days: Sequence[date],
    ) -> None:
        self._schema, self._tables, self._dated, self._members = schema, tables, dated, members
        changes = sorted({day for rows in dated.values() for day in rows.changes()})
        firsts = {bisect_right(changes, day.toordinal()): day for day in reversed(days)}
        self.spells = sorted(firsts.values()) or [date.max]
        """The first day of each."""
        self._present: dict[tuple[str, date], frozenset[str]] = {}
        self._standings: dict[tuple[tuple[date, ...], frozenset[date]], Standing] = {}
        self.whole = self.on(self.spells)
        each = [self.on([spell]) for spell in self.spells]
        self.varying = frozenset(
            [name for name in members if any(it.members[name] != each[0].members[name] for it in each)]
            + [name for name in dated if any((it.rows[name] != each[0].rows[name]).any() for it in each)]
        )
        """The dimensions whose members, and the tables whose rows, change during the run."""

    @staticmethod
    def periods(days: Sequence[Window], grain: Grain) -> list[list[Window]]:
        """The days one by one, or those of each month or longer period together."""
        longer = max(grain, Grain.DAY)
        return [[*group] for _, group in groupby(days, lambda day: day.calendar.start(day.ticks[0], longer))]

    def spell(self, day: date) -> date:
        return self.spells[max(bisect_right(self.spells, day) - 1, 0)]

    def on(self, days: Iterable[date], also: frozenset[date] = frozenset()) -> Standing:
        """Each member of any of these days with its last row, less those that do not exist ``also``."""
        key = tuple(sorted(set(map(self.spell, days)))), also
        return self._standings.get(key) or self._standings.setdefault(key, self._standing(*key))

    def outside_dates(self, table: CodedTable, starts: Mapping[str, Array], members: Members) -> Array:
        """The cells of a table of history that lie outside the dates of one of their members."""
        found = np.zeros((1,) * len(table.axes), np.bool_)
        for time in (name for name in starts if self._schema.dimensions[name].timeline != RUN):
            days = [table.clock.calendar.local(minute).date() for minute in starts[time].tolist()]
            for name in (name for name in table.axes if name in members and self.is_listed(name)):
                rows = {day: [m not in self.present(name, day) for m in members[name]] for day in set(days)}
                shape = [{time: len(days), name: len(members[name])}.get(axis, 1) for axis in table.axes]
                found = found | np.array([rows[day] for day in days], np.bool_).reshape(shape)
        return found

    def _standing(self, spells: Sequence[date], also: frozenset[date]) -> Standing:
        members = {}
        for name, ids in self._members.items():
            kept = frozenset[str]().union(*(self.present(name, spell) for spell in spells))
            kept = kept.intersection(*(self.present(name, day) for day in also if self.is_listed(name)))
            members[name] = ids if len(kept) == len(ids) else tuple(each for each in ids if each in kept)
        return Standing(members, {name: rows.latest(spells) for name, rows in self._dated.items()})

    def is_listed(self, name: str) -> bool:
        """Whether dated rows say when each member exists, whatever other tables name it."""
        dimension = self._schema.dimensions[name]
        listing = any(table.table.name in self._dated for table in self._lists(dimension))
        return not dimension.fixed and (listing or any(map(self.is_listed, dimension.includes)))

    def present(self, name: str, spell: date) -> frozenset[str]:
        if (name, spell) not in self._present:
            dimension, every = self._schema.dimensions[name], frozenset(self._members[name])
            found = every if dimension.fixed else every & self._named(dimension, spell)
            self._present[name, spell] = found
        return self._present[name, spell]

    def _named(self, dimension: Dimension, spell: date) -> frozenset[str]:
        named: set[str] = set()
        for table in self._lists(dimension) or self._tables:
            for column, (name, ids) in table.ids.items():
                if name == dimension.name:
                    named.update(self._in_force(table, column, spell) if ids.codes else ())
        for part in filter(self.is_listed, dimension.includes):
            named.difference_update(self._members[part])
        return frozenset(
            named.union(dimension.members, *(self.present(n, spell) for n in dimension.includes))
        )

    def _in_force(self, table: CodedTable, column: str, spell: date) -> Iterable[str]:
        texts = table.ids[column][1].texts
        if (dated := self._dated.get(table.table.name)) is None:
            return texts
        codes = np.unique(table.rows.select().field(column)[dated.on(spell)])
        return (texts[code] for code in codes.tolist() if code >= 0)

    def _lists(self, dimension: Dimension) -> list[CodedTable]:
        """The tables that it is listed in, or else the dated ones that need a row for each of its members."""
        return [table for table in self._tables if table.table.name in dimension.listed_in] or [
            table
            for table in self._tables
            if table.table.name in self._dated
            and table.complete
            and table.axes == (dimension.name,)
            and key_field(dimension.name) in table.ids
        ]
