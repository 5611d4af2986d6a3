"""Choose the rows of a file that count: not the empty ones, nor those that ``bundle.toml`` leaves out."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
import polars as pl

from tariff.data.cells.parsing import TOTAL, Array, Place, as_text
from tariff.data.dialect import Dialect
from tariff.data.problems import Code, problem, quoted
from tariff.errors import Choice, Diagnostic, Span, did_you_mean
from tariff.wording import counted

_REMEMBERED = 30


def filled_rows(frame: pl.DataFrame) -> Array | None:
    """Which rows hold anything but spaces, or None if it is plain that all do."""
    if any(cells.dtype != pl.String and not cells.has_nulls() for cells in frame):
        return None
    filled = [
        (cells.str.strip_chars().ne("").fill_null(False) if cells.dtype == pl.String else cells.is_not_null())
        for cells in frame
    ]
    kept: Array = np.logical_or.reduce([each.to_numpy() for each in filled])
    return kept


class Sieve:
    """Applies ``where``, ``items`` and ``total_rows``, and keeps count."""

    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        self.active = bool(dialect.where or dialect.items or dialect.total_rows == "skip")
        self._left_out: Counter[str] = Counter()
        self._seen: dict[tuple[str, str], dict[str, None]] = {}
        self._matched: set[tuple[str, str]] = set()

    def keep(
        self, frame: pl.DataFrame, tests: Mapping[str, Sequence[str]], keys: Sequence[str], place: Place
    ) -> Array:
        """``tests`` gives the texts that are wanted in each of the file's columns."""
        kept = np.ones(frame.height, np.bool_)
        for column, wanted in tests.items():
            cells = as_text(frame.get_column(column), place).str.strip_chars()
            found = cells.drop_nulls().unique(maintain_order=True)
            for text in wanted:
                self._seen.setdefault((column, text), {}).update(dict.fromkeys(found.head(_REMEMBERED)))
            self._matched.update((column, text) for text in wanted if text in found)
            kept &= cells.is_in(list(wanted)).fill_null(False).to_numpy()
        self._left_out["other row"] += frame.height - int(kept.sum())
        for column in keys if self._dialect.total_rows == "skip" else ():
            cells = as_text(frame.get_column(column), place).str.strip_chars()
            totals = cells.str.contains(f"(?i)^({TOTAL})$").fill_null(False).to_numpy() & kept
            self._left_out["total row"] += int(totals.sum())
            kept &= ~totals
        return kept

    def faults(self, file: str) -> Iterator[Diagnostic]:
        """A text that no row has is far more often mistyped than absent."""
        matched = {text for _, text in self._matched}
        for (column, text), seen in self._seen.items():
            if text not in matched:
                hint = did_you_mean(text, seen) or f"It has: {', '.join(list(seen)[:_REMEMBERED])}."
                message = f"no row has {quoted(text)} in column '{column}', as bundle.toml expects"
                yield problem(Code.SETTINGS, message, Span(file), hint, self._instead(text, seen))

    def _instead(self, text: str, seen: Iterable[str]) -> list[Choice]:
        """The texts that the column has, each in place of one that it lacks."""
        dialect = self._dialect
        settings = [("items", name) for name, item in dialect.items.items() if item == text]
        settings += [("where", name) for name, wanted in dialect.where.items() if wanted == text]
        return [
            dialect.choice(setting, other, f"Read the rows that have {quoted(other)}")
            for setting in settings[:1]
            for other in seen
            if other not in dialect.items.values()
        ]

    def notes(self, file: str) -> list[str]:
        counts = [counted(count, noun) for noun, count in self._left_out.items() if count]
        return [f"{file}: left out {' and '.join(counts)}, as bundle.toml declares."] if counts else []
