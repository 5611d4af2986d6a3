"""What a scenario says, before it is held against any edition."""

from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from tariff.scenarios.reading.features import Row, Step

DEFAULT_DAY = date(2017, 7, 10)
"""A Monday, far from any clock change."""


class Mistake(Exception):
    """Something wrong in a scenario's own text."""

    def __init__(self, code: str, message: str, hint: str | None = None, line: int = 0) -> None:
        super().__init__(message)
        self.code, self.message, self.hint, self.line = code, message, hint, line


@dataclass(frozen=True)
class Values:
    """Values that are given or expected. A step about one value is a table of one row."""

    step: Step
    rows: tuple[Row, ...]
    table: str | None = None
    """The input table or the output whose columns the headings name, if they do not name rules."""
    places: int | None = None
    needs_unit: bool = False
    total: bool = False
    """Whether it is the sum of all the cells of all the rules that has the value."""


@dataclass(frozen=True)
class Lines:
    step: Step
    exactly: bool
    charges: tuple[str, ...] = ()
    """The only charges that are looked at, if any are named."""


@dataclass(frozen=True)
class Verdict:
    step: Step
    check: str
    outcome: Literal["passes", "fails"]
    keys: tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Refusal:
    step: Step
    name: str
    text: str


@dataclass
class Script:
    edition: tuple[str, int] | None = None
    """Its name, and the line that names it."""
    amendments: list[str] = field(default_factory=list)
    readings: dict[str, tuple[str, int]] = field(default_factory=dict)
    day: date = DEFAULT_DAY
    zero: bool = False
    spans: list[tuple[Step, str, str, str | None]] = field(default_factory=list)
    """From when to when the data runs, and on which history timeline if not the run's."""
    members: list[tuple[Step, str, list[str]]] = field(default_factory=list)
    empty: list[tuple[Step, str]] = field(default_factory=list)
    """The tables that are given with no rows."""
    given: list[Values] = field(default_factory=list)
    expected: list[Values | Lines | Verdict | Refusal] = field(default_factory=list)
