"""A bundle with dated rows, as some of its days have it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from itertools import groupby

from tariff.data.calendar import Window
from tariff.data.dataset import Cells, Dataset
from tariff.data.tables.membership import Membership, Standing
from tariff.errors import Span

Read = Callable[[str, Window | None, Standing], Mapping[str, Cells]]
Locate = Callable[[str, Mapping[str, str | int] | None, Standing], Span | None]
_Key = tuple[tuple[date, ...], frozenset[date]]


class BundleRoster:
    """It stands for some spells, less the members that do not exist in those named ``also``."""

    def __init__(
        self,
        data: Dataset,
        membership: Membership,
        access: tuple[Read, Locate],
        key: _Key | None = None,
        made: dict[_Key, "BundleRoster"] | None = None,
    ) -> None:
        self._data, self._membership, self._access = data, membership, access
        self._spells, self._also = key = key or (tuple(membership.spells), frozenset())
        self._made = {key: self} if made is None else made
        self._standing = membership.on(*key)
        self.calendar, self.days, self.varying, self.roster = (
            data.calendar,
            data.days,
            membership.varying,
            self,
        )

    @property
    def spells(self) -> Sequence[Sequence[date]]:
        return [[*days] for _, days in groupby((day.date for day in self.days), self._membership.spell)]

    @property
    def dates(self) -> tuple[date, date]:
        own = [day.date for day in self.days if self._membership.spell(day.date) in self._spells]
        return own[0], own[-1]

    def on(self, days: Iterable[date]) -> "BundleRoster":
        return self._for((tuple(sorted(set(map(self._membership.spell, days)))), frozenset()))

    def beside(self, day: date) -> "BundleRoster":
        return self._for((self._spells, (self._also | {self._membership.spell(day)}) - {*self._spells}))

    def _for(self, key: _Key) -> "BundleRoster":
        return self._made.get(key) or self._made.setdefault(
            key, BundleRoster(self._data, self._membership, self._access, key, self._made)
        )

    def history(self, timeline: str) -> Window:
        return self._data.history(timeline)

    def members(self, dimension: str) -> tuple[str, ...]:
        return self._standing.members[dimension]

    def gives(self, table: str, column: str) -> bool:
        return self._data.gives(table, column)

    def assumes(self, table: str, column: str) -> bool:
        return self._data.assumes(table, column)

    def read(self, table: str, window: Window | None) -> Mapping[str, Cells]:
        return self._access[0](table, window, self._standing)

    def locate(self, table: str, cell: Mapping[str, str | int] | None = None) -> Span | None:
        return self._access[1](table, cell, self._standing)
