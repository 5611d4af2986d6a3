"""Holds the accounts of a bill against one statement, and against its detail where the bill is itemised."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, field
from functools import cached_property

import numpy as np
import polars as pl

from tariff.analysis.billing.doubts import Doubt, Doubts
from tariff.analysis.billing.matching.accounts import CENT, HALF_CENT, Account, period_at
from tariff.analysis.billing.matching.ledger import Cut, Items, Tally, tallies
from tariff.analysis.billing.matching.scope import Lines, Scope
from tariff.data.calendar import each_instant
from tariff.engine.detail import Detail
from tariff.engine.lowering.itemising import Piece
from tariff.engine.numbers import Array
from tariff.language.schema import Grain

_NUMBERS = ("account", "item", "start", "end", "rows", "first_row", "billed", "computed", "allowance")
LINES = pl.Schema({**dict.fromkeys(_NUMBERS, pl.Int64()), "sure": pl.Boolean()})
"""Lines that differ, in millionths. A line is ``sure`` if the run has the grounds to dispute it."""

_MANY = 12
"""The fewest lines in which a different way of dividing an account can be told from errors."""

_FLOAT_ERROR = 0.01


@dataclass
class Count:
    """Some lines of one account."""

    lines: int = 0
    with_rows: int = 0
    billed: int = 0
    gross: int = 0

    def plus(self, other: "Count", sign: int = 1) -> "Count":
        return Count(*(a + sign * b for a, b in zip(astuple(self), astuple(other), strict=True)))


@dataclass
class Outcome:
    doubt: Doubt
    computed: int
    cut: Cut | None = None
    """How it was divided, if it was not compared as one line."""
    sure: Count = field(default_factory=Count)
    unsure: Count = field(default_factory=Count)
    remark: str = ""
    """Why its lines are disputed in spite of a doubt."""
    agreeing: int = 0
    reversed: int = 0
    """The lines, other than of zero, that agree; and those that would with the other sign."""


class Comparison:
    def __init__(
        self,
        scope: Scope,
        doubts: Doubts,
        statement: Lines,
        detail: Callable[[], Detail | None],
        tolerance: int,
    ) -> None:
        self.scope, self.doubts, self.tolerance, self._detail = scope, doubts, tolerance, detail
        self.amounts = scope.totals(statement)
        self.outcomes = {
            at: Outcome(doubts.of(account), sum(self.amounts.get(at, ())))
            for at, account in enumerate(scope.accounts)
            if account.rows or at in self.amounts
        }
        self.as_totals: list[int] = []
        """The itemised accounts that could be compared only as a whole."""
        cuts = {at: cut for at in self.outcomes if (cut := self._cut(at))}
        found = [pl.DataFrame(schema=LINES)]
        if cuts and self.detail:
            each = tallies(scope, self.detail, self.items, cuts, lambda piece: piece.amount)
            found += [self._tallied(tally, cuts) for tally in each]
        lines = pl.concat(found)
        for at in self._divided_otherwise(lines):
            self.outcomes[at] = Outcome(self.outcomes[at].doubt, self.outcomes[at].computed)
            self.as_totals.append(at)
        wholes = [self._whole(at) for at, it in self.outcomes.items() if it.cut is None]
        differing = pl.DataFrame([*filter(None, wholes)], LINES, orient="row")
        self.lines = pl.concat([lines.filter(~pl.col("account").is_in(self.as_totals)), differing])
        self.vouch_for(filter(self.billed_twice, self.lines.filter(~pl.col("sure"))["account"].unique()))

    @cached_property
    def detail(self) -> Detail | None:
        return self._detail()

    @cached_property
    def items(self) -> Items:
        assert self.detail
        return Items(self.detail, self.scope.bill.item_names, self.scope.bill.item_dimensions)

    def doubt(self, at: int) -> Doubt:
        """As it now stands. Another statement may have given the bill an account that this one lacks."""
        return self.outcomes[at].doubt if at in self.outcomes else self.doubts.of(self.scope.accounts[at])

    def allowance(self, at: int, amounts: Collection[int]) -> int:
        """For an account as one line: half a cent for each amount on either side, if they are several."""
        account = self.scope.accounts[at]
        parts = max(self.scope.bill.parts(account.portions), len(amounts))
        alone = account.rows <= 1 and parts == 1 and not account.itemised
        rounding = HALF_CENT * bool(account.billed % CENT) if alone else HALF_CENT * (account.rows + parts)
        near_half = CENT * len(amounts) * (not self.doubts.near_half.isdisjoint(account.charges))
        return max(rounding + near_half, self.tolerance)

    def vouch_for(self, accounts: Iterable[int], why: str = "") -> None:
        """Something shows that the run has the grounds for these after all."""
        chosen = [at for at in accounts if self.outcomes[at].doubt]
        for it in (self.outcomes[at] for at in chosen):
            it.remark = why and f"{it.doubt.first} {why}"
            it.sure, it.unsure, it.doubt = it.sure.plus(it.unsure), Count(), Doubt()
        self.lines = self.lines.with_columns(sure=pl.col("sure") | pl.col("account").is_in(chosen))

    def dispute(self, lines: pl.DataFrame, why: str) -> None:
        """These lines of unchecked accounts are wrong, whatever the run lacks."""
        rows, billed = pl.col("rows").sum(), pl.col("billed")
        sums = lines.group_by("account").agg(rows, billed.sum(), gross=billed.abs().sum())
        for at, count, amount, gross in sums.iter_rows():
            it, count = self.outcomes[at], count if self.scope.accounts[at].itemised else 1
            moved = Count(count, count, amount, gross)
            it.sure, it.unsure, it.remark = it.sure.plus(moved), it.unsure.plus(moved, -1), why
        self.lines = pl.concat([self.lines, lines])

    @cached_property
    def repeats(self) -> dict[int, tuple[list[int], int]]:
        """For each unitemised account with identical rows: those rows, and what the repeats add."""
        bill = self.scope.bill
        chosen = np.array([each.rows > 1 and not each.itemised for each in bill.accounts])[bill.account]
        chosen &= bill.rows.amount != 0
        columns = {
            "account": bill.account,
            "start": bill.start,
            "amount": bill.rows.amount,
            **bill.rows.codes,
        }
        rows = pl.DataFrame(
            {str(n): each[chosen] for n, each in enumerate((bill.rows.row, *columns.values()))}
        )
        found: dict[int, tuple[list[int], int]] = {}
        for at, _, amount, *_, alike in rows.group_by(rows.columns[1:], maintain_order=True).agg("0").rows():
            if len(alike) > 1:
                earlier, added = found.get(at, ([], 0))
                found[at] = [*earlier, *alike], added + amount * (len(alike) - 1)
        return found

    def billed_twice(self, at: int) -> bool:
        """Whether an account would agree without its repeated rows."""
        rest = self.scope.accounts[at].billed - self.repeats[at][1] if at in self.repeats else None
        it = self.outcomes[at]
        return rest is not None and abs(rest - it.computed) <= self.allowance(at, self.amounts.get(at, ()))

    def apart(self) -> list[tuple[int, int]]:
        """Each account that differs, with its differences added without their signs."""
        return self.lines.group_by("account").agg((pl.col("billed") - pl.col("computed")).abs().sum()).rows()

    def unchecked(self) -> list[int]:
        """The accounts with rows that the run can neither confirm nor dispute."""
        differing = set(self.lines.filter(~pl.col("sure"))["account"])
        open_ = (at for at, it in self.outcomes.items() if at in differing or it.doubt.uncomputed)
        return [at for at in open_ if self.outcomes[at].unsure.with_rows]

    def cut_of(self, account: Account, pieces: Sequence[Piece]) -> Cut | None:
        """The bill's grain, as far as the rules compute the charges that finely."""
        if not pieces:
            return None
        schema = self.scope.bill.rulebook.schema
        grains = [int(time.grain or 0) for each in pieces if (time := schema.time_of(each.dims))]
        minutes = next(int(g) for g in Grain if not any(g % each for each in (account.minutes, *grains)))
        named = {self.items.names[self.items.of_bill[each]][0] for each in account.items}
        items = frozenset(name for each in pieces for name in each.items if name in named)
        if account.bare and all(items.intersection(each.items) for each in pieces):
            items = frozenset()
        return Cut(minutes, items) if items or minutes < account.period.grain else None

    def _cut(self, at: int) -> Cut | None:
        account, outcome = self.scope.accounts[at], self.outcomes[at]
        if not account.itemised or outcome.doubt.uncomputed:
            return None
        if outcome.doubt.totals and abs(account.billed - outcome.computed) > self.allowance(at, [0]):
            return None
        cut = self.cut_of(account, self._pieces(at))
        self.as_totals += [at] if cut is None and account.rows else []
        return cut

    def _pieces(self, at: int) -> list[Piece]:
        pieces = self.detail.pieces if self.detail else {}
        return [piece for name in self.scope.accounts[at].charges for piece in pieces.get(name, ())]

    def _tallied(self, tally: Tally, cuts: Mapping[int, Cut]) -> pl.DataFrame:
        """Each row may be off by half a cent, and so may each amount that one row adds up."""
        present = np.flatnonzero(np.bincount(tally.account)).tolist()
        local = np.searchsorted(present, tally.account)
        parts = np.array(
            [self.scope.bill.parts(self.scope.accounts[at].portions) for at in present], np.int64
        )[local]
        allowance = np.maximum(HALF_CENT * np.maximum(tally.rows, parts), self.tolerance)
        differs = np.abs(tally.billed - tally.value) > allowance + _FLOAT_ERROR
        sure, large = np.ones(len(local), bool), np.abs(tally.billed) > allowance
        for at in (at for at in present if self.outcomes[at].doubt):
            these = tally.account == at
            sure[these] = self._covered(at, tally.start[these], tally.end[these])
        mirrored = large & (np.abs(tally.billed + tally.value) <= allowance)
        counted = (tally.rows > 0) | differs

        def total(values: Array, where: Array) -> list[int]:
            sums = np.zeros(len(present), np.int64)
            np.add.at(sums, local[where], values[where].astype(np.int64))
            return [*sums.tolist()]

        columns = (counted, tally.rows > 0, tally.billed, np.abs(tally.billed))
        counts = [[*zip(*(total(each, where) for each in columns), strict=True)] for where in (sure, ~sure)]
        tallied = zip(present, *counts, total(large, ~differs), total(mirrored, differs), strict=True)
        for at, certain, uncertain, agreeing, reversed_ in tallied:
            it = self.outcomes[int(at)]
            it.cut, it.sure, it.unsure = cuts[at], Count(*certain), Count(*uncertain)
            it.agreeing, it.reversed = agreeing, reversed_
        computed = np.sign(tally.value) * np.floor(np.abs(tally.value) + 0.5)
        found = (tally.account, tally.item, tally.start, tally.end, tally.rows, tally.first_row, tally.billed)
        columns_kept = [each[differs] for each in (*found, computed, allowance, sure)]
        return pl.DataFrame(dict(zip(LINES, columns_kept, strict=True))).cast(LINES)

    def _covered(self, at: int, start: Array, end: Array) -> Array:
        """In a period that the run covers in part, the lines that need no more of it than the run has."""
        doubt, calendar = self.outcomes[at].doubt, self.scope.bill.calendar
        if doubt.totals or doubt.neighbour:
            return np.zeros(len(start), bool)
        reach = int(np.lcm.reduce([1, *(each.amount.reach for each in self._pieces(at))]))
        grain = next((each for each in Grain if each % reach == 0), max(Grain))
        first = each_instant(lambda minute: period_at(calendar, minute, grain).start, start)
        return self.doubts.covers(first, each_instant(lambda m: period_at(calendar, m - 1, grain).end, end))

    def _divided_otherwise(self, lines: pl.DataFrame) -> list[int]:
        """Accounts whose total is right and most of whose lines are not. No money turns on their cut.

        Unless the cut is our own, each item's total must be right too.
        """
        found, net = [], (pl.col("billed") - pl.col("computed")).sum().abs()
        items = lines.group_by("account", "item").agg(moved=net > 2 * pl.sum("allowance"))
        misplaced = set(items.filter("moved")["account"])
        for at, count in lines.group_by("account").len().sort("account").iter_rows():
            account, it = self.scope.accounts[at], self.outcomes[at]
            ours = any(each.apportioned for each in self._pieces(at))
            right = abs(account.billed - it.computed) <= self.allowance(at, self.amounts.get(at, ()))
            if (
                right
                and account.rows
                and count > it.agreeing
                and (ours or (count >= _MANY and at not in misplaced))
            ):
                found.append(at)
        return found

    def _whole(self, at: int) -> tuple[int | bool, ...] | None:
        account, it = self.scope.accounts[at], self.outcomes[at]
        allowance = self.allowance(at, self.amounts.get(at, ()))
        differs, large = abs(account.billed - it.computed) > allowance, abs(account.billed) > allowance
        lines = account.rows if account.itemised else int(account.rows > 0)
        gross = account.gross if account.itemised else abs(account.billed)
        count = Count(max(lines, differs), lines, account.billed, gross)
        it.sure, it.unsure = (Count(), count) if it.doubt else (count, Count())
        it.agreeing = large and not differs
        it.reversed = large and differs and abs(account.billed + it.computed) <= allowance
        if not differs or it.doubt.uncomputed:
            return None
        return line_of(at, account, it.computed, allowance, sure=not it.doubt)


def line_of(at: int, it: Account, computed: int, allowance: int, *, sure: bool) -> tuple[int | bool, ...]:
    """An account as one row of ``LINES``."""
    return (
        at,
        0,
        it.period.start,
        it.period.end,
        it.rows,
        it.first_row or 0,
        it.billed,
        computed,
        allowance,
        sure,
    )
