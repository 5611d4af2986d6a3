"""A file with a column for each hour, read as if it had a row for each."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from tariff.data.calendar import Calendar
from tariff.data.cells import units, zones
from tariff.data.cells.clock import Clock
from tariff.data.cells.parsing import Place, as_text
from tariff.data.cells.stamps import hour_number, hour_starts
from tariff.data.dialect import Dialect, normal
from tariff.data.formats.batches import RawBatch, Source
from tariff.data.problems import BadCell, Code, Problems, problem, quoted
from tariff.data.tables.headers import HOUR, HOURLY_VALUE
from tariff.data.tables.names import Names
from tariff.errors import Span, TariffError
from tariff.language.schema import Grain, Schema, Table

_NAME = re.compile(r"(?i)(he|hr|h|hour[ _]?(?:ending)?)?[ _.-]?([0-9]{1,2}(?::00){0,2}[x*]?)")
_FEWEST_BARE = 23
"""Names that are only numbers are taken for hours when they make a whole day."""


def by_rows(source: Source, table: Table, schema: Schema, dialect: Dialect) -> Source:
    time = schema.time_of(schema.axes(table))
    return hours_as_rows(source, table, schema, dialect) if time and time.grain is Grain.HOUR else source


def hours_as_rows(source: Source, table: Table, schema: Schema, dialect: Dialect) -> Source:
    bare = {name: units.in_name(zones.in_name(name)[0])[0].strip() for name in source.header()}
    found = {name: match for name, text in bare.items() if (match := _NAME.fullmatch(text))}
    if len(found) < (2 if all(match[1] for match in found.values()) else _FEWEST_BARE):
        return source
    names = Names(source.header(), table, schema, dialect)
    dates = [each for name in ("trade_date", "trading_day", "period", "month") for each in names.exact(name)]
    if any(names.exact(name) for name in (HOUR, "interval_start", "interval_end")):
        return source
    hours = {name: match[2] for name, match in found.items()}
    _check(source, hours)
    lacking = [c.name for c in table.columns if not (names.exact(c.name) or names.loose(c.name))]
    lacking = [name for name in lacking if not table.column(name).optional] or lacking
    value = (
        dialect.columns.get(lacking[0], lacking[0])
        if len(lacking) == 1 and not dialect.items
        else HOURLY_VALUE
    )
    clock = Clock(Calendar(dialect.time_zone or schema.time_zone), dialect)
    return _HoursAcross(source, hours, value, dates[:1], clock, table.sparse or table.supplied)


def _check(source: Source, hours: dict[str, str]) -> None:
    span, seen = Span(source.name, source.traits.header_row), set()
    for name in (name for name in source.header() if name in hours):
        try:
            if (hour := hour_number(hours[name])) in seen:
                hint = "If it is the hour that the clock change repeats, number it 25."
                raise BadCell(Code.COLUMN, "is the second for its hour", hint)
        except BadCell as fault:
            raise TariffError(
                problem(fault.code, f"column {quoted(name)} {fault.cause}", span, fault.hint)
            ) from None
        seen.add(hour)


class _HoursAcross:
    def __init__(
        self, source: Source, hours: dict[str, str], value: str, dates: list[str], clock: Clock, sparse: bool
    ) -> None:
        self.name, self.path, self.traits = source.name, source.path, source.traits
        self._source, self._hours, self._value, self._dates, self._sparse = (
            source,
            hours,
            value,
            dates,
            sparse,
        )
        self._clock = clock.of_column("", source.traits)
        zone = next(filter(None, (zones.in_name(name)[1] for name in hours)), None)
        self._hour = f"{HOUR} ({zone})" if zone else HOUR

    def header(self) -> list[str]:
        others = [name for name in self._source.header() if name not in self._hours]
        return [*others, self._hour, self._value]

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        others = [name for name in columns if normal(name) not in map(normal, (self._hour, self._value))]
        numeric = [
            *(name for name in numbers if name in others),
            *(self._hours if self._value in numbers else ()),
        ]
        for batch in self._source.batches([*others, *self._hours], numeric):
            yield self._turned(batch, others)

    def _turned(self, batch: RawBatch, others: list[str]) -> RawBatch:
        frame, place = batch.frame, Place(self.name, batch.row_numbers(), Problems())
        filled = frame.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
        days = as_text(frame[self._dates[0]], place).fill_null("")
        hours_of = {day: self._hours_on(day) for day in days.unique()}
        pieces, shown, kept = [], [], []
        for name, hour in self._hours.items():
            cells = as_text(frame[name], place).str.strip_chars().replace("", None)
            # A column for hour 25 is blank on every day but one, and a sparse table may leave out any hour.
            due = [day for day, hours in hours_of.items() if hour_number(hour) in hours and not self._sparse]
            kept.append((cells.is_not_null() | (days.is_in(due) & filled)).to_numpy())
            added = [pl.Series(self._hour, [hour] * frame.height), cells.alias(self._value)]
            pieces.append(pl.DataFrame([*(frame[other] for other in others), *added]))
            unit = pl.Series(self._value, [units.in_name(name)[1]] * frame.height, pl.String)
            shown.append(
                batch.units[name].fill_null(unit).alias(self._value) if name in batch.units else unit
            )
        stated = {
            name: pl.concat([batch.units[name]] * len(pieces)) for name in others if name in batch.units
        }
        if (unit := pl.concat(shown)).is_not_null().any():
            stated[self._value] = unit
        offsets = np.tile(np.asarray(batch.row_numbers()) - batch.first_row, len(pieces))
        return replace(batch, frame=pl.concat(pieces), offsets=offsets, units=stated).only(
            np.concatenate(kept)
        )

    def _hours_on(self, text: str) -> Collection[int]:
        try:
            return hour_starts(self._clock.calendar, self._clock.day(text.strip()), self._clock.dialect)
        except BadCell:  # It is reported when the rows are read.
            return ()
