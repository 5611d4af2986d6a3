"""Read a billed statement: one loose table in the layout of ``statement.csv``."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from os import PathLike
from pathlib import Path

import numpy as np
import polars as pl

from tariff.data.calendar import Calendar
from tariff.data.cells.clock import Clock
from tariff.data.cells.notation import Notation
from tariff.data.cells.parsing import Place, as_text, blank_cell, identifier
from tariff.data.cells.row_filter import Sieve, filled_rows
from tariff.data.dialect import SETTINGS_FILE, Dialect, normal
from tariff.data.formats.batches import FrameSource, Source
from tariff.data.formats.entries import Entry
from tariff.data.formats.readers import parts_of
from tariff.data.problems import BadCell, Code, Problems, problem, quoted
from tariff.data.tables.headers import match_header
from tariff.errors import Span, TariffError
from tariff.language.schema import Column, Dimension, Key, Kind, Schema, Table
from tariff.wording import counted

TABLE, PERIOD, CHARGE, AMOUNT, ROW = "billed", "period", "charge", "amount", "row"
_MAX_PLACES, _MAX_DIGITS = 18, 15

_Line = tuple[tuple[str | None, ...], Decimal, Span]


def read_billed(
    source: str | PathLike[str] | pl.DataFrame,
    keys: Sequence[str],
    *,
    monthly: Collection[str] = (),
    notes: list[str] | None = None,
) -> pl.DataFrame:
    """The ``keys`` as text, ``amount`` as an exact decimal and the ``row`` of each line, in the file's order.

    ``period`` becomes ``2017-07-31`` or ``2017-07``. For the charges in ``monthly``, the first day of a month
    stands for the month, since a spreadsheet makes the one of the other. A key is null where it is blank,
    which the first two and ``charge`` may not be. Whatever was assumed is appended to ``notes``.
    Settings come from ``[tables.billed]`` in a ``bundle.toml`` beside the file.
    """
    reader = _Reader(keys, monthly, [] if notes is None else notes)
    lines: dict[tuple[str | None, ...], _Line] = {}
    repeats = []
    for key, amount, span in reader.lines(source):
        _, earlier, first = lines.setdefault(key, (key, amount, span))
        if earlier != amount:
            other = f"row {first.line}" + ("" if first.file == span.file else f" of {first.file}")
            named = ", ".join(filter(None, key))
            message = f"two rows for {named} disagree: {other} has {earlier}; row {span.line} has {amount}"
            fault = problem(Code.CONFLICT, message, span, "Keep the one that is right, or add them up.")
            reader.problems.add(Code.CONFLICT, "the bill", [fault])
        elif first != span:
            repeats.append(span)
    reader.problems.raise_if_any()
    if repeats:
        reader.notes.append(
            f"{repeats[0].file}: ignored {counted(len(repeats), 'row')} identical to an earlier one, "
            f"starting with row {repeats[0].line}. Check that you were not billed twice."
        )
    places = max([2, *(_places(amount) for _, amount, _ in lines.values())])
    schema = pl.Schema({**dict.fromkeys(keys, pl.String()), AMOUNT: pl.Decimal(38, places), ROW: pl.Int64()})
    return pl.DataFrame(
        [(*key, amount, span.line) for key, amount, span in lines.values()], schema, orient="row"
    )


def _places(amount: Decimal) -> int:
    return -int(amount.normalize().as_tuple().exponent)


class _Reader:
    def __init__(self, keys: Sequence[str], monthly: Collection[str], notes: list[str]) -> None:
        self._keys, self._monthly, self.notes, self.problems = list(keys), monthly, notes, Problems()
        self._table = Table(
            TABLE, tuple(Key(key, key) for key in keys), (Column(AMOUNT, Kind("number"), ""),)
        )
        self._schema = Schema("UTC", {key: Dimension(key) for key in keys}, {TABLE: self._table})
        self._dialect = Dialect(TABLE)

    def lines(self, source: str | PathLike[str] | pl.DataFrame) -> Iterator[_Line]:
        parts = (
            (FrameSource(TABLE, source),) if isinstance(source, pl.DataFrame) else self._parts(Path(source))
        )
        for part in parts:
            try:
                yield from self._read(part)
            except TariffError as error:
                self.problems.include(error.diagnostics)

    def _parts(self, path: Path) -> tuple[Source, ...]:
        if not path.exists():
            raise TariffError(
                problem(Code.FILE, "the bill does not exist", Span(str(path)), "Check the path.")
            )
        if (settings := path.parent / SETTINGS_FILE).is_file():
            from tariff.data.tables.settings import read_settings  # Pydantic is slow to import.

            if section := read_settings(Entry(SETTINGS_FILE, settings), self._schema).get(TABLE):
                self._dialect = section
                self.notes.append(f"{path.name}: read with the settings in {SETTINGS_FILE}.")
        names = [*self._keys, AMOUNT, *self._dialect.columns.values()]
        self._dialect = replace(self._dialect, names=frozenset(map(normal, names)))
        return parts_of(
            Entry(path.name, path),
            self._dialect,
            lambda name, why: self.notes.append(f"{name} was ignored: {why}."),
        )

    def _read(self, part: Source) -> Iterator[_Line]:
        layout = match_header(part, self._table, self._schema, self._dialect)
        columns, amounts = [layout.keys[key][0] for key in self._keys], layout.values[AMOUNT]
        clock, sieve = Clock(Calendar("UTC"), self._dialect), Sieve(self._dialect)
        notation = Notation(self._dialect, part.traits.plain_points)
        # Told of no numbers, a CSV file keeps its amounts as text, and so exact.
        for batch in part.batches(layout.used, [] if part.traits.guarded else [amounts]):
            place = Place(part.name, batch.row_numbers(), self.problems)
            kept, filled = sieve.keep(batch.frame, layout.tests, columns, place), filled_rows(batch.frame)
            cells = batch.frame.get_column(amounts)
            # A float stands for the decimal that it shows to 15 digits.
            if cells.dtype == pl.Float64:
                cells = pl.Series(amounts, [None if x is None else f"{x:.15g}" for x in cells], pl.String)
            texts = pl.DataFrame([as_text(batch.frame.get_column(name), place) for name in columns])
            notation.learn([cells := as_text(cells, place)])
            plain = notation.plain(cells)
            for at in np.flatnonzero(kept if filled is None else kept & filled).tolist():
                span, key = Span(part.name, int(place.rows[at])), {}
                name, text = amounts, ""
                try:
                    for ours, name in zip(self._keys, columns, strict=True):
                        text = (texts[at, name] or "").strip()
                        key[ours] = self._key(ours, text, clock, part)
                    name, text = amounts, (cells[at] or "").strip()
                    amount = _amount(text, plain[at], notation)
                except BadCell as fault:
                    message = " ".join(filter(None, [name, text and quoted(text), fault.cause]))
                    self.problems.add(
                        fault.code, f"column '{name}'", [problem(fault.code, message, span, fault.hint)]
                    )
                    continue
                if key.get(CHARGE) in self._monthly and len(period := key.get(PERIOD) or "") > len("2017-07"):
                    key[PERIOD] = period.removesuffix("-01")
                yield tuple(key.values()), amount, span
        self.problems.include(sieve.faults(part.name))
        continental = part.traits.continental or notation.mark == ","
        self.notes += [*part.traits.notes, *sieve.notes(part.name), *clock.notes(part.name, continental)]

    def _key(self, name: str, text: str, clock: Clock, part: Source) -> str | None:
        if name == PERIOD:
            month = clock.month(text)
            return f"{month:%Y-%m}" if month else clock.day(text).isoformat()
        if not text and name in (*self._keys[:2], CHARGE):
            raise blank_cell()
        # A statement of ours that was saved again as a workbook keeps its apostrophes.
        return identifier(text, self._dialect, guarded=True) or None


def _amount(text: str, plain: str | None, notation: Notation) -> Decimal:
    if not text:
        raise blank_cell("A blank is not taken as zero. Write 0 if that is meant.")
    if plain is None:
        raise notation.fault(text)
    sound = len(plain.lower().partition("e")[2]) < 5 and Decimal(plain).adjusted() < _MAX_DIGITS
    if not sound or _places(Decimal(plain)) > _MAX_PLACES:
        raise BadCell(Code.VALUE, "has too many digits for an amount", "Write it to the cent.")
    return Decimal(plain)
