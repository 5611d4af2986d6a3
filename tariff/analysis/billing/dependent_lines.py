"""Checks a charge that is made only of other charges, such as a reversal, against the bill's own lines."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, cast

import numpy as np
import polars as pl

from tariff.analysis.billing.comparison import LINES, Comparison, line_of
from tariff.analysis.billing.matching.accounts import HALF_CENT, Account
from tariff.data.billed import UNIT
from tariff.data.calendar import Window
from tariff.data.dataset import Cells, Dataset, roster_of
from tariff.engine.evaluator import Evaluator
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.engine.results.lines import key_names, lines_of
from tariff.engine.results.statement import assemble
from tariff.language.rulebook import Rulebook
from tariff.language.schema import SUPPLIED_COLUMN
from tariff.runs.market_totals import Totals
from tariff.runs.past_run import amounts

INCONSISTENT = "It does not follow from the bill's own other lines, whatever the market's totals are."


def inconsistent(
    comparison: Comparison, rulebook: Rulebook, data: Dataset, readings: Mapping[str, str]
) -> pl.DataFrame:
    """Among the unchecked lines. One that does follow stays unchecked, as do those that it follows from."""
    scope, rows = comparison.scope, list[tuple[int | bool, ...]]()
    accounts, outcomes = scope.accounts, comparison.outcomes
    chosen = [
        at
        for at in comparison.unchecked()
        if outcomes[at].doubt.totals
        and not outcomes[at].doubt.partial
        and _is_one_line(comparison, accounts[at])
    ]
    steady = not (rulebook.texts or roster_of(data))
    for charge in sorted({accounts[at].charges[0] for at in chosen} if steady else ()):
        sources = (rulebook.upstream([charge], readings) - {charge}) & comparison.doubts.totals.keys()
        lines = [each for each in scope.bill.accounts if sources.intersection(each.charges)]
        if not sources or not all(_is_one_line(comparison, each) for each in lines):
            continue
        as_billed = cast(Dataset, _AsBilled(data, rulebook, sources, lines))
        program = Program(rulebook, Graph(rulebook.schema, as_billed), readings)
        if (node := lines_of(program, charge)).op == "lacks" or Totals(program).to_ask_for(charge):
            continue
        frames = (frame for _, frame in Evaluator(rulebook.schema, as_billed, jobs=1).run([node])[node])
        found = scope.totals(amounts(assemble(rulebook, frames)[0], key_names(rulebook)))
        for at in (each for each in chosen if accounts[each].charges == (charge,)):
            it = accounts[at]
            beneath = [each for each in lines if each.party == it.party and it.period.holds(each.period)]
            # A bill that leaves out a day or one of those charges says nothing of what they came to.
            days = {
                day.date.isoformat() for day in data.days if it.period.start <= day.ticks[0] < it.period.end
            }
            if days - {each.period.label for each in beneath} or sources - {
                each.charges[0] for each in beneath
            }:
                continue
            rounded = (each.rows for each in (it, *beneath) if each.rows > 1 or each.billed % (UNIT // 100))
            computed, allowance = (
                sum(found.get(at, ())),
                max(HALF_CENT * 2 * sum(rounded), comparison.tolerance),
            )
            rows += [line_of(at, it, computed, allowance, sure=True)] * (
                abs(it.billed - computed) > allowance
            )
    return pl.DataFrame(rows, LINES, orient="row")


def _is_one_line(comparison: Comparison, account: Account) -> bool:
    bill = comparison.scope.bill
    own = bill.period_of.get(account.charges[0]) is account.period.grain
    return own and bill.parts(account.portions) == 1 and not account.itemised


class _AsBilled:
    """The run's data, with some charges supplied as the bill has them."""

    def __init__(self, data: Dataset, rulebook: Rulebook, charges: set[str], lines: list[Account]) -> None:
        self._data, self._rulebook, self._charges, self._lines = data, rulebook, charges, lines

    def __getattr__(self, name: str) -> Any:
        return getattr(self._data, name)

    def gives(self, table: str, column: str) -> bool:
        return table in self._charges or self._data.gives(table, column)

    def read(self, table: str, window: Window | None) -> Mapping[str, Cells]:
        if table not in self._charges or window is None:
            return self._data.read(table, window)
        schema, party = self._rulebook.schema, self._rulebook.statement_dims[0]
        dims = schema.axes(schema.tables[table])
        axes: dict[str, list[Any]] = {
            name: window.starts(grain).tolist()
            if (grain := schema.dimensions[name].grain)
            else [*self._data.members(name)]
            for name in dims
        }
        values = np.zeros([len(each) for each in axes.values()])
        for line in (each for each in self._lines if each.charges == (table,)):
            cell = {party: line.party, **dict(line.portions[0].members)}
            keys = [cell.get(name, line.period.start) for name in dims]
            if all(key in axes[name] for name, key in zip(dims, keys, strict=True)):
                place = tuple(axes[name].index(key) for name, key in zip(dims, keys, strict=True))
                values[place] = Decimal(line.billed) / UNIT
        return {SUPPLIED_COLUMN: Cells(dims, values)}
