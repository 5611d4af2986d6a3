"""How a table's files are written, as far as the user has said. The readers work out the rest, or refuse."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

from tariff.errors import Choice

SETTINGS_FILE = "bundle.toml"

HEADER_ROWS = 50
"""How far down the header is looked for."""

_QUALIFIER = re.compile(r"(?i)[(\[\uff08].*|gmt|utc|(?<=[ _])([kmg]wh?|local)$")
"""A unit or a zone in the name of a column."""

_ANSWERS = {
    "absent_rows": {"zero": "An absent row means zero"},
    "dates": {"month-first": "The month is first: 7/31/2017", "day-first": "The day is first: 31/7/2017"},
    "decimal": {".": "The decimal mark is a point: 1,234.5", ",": "The decimal mark is a comma: 1.234,5"},
    "encoding": {
        "cp1252": "Western European (Windows)",
        "cp1250": "Central European (Windows)",
        "cp1251": "Cyrillic (Windows)",
        "cp850": "Western European (DOS)",
        "mac_roman": "Western European (Macintosh)",
        "shift_jis": "Japanese",
        "gb18030": "Simplified Chinese",
        "big5": "Traditional Chinese",
        "cp949": "Korean",
    },
    "hidden_rows": {"read": "Hidden rows count", "skip": "Hidden rows do not count"},
    "hours": {"sequential": "Hours run 1 to 25 on the long day, and 1 to 23 on the short one"},
    "total_rows": {"skip": "Such rows add up others: leave them out", "read": "It is an id like any other"},
}
"""What a person says of a file by choosing each value of a setting."""


def normal(name: str) -> str:
    """A name without the case and spacing that people vary."""
    return re.sub(r"[\s_\ufeff\u200b-]+", "", name.lower())


@lru_cache(maxsize=4096)
def _names_in(cell: str) -> tuple[str, str]:
    """With and without any unit or zone."""
    return normal(cell), normal(_QUALIFIER.sub("", cell[:200]))


@dataclass(frozen=True, kw_only=True)
class TableSettings:
    """What ``bundle.toml`` may say of one table. The reference on data files says what each means."""

    file: str | list[str] | None = None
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
    units: Mapping[str, str] = field(default_factory=dict)
    signs: Mapping[str, Literal["reversed"]] = field(default_factory=dict)
    codes: Mapping[str, list[str]] = field(default_factory=dict)
    similar_ids: Literal["error", "same", "distinct"] = "error"
    later_files: Literal["error", "replace"] = "error"


@dataclass(frozen=True)
class Dialect(TableSettings):
    """A table's settings, as its readers use them."""

    table: str
    names: frozenset[str] = frozenset()
    """The columns that are looked for, in normal form. They mark out the header from a title."""
    rows_add_up: bool = False
    """Whether rows with one key are summed, as those of a bill are, so that a repeat changes the result."""

    def put(self, setting: str) -> str:
        """The end of a hint that names a setting."""
        return f"put {setting} under [tables.{self.table}] in {SETTINGS_FILE}"

    def choice(
        self, setting: str | tuple[str, ...], value: str | int | tuple[str, ...], label: str
    ) -> Choice:
        return Choice(self.table, (setting,) if isinstance(setting, str) else setting, value, label)

    def choices(self, setting: str, *values: str) -> list[Choice]:
        """Some values of a setting that has a fixed list of them, or else all."""
        return [
            self.choice(setting, value, _ANSWERS[setting][value]) for value in values or _ANSWERS[setting]
        ]

    def recognised(self, cells: Sequence[str]) -> int:
        """How much a row looks like the header."""
        bare = map(_names_in, cells)
        return len({whole for whole, stem in bare if whole in self.names or stem in self.names})

    def header_among(self, rows: Sequence[Sequence[str]]) -> int:
        """The first row that is nearly as like a header as any, so that a second header hides no data."""
        scores = [self.recognised(cells) for cells in rows]
        if not any(scores):  # A title is narrower than what it stands over.
            scores = [sum(bool(cell.strip()) for cell in cells) for cells in rows]
        return next(n for n, score in enumerate(scores) if score >= max(scores) * 2 / 3)
