"""What holding a run against a bill finds."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

import polars as pl

from tariff.analysis.billing.alternatives import Alternative
from tariff.analysis.billing.matching.scope import LeftOut
from tariff.analysis.explain.steps import Step

FORMAT = 1
"""Of a reconciliation written as JSON."""


@dataclass(frozen=True)
class Reconciliation:
    not_current: str | None
    """Set if the run used a text that is known not to have been in force. It goes before any result."""
    edition: str
    symbol: str
    """Of the currency."""
    bill: str
    parties: tuple[str, ...]
    periods: tuple[str, ...]
    tolerance: Decimal
    allowance: str
    """In words, how far a line may be off through rounding. Empty if it has to agree to the cent."""
    compared: int
    """How many lines either side has, among the bill's parties, periods and charges."""
    unchecked: int
    """How many of the bill's lines the run can neither confirm nor dispute."""
    computed_total: Decimal
    """Of the lines that were checked."""
    billed_total: Decimal
    billed_gross: Decimal
    """The bill's lines, added without their signs."""
    unchecked_gross: Decimal
    differences: pl.DataFrame
    """The largest first: the statement's keys; ``charge_code``, each item's dimension, ``interval_start`` and
    ``minutes`` if the
    bill has them; ``status`` (``differs``, ``missing`` from the bill, or ``extra`` in it), ``computed``,
    ``billed``, ``difference`` (billed less computed), ``clause``, ``bill_row``, ``remark`` and ``allowance``.
    Against a previous bill, also ``previous``, ``change`` and ``new``, which are null if it is too coarse."""
    unchecked_lines: pl.DataFrame
    """The statement's keys, any ``charge_code``, ``lines``, ``billed``, ``bill_row`` and ``reason``."""
    shares: pl.DataFrame
    """For each charge that is unchecked for lack of totals: the same keys, ``billed``, the party's own
    ``quantity`` with its ``unit``, the ``implied_rate`` and the totals to ``ask_for``."""
    left_out: LeftOut
    previous: str | None
    """The name of the earlier bill."""
    derivations: dict[int, Step]
    """Of the largest, by rank: 1 is the first row of ``differences``."""
    alternatives: tuple[Alternative, ...]
    """The other readings and editions that were tried, the closest to the bill first."""
    doubts: tuple[str, ...]
    """What the run itself records against its results."""
    limits: tuple[str, ...]
    """What the bill says, and the comparison did not test."""
    notes: tuple[str, ...]
    workbook: Path | None

    @property
    def passed(self) -> bool:
        """Whether no line is disputed. Some may be unchecked."""
        return self.differences.is_empty()

    @property
    def verdict(self) -> Literal["agrees", "differs", "unchecked"]:
        return "differs" if not self.passed else "unchecked" if self.unchecked else "agrees"

    @property
    def checked_share(self) -> Decimal:
        """Of the billed amounts, from 0 to 1. It is rounded down, and is 1 only if no line is unchecked."""
        checked = self.billed_gross - self.unchecked_gross
        thousandths = (
            int(checked * 1000 / self.billed_gross) if self.billed_gross else 1000 * (not self.unchecked)
        )
        return Decimal(min(thousandths, 1000 - bool(self.unchecked))) / 1000

    def as_json(self) -> dict[str, Any]:
        fields = {k: it.to_dicts() if isinstance(it, pl.DataFrame) else it for k, it in vars(self).items()}
        judged = {"passed": self.passed, "verdict": self.verdict, "checked_share": self.checked_share}
        return {"format": FORMAT, **judged, **fields}
