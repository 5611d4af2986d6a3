"""A statement's totals, and its lines packed for a page to unfold on demand."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import polars as pl

from tariff.engine.settlement import Settlement
from tariff.language.editions.clauses import reading_order

_LINES_AT_ONCE = 200_000


@dataclass(frozen=True)
class Total:
    name: str
    charged: Decimal = Decimal(0)
    paid: Decimal = Decimal(0)
    """The sum of the negative lines."""

    @property
    def net(self) -> Decimal:
        return self.charged + self.paid


class Totals:
    def __init__(self, settlement: Settlement) -> None:
        rulebook, statement = settlement.rulebook, settlement.statement
        party, *details = rulebook.statement_dims or ("",)
        # A tariff's own dimensions may have any name, so they are renamed at once.
        self._lines = statement.select(
            "period",
            "charge",
            party=pl.col(party) if party else pl.lit(""),
            **{f"detail{at}": pl.col(name) for at, name in enumerate(details)},
            cents=(pl.col("amount") * 100).cast(pl.Int64),
        ).head(statement.height)
        self._details = [f"detail{at}" for at in range(len(details))]
        in_order = sorted(
            settlement.charges, key=lambda name: reading_order(rulebook.declarations[name].clause or "")
        )
        self.charges = self._by("charge", in_order)
        self.parties = self._by("party")
        self.periods = self._by("period")
        self.days = self._by("period", [day.isoformat() for day in settlement.days])
        self.whole = Total(
            "Total",
            sum((each.charged for each in self.charges), Decimal(0)),
            sum((each.paid for each in self.charges), Decimal(0)),
        )

    def _by(self, column: str, names: Sequence[str] | None = None) -> list[Total]:
        cents = pl.col("cents")
        sums = self._lines.group_by(column).agg(
            charged=cents.clip(lower_bound=0).sum(), paid=cents.clip(upper_bound=0).sum()
        )
        found = {name: Total(name, Decimal(a) / 100, Decimal(b) / 100) for name, a, b in sums.iter_rows()}
        return [found.get(name, Total(name)) for name in (sorted(found) if names is None else names)]

    def packed(self) -> str:
        """As JSON, for each party, its series: ``[charge, details, periods, cents]``.

        A charge or a period is its position in ``charges`` or ``periods``.
        """

        def position(column: str, totals: list[Total]) -> pl.Expr:
            return pl.col(column).cast(pl.Enum([each.name for each in totals])).to_physical()

        if self._lines.is_empty():
            return "[]"
        keys = ["party", "charge", *self._details]
        coded = self._lines.with_columns(
            position("party", self.parties),
            position("charge", self.charges),
            position("period", self.periods),
        )
        packed: list[list[str]] = [[] for _ in self.parties]
        # A long run has millions of lines, so parties go a few at a time, and their numbers as text.
        step = max(_LINES_AT_ONCE * len(self.parties) // coded.height, 1)
        for first in range(0, len(self.parties), step):
            part = coded.filter(pl.col("party").cast(pl.Int64).is_between(first, first + step - 1))
            series = part.group_by(keys).agg("period", "cents").sort(keys)
            texts = series.with_columns(pl.col("period", "cents").cast(pl.List(pl.String)).list.join(","))
            for party, charge, *details, periods, cents in texts.iter_rows():
                named = json.dumps(details, separators=(",", ":"), ensure_ascii=False)
                packed[party].append(f"[{charge},{named},[{periods}],[{cents}]]")
        return f"[{','.join('[' + ','.join(each) + ']' for each in packed)}]"
