"""The difference of two statements: who pays more, who pays less, and under which charges."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Protocol

import polars as pl

from tariff.engine.results.lines import key_names
from tariff.engine.results.statement import MONEY
from tariff.language.rulebook import Rulebook

ZERO = Decimal("0.00")
AMOUNTS = ("old", "new", "change")


class Stated(Protocol):
    """A settlement, or the statement that a run stored."""

    @property
    def rulebook(self) -> Rulebook: ...

    @property
    def statement(self) -> pl.DataFrame: ...


@dataclass(frozen=True)
class Shift:
    """A positive change means that the party pays more, or is paid less."""

    party: str
    """The column that names who is billed."""
    lines: pl.DataFrame
    """Every line of either statement, with ``old``, ``new`` and ``change`` as decimals."""

    def by(self, *keys: str) -> pl.DataFrame:
        """``old``, ``new`` and ``change`` for each combination of these columns."""
        return self.lines.group_by(keys).agg(pl.col(AMOUNTS).sum().cast(MONEY)).sort(keys)

    @property
    def parties(self) -> pl.DataFrame:
        """From the party whose bill rises most to the one whose bill falls most."""
        return self.by(self.party).sort("change", descending=True, maintain_order=True)

    @property
    def altered(self) -> pl.DataFrame:
        return self.lines.filter(pl.col("change") != 0)

    @property
    def more(self) -> Decimal:
        """What those who pay more overall pay more, together."""
        return sum((each for each in self.parties["change"] if each > 0), ZERO)

    @property
    def less(self) -> Decimal:
        return sum((-each for each in self.parties["change"] if each < 0), ZERO)

    @property
    def net(self) -> Decimal:
        return sum(self.parties["change"], ZERO)


def shift(old: Stated, new: Stated, keys: Sequence[str] | None = None) -> Shift:
    """Lines are matched on ``keys``: period, party, charge, and by default all else that both have."""
    keys = list(keys or common_keys(old, new))

    def amounts(side: Stated, name: str) -> pl.DataFrame:
        period, party, charge = side.statement.columns[:3]
        named = side.statement.select(period, pl.col(party).alias(keys[1]), charge, *keys[3:], "amount")
        return named.group_by(keys).agg(pl.col("amount").sum().cast(MONEY).alias(name))

    lines = amounts(old, "old").join(amounts(new, "new"), on=keys, how="full", coalesce=True)
    lines = lines.with_columns(pl.col("old", "new").fill_null(ZERO).cast(MONEY))
    return Shift(keys[1], lines.with_columns(change=(pl.col("new") - pl.col("old")).cast(MONEY)).sort(keys))


def common_keys(old: Stated, new: Stated) -> list[str]:
    before, after = key_names(old.rulebook), key_names(new.rulebook)
    return [*after[:3], *(name for name in after[3:] if name in before[3:])]


def remainder(whole: Shift, parts: Sequence[Shift]) -> Shift:
    """What ``whole`` changes beyond its parts. Its ``old`` is the statement that the parts add up to."""
    keys = whole.lines.columns[: -len(AMOUNTS)]
    pieces = [whole.lines.select(*keys, "old", "new")]
    pieces += [part.lines.select(*keys, old="change", new=pl.lit(ZERO, MONEY)) for part in parts]
    lines = pl.concat(pieces).group_by(keys).agg(pl.col("old", "new").sum().cast(MONEY)).sort(keys)
    return Shift(whole.party, lines.with_columns(change=(pl.col("new") - pl.col("old")).cast(MONEY)))
