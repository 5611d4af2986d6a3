"""Lays the cells of the charges beside a bill's rows, at each account's own grain, a period at a time."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tariff.analysis.billing.matching.accounts import Period
from tariff.analysis.billing.matching.headings import Spellings
from tariff.analysis.billing.matching.scope import Scope
from tariff.data.billed import UNIT
from tariff.data.dialect import normal
from tariff.engine.detail import NOISE, Detail, Slab
from tariff.engine.lowering.itemising import Piece
from tariff.engine.nodes import Node
from tariff.engine.numbers import Array
from tariff.language.schema import Grain


class Cut(NamedTuple):
    """How an account is divided into lines."""

    minutes: int
    items: frozenset[str]


@dataclass(frozen=True)
class Tally:
    """The lines of one period that have a row or a value. Amounts are in millionths."""

    account: Array
    item: Array
    start: Array
    end: Array
    rows: Array
    first_row: Array
    billed: Array
    value: Array


class Items:
    """One number for each resource, load or the like that the data or the bill names. 0 is none."""

    def __init__(self, detail: Detail, written: Sequence[tuple[str, str]], dimensions: Sequence[str]) -> None:
        self.names, self.offsets = [("", "")], dict[str, int]()
        members = {name: detail.labels.members[name] for name in dimensions}
        for name, ids in members.items():
            self.offsets[name] = len(self.names)
            self.names += [(name, each) for each in ids]
        self.known = len(self.names)
        numbers = {pair: n for n, pair in enumerate(self.names)}
        spellings = {name: Spellings(ids) for name, ids in members.items()}

        def number(column: str, text: str) -> int:
            # A bill may list its loads among its resources.
            for name in (column, *members) if column else ():
                if found := spellings[name](text):
                    return numbers[name, found]
            if numbers.setdefault((column and " ", normal(text)), len(self.names)) == len(self.names):
                self.names.append((column, text))
            return numbers[column and " ", normal(text)]

        self.of_bill = np.array([number(*pair) for pair in written], np.int32)


def tallies(
    scope: Scope,
    detail: Detail,
    items: Items,
    cuts: Mapping[int, Cut],
    node_of: Callable[[Piece], Node | None],
    seen: Callable[[Slab, Array], Array] | None = None,
) -> Iterator[Tally]:
    """``seen`` is shown each slab with the account of each cell, or -1, and gives what to add up."""
    bill, accounts = scope.bill, scope.accounts
    chosen: dict[Period, dict[int, Cut]] = defaultdict(dict)
    for at, cut in cuts.items():
        chosen[accounts[at].period][at] = cut
    place = np.full(len(accounts), len(chosen), np.int16 if len(chosen) < 30_000 else np.int32)
    for number, each in enumerate(chosen.values()):
        place[list(each)] = number
    order = np.argsort(place[bill.account], kind="stable")
    ends = np.cumsum(np.bincount(place[bill.account], minlength=len(chosen) + 1))
    waiting = dict(zip(chosen, np.split(order, ends[:-1]), strict=False))
    books: dict[Period, _Book] = {}
    charges = {name for at in cuts for name in accounts[at].charges}
    pieces = (piece for name in sorted(charges & bill.period_of.keys()) for piece in detail.opened(name))
    wanted = [(piece, node) for piece in pieces if (node := node_of(piece))]
    days = [day.date for day in detail.days if any(it.start <= day.ticks[0] < it.end for it in chosen)]
    for slab in detail.slabs(wanted, days):
        minute = int(slab.axes.starts(slab.time)[0])
        yield from (books.pop(period).tally() for period in list(books) if period.end <= minute)
        for period in [each for each in waiting if each.start <= minute < each.end]:
            books[period] = _Book(scope, items, period, chosen[period], waiting.pop(period))
        found = _accounts_of(scope, slab, cuts)
        values = seen(slab, found) if seen else slab.values
        for book in books.values():
            book.add(slab, found, values)
    yield from (book.tally() for book in books.values())
    yield from (_Book(scope, items, period, chosen[period], rows).tally() for period, rows in waiting.items())


def _accounts_of(scope: Scope, slab: Slab, cuts: Mapping[int, Cut]) -> Array:
    bill, charge, texts = scope.bill, slab.piece.charge, slab.axes.labels.texts
    period = bill.calendar.label(int(slab.axes.starts(slab.time)[0]), bill.period_of[charge])
    blank = np.zeros((), np.intp)
    codes = np.broadcast_arrays(*(slab.keys.get(name, blank) for name in bill.rulebook.statement_dims))
    joint = np.ravel_multi_index(tuple(codes), [len(texts)] * len(codes))
    distinct, back = np.unique(joint, return_inverse=True)
    found = []
    for party, *others in zip(*np.unravel_index(distinct, [len(texts)] * len(codes)), strict=True):
        at = scope.account_of((period, texts[party], charge, *(texts[each] for each in others)), add=False)
        found.append(at if at in cuts else -1)
    return np.array(found, np.int32)[back].reshape(joint.shape)


class _Book:
    """A row of slots for each account and item of one period, which is made when it is first needed."""

    def __init__(
        self, scope: Scope, items: Items, period: Period, cuts: Mapping[int, Cut], rows: Array
    ) -> None:
        self._bill, self._items, self._period, self._rows = scope.bill, items, period, rows
        self._accounts = np.array(list(cuts), np.int32)
        self._local = np.full(len(scope.accounts) + 1, -1, np.int32)
        self._local[self._accounts] = np.arange(len(cuts))
        self._dimension = np.array(
            [[name in cut.items for name in items.offsets] for cut in cuts.values()], bool
        )
        self._itemised = np.array([bool(cut.items) for cut in cuts.values()])
        self._edges = {cut.minutes: self._starts(cut.minutes) for cut in cuts.values()}
        self._minutes = np.array([cut.minutes for cut in cuts.values()], np.int32)
        self._width = max(map(len, self._edges.values())) - 1
        self._numbers = np.full((len(cuts), len(items.names)), -1, np.int32)
        self._pairs = np.empty(0, np.int64)
        self._values = np.zeros(0)

    def add(self, slab: Slab, accounts: Array, values: Array) -> None:
        local, item = self._local[accounts], np.zeros((), np.int32)
        if (local < 0).all():
            return
        for at, (name, offset) in reversed(list(enumerate(self._items.offsets.items()))):
            if name in slab.piece.items:
                position = slab.axes.labels.positions(name, slab.keys[name])
                item = np.where(self._dimension[local, at] & (position >= 0), position + offset, item)
        local, item = np.broadcast_arrays(local, item)
        first = np.full(local.shape, -1, np.int64)
        first[local >= 0] = self._lines(local[local >= 0], item[local >= 0])
        starts = slab.axes.starts(slab.time)[slab.times]
        kept = (np.abs(values) > NOISE) & (first >= 0)
        lines = np.broadcast_to(first + self._slots(local, starts), kept.shape)
        np.add.at(self._values, lines[kept], np.broadcast_to(values, kept.shape)[kept])

    def tally(self) -> Tally:
        bill, at = self._bill, self._rows
        local = self._local[bill.account[at]]
        item = np.where(self._itemised[local], self._items.of_bill[bill.item[at]], 0)
        lines = self._lines(local, item) + self._slots(local, bill.start[at])
        rows = np.bincount(lines, minlength=len(self._values))
        billed, first = np.zeros(len(rows), np.int64), np.zeros(len(rows), np.int64)
        np.add.at(billed, lines, bill.rows.amount[at])
        first[lines[::-1]] = bill.rows.row[at[::-1]]
        used = np.flatnonzero((rows > 0) | (np.abs(self._values) > NOISE))
        pair, slot = np.divmod(used, self._width)
        local, item = (each[pair] for each in np.divmod(self._pairs, len(self._items.names)))
        start, end = np.zeros(len(used), np.int64), np.zeros(len(used), np.int64)
        for minutes, edges in self._edges.items():
            these = self._minutes[local] == minutes
            start[these], end[these] = edges[slot[these]], edges[slot[these] + 1]
        values = self._values[used] * UNIT
        return Tally(self._accounts[local], item, start, end, rows[used], first[used], billed[used], values)

    def _starts(self, minutes: int) -> Array:
        """Of each slot, and then the end of the last."""
        period = self._period
        if minutes >= period.grain:
            return np.array([period.start, period.end])
        return np.append(
            self._bill.calendar.between(period.start, period.end).starts(Grain(minutes)), period.end
        )

    def _slots(self, local: Array, starts: Array) -> Array:
        found = np.zeros((), np.int64)
        for minutes, edges in self._edges.items():
            if (these := self._minutes[local] == minutes).any():
                slots = np.maximum(np.searchsorted(edges, starts, side="right") - 1, 0)
                found = slots if these.all() else np.where(these, slots, found)
        return found

    def _lines(self, local: Array, item: Array) -> Array:
        """Where the row of slots of each starts."""
        if (new := self._numbers[local, item] < 0).any():
            pairs = np.unique(local[new].astype(np.int64) * len(self._items.names) + item[new])
            self._numbers.ravel()[pairs] = len(self._pairs) + np.arange(len(pairs))
            self._pairs = np.append(self._pairs, pairs)
            self._values = np.append(self._values, np.zeros(len(pairs) * self._width))
        return np.asarray(self._numbers[local, item].astype(np.int64) * self._width)
