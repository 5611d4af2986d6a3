"""Turn raw columns into arrays, parsing each distinct text once and reporting each bad cell."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tariff.data.cells.notation import Notation
from tariff.data.dialect import Dialect
from tariff.data.formats.batches import Traits
from tariff.data.problems import BadCell, Code, Problems, problem, quoted
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.schema import Column

Array = NDArray[Any]

BLANK = -1
"""An empty cell among ids or yes/no values. Among numbers it is NaN."""

BAD = int(np.iinfo(np.int32).min)
"""A cell that has been reported."""

_UNSEEN = BAD + 1

BESIDE = "\0"
PER_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9}

TOTAL = r"(grand |sub[ -]?)?totals?:?|.+ total"
"""How a spreadsheet labels a row that adds up others."""

_TOTAL = re.compile(TOTAL, re.IGNORECASE)
_ROUNDED_ID = re.compile(r"[0-9]([.,][0-9]+)?[Ee]\+[0-9]{2}")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!|NAME\?|#+)")

TRUTHS = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), 1) | dict.fromkeys(
    ("false", "f", "no", "n", "0", "0.0"), 0
)


@dataclass(frozen=True, slots=True)
class Place:
    """The rows of a batch, for reporting on them."""

    file: str
    rows: range | NDArray[np.int64]
    problems: Problems
    traits: Traits = field(default_factory=Traits)

    def report(
        self, cells: pl.Series, bad: NDArray[np.bool_], why: BadCell | Callable[[int], BadCell]
    ) -> None:
        """Report the cells where ``bad`` holds. ``why`` may depend on the position, but not its code."""
        positions = np.flatnonzero(bad)
        if not len(positions):
            return
        explain = why if callable(why) else lambda _: why

        def describe(position: np.intp) -> Diagnostic:
            fault = explain(int(position))
            text = "" if fault.code is Code.BLANK else f" {quoted(cells[int(position)])}"
            span = Span(self.file, int(self.rows[position]))
            return problem(fault.code, f"{cells.name}{text} {fault.cause}", span, fault.hint, fault.choices)

        code = explain(int(positions[0])).code
        self.problems.add(code, f"column '{cells.name}'", map(describe, positions), len(positions))


def blank_cell(hint: str = "Fill it in.") -> BadCell:
    return BadCell(Code.BLANK, "is blank", hint)


def refuse_total(text: str, dialect: Dialect) -> None:
    if dialect.total_rows == "error" and _TOTAL.fullmatch(text):
        setting = dialect.put('total_rows = "skip" or "read"')
        cause = "looks like the label of a total, which would count its rows twice"
        raise BadCell(Code.DOUBTFUL, cause, f"Delete the row, or {setting}.", dialect.choices("total_rows"))


def identifier(text: str, dialect: Dialect, guarded: bool) -> str:
    """An id, without what was put round it to keep a spreadsheet from changing it."""
    text = unicodedata.normalize("NFC", text)
    refuse_total(text, dialect)
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise BadCell(Code.VALUE, "is a spreadsheet's error, not an id", "Correct the formula.")
    if _ROUNDED_ID.fullmatch(text):
        hint = "Format the column as Text, and enter the ids again."
        raise BadCell(Code.VALUE, "is an id that a spreadsheet has rounded as a number", hint)
    if guarded and re.match(r"'+[=+\-@\t\r]", text):
        return text[1:].strip()
    return text[2:-1] if guarded and re.fullmatch(r'="[^"]+"', text) else text


def as_text(cells: pl.Series, place: Place) -> pl.Series:
    """A whole number has no point, though a column of ids often arrives as floats or decimals."""
    if isinstance(cells.dtype, pl.Datetime) and cells.dtype.time_zone:
        return _zoned_text(cells, cells.dtype.time_zone, PER_SECOND[cells.dtype.time_unit])
    try:
        text = cells.cast(pl.String)
    except pl.exceptions.PolarsError as error:
        message = f"column '{cells.name}' holds values of type {cells.dtype}, which cannot be read"
        raise TariffError(problem(Code.COLUMN, message, Span(place.file))) from error
    if cells.dtype.is_float() or cells.dtype.is_decimal():
        return text.str.replace(r"\.0*$|(\.[0-9]*[1-9])0+$", "${1}")
    return text


def _zoned_text(cells: pl.Series, zone: str, per_second: int) -> pl.Series:
    """Polars has a time-zone database of its own, which may not agree with the one that the calendar uses."""

    def written(count: int) -> str:
        seconds, rest = divmod(count, per_second)
        try:
            moment = datetime.fromtimestamp(seconds, ZoneInfo(zone))
        except (ValueError, OverflowError, OSError, LookupError):
            return f"{seconds} seconds from 1970 in {zone}"
        return moment.replace(microsecond=rest * 10**6 // per_second).isoformat(" ")

    counts = cells.to_physical()
    texts = {count: written(count) for count in counts.drop_nulls().unique()}
    return counts.replace_strict(texts, default=None, return_dtype=pl.String)


class Lookup:
    """Applies a parser to a column. The parser gets trimmed text, and raises ``BadCell`` to refuse it."""

    def __init__(self, parse: Callable[[str], float], dtype: type[np.generic] = np.int32) -> None:
        self._parse = parse
        self._categories = pl.Categories.random()
        self._last: pl.Series | None = None
        """Polars forgets categories once no column uses them."""
        self._parsed: Array = np.empty(0, dtype)
        self._faults: dict[int, BadCell] = {}

    def __call__(self, cells: pl.Series, place: Place, beside: pl.Series | None = None) -> Array:
        """The parsed values, with ``BAD`` for each cell refused.

        The parser gets any cell ``beside`` after the text and ``BESIDE``.
        """
        both = cells
        if beside is not None:
            both = as_text(cells, place).fill_null("") + BESIDE + as_text(beside, place).fill_null("")
        codes = self._codes(both, place)
        if (short := int(codes.max()) + 1 - len(self._parsed)) > 0:
            self._parsed = np.append(self._parsed, np.full(short, _UNSEEN, self._parsed.dtype))
        values: Array = self._parsed.take(codes)
        if (unseen := values == _UNSEEN).any():
            for code in np.flatnonzero(np.bincount(codes[unseen])).tolist():
                self._parsed[code] = self._attempt(code)
            values = self._parsed.take(codes)
        for kind in sorted({fault.code for fault in self._faults.values()}):
            bad = np.isin(codes, [code for code, fault in self._faults.items() if fault.code is kind])
            place.report(cells, bad, lambda position: self._faults[int(codes[position])])
        return values

    def _codes(self, cells: pl.Series, place: Place) -> Array:
        if not isinstance(cells.dtype, pl.Categorical):
            cells = as_text(cells, place).cast(pl.Categorical(self._categories))
        elif cells.dtype.categories != self._categories:
            self._categories, self._parsed, self._faults = cells.dtype.categories, self._parsed[:0], {}
        self._last = cells.fill_null("") if cells.has_nulls() else cells
        return self._last.to_physical().to_numpy().astype(np.intp)

    def _attempt(self, code: int) -> float:
        try:
            return self._parse(str(self._categories[code]).strip())
        except BadCell as fault:
            self._faults[code] = fault.with_traceback(None)
            return BAD


class Ids:
    """Numbers the ids of one column as they are met, and counts the rows of each."""

    def __init__(self, clean: Callable[[str], str], may_be_blank: bool = False) -> None:
        self.codes: dict[str, int] = {}
        self.counts = np.zeros(0, np.int64)
        self._clean, self._may_be_blank = clean, may_be_blank
        self.lookup = Lookup(self._code)
        """Reads cells without counting them."""
        self.same: dict[str, str] = {}
        """Ids that ``bundle.toml`` declares to be other spellings, each with the member that it is."""

    def __call__(self, cells: pl.Series, place: Place) -> Array:
        codes = self.lookup(cells, place)
        self.count(codes if codes.min() >= 0 else codes[codes >= 0])
        return codes

    @property
    def texts(self) -> list[str]:
        """The member that each code stands for."""
        return [self.same.get(text, text) for text in self.codes]

    def count(self, codes: Array, rows: Array | None = None) -> None:
        counts = np.bincount(codes, rows, minlength=len(self.codes)).astype(np.int64)
        counts[: len(self.counts)] += self.counts
        self.counts = counts

    def _code(self, text: str) -> int:
        if text:
            return self.codes.setdefault(self._clean(text), len(self.codes))
        if self._may_be_blank:
            return BLANK
        raise blank_cell()


def truth(text: str) -> int:
    if text.lower() not in TRUTHS:
        raise BadCell(Code.VALUE, "is neither yes nor no", "Write true or false.")
    return TRUTHS[text.lower()]


def all_finite(values: Array) -> bool:
    """In one pass. It may also say no for a figure of 1e150 or more."""
    with np.errstate(all="ignore"):
        return bool(np.isfinite(np.dot(values, values)))


def numbers(cells: pl.Series, place: Place, column: Column, notation: Notation) -> Array:
    """The nearest float64 to each decimal, and NaN for a blank."""
    if cells.dtype == pl.Float64 or cells.dtype.is_integer():
        parsed = cells.cast(pl.Float64)
        given = cells
    else:
        # By way of text, a Float32 or a Decimal becomes the decimal that it prints as.
        given = as_text(cells, place)
        parsed = given.cast(pl.Float64, strict=False)
        written = not cells.dtype.is_numeric()
        if written and (parsed.has_nulls() or not notation.reads_plain):
            given = given.str.strip_chars().replace("", None)
            text = given.str.strip_suffix("%") if column.unit == "%" else given
            # NaN and infinity are kept, to be refused by name.
            parsed = (
                notation.plain(text)
                .cast(pl.Float64, strict=False)
                .zip_with(parsed.is_finite().fill_null(True), parsed)
            )
    chunks = [chunk.to_numpy() for chunk in parsed.get_chunks()]
    values: Array = np.concatenate(chunks) if len(chunks) > 1 else chunks[0]
    if not all_finite(values):
        blank, unparsed = given.is_null().to_numpy(), parsed.is_null().to_numpy()
        if not column.may_be_blank:
            place.report(cells, blank, blank_cell("A blank is not taken as zero. Write 0 if that is meant."))
        place.report(cells, unparsed & ~blank, lambda position: notation.fault(given[position], column.unit))
        hint = "Replace it with the figure that is meant."
        place.report(
            cells, ~np.isfinite(values) & ~unparsed, BadCell(Code.VALUE, "is not a finite number", hint)
        )
    return values
