"""The lines of a statement as a frame."""

from collections.abc import Iterable
from decimal import Decimal

import polars as pl

from tariff.engine.results.lines import ChargeLines, gathered
from tariff.language.rulebook import Rulebook

MONEY = pl.Decimal(38, 2)


def assemble(rulebook: Rulebook, given: Iterable[ChargeLines]) -> tuple[pl.DataFrame, dict[str, Decimal]]:
    """The statement, and for each period how far rounding moved its total."""
    lines = gathered(rulebook, given)
    keys = [pl.Series(name, texts, pl.String).gather(places) for name, (texts, places) in lines.keys.items()]
    amount = (pl.col("amount").cast(pl.Decimal(38, 0)) * pl.lit(Decimal("0.01"))).cast(MONEY)
    return pl.DataFrame([*keys, pl.Series("amount", lines.cents)]).with_columns(amount), lines.rounding
