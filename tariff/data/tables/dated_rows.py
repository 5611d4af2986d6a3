"""Read ``valid_from`` and ``valid_to``, by which a row of a table without time holds on some days only."""

import re
import threading
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from tariff.data.cells.clock import Clock
from tariff.data.cells.parsing import BLANK, Array
from tariff.data.dialect import normal
from tariff.data.problems import BadCell, Code, Problems, problem, quoted
from tariff.data.tables.coded import CodedTable, key_field
from tariff.data.tables.store import Vault
from tariff.errors import Diagnostic, TariffError
from tariff.language.schema import VALIDITY, Column, Dimension, Kind

NO_START, NO_END = 1, date.max.toordinal()

_TEXT = Dimension("any text")
_FAR = re.compile(r"(?<!\d)(9999|2999|1900|1899|0001)(?!\d)")
"""The years that databases put where there is no bound."""


def has_column(table: CodedTable, name: str) -> bool:
    """Whether a file of the table has a column that the rules do not declare for it."""
    own = [*(c.name for c in table.table.columns), *(key.column for key in table.table.keys)]
    renamed = table.origin.dialect.columns
    taken = {normal(renamed.get(each, each)) for each in own}
    wanted = normal(renamed.get(name, name))
    if name in own or wanted in taken or not table.whole:
        return False
    return any(wanted in map(normal, part.header()) for part in table.origin.parts)


def as_text(name: str) -> Column:
    return Column(name, Kind("member", dimension=_TEXT.name), "", may_be_blank=True, optional=True)


def further_columns(table: CodedTable, columns: Collection[Column], vault: Vault) -> list[CodedTable]:
    """The keys of a table again with other columns of its files. Each file is read on its own."""
    schema = replace(table.schema, dimensions={**table.schema.dimensions, _TEXT.name: _TEXT})
    dialect = replace(table.origin.dialect, items={})
    found = []
    for part in table.origin.parts:
        origin = replace(table.origin, parts=(part,), dialect=dialect)
        found.append(CodedTable(replace(table.table, columns=(*columns,)), origin, schema, vault))
        found[-1].load(threading.Event())
    return found


@dataclass(frozen=True)
class DatedRows:
    """For each row of a table, in the order in which they are stored, its key and the days that it holds."""

    table: CodedTable
    keys: Array
    """Rows with the same key have the same number."""
    first: Array
    last: Array
    """As ordinals, both included."""

    def on(self, day: date) -> Array:
        return (self.first <= day.toordinal()) & (day.toordinal() <= self.last)

    def latest(self, days: Sequence[date]) -> Array:
        """For each key, the row that holds on the last of these days on which one does."""
        chosen, taken = np.zeros(len(self.keys), np.bool_), np.zeros(len(self.keys), np.bool_)
        for day in sorted(days, reverse=True):
            fresh = self.on(day) & ~taken[self.keys]
            chosen |= fresh
            taken[self.keys[fresh]] = True
        return chosen

    def changes(self) -> set[int]:
        """The days on which a row starts to hold, or has just ceased to."""
        return {*self.first.tolist(), *(self.last + 1).tolist()}


def read_dates(table: CodedTable, vault: Vault, problems: Problems) -> DatedRows | None:
    """None unless some row has a date."""
    if table.tallies or not (names := [name for name in VALIDITY if has_column(table, name)]):
        return None
    rows = table.rows.select()
    spans = [table.span(number) for number in rows.row_numbers().tolist()]
    place = {span: at for at, span in enumerate(spans)}
    bounds = dict(zip(VALIDITY, (np.full(len(spans), NO_START), np.full(len(spans), NO_END)), strict=True))
    for part in further_columns(table, [*map(as_text, names)], vault):
        problems.include(part.problems.diagnostics())
        found = part.rows.select()
        at = np.array([place.get(part.span(number), -1) for number in found.row_numbers().tolist()], np.intp)
        for column in part.columns if len(at) else ():
            codes, clock = found.field(column.name), table.clock.of_column("", part.origin.parts[0].traits)
            for text, code in part.ids[column.name][1].codes.items():
                mine = at[(codes == code) & (at >= 0)]
                try:
                    bounds[column.name][mine] = _ordinal(clock, text)
                except BadCell as fault:
                    message = f"{column.name} {quoted(text)} {fault.cause}"
                    faults = (problem(fault.code, message, spans[n], fault.hint) for n in mine)
                    problems.add(fault.code, f"column '{column.name}'", faults, len(mine))
                    table.whole = False
    try:
        notes = table.clock.notes(table.origin.name, any(p.traits.continental for p in table.origin.parts))
        table.notes += [note for note in notes if note not in table.notes]
    except TariffError as error:
        problems.include(error.diagnostics)
        table.whole = False
    first, last = bounds.values()
    if table.whole and (first == NO_START).all() and (last == NO_END).all():
        return None
    fields = [rows.field(key_field(axis)) for axis in table.axes] or [np.zeros(len(spans), np.int32)]
    dated = DatedRows(table, np.unique(np.stack(fields), axis=1, return_inverse=True)[1].ravel(), first, last)
    if table.whole:
        for kind, wrong in ((Code.TIME, [*_reversed(dated)]), (Code.CONFLICT, [*_overlaps(dated)])):
            if wrong:
                problems.add(kind, f"table '{table.table.name}'", wrong, len(wrong))
                table.whole = False
    return dated


