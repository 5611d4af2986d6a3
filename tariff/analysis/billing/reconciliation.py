"""What holding a run against a bill finds."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import polars as pl

from tariff.analysis.billing.alternatives import Alternative
from tariff.analysis.billing.bill import Bill, Difference
from tariff.analysis.explain.steps import Step
from tariff.runs.past_run import Key, PastRun

FORMAT = 1
"""Of a reconciliation written as JSON."""


@dataclass(frozen=True)
class Reconciliation:
    edition: str
    symbol: str
    """Of the currency."""
    tolerance: Decimal
    compared: int
    """How many lines either side has, among the bill's parties and periods."""
    unchecked: int
    """How many of the bill's lines are for a period or a charge that the run lacked the data for."""
    computed_total: Decimal
    billed_total: Decimal
    differences: pl.DataFrame
    """The largest first: the statement's keys, ``status`` (``differs``, ``missing`` from the bill, or
    ``extra`` in it), ``computed``, ``billed``, ``difference`` (billed less computed), ``clause``,
    ``bill_row`` and ``remark``."""
    derivations: dict[int, Step]
    """Of the largest, by rank: 1 is the first row of ``differences``."""
    alternatives: tuple[Alternative, ...]
    """The other readings and editions that were tried, the closest to the bill first."""
    notes: tuple[str, ...]
    workbook: Path | None

    @property
    def passed(self) -> bool:
        """Whether every line agrees, within the tolerance."""
        return self.differences.is_empty()


def tabulated(past: PastRun, bill: Bill, found: Sequence[Difference], rows: dict[Key, int]) -> pl.DataFrame:
    clauses = {each.name: each.clause for each in past.rulebook.charges()}
    places = max([2, *(-int(each.billed.as_tuple().exponent) for each in found)])
    schema = pl.Schema(
        {
            **dict.fromkeys([*past.keys, "status"], pl.String()),
            **dict.fromkeys(["computed", "billed", "difference"], pl.Decimal(38, places)),
            "clause": pl.String(),
            "bill_row": pl.Int64(),
            "remark": pl.String(),
        }
    )
    at = past.keys.index("charge")
    lines = [
        (
            *it.key,
            it.status,
            it.computed,
            it.billed,
            it.amount,
            clauses.get(it.key[at]),
            rows.get(it.key),
            bill.remark(it.key),
        )
        for it in found
    ]
    return pl.DataFrame(lines, schema, orient="row")
