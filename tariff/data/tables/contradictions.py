"""Find where a timed table says otherwise than a table without time, which is the one that rules read."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from tariff.data.calendar import TICK, Window
from tariff.data.cells.parsing import Array
from tariff.data.dataset import Cells
from tariff.data.tables.coded import CodedTable, key_field
from tariff.data.tables.dated_rows import as_text, further_columns, has_column
from tariff.data.tables.dense import Block, id_positions
from tariff.data.tables.members import Members
from tariff.data.tables.membership import Membership, Standing
from tariff.data.tables.store import Selection, Vault
from tariff.errors import Span
from tariff.language.schema import Column
from tariff.wording import counted, in_words

_NAMED = 3


def rows_outside_dates(table: CodedTable, membership: Membership, days: Sequence[Window]) -> Iterator[str]:
    """A note on the rows of a member on days when it has no row in the table that lists it."""
    if not (table.time and table.time.grain):
        return
    for axis in (name for name in table.axes if name not in table.tallies and membership.is_listed(name)):
        texts, count, first = table.ids[key_field(axis)][1].texts, 0, None
        named: dict[str, None] = {}
        for period in membership.periods(days, table.time.grain):
            present = set(membership.on([day.date for day in period]).members[axis])
            if (absent := np.array([text not in present for text in texts], np.bool_)).any():
                rows, inside = _rows_of(table, period)
                codes = rows.field(key_field(axis))
                if (hits := absent[codes] & inside).any():
                    count, first = (
                        count + int(hits.sum()),
                        first or table.span(rows.row_numbers()[hits].min()),
                    )
                    named.update(dict.fromkeys(texts[code] for code in np.unique(codes[hits]).tolist()))
        if count:
            more = [f"{len(named) - _NAMED:,} more"] if len(named) > _NAMED else []
            yield (
                f"{table.origin.name}: ignored {counted(count, 'row')} of {axis} "
                f"{in_words([*list(named)[:_NAMED], *more])} on days outside valid_from and valid_to, "
                f"such as {_row(first, table)}. Nothing is settled for them."
            )


def contradictions(
    table: CodedTable,
    others: Collection[CodedTable],
    days: Sequence[Window],
    standing: Callable[[Sequence[date]], Standing],
    vault: Vault,
) -> Iterator[str]:
    """A note for each further column of a timed table that differs from the column of that name elsewhere."""
    if not (table.time and table.time.grain):
        return
    for other in others:
        if other.tallies or other.table.supplied or not other.axes or not {*other.axes} <= {*table.axes}:
            continue
        echoed = [c for c in other.columns if c.kind.category != "instant" and has_column(table, c.name)]
        if not echoed:
            continue
        lenient = [replace(c, may_be_blank=True, optional=True, nonnegative=False) for c in echoed]
        parts = further_columns(table, [as_text(c.name) if c.kind.dimension else c for c in lenient], vault)
        comparisons = [_Comparison(other, column) for column in echoed]
        for period in Membership.periods(days, table.time.grain):
            now = standing([day.date for day in period])
            block = Block(other, {}, now.members, now.positions(other), now.rows.get(other.table.name))
            stated = block.columns()
            for part in parts:
                rows, inside = _rows_of(part, period)
                cells = _cells(part, rows, other.axes, now.members)
                known = inside & (np.min(cells, axis=0) >= 0)
                for each in comparisons if len(rows) else ():
                    each.add(part, rows, known, cells, stated, now.members, block)
        yield from (each.note(table) for each in comparisons if each.count)


class _Comparison:
    def __init__(self, other: CodedTable, column: Column) -> None:
        self._other, self._column = other, column
        self.count, self._example = 0, ""

    def add(
        self,
        part: CodedTable,
        rows: Selection,
        known: Array,
        cells: list[Array],
        stated: Mapping[str, Cells],
        members: Members,
        block: Block,
    ) -> None:
        name, dimension = self._column.name, self._column.kind.dimension
        if all(each.name != name for each in part.columns):
            return
        given, at = rows.field(name), tuple(np.where(known, each, 0) for each in cells)
        if not stated[name].values.size:
            return
        theirs, absent = stated[name].values[at], stated[name].absent
        filled = ~np.isnan(given) if self._column.kind.category == "number" else given >= 0
        texts = part.ids[name][1].texts if dimension else []
        places = {member: place for place, member in enumerate(members[dimension])} if dimension else {}
        ours = np.array([*(places.get(t, -1) for t in texts), -1])[given.clip(-1)] if dimension else given
        differs = known & filled & ((ours != theirs) | (False if absent is None else absent[at]))
        if differs.any() and not self.count:
            n = int(np.flatnonzero(differs)[rows.row_numbers()[differs].argmin()])
            key = {axis: members[axis][each[n]] for axis, each in zip(self._other.axes, at, strict=True)}
            said = members[dimension][theirs[n]] if dimension else self._shown(theirs[n])
            self._example = (
                f"{_row(part.span(rows.row_numbers()[n]), part)} has "
                f"{texts[given[n]] if dimension else self._shown(given[n])} for {', '.join(key.values())}, "
                f"where {self._other.origin.name}, {_row(block.locate(key), self._other)}, has "
                f"{'none' if absent is not None and absent[at][n] else said}"
            )
        self.count += int(differs.sum())

    def _shown(self, value: float) -> str:
        truth = self._column.kind.category == "truth"
        return str(bool(value)).lower() if truth else repr(float(value)).removesuffix(".0")

    def note(self, table: CodedTable) -> str:
        other = self._other.origin.name
        return (
            f"{table.origin.name}: column {self._column.name} contradicts {other} in "
            f"{counted(self.count, 'row')}, and was NOT used: {self._example}. If it changes on a date, "
            f"give {other} rows with valid_from and valid_to."
        )


def _rows_of(table: CodedTable, days: Sequence[Window]) -> tuple[Selection, Array]:
    """The rows around some days, and which of them are inside."""
    assert table.time
    assert table.time.grain
    starts = days[0].calendar.joined(days).starts(table.time.grain) // TICK
    rows = table.rows.select((int(starts[0]), int(starts[-1])))
    return rows, np.isin(rows.field(key_field(table.time.name)), starts)


def _cells(table: CodedTable, rows: Selection, axes: Sequence[str], members: Members) -> list[Array]:
    positions = id_positions(table, members, [key_field(axis) for axis in axes])
    return [positions[key_field(axis)][rows.field(key_field(axis))] for axis in axes]


def _row(span: Span | None, table: CodedTable) -> str:
    if span is None:
        return "no row"
    return f"row {span.line}" if span.file == table.origin.name else f"row {span.line} of {span.file}"
