"""How a table's files are written, as far as the user has said. The readers work out the rest, or refuse."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

SETTINGS_FILE = "bundle.toml"

HEADER_ROWS = 50
"""How far down the header is looked for."""


def normal(name: str) -> str:
    """A name without the case and spacing that people vary."""
    return re.sub(r"[\s_\ufeff\u200b-]+", "", name.lower())


@dataclass(frozen=True, kw_only=True)
class TableSettings:
    """What ``bundle.toml`` may say of one table. The reference on data files says what each means."""

    file: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    absent_rows: Literal["error", "zero"] = "error"
    sheet: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    dates: Literal["month-first", "day-first"] | None = None
    hours: Literal["clock", "sequential"] | None = None
    time_zone: str | None = None
    interval_minutes: int | None = None
    hidden_rows: Literal["error", "read", "skip"] = "error"
    total_rows: Literal["error", "read", "skip"] = "error"
    where: Mapping[str, str | list[str]] = field(default_factory=dict)
    items: Mapping[str, str] = field(default_factory=dict)
    item_column: str | None = None
    value_column: str | None = None


@dataclass(frozen=True)
class Dialect(TableSettings):
    """A table's settings, as its readers use them."""

    table: str
    names: frozenset[str] = frozenset()
    """The columns that are looked for, in normal form. They mark out the header from a title."""

    def put(self, setting: str) -> str:
        """The end of a hint that names a setting."""
        return f"put {setting} under [tables.{self.table}] in {SETTINGS_FILE}"

    def recognised(self, cells: Sequence[str]) -> int:
        """How much a row looks like the header."""
        return len(self.names.intersection(map(normal, cells)))

    def header_among(self, rows: Sequence[Sequence[str]]) -> int:
        """The first row that is nearly as like a header as any, so that a second header hides no data."""
        scores = [self.recognised(cells) for cells in rows]
        return next(n for n, score in enumerate(scores) if score >= max(scores) * 2 / 3)
