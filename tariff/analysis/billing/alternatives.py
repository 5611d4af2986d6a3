"""Tries other readings and editions, to find whether one of them accounts for a bill."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import combinations
from typing import TypeGuard

import polars as pl

from tariff.analysis.billing.comparison import Comparison
from tariff.data.billed import UNIT
from tariff.engine.detail import Detail
from tariff.engine.results.lines import key_names
from tariff.engine.settlement import Settlement
from tariff.errors import TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Grain
from tariff.language.syntax import declarations as d
from tariff.runs.past_run import PastRun, amounts, is_small
from tariff.runs.variants import Markets, Variant, charged_on

MOSTLY = Decimal("0.8")
"""The share of the difference, in money, that an alternative must remove to account for most of it."""

Left = Mapping[int, tuple[int, int]]
"""For each account that differs: on how many lines, and by how many millionths without their signs."""


@dataclass(frozen=True)
class Alternative:
    edition: str | None
    """None for the run's own."""
    readings: Mapping[str, str]
    """Those that differ from the run's."""
    accounts: str
    """For the difference: ``wholly``, ``mostly``, ``no``, or ``untried`` if it cannot settle this data."""
    lines_left: int | None
    amount_left: Decimal | None
    """The differences that remain, added without their signs. None if one day was enough to rule it out."""
    detail: str
    """What the readings say and their clauses, the edition's title, or why it was not tried."""

    @property
    def name(self) -> str:
        options = (f"reading {name}={option}" for name, option in self.readings.items())
        return f"edition {self.edition}" if self.edition else " with ".join(options)


def other_editions(past: PastRun) -> dict[str, Rulebook | TariffError]:
    """Every other edition of the run's rulebook as it is today, without amendments."""
    choice = past.todays_editions()
    found: dict[str, Rulebook | TariffError] = {}
    for name in dict.fromkeys([*choice.library.names(), past.manifest.base_edition]):
        if name != past.rulebook.name:
            try:
                found[name] = choice.load(name)
            except TariffError as error:
                found[name] = error
    return found


