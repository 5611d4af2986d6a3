"""Read a bill: one loose table, in which every row is money."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np
import polars as pl

from tariff.data.billed_columns import SIDE, usual_names
from tariff.data.calendar import Calendar
from tariff.data.cells.billed_times import TIME_COLUMNS, BilledTimes, by_distinct, row_numbers
from tariff.data.cells.clock import Clock
from tariff.data.cells.measures import Measures
from tariff.data.cells.notation import Notation
from tariff.data.cells.parsing import Array, Ids, Place, as_text, identifier
from tariff.data.cells.placing import Flag
from tariff.data.cells.row_filter import Sieve, filled_rows
from tariff.data.dialect import SETTINGS_FILE, Dialect, normal
from tariff.data.formats.batches import FrameSource, RawBatch, Source
from tariff.data.formats.entries import Entry
from tariff.data.formats.readers import parts_of
from tariff.data.problems import BadCell, Code, Problems, problem, quoted
from tariff.data.tables.figures import stated_units
from tariff.data.tables.headers import Layout, match_header
from tariff.data.tables.hours_across import hours_as_rows
from tariff.data.tables.names import FLAGS
from tariff.errors import Span, TariffError
from tariff.language.schema import Column, Kind, Schema, Table

TABLE, CHARGE, CODE, AMOUNT = "billed", "charge", "charge_code", "amount"

UNIT = 1_000_000
"""Amounts are whole millionths, so that they add up exactly."""

_LARGEST = 10**11
_FLAGS = {name: meaning for meaning, usual in FLAGS.items() for name in (meaning, *usual)}
_SIDE = r"(?i)\s*(CR|DR)\.?\s*$"
_SIDES = {"CR": -1, "C": -1, "CREDIT": -1, "DR": 1, "D": 1, "DEBIT": 1, "": 0}
_OURS = {"text"}
"""A column of our own statements, which says nothing of the money."""

Signs = Literal["reversed", "as-written"]
Billed = str | PathLike[str] | pl.DataFrame


@dataclass(frozen=True)
class BillRows:
    """Each array has one entry for each row, in the file's order."""

    name: str
    settings: Dialect
    signs: Signs | None
    """As the user stated them."""
    texts: dict[str, list[str]]
    """For each column of names that the bill has, its distinct texts."""
    codes: dict[str, Array]
    """Positions among those texts, or -1 for a blank."""
    start: Array
    """In minutes. For a numbered interval, that of its hour."""
    minutes: Array
    """The grain of time that the row is for, or 0 if it gives only a start."""
    number: Array
    """Of the interval in its hour, or 0."""
    amount: Array
    """Positive for a charge."""
    row: Array
    files: list[tuple[int, str]]
    """Each file, after the position of its first row."""
    unread: tuple[str, ...]
    """The columns that were passed over."""

    def only(self, kept: Array) -> "BillRows":
        arrays = {name: getattr(self, name)[kept] for name in ("start", "minutes", "number", "amount", "row")}
        files = [(int(kept[:first].sum()), name) for first, name in self.files]
        return replace(self, codes={name: it[kept] for name, it in self.codes.items()}, files=files, **arrays)

    def place(self, at: int) -> Span:
        return Span(next(name for first, name in reversed(self.files) if first <= at), int(self.row[at]))


def read_billed(
    source: Billed,
    names: Sequence[str],
    time_zone: str,
    currency: str = "$",
    *,
    required: Sequence[str] = (),
    signs: Signs | None = None,
    notes: list[str] | None = None,
) -> BillRows:
    """``names`` are the columns to look for besides time, charge and amount. Any but the ``required`` may be
    absent or blank. Settings come from a ``bundle.toml`` beside the file, and assumptions go to ``notes``.
    """
    return _Reader(names, required, time_zone, currency, [] if notes is None else notes).read(source, signs)


