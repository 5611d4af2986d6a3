"""What the engine asks of market data, whether it comes from files, frames or a scenario."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from tariff.data.calendar import Calendar, Window
from tariff.errors import Span


@dataclass(frozen=True, slots=True)
class Cells:
    """One column as a dense array, which the engine never writes to.

    ``dims`` are the table's dimensions in the order of ``Schema.ordered``; one that the values do not
    vary by may be left out. Numbers are float64 (or fractions) in the column's own unit, instants are
    float64 seconds since 1970, yes/no is bool, and a member is its position in ``Dataset.members``.
    Where ``absent`` is true the row or the cell was not there, and ``values`` holds zero.
    """

    dims: tuple[str, ...]
    values: NDArray[Any]
    absent: NDArray[np.bool_] | None = None


class Dataset(Protocol):
    @property
    def calendar(self) -> Calendar: ...

    @property
    def days(self) -> Sequence[Window]:
        """The trading days present, in order, each with the ticks that the data covers."""

    def history(self, timeline: str) -> Window:
        """The ticks that the tables of a history timeline cover."""

    def members(self, dimension: str) -> tuple[str, ...]:
        """The members of a dimension other than time, in axis order."""

    def gives(self, table: str, column: str) -> bool:
        """Whether the data holds this column."""

    def assumes(self, table: str, column: str) -> bool:
        """Whether ``read`` stands in for a column that is not given, because the user said it may."""

    def read(self, table: str, window: Window | None) -> Mapping[str, Cells]:
        """A table's columns. Safe to call from several threads.

        ``window`` is one of ``days`` or a part of one, or several days for a monthly table, or None for
        a table that is not on the run's timeline. Raises ``TariffError`` for bad rows.
        """

    def locate(self, table: str, cell: Mapping[str, str | int] | None = None) -> Span | None:
        """The file of a table and, given a cell, its row. A cell maps dimensions to members or minutes."""


class Roster(Dataset, Protocol):
    """Data whose members or rows change during the run, as some of its days have them."""

    @property
    def varying(self) -> frozenset[str]:
        """The dimensions whose members change, and the tables whose rows do."""

    @property
    def spells(self) -> Sequence[Sequence[date]]:
        """The run's days, in stretches without a change."""

    @property
    def dates(self) -> tuple[date, date]:
        """The first and last day of the spells that this stands for."""

    def on(self, days: Iterable[date]) -> "Roster":
        """Each member of any of these days, with its last row. Equal rosters are one object."""

    def beside(self, day: date) -> "Roster":
        """These rows, for the members that exist on another day too."""


def roster_of(data: object) -> Roster | None:
    """That of all its days, if the data is of a kind that has one and something changes."""
    roster: Roster | None = getattr(data, "roster", None)
    return roster


def has_rows(data: object, table: str, day: date) -> bool:
    """Only files and frames may lack a day of a table: one on which no text in force has it."""
    return bool(getattr(data, "has_rows", lambda *_: True)(table, day))