class Trials:
    """An alternative that leaves no difference at all shows that the run had the grounds for every line."""

    def __init__(self, past: PastRun, base: Comparison, markets: Markets) -> None:
        self._past, self._base, self._markets = past, base, markets
        self._bundle = markets.bundle(past.rulebook)
        self._before, self._doubtless = _left(base.lines), False

    def run(self, editions: Mapping[str, Rulebook | TariffError]) -> tuple[Alternative, ...]:
        """The closest first. Pairs of readings are tried if nothing fits alone and the data is small."""
        rulebook, chosen, base = self._past.rulebook, self._past.manifest.readings, self._base
        options = [
            {name: option.name}
            for name in sorted(charged_on((rulebook, chosen), self._bundle).readings)
            for option in rulebook.get(name, d.Reading).options
            if option.name != chosen[name]
        ]
        books = [each for each in editions.values() if isinstance(each, Rulebook)]
        found = self._tried([*((rulebook, each) for each in options), *((book, {}) for book in books)])
        # Where totals are lacking, no pair could account for what they leave in doubt.
        lacking = any(base.outcomes[at].doubt.totals for at in self._before)
        done = not self._sure(self._before) and lacking
        done = done or any(left == {} or (lacking and self._fits(left)) for _, left in found)
        if is_small(self._bundle) and not done:
            moving = [
                (o, left) for (_, o), left in found[: len(options)] if _is_left(left) and left != self._before
            ]
            pairs = [{**a, **b} for (a, _), (b, _) in combinations(moving, 2)]
            best = min((self._gross(left) for _, left in moving), default=0)
            for change, left in self._tried([(rulebook, pair) for pair in pairs if len(pair) == 2]):
                if left == {} or (self._removes_most(left) and self._gross(left) < best):
                    found.append((change, left))
        self._vouch([left for _, left in found if self._fits(left)])
        if not base.lines["sure"].any():
            return ()
        judged = [self._judged(*each) for each in found]
        judged += [_untried(name, {}, it) for name, it in editions.items() if isinstance(it, TariffError)]
        return tuple(sorted(judged, key=_rank))

    def _vouch(self, fitting: Sequence[Left]) -> None:
        """For the doubtful accounts that agree under an alternative which accounts for all the others."""
        base, self._doubtless = self._base, {} in fitting
        for left in fitting:
            agreeing = (at for at in self._before if at not in left)
            billed = [at for at in agreeing if base.scope.accounts[at].billed or not left]
            base.vouch_for(billed, "Another reading or edition gives the billed amount.")

    def _sure(self, left: Left) -> list[tuple[int, int]]:
        """Of the accounts that the run has the grounds for."""
        base = self._base
        disputed = set(base.lines.filter("sure")["account"])
        sure = (at for at in left if self._doubtless or at in disputed or not base.doubt(at))
        return [left[at] for at in sure]

    def _gross(self, left: Left) -> int:
        return sum(amount for _, amount in self._sure(left))

    def _fits(self, left: object) -> TypeGuard[Left]:
        return _is_left(left) and (not left or (bool(self._sure(self._before)) and not self._sure(left)))

    def _removes_most(self, left: object) -> TypeGuard[Left]:
        before = self._gross(self._before)
        return _is_left(left) and before > 0 and self._gross(left) <= before * (1 - MOSTLY)

    def _tried(self, changes: Sequence[Variant]) -> list[tuple[Variant, Left | str | None]]:
        """With what each leaves, or why it could not be tried, or None if one day rules it out."""
        variants = [(book, {**self._carried(book), **other}) for book, other in changes]
        found: dict[int, Left | str | None] = self._screened(variants)
        rest = [at for at in range(len(variants)) if at not in found]
        for at, result in zip(rest, self._markets.settle([variants[at] for at in rest]), strict=True):
            found[at] = left = self._at_least(result)
            if isinstance(result, Settlement) and (self._fits(left) or self._removes_most(left)):
                found[at] = self._exactly(result)
        return [(change, found[at]) for at, change in enumerate(changes)]

    def _screened(self, variants: Sequence[Variant]) -> dict[int, Left | str | None]:
        """On large data, those that leave most of the difference of the day that differs most."""
        accounts, disputed = self._base.scope.accounts, set(self._base.lines.filter("sure")["account"])
        basis = {at: amount for at, (_, amount) in self._before.items() if at in disputed or not disputed}
        daily = [at for at in basis if accounts[at].period.grain is Grain.DAY]
        slight = sum(basis[at] for at in daily) <= sum(basis.values()) * (1 - MOSTLY) and disputed
        if is_small(self._bundle) or not daily or slight:
            return {}
        day = accounts[max(daily, key=basis.__getitem__)].period
        sides = {
            0,
            *(1 if s > 0 else -1 for each in self._base.doubts.grounds.neighbours.values() for s in each),
        }
        near = [date.fromisoformat(day.label) + timedelta(days=side) for side in sides]
        found: dict[int, Left | str | None] = {}
        for at, result in enumerate(self._markets.settle(variants, days=near)):
            left = self._at_least(result, lambda account: accounts[account].period == day)
            if isinstance(left, str):
                found[at] = left
                continue
            before = sum(basis[each] for each in daily if accounts[each].period == day)
            if self._gross(left) > before * (1 - MOSTLY) if disputed else left:
                found[at] = None
        return found

    def _at_least(
        self, result: Settlement | TariffError, counts: Callable[[int], bool] = lambda account: True
    ) -> Left | str:
        """From the totals of the accounts, which is all there is to a bill that is not itemised."""
        if isinstance(result, TariffError):
            return result.diagnostics[0].message.splitlines()[0]
        if key_names(result.rulebook) != self._past.keys:
            return "Its statement has other columns."
        base, left = self._base, dict[int, tuple[int, int]]()
        totals = base.scope.totals(amounts(result.statement, self._past.keys))
        for at in filter(counts, {*totals, *base.outcomes}):
            account, lines = base.scope.accounts[at], totals.get(at, [])
            doubt, apart = base.doubt(at), abs(account.billed - sum(lines))
            if doubt.uncomputed:
                continue
            if lines == base.amounts.get(at, []):
                left |= {at: self._before[at]} if at in self._before else {}
            elif apart > (allowance := base.allowance(at, lines)) and not (
                doubt.partial and account.itemised
            ):
                left[at] = 1, apart - allowance * account.itemised
        return left

    def _exactly(self, result: Settlement) -> Left:
        base, book = self._base, result.rulebook

        def detail() -> Detail:
            return Detail(book, self._markets.bundle(book), result.readings)

        statement = amounts(result.statement, self._past.keys)
        return _left(Comparison(base.scope, base.doubts, statement, detail, base.tolerance).lines)

    def _judged(self, change: Variant, left: Left | str | None) -> Alternative:
        book, other = change
        edition = None if book is self._past.rulebook else book.name
        if isinstance(left, str):
            return Alternative(edition, other, "untried", None, None, left)
        detail = book.edition.title if edition else " ".join(_said(book, *each) for each in other.items())
        if left is None:
            return Alternative(edition, other, "no", None, None, detail)
        accounts = "wholly" if not self._sure(left) else "mostly" if self._removes_most(left) else "no"
        amount = (Decimal(self._gross(left)) / UNIT).quantize(Decimal("0.01"))
        return Alternative(
            edition, other, accounts, sum(lines for lines, _ in self._sure(left)), amount, detail
        )

    def _carried(self, book: Rulebook) -> dict[str, str]:
        """The run's choices other than defaults, where an edition offers them."""
        offered = {(it.name, option.name) for it in book.all(d.Reading) for option in it.options}
        return dict((self._past.manifest.readings.items() - self._past.rulebook.readings().items()) & offered)


def _is_left(found: object) -> TypeGuard[Left]:
    return isinstance(found, Mapping)


def _left(lines: pl.DataFrame) -> Left:
    """Where an account has lines that are sure, its other lines do not count."""
    counting = lines.filter(pl.col("sure") | ~pl.col("sure").any().over("account"))
    apart = (pl.col("billed") - pl.col("computed")).abs().sum()
    return {
        at: (count, amount) for at, count, amount in counting.group_by("account").agg(pl.len(), apart).rows()
    }


def _said(rulebook: Rulebook, name: str, option: str) -> str:
    it = rulebook.get(name, d.Reading)
    answer = next(each.description for each in it.options if each.name == option)
    return " ".join(filter(None, [it.clause and f"Clause {it.clause}.", it.description, answer]))


def _untried(edition: str | None, readings: Mapping[str, str], error: TariffError) -> Alternative:
    return Alternative(edition, readings, "untried", None, None, error.diagnostics[0].message.splitlines()[0])


def _rank(it: Alternative) -> tuple[bool, bool, Decimal, int]:
    return it.accounts == "untried", it.amount_left is None, it.amount_left or Decimal(0), len(it.readings)
