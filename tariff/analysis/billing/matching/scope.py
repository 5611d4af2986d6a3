"""Gives each line of a statement its account in a bill, or finds that the bill leaves it out."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from tariff.analysis.billing.matching.accounts import Account, Bill, Period, period_at
from tariff.analysis.billing.matching.headings import Codes, Heading
from tariff.data.billed import UNIT
from tariff.language.charge_codes import Portion
from tariff.language.schema import Grain
from tariff.runs.past_run import Key

Lines = Mapping[Key, Decimal]


@dataclass(frozen=True)
class LeftOut:
    """What the run has for the bill's parties, and the bill has no line for at all."""

    periods: tuple[str, ...]
    charges: tuple[str, ...]
    """By code, if the bill is."""
    amount: Decimal | None
    """What those lines come to, if the run has the grounds for them all."""
    certain: Decimal
    """What those come to for which it has the grounds."""


class Scope:
    """A bill is compared on the parties, the periods and the charges that it has lines for."""

    def __init__(self, bill: Bill, days: Sequence[date], statement: Lines, codes: Codes) -> None:
        self.bill, self.accounts = bill, list(bill.accounts)
        """It gains an account without rows for each line that the bill lacks."""
        self._others = bill.rulebook.statement_dims[1:]
        grains = [grain for grain in Grain if grain >= Grain.DAY]
        periods = (period_at(bill.calendar, bill.calendar.midnight(day), g) for day in days for g in grains)
        self.periods = {period.label: period for period in periods}
        """Each that the run's data touches."""
        self.parties = {each.party for each in bill.accounts}
        self._billed = {each.period for each in bill.accounts}
        self._grains = sorted({each.grain for each in self._billed})
        self._index: dict[tuple[str, Period, str], list[int]] = defaultdict(list)
        self._like: dict[str, dict[tuple[Portion, ...], Account]] = defaultdict(dict)
        for at, account in enumerate(bill.accounts):
            self._enter(at, account)
            for charge in account.charges:
                self._like[charge].setdefault(account.portions, account)
        coded = all(heading.code for each in bill.accounts for heading in each.headings)
        self._codes = codes if coded else {}
        self._absent = {self._title(key) for key in statement if key[1] in self.parties} - {
            title for each in bill.accounts for title in (*each.charges, *(it.code for it in each.headings))
        }
        self._found: dict[Key, int | None] = {}

    def portion(self, key: Key) -> Portion:
        members = zip(self._others, key[3:], strict=True)
        return Portion(key[2], tuple(sorted(pair for pair in members if pair[1])))

    def account_of(self, key: Key, *, add: bool = True) -> int | None:
        if key not in self._found:
            if (found := self._existing(key)) is None and not add:
                return None
            self._found[key] = self._added(key) if found is None else found
        return self._found[key]

    def totals(self, statement: Lines) -> dict[int, list[int]]:
        """The amounts of each account's lines."""
        found = defaultdict(list)
        for key, amount in statement.items():
            if key[1] in self.parties and (at := self.account_of(key)) is not None:
                found[at].append(int(amount * UNIT))
        return found

    def left_out(self, statement: Lines, sure: Callable[[str, Period], bool]) -> LeftOut:
        lines = [key for key in statement if key[1] in self.parties and self.account_of(key) is None]
        known = [statement[key] for key in lines if sure(key[2], self.periods[key[0]])]
        certain = sum(known, Decimal("0.00"))
        return LeftOut(
            tuple(sorted({key[0] for key in lines if self._title(key) not in self._absent})),
            tuple(sorted({self._title(key) for key in lines} & self._absent)),
            certain if len(known) == len(lines) else None,
            certain,
        )

    def _title(self, key: Key) -> str:
        line = self.portion(key)
        return next((code for code, each in self._codes.items() if any(map(line.meet, each))), key[2])

    def _enter(self, at: int, account: Account) -> None:
        for charge in account.charges:
            self._index[account.party, account.period, charge].append(at)

    def _around(self, period: Period, grain: Grain) -> Period:
        return period_at(self.bill.calendar, period.start, max(grain, period.grain))

    def _existing(self, key: Key) -> int | None:
        period, line = self.periods[key[0]], self.portion(key)
        near = (
            at for g in self._grains for at in self._index.get((key[1], self._around(period, g), key[2]), ())
        )
        return next((at for at in near if any(map(line.meet, self.accounts[at].portions))), None)

    def _added(self, key: Key) -> int | None:
        """An account like those that the bill has for this charge."""
        period, line, title = self.periods[key[0]], self.portion(key), self._title(key)
        kin = self._like[key[2]].values()
        like = next((each for each in kin if any(map(line.meet, each.portions))), None)
        period = self._around(period, like.period.grain) if like else period
        if title in self._absent or period not in self._billed:
            return None
        heading = Heading(tuple(self._codes[title]), title) if title in self._codes else Heading((line,))
        account = Account(key[1], period, like.headings if like else (heading,), period.grain)
        if model := like or next(iter(kin), None):
            minutes = model.minutes if model.minutes < model.period.grain else period.grain
            account = replace(account, minutes=minutes, items=model.items, bare=model.bare)
        self.accounts.append(account)
        self._enter(len(self.accounts) - 1, account)
        return len(self.accounts) - 1