def _ordinal(clock: Clock, text: str) -> int:
    if far := _FAR.search(text):
        return NO_END if int(far[1]) > 2000 else NO_START
    return clock.day(text).toordinal()


def _reversed(dated: DatedRows) -> Iterator[Diagnostic]:
    numbers = dated.table.rows.select().row_numbers()
    for at in np.flatnonzero(dated.last < dated.first).tolist():
        message = f"valid_to is before valid_from in the row for {_key(dated.table, at)}: {_row(dated, at)}"
        yield problem(Code.TIME, message, dated.table.span(numbers[at]), "Both days are included.")


def _overlaps(dated: DatedRows) -> Iterator[Diagnostic]:
    """Rows that are the same in every way count once, as they do in any table."""
    table, numbers = dated.table, dated.table.rows.select().row_numbers()
    reaching: dict[int, int] = {}
    for at in np.lexsort((numbers, dated.first, dated.keys)).tolist():
        if dated.last[at] < dated.first[at]:
            continue
        other = reaching.setdefault(int(dated.keys[at]), at)
        if other != at and dated.first[at] <= dated.last[other] and _row(dated, at) != _row(dated, other):
            one, two = table.span(numbers[other]), table.span(numbers[at])
            where = f"row {one.line}" if one.file == two.file else f"row {one.line} of {one.file}"
            shared = _days(int(dated.first[at]), int(min(dated.last[at], dated.last[other])))
            message = (
                f"two rows for {_key(table, at)} both hold {shared}: {where} has {_row(dated, other)}; "
                f"row {two.line} has {_row(dated, at)}"
            )
            hint = "valid_to is the last day on which a row holds."
            if dated.first[other] < dated.first[at]:
                hint += f" End {where} on {date.fromordinal(dated.first[at]) - timedelta(days=1)}."
            yield problem(Code.CONFLICT, message, two, hint)
        if dated.last[at] > dated.last[other]:
            reaching[int(dated.keys[at])] = at


def _days(first: int, last: int) -> str:
    if first == last:
        return f"on {date.fromordinal(first)}"
    since = f"from {date.fromordinal(first)}" if first != NO_START else ""
    until = f"{'to' if since else 'up to'} {date.fromordinal(last)}" if last != NO_END else ""
    return f"{since} {until}".strip() or "on every day"


def _key(table: CodedTable, at: int) -> str:
    named = [f"{key.column} {_cell(table, key_field(key.dimension), at)}" for key in table.table.keys]
    return ", ".join(named) or "the table's one value"


def _row(dated: DatedRows, at: int) -> str:
    cells = [f"{column.name} {_cell(dated.table, column.name, at)}" for column in dated.table.columns]
    return f"{', '.join(cells)} {_days(int(dated.first[at]), int(dated.last[at]))}".strip()


def _cell(table: CodedTable, field: str, at: int) -> str:
    value = table.rows.select().field(field)[at].item()
    category = "member" if field in table.ids else table.table.column(field).kind.category
    if value != value or (category in ("member", "truth") and value <= BLANK):
        return "blank"
    if category == "member":
        return table.ids[field][1].texts[int(value)]
    if category == "instant":
        return table.clock.calendar.local(value // 60).isoformat()
    return str(bool(value)).lower() if category == "truth" else repr(value).removesuffix(".0")
