"""Tries other readings and editions, to find whether one of them accounts for a bill."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations

from tariff.analysis.billing.bill import Bill, Difference
from tariff.engine.statement import key_names
from tariff.errors import TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.runs.past_run import Key, PastRun, amounts, is_small
from tariff.runs.variants import Markets, Variant, charged_on

MOSTLY = Decimal("0.8")
"""The share of the difference, in money, that an alternative must remove to account for most of it."""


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
    """The differences that remain, added without their signs."""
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


def gross(differences: Sequence[Difference]) -> Decimal:
    return sum((abs(each.amount) for each in differences), Decimal("0.00"))


class Trials:
    def __init__(self, past: PastRun, bill: Bill, computed: Mapping[Key, Decimal], markets: Markets) -> None:
        self._past, self._bill, self._markets = past, bill, markets
        self._base = self._left(computed)

    def run(self, editions: Mapping[str, Rulebook | TariffError]) -> tuple[Alternative, ...]:
        """The closest first. Pairs of readings are tried if nothing fits alone and the data is small."""
        rulebook, chosen = self._past.rulebook, self._past.manifest.readings
        if not self._base:
            return ()
        bundle = self._markets.bundle(rulebook)
        options = [
            {name: option.name}
            for name in sorted(charged_on((rulebook, chosen), bundle).readings)
            for option in rulebook.get(name, d.Reading).options
            if option.name != chosen[name]
        ]
        books = [each for each in editions.values() if isinstance(each, Rulebook)]
        found = self._tried([*((rulebook, each) for each in options), *((book, {}) for book in books)])
        if is_small(bundle) and not any(each.accounts == "wholly" for each in found):
            same = (len(self._base), gross(self._base))
            moving = [
                a for a in found[: len(options)] if a.lines_left and (a.lines_left, a.amount_left) != same
            ]
            pairs = [{**a.readings, **b.readings} for a, b in combinations(moving, 2)]
            tried = self._tried([(rulebook, pair) for pair in pairs if len(pair) == 2])
            best = min((each.amount_left or 0 for each in moving), default=0)
            found += [
                each for each in tried if each.accounts in ("wholly", "mostly") and _rank(each)[1] < best
            ]
        found += [_untried(name, {}, it) for name, it in editions.items() if isinstance(it, TariffError)]
        return tuple(sorted(found, key=_rank))

    def _left(self, computed: Mapping[Key, Decimal]) -> list[Difference]:
        return [each for each in self._bill.differences(computed) if self._bill.checkable(each.key)]

    def _tried(self, changes: Sequence[Variant]) -> list[Alternative]:
        results = self._markets.settle([(book, {**self._carried(book), **other}) for book, other in changes])
        found = []
        for (book, other), result in zip(changes, results, strict=True):
            edition = None if book is self._past.rulebook else book.name
            if isinstance(result, TariffError):
                found.append(_untried(edition, other, result))
            elif key_names(book) != self._past.keys:
                found.append(
                    Alternative(edition, other, "untried", None, None, "Its statement has other columns.")
                )
            else:
                left = self._left(amounts(result.statement, self._past.keys))
                mostly = gross(left) <= gross(self._base) * (1 - MOSTLY)
                accounts = "wholly" if not left else "mostly" if mostly else "no"
                detail = book.edition.title if edition else " ".join(_said(book, *o) for o in other.items())
                found.append(Alternative(edition, other, accounts, len(left), gross(left), detail))
        return found

    def _carried(self, book: Rulebook) -> dict[str, str]:
        """The run's choices other than defaults, where an edition offers them."""
        offered = {(it.name, option.name) for it in book.all(d.Reading) for option in it.options}
        return dict((self._past.manifest.readings.items() - self._past.rulebook.readings().items()) & offered)


def _said(rulebook: Rulebook, name: str, option: str) -> str:
    it = rulebook.get(name, d.Reading)
    answer = next(each.description for each in it.options if each.name == option)
    return " ".join(filter(None, [it.clause and f"Clause {it.clause}.", it.description, answer]))


def _untried(edition: str | None, readings: Mapping[str, str], error: TariffError) -> Alternative:
    return Alternative(edition, readings, "untried", None, None, error.diagnostics[0].message.splitlines()[0])


def _rank(it: Alternative) -> tuple[bool, Decimal, int]:
    return it.amount_left is None, it.amount_left or Decimal(0), len(it.readings)