class _Reader:
    def __init__(
        self, names: Sequence[str], required: Sequence[str], zone: str, currency: str, notes: list[str]
    ) -> None:
        self._names, self._required = list(dict.fromkeys([*names, CHARGE, CODE])), required
        self._notes, self._problems, self._calendar = notes, Problems(), Calendar(zone)
        columns = dict.fromkeys([*TIME_COLUMNS, *_FLAGS, *self._names, SIDE])
        texts = (Column(name, Kind("member"), "", optional=name not in required) for name in columns)
        self._table = Table(TABLE, (), (*texts, Column(AMOUNT, Kind("number"), currency)))
        self._schema, self._dialect = Schema(zone, {}, {TABLE: self._table}), Dialect(TABLE)
        self._signs: Signs | None = None
        self._ids: dict[str, Ids] = {}
        self._batches: list[dict[str, Array]] = []
        self._unread: list[str] = []

    def read(self, source: Billed, signs: Signs | None) -> BillRows:
        frame = isinstance(source, pl.DataFrame)
        parts = (
            (FrameSource(TABLE, source),) if isinstance(source, pl.DataFrame) else self._parts(Path(source))
        )
        self._signs, files = signs or self._dialect.signs.get(AMOUNT), []
        for part in parts:
            files.append((sum(len(batch["row"]) for batch in self._batches), part.name))
            try:
                self._read(part)
            except TariffError as error:
                self._problems.include(error.diagnostics)
        self._problems.raise_if_any()

        def whole(name: str) -> Array:
            each = (it[name] if name in it else np.full(len(it["row"]), -1, np.int32) for it in self._batches)
            return np.concatenate([np.empty(0, np.int32), *each])

        return BillRows(
            "A frame" if frame else Path(str(source)).name,
            self._dialect,
            self._signs,
            {name: list(ids.codes) for name, ids in self._ids.items()},
            {name: whole(f"[{name}]") for name in self._ids},
            start=whole("start"),
            minutes=whole("minutes"),
            number=whole("number"),
            amount=whole(AMOUNT),
            row=whole("row"),
            files=files,
            unread=tuple(dict.fromkeys(self._unread)),
        )

    def _parts(self, path: Path) -> tuple[Source, ...]:
        if not path.exists():
            missing = problem(Code.FILE, "the bill does not exist", Span(str(path)), "Check the path.")
            raise TariffError(missing)
        if (settings := path.parent / SETTINGS_FILE).is_file():
            from tariff.data.tables.settings import read_settings  # Pydantic is slow to import.

            if section := read_settings(Entry(SETTINGS_FILE, settings), self._schema).get(TABLE):
                self._dialect = section
                self._notes.append(f"{path.name}: read with the settings in {SETTINGS_FILE}.")
        names = [*(column.name for column in self._table.columns), *self._dialect.columns.values()]
        self._dialect = replace(self._dialect, names=frozenset(map(normal, names)), rows_add_up=True)
        return parts_of(
            Entry(path.name, path),
            self._dialect,
            lambda name, why: self._notes.append(f"{name} was ignored: {why}."),
        )

    def _read(self, part: Source) -> None:
        dialect = self._with_usual_names(part)
        part = hours_as_rows(part, replace(self._table, sparse=True), self._schema, dialect)
        layout = self._layout(part, dialect)
        spare = (name for name in part.header() if name.strip() and name not in layout.used)
        self._unread += (name for name in spare if name not in _OURS)
        clock, sieve = Clock(self._calendar, self._dialect), Sieve(self._dialect)
        times, notation = BilledTimes(clock), Notation(self._dialect, part.traits.plain_points)
        measures = Measures(self._table, replace(self._dialect, signs={}), hourly=False)
        measures.check(layout.values, layout.headings, Span(part.name, part.traits.header_row))
        keys = [theirs for ours, theirs in layout.values.items() if ours != AMOUNT]
        for batch in part.batches(layout.used, [layout.values[AMOUNT]]):
            batch = batch.only(filled_rows(batch.frame))
            if sieve.active:
                batch = batch.only(sieve.keep(batch.frame, layout.tests, keys, self._place(part, batch)))
            if batch.frame.height:
                cells = {ours: batch.frame.get_column(theirs) for ours, theirs in layout.values.items()}
                place, flag = self._place(part, batch), layout.flag
                stated = stated_units(measures, AMOUNT, [AMOUNT], batch, layout, place)
                read = partial(measures[AMOUNT], heading=layout.headings.get(AMOUNT), stated=stated)
                found = self._named(cells, place)
                flagged = (flag, batch.frame.get_column(flag.name)) if flag else None
                found["start"], found["minutes"], found["number"] = times(cells, place, flagged)
                found[AMOUNT] = self._amounts(cells[AMOUNT], cells.get(SIDE), place, notation, read)
                self._batches.append(found)
        self._problems.include(sieve.faults(part.name))
        continental = part.traits.continental or notation.mark == ","
        self._notes += [*part.traits.notes, *sieve.notes(part.name), *clock.notes(part.name, continental)]
        self._notes += measures.notes(part.name)

    def _place(self, part: Source, batch: RawBatch) -> Place:
        return Place(part.name, batch.row_numbers(), self._problems, part.traits)

    def _with_usual_names(self, part: Source) -> Dialect:
        usual = usual_names(part.header(), self._names, self._dialect.columns)
        self._notes += (
            f"{part.name}: {quoted(theirs)} was read as {ours}." for ours, theirs in usual.items()
        )
        return replace(self._dialect, columns={**self._dialect.columns, **usual})

    def _layout(self, part: Source, dialect: Dialect) -> Layout:
        """If it has none of several columns that would do, the error names the first."""
        layout = match_header(part, self._table, self._schema, dialect)
        either = (BilledTimes.ENOUGH, (CHARGE, CODE))
        if absent := [names[0] for names in either if layout.values.keys().isdisjoint(names)]:
            strict = (replace(each, optional=each.name not in absent) for each in self._table.columns)
            match_header(part, replace(self._table, columns=tuple(strict)), self._schema, dialect)
        flags = (Flag(_FLAGS[ours], theirs) for ours, theirs in layout.values.items() if ours in _FLAGS)
        return replace(layout, flag=next(flags, None))

    def _named(self, cells: dict[str, pl.Series], place: Place) -> dict[str, Array]:
        found = {f"[{name}]": self._coded(name, cells[name], place) for name in self._names if name in cells}
        named = [name for name in (CHARGE, CODE) if name in cells]
        nameless = np.logical_and.reduce([found[f"[{name}]"] == -1 for name in named])
        place.report(cells[named[0]], nameless, BadCell(Code.BLANK, "is blank", "Fill it in."))
        return {**found, "row": row_numbers(place)}

    def _coded(self, name: str, cells: pl.Series, place: Place) -> Array:
        if name not in self._ids:
            # A statement of ours that was saved again as a workbook keeps its apostrophes.
            self._ids[name] = Ids(
                lambda text: identifier(text, self._dialect, guarded=True), name not in self._required
            )
        return by_distinct(self._ids[name].lookup, cells, place)

    def _amounts(
        self,
        cells: pl.Series,
        side: pl.Series | None,
        place: Place,
        notation: Notation,
        read: Callable[..., Array],
    ) -> Array:
        """CR marks a payment and DR a charge, whichever way the bill's plain amounts run."""
        signs: Array = np.full(len(cells), -1 if self._signs == "reversed" else 1)
        sides = None
        if not cells.dtype.is_numeric():
            text = as_text(cells, place)
            sides = text.str.extract(_SIDE).str.to_uppercase().replace_strict({"CR": -1, "DR": 1}, default=0)
            signs, bare = np.where(sides == 0, signs, sides), text.str.replace(_SIDE, "")
        notation.learn([cells if sides is None else bare])
        values = read(cells if sides is None else bare, place, notation)
        if sides is not None:
            doubt = BadCell(Code.VALUE, "has both a minus sign and CR or DR", "Keep one of them.")
            place.report(cells, (values < 0) & (sides != 0).to_numpy(), doubt)
        if side is not None:
            stated = _sides(side, values, sides, place)
            signs, values = np.where(stated, stated, signs), np.where(stated, np.abs(values), values)
        vast = np.isfinite(values) & (np.abs(values) >= _LARGEST)
        place.report(cells, vast, BadCell(Code.VALUE, "is too large for an amount", "Check its unit."))
        sound = np.where(np.abs(values) < _LARGEST, values, 0)
        # Fifteen digits of a float are those of the decimal that it was read from.
        step = np.where(np.abs(sound) < 10**9, 1, 100)
        return np.asarray(np.rint(sound * (UNIT / step)).astype(np.int64) * step * signs)


def _sides(cells: pl.Series, amounts: Array, suffixes: pl.Series | None, place: Place) -> Array:
    """From a column of CR and DR: -1, 1, or 0 for a blank. An amount's own sign must say the same."""
    text = as_text(cells, place).fill_null("").str.strip_chars(" .").str.to_uppercase()
    known = text.is_in(list(_SIDES)).to_numpy()
    place.report(cells, ~known, BadCell(Code.VALUE, "is neither CR nor DR", "Write one of those."))
    sides: Array = text.replace_strict(_SIDES, default=0).to_numpy()
    signed = sides[(sides != 0) & (amounts < 0)]
    # Whichever side is written with a minus, that must be all of it and no other.
    odd = (sides != 0) & (amounts != 0) & ((amounts < 0) != (sides == signed[:1].sum()))
    odd |= False if suffixes is None else sides * suffixes.fill_null(0).to_numpy() < 0
    place.report(
        cells, odd, BadCell(Code.VALUE, "contradicts the sign of its amount", "Correct one of them.")
    )
    return sides
