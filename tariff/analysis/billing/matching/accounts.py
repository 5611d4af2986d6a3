"""Adds a bill's rows up into accounts, each of which answers to some whole lines of a statement."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations
from math import prod
from typing import NamedTuple

import numpy as np
import polars as pl

from tariff.analysis.billing.matching.headings import Heading, Vocabulary
from tariff.data.billed import CHARGE, CODE, UNIT, BillRows
from tariff.data.calendar import TICK, Calendar, each_instant
from tariff.engine.detail import period_of
from tariff.engine.numbers import Array
from tariff.language.charge_codes import Portion
from tariff.language.rulebook import Rulebook
from tariff.language.schema import RUN, Grain

CENT, HALF_CENT = UNIT // 100, UNIT // 200
_SHORT = (Grain.DAY, Grain.HOUR, Grain.THIRTY, Grain.FIFTEEN, Grain.TEN, Grain.FIVE)


class Period(NamedTuple):
    start: int
    end: int
    grain: Grain
    label: str

    def holds(self, other: "Period") -> bool:
        return self.start <= other.start and other.end <= self.end


@cache
def period_at(calendar: Calendar, minute: int, grain: Grain) -> Period:
    start = calendar.start(minute, grain)
    return Period(start, calendar.end(start, grain), grain, calendar.label(start, grain))


@dataclass(eq=False)
class Account:
    """All that one party was billed for one period under one heading, or under several that overlap."""

    party: str
    period: Period
    headings: tuple[Heading, ...]
    minutes: int
    """The grain of its coarsest row."""
    items: frozenset[int] = frozenset()
    """Those that its rows name."""
    bare: bool = True
    """Whether some row names no item."""
    rows: int = 0
    first_row: int | None = None
    billed: int = 0
    gross: int = 0
    """Its rows, added without their signs."""
    portions: tuple[Portion, ...] = field(init=False)

    def __post_init__(self) -> None:
        every = {each for heading in self.headings for each in heading.portions}
        self.portions = tuple(sorted(p for p in every if not any(p != q and p.meet(q) == p for q in every)))

    @property
    def charges(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.charge for each in self.portions))

    @property
    def itemised(self) -> bool:
        return bool(self.items) or self.minutes < self.period.grain

    def overlaps(self, other: "Account") -> bool:
        nested = self.period.holds(other.period) or other.period.holds(self.period)
        return nested and any(p.meet(q) for p in self.portions for q in other.portions)


class Bill:
    """``accounts`` starts with those that have rows. ``account``, ``item`` and ``start`` are for each row."""

    def __init__(
        self,
        rows: BillRows,
        rulebook: Rulebook,
        vocabulary: Vocabulary,
        items: Sequence[str],
        parties: Sequence[str],
        *,
        finest: bool = False,
    ) -> None:
        """Intervals that are numbered only up to 4 are taken as quarter hours, unless ``finest``."""
        self.rows, self.rulebook, self.calendar = rows, rulebook, Calendar(rulebook.schema.time_zone)
        self.period_of = {each.name: period_of(rulebook, each.name) for each in rulebook.charges()}
        self.item_dimensions = items
        self.item, self.item_names = _items(rows, items)
        """Item 0 is none. Each other is a column and its text."""
        named, titles = self._titles(vocabulary, parties)
        self.finest, self.guessed = finest, False
        """Whether the length of some numbered intervals could not be told from their numbers."""
        self.start, minutes = self._times(named, titles, finest)
        self.accounts, self.account = self._accounts(named, titles, minutes)
        self._count(minutes)
        self._minutes = minutes
        self.places = next((n for n in range(2, 6) if not (rows.amount % (UNIT // 10**n)).any()), 6)
        """The decimals that its amounts need."""

    def parts(self, portions: Iterable[Portion]) -> int:
        """How many amounts of one period these add up, each of which may have been rounded alone."""
        dimensions = self.rulebook.schema.dimensions

        def count(each: Portion) -> int:
            dims = self.rulebook.dims(each.charge) if each.charge in self.period_of else ()
            open_ = set(dims).intersection(self.rulebook.statement_dims[1:]) - dict(each.members).keys()
            return prod(len(dimensions[name].members) or 1 for name in open_)

        return sum(map(count, portions))

    def coarse_rows(self) -> Array:
        """Whether each is for a longer time than another of its account, or lacks the item that one has."""
        shortest = np.full(len(self.accounts), max(Grain), np.int64)
        np.minimum.at(shortest, self.account, self._minutes)
        named = np.array([bool(each.items) for each in self.accounts])
        return np.asarray((self._minutes > shortest[self.account]) | (named[self.account] & (self.item == 0)))

    def _titles(
        self, vocabulary: Vocabulary, parties: Sequence[str]
    ) -> tuple[Array, list[tuple[str, Heading]]]:
        """Each distinct party and heading, and the position of each row's among them."""
        rows, party = self.rows, self.rulebook.statement_dims[0]
        columns = [name for name in (*self.rulebook.statement_dims, CHARGE, CODE) if name in rows.codes]
        firsts, named = _numbered([rows.codes[name] + 1 for name in columns])
        titles = []
        for at in firsts.tolist():
            texts = {name: rows.texts[name][code] for name in columns if (code := rows.codes[name][at]) >= 0}
            who = vocabulary.member(party, texts[party], rows.place(at)) if party in texts else parties[0]
            titles.append((who, vocabulary.heading(texts, rows.place(at))))
        return named, titles

    def _times(
        self, named: Array, titles: Sequence[tuple[str, Heading]], finest: bool
    ) -> tuple[Array, Array]:
        """Where a row does not say how long it is, the longest grain that fits all of its heading's rows."""
        rows, stated = self.rows, self.rows.settings.interval_minutes
        start, minutes = rows.start, rows.minutes
        numbers = {each: n for n, each in enumerate(dict.fromkeys(heading for _, heading in titles))}
        heading = np.array([numbers[each] for _, each in titles], np.int32)[named]
        if (bare := minutes == 0).any():
            steps = np.zeros(len(numbers), np.int64)
            since = start[bare] - self._midnights(start[bare])
            firsts, _ = _numbered([heading[bare], since // TICK])
            np.gcd.at(steps, heading[bare][firsts], since[firsts])
            fitting = [
                next(g for g in _SHORT if step % g == 0 and (g < Grain.DAY or not step)) for step in steps
            ]
            lengths = [
                stated if stated in _SHORT and g < Grain.DAY and g % stated == 0 else g for g in fitting
            ]
            minutes = np.where(bare, np.array(lengths, np.int32)[heading], minutes)
        if (numbered := rows.number > 0).any():
            most = np.zeros(len(numbers), np.int32)
            np.maximum.at(most, heading, rows.number)
            dimensions = self.rulebook.schema.dimensions.values()
            grains = sorted(it.grain for it in dimensions if it.timeline == RUN and it.grain) or [Grain.FIVE]
            choices = [
                [g for g in grains if g < Grain.HOUR and n * g <= Grain.HOUR] or [Grain.FIVE] for n in most
            ]
            choices = [[Grain(stated)] if stated in each else each for each in choices]
            self.guessed = any(n and len(each) > 1 for n, each in zip(most, choices, strict=True))
            length = np.array([each[0 if finest else -1] for each in choices], np.int32)[heading]
            minutes = np.where(numbered, length, minutes)
            start = start + np.where(numbered, (rows.number - 1) * length, 0)
        return start, minutes

    def _midnights(self, start: Array) -> Array:
        distinct = pl.Series(start).unique().to_numpy().astype(np.int64)
        midnights = np.unique(each_instant(lambda minute: self.calendar.start(minute, Grain.DAY), distinct))
        return np.asarray(midnights[np.searchsorted(midnights, start, side="right") - 1])

    def _accounts(
        self, named: Array, titles: Sequence[tuple[str, Heading]], minutes: Array
    ) -> tuple[list[Account], Array]:
        midnights, longest = self._midnights(self.start), np.maximum(minutes, Grain.DAY)
        firsts, entry = _numbered([named, (midnights - midnights.min()) // Grain.HOUR, longest // Grain.DAY])
        entries = []
        for at in firsts.tolist():
            party, heading = titles[named[at]]
            grains = (self.period_of.get(each.charge, Grain.DAY) for each in heading.portions)
            period = period_at(self.calendar, int(midnights[at]), max(Grain(longest[at]), *grains))
            entries.append(Account(party, period, (heading,), 0))
        accounts, positions = _merged(entries)
        return accounts, np.array(positions, np.int32)[entry]

    def _count(self, minutes: Array) -> None:
        rows, count = self.rows, len(self.accounts)
        billed, gross, longest = (np.zeros(count, np.int64) for _ in range(3))
        np.add.at(billed, self.account, rows.amount)
        np.add.at(gross, self.account, np.abs(rows.amount))
        np.maximum.at(longest, self.account, minutes.astype(np.int64))
        items: list[set[int]] = [set() for _ in self.accounts]
        for at in _numbered([self.account, self.item])[0].tolist():
            items[self.account[at]].add(int(self.item[at]))
        sizes = np.bincount(self.account, minlength=count)
        for at, (it, first) in enumerate(zip(self.accounts, _numbered([self.account])[0], strict=True)):
            it.rows, it.first_row = int(sizes[at]), int(rows.row[first])
            it.billed, it.gross = int(billed[at]), int(gross[at])
            it.items, it.bare = frozenset(items[at] - {0}), 0 in items[at]
            # A month's charge is often dated on one of its days.
            dated = longest[at] >= Grain.DAY and any(
                self.period_of.get(c, 0) > longest[at] for c in it.charges
            )
            it.minutes = it.period.grain if dated else int(longest[at])


def _items(rows: BillRows, dimensions: Iterable[str]) -> tuple[Array, list[tuple[str, str]]]:
    item, names = np.zeros(len(rows.row), np.int32), [("", "")]
    for name in (each for each in dimensions if each in rows.codes):
        item = np.where((item == 0) & (rows.codes[name] >= 0), rows.codes[name] + len(names), item)
        names += [(name, text) for text in rows.texts[name]]
    return item, names


def _numbered(columns: Sequence[Array]) -> tuple[Array, Array]:
    """The first row of each distinct combination of small whole numbers, and which of them each row has."""
    keys, size = np.zeros(len(columns[0]), np.int64), 1
    for column in columns:
        width = int(column.max()) + 1
        keys, size = keys * width + column, size * width
        if size > 8 * len(keys) + 1_000_000:
            distinct, keys = np.unique(keys, return_inverse=True)
            size = len(distinct)
    firsts = np.full(size, len(keys), np.int64)
    np.minimum.at(firsts, keys, np.arange(len(keys)))
    present = firsts < len(keys)
    return firsts[present], (np.cumsum(present, dtype=np.int32) - 1)[keys]


def _merged(entries: Sequence[Account]) -> tuple[list[Account], list[int]]:
    """Joins those that share a line of the statement, and gives the position that each entry ends at."""
    accounts, positions = list(entries), list(range(len(entries)))
    while groups := _overlapping(accounts):
        joined: dict[int, list[Account]] = defaultdict(list)
        for at, account in enumerate(accounts):
            joined[groups.get(at, at)].append(account)
        numbers = {root: n for n, root in enumerate(joined)}
        positions = [numbers[groups.get(at, at)] for at in positions]
        accounts = [
            Account(
                each[0].party,
                max((it.period for it in each), key=lambda period: period.grain),
                tuple(dict.fromkeys(heading for it in each for heading in it.headings)),
                0,
            )
            for each in joined.values()
        ]
    return accounts, positions


def _overlapping(accounts: Sequence[Account]) -> Mapping[int, int]:
    """For some accounts, an earlier one that it overlaps and that is not itself joined to another."""
    longest: dict[str, list[Period]] = defaultdict(list)
    for period, charge in sorted(
        {(it.period, c) for it in accounts for c in it.charges}, key=lambda x: -x[0].grain
    ):
        if not any(other.holds(period) for other in longest[charge]):
            longest[charge].append(period)
    near: dict[tuple[str, str, Period], list[int]] = defaultdict(list)
    for at, it in enumerate(accounts):
        for charge in it.charges:
            near[it.party, charge, next(each for each in longest[charge] if each.holds(it.period))].append(at)
    found: dict[int, int] = {}
    roots = set[int]()
    for one, other in (pair for each in near.values() for pair in combinations(each, 2)):
        if other not in found and other not in roots and accounts[one].overlaps(accounts[other]):
            roots.add(found.setdefault(other, found.get(one, one)))
    return found
