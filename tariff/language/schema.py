"""The shape of an edition's data: dimensions, kinds of value and tables."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import IntEnum
from fractions import Fraction
from typing import Literal

RUN = "run"
"""The timeline that is being settled. Any other timeline is history, and is read whole."""

SUPPLIED_COLUMN = "value"
"""The value column of a table that supplies a rule."""

VALIDITY = ("valid_from", "valid_to")
"""The columns that date the rows of a table without time."""


class Grain(IntEnum):
    """A length of time, in minutes. The figures for a day and longer serve only to order and nest them."""

    FIVE = 5
    TEN = 10
    FIFTEEN = 15
    THIRTY = 30
    HOUR = 60
    DAY = 1440
    MONTH = 43200
    QUARTER = 3 * MONTH
    YEAR = 12 * MONTH

    def fits_in(self, other: "Grain") -> bool:
        """Whether each interval of this grain lies inside one interval of the other."""
        return other % self == 0


_KEY_COLUMNS: dict[Grain | None, str] = {
    Grain.DAY: "trade_date",
    Grain.MONTH: "month",
    Grain.QUARTER: "period",
    Grain.YEAR: "period",
}


@dataclass(frozen=True, slots=True)
class Dimension:
    """Something that values vary by.

    A *fixed* dimension has exactly ``members``, in that order. A time dimension has a ``grain``.
    Any other takes its members from ``members``, the dimensions it ``includes``, and the data. If a
    table in ``listed_in`` is given, only those tables may introduce a member, and an id elsewhere that
    they lack is an error.
    """

    name: str
    members: tuple[str, ...] = ()
    fixed: bool = False
    includes: tuple[str, ...] = ()
    listed_in: tuple[str, ...] = ()
    grain: Grain | None = None
    timeline: str | None = None


Powers = tuple[tuple[str, int], ...]
"""Base units with their exponents, sorted by name. A pure number has none."""


@dataclass(frozen=True, slots=True)
class Kind:
    """What one cell holds: a number with a unit, yes or no, a member of a dimension, or an instant."""

    category: Literal["number", "truth", "member", "instant"]
    powers: Powers = ()
    dimension: str | None = None


@dataclass(frozen=True, slots=True)
class Column:
    """A value column. Files hold it in ``unit``; multiplying by ``scale`` gives base units."""

    name: str
    kind: Kind
    unit: str
    scale: Fraction = Fraction(1)
    may_be_blank: bool = False
    optional: bool = False
    """The file may lack the whole column. Whatever needs it is then skipped."""
    nonnegative: bool = False
    description: str = ""


@dataclass(frozen=True, slots=True)
class Key:
    """A key column. A time key is not found by its name but by the time columns of the file."""

    column: str
    dimension: str


@dataclass(frozen=True, slots=True)
class Table:
    """An input table, or the table through which a rule's values may be ``supplied``.

    Every combination of keys needs a row unless the table is ``sparse``, where an absent row is an
    error only if a rule needs it.
    """

    name: str
    keys: tuple[Key, ...]
    columns: tuple[Column, ...]
    sparse: bool = False
    supplied: bool = False
    description: str = ""
    needed: tuple[date, date] | None = None
    """Where only some of a run's texts have the table, the first and last day on which it needs rows."""

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)


@dataclass(frozen=True, slots=True)
class Schema:
    """All that the data layer needs to know of an edition."""

    time_zone: str
    dimensions: Mapping[str, Dimension]
    tables: Mapping[str, Table]
    dated_rows: bool = True
    """False for a run that was made before rows could be dated, and took no notice of their dates."""
    _orders: dict[frozenset[str], tuple[str, ...]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )
    joins: dict[frozenset[str], tuple[str, ...]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )
    """What ``terms.join`` has worked out."""

    def ordered(self, names: Iterable[str]) -> tuple[str, ...]:
        """Dimensions in the order of array axes: fixed ones, then time, then the rest, each by name."""

        def place(name: str) -> tuple[int, str, str]:
            dimension = self.dimensions[name]
            return (0 if dimension.fixed else 1 if dimension.grain else 2, dimension.timeline or "", name)

        key = frozenset(names)
        return self._orders.get(key) or self._orders.setdefault(key, tuple(sorted(key, key=place)))

    def axes(self, table: Table) -> tuple[str, ...]:
        return self.ordered(key.dimension for key in table.keys)

    def time_of(self, names: Iterable[str], timeline: str = RUN) -> Dimension | None:
        """The one dimension among ``names`` that lies on a timeline, if there is one."""
        for name in names:
            if (dimension := self.dimensions[name]).timeline == timeline:
                return dimension
        return None

    def key_columns(self, names: Iterable[str]) -> list[str]:
        """The column in which each dimension is written, which is where a reader looks for it."""
        names = list(names)
        time = self.time_of(names) or next(
            (d for d in map(self.dimensions.__getitem__, names) if d.grain), None
        )
        own = _KEY_COLUMNS.get(time.grain) if time else None
        return [own or "interval_start" if time and name == time.name else name for name in names]
