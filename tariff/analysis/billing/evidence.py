"""Derives the computed side of the largest differences."""

from collections.abc import Iterator

import polars as pl

from tariff.analysis.billing.comparison import Comparison
from tariff.analysis.billing.matching.accounts import Account
from tariff.analysis.billing.matching.scope import Lines
from tariff.analysis.explain.deriver import Deriver
from tariff.analysis.explain.steps import Step
from tariff.analysis.explain.typed_keys import read_cell
from tariff.data.dataset import Dataset
from tariff.engine.detail import AMOUNT, RULE, START
from tariff.errors import TariffError
from tariff.language.schema import Grain

_TRIED = 3
"""Lines that cannot be derived are passed over, up to this many for each that was asked for."""


def derivations(
    comparison: Comparison, lines: pl.DataFrame, statement: Lines, deriver: Deriver, data: Dataset, most: int
) -> dict[int, Step]:
    """By rank. Of a line that adds up several amounts, the largest is derived."""
    found: dict[int, Step] = {}
    for rank, line in enumerate(lines.head(most * _TRIED + _TRIED).iter_rows(named=True), 1):
        at = line["account"]
        if len(found) >= most or comparison.outcomes[at].doubt.totals:
            continue
        cells = _cells(comparison, at, line) if comparison.outcomes[at].cut else ()
        for name, keys, cents in (*cells, *_statement_lines(comparison, at, statement)):
            try:
                cell = read_cell(deriver.rulebook, data, name, keys)
                if cents is None or deriver.cents(name, cell) == cents:
                    found[rank] = deriver.derive(name, cell)
            except TariffError:  # An extra line, for a member that the data does not have.
                continue
            break
    return found


_Wanted = Iterator[tuple[str, dict[str, str], int | None]]
"""A rule, its keys, and the cents that the run's statement has for it."""


def _statement_lines(comparison: Comparison, at: int, statement: Lines) -> _Wanted:
    scope = comparison.scope
    account, (party, *others) = scope.accounts[at], scope.bill.rulebook.statement_dims
    own = [key for key in statement if key[1] == account.party and scope.account_of(key, add=False) == at]
    if key := max(own, key=lambda key: abs(statement[key]), default=None):
        keys = dict(zip(["period", party, *others], (*key[:2], *key[3:]), strict=True))
        yield key[2], keys, int(statement[key] * 100)
    elif (first := account.portions[0]).charge in scope.bill.period_of:
        yield first.charge, {"period": account.period.label, party: account.party, **dict(first.members)}, 0


def _cells(comparison: Comparison, at: int, line: dict[str, int]) -> _Wanted:
    """The rule that is summed, at the line's item and time. An apportioned charge has none."""
    account, detail, bill = comparison.scope.accounts[at], comparison.detail, comparison.scope.bill
    assert detail
    dimension, member = comparison.items.names[line["item"]]
    start = pl.col(START).dt.epoch("s") // 60
    days = [day.date for day in detail.days if line["start"] <= day.ticks[-1] and day.ticks[0] < line["end"]]
    largest = [pl.DataFrame(schema=detail.schema)]
    for frame in detail.frames(charges=account.charges, parties=[account.party], days=days):
        frame = frame.filter(
            start >= line["start"], start < line["end"], pl.col(RULE).is_not_null(), _of(account)
        )
        frame = frame.filter(pl.col(dimension).cast(pl.String) == member) if dimension in frame else frame
        largest.append(frame.top_k(1, by=pl.col(AMOUNT).abs()))
    for row in pl.concat(largest).top_k(1, by=pl.col(AMOUNT).abs()).iter_rows(named=True):
        keys = {name: row[name] for name in bill.rulebook.dims(row[RULE]) if name in row}
        yield row[RULE], {**keys, START: row[START].isoformat()}, None
    for portion in account.portions[:1]:
        for rule in filter(None, (each.rule for each in detail.pieces.get(portion.charge, ()))):
            known = {dimension: member, **dict(portion.members)}
            keys = {name: known[name] for name in bill.rulebook.dims(rule) if name in known}
            yield rule, {**keys, START: bill.calendar.label(line["start"], Grain.FIVE)}, None


def _of(account: Account) -> pl.Expr:
    return pl.any_horizontal(
        pl.all_horizontal(
            pl.col(name).cast(pl.String) == text for name, text in (("charge", it.charge), *it.members)
        )
        for it in account.portions
    )
