"""Rounds each charge, once, to the lines of a statement."""

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np
import polars as pl

from tariff.engine.axes import Axes
from tariff.engine.lowering.program import Program
from tariff.engine.nodes import Node
from tariff.engine.numbers import HALF_ABSOLUTE, HALF_RELATIVE, rounded
from tariff.engine.tabulate import member_texts
from tariff.engine.values import Value
from tariff.errors import Diagnostic, TariffError
from tariff.language.rulebook import Rulebook

MONEY = pl.Decimal(38, 2)
MOST_CENTS = 10**13
"""Beyond this a float no longer holds a small fraction of a cent."""

DOUBT = 2e-6
"""Cancellation can carry a true half cent this far, in cents, so floats cannot round a line this near one."""


def key_names(rulebook: Rulebook) -> list[str]:
    """The columns that tell statement lines apart, in order."""
    return ["period", *rulebook.statement_dims[:1], "charge", *rulebook.statement_dims[1:]]


def lines_of(program: Program, charge: str) -> Node:
    """A node that gives a frame of a charge's lines, with ``cents`` and the ``unrounded`` dollars."""
    return program.graph.digest(partial(_lines, program.rulebook, charge), (), program.result(charge))


def _lines(rulebook: Rulebook, charge: str, axes: Axes, value: Value) -> pl.DataFrame:
    numbers, places = axes.numbers, np.nonzero(value.data)
    dollars = value.data[places]
    if not (np.abs(dollars) < MOST_CENTS // 100).all():
        message = f"charge '{charge}' has an amount of ${MOST_CENTS // 100:,} or more"
        hint = "Look for a price or a quantity in the wrong unit."
        raise TariffError(Diagnostic("E005", message, hint=hint, clause=rulebook.declarations[charge].clause))
    cents = rounded(numbers, dollars * numbers.constant(Fraction(100)), "nearest")
    found = {
        "period" if axes.schema.dimensions[name].grain else name: pl.Series(
            np.array(member_texts(axes, name), object)[at].tolist(), dtype=pl.String
        )
        for name, at in zip(value.dims, places, strict=True)
    }
    keys = {
        name: found[name] if name in found else _repeated(charge if name == "charge" else "", len(cents))
        for name in key_names(rulebook)
    }
    return pl.DataFrame({**keys, "cents": cents.astype(np.int64), "unrounded": dollars.astype(np.float64)})


def _repeated(text: str, count: int) -> pl.Series:
    return pl.Series([text], dtype=pl.String).new_from_index(0, count)


def doubtful(pieces: Iterable[pl.DataFrame]) -> int:
    """How many lines are too far from a half cent to count as one, yet too near to be sure."""
    cents = np.abs(np.concatenate([np.empty(0), *(piece["unrounded"].to_numpy() for piece in pieces)])) * 100
    distance = np.abs(cents % 1 - 0.5) - HALF_RELATIVE * cents
    return int(np.count_nonzero((distance > HALF_ABSOLUTE) & (distance < DOUBT)))


def assemble(rulebook: Rulebook, pieces: Iterable[pl.DataFrame]) -> tuple[pl.DataFrame, dict[str, Decimal]]:
    """The statement, and for each period how far rounding moved its total, to a millionth."""
    keys = key_names(rulebook)
    empty = pl.DataFrame(
        schema={**dict.fromkeys(keys, pl.String), "cents": pl.Int64, "unrounded": pl.Float64}
    )
    lines = pl.concat([empty, *pieces], rechunk=True).sort(keys)
    moved = lines.group_by("period", maintain_order=True).agg(
        (pl.col("cents") - pl.col("unrounded") * 100).sum().mul(10_000).round().cast(pl.Int64)
    )
    amount = (pl.col("cents").cast(pl.Decimal(38, 0)) * pl.lit(Decimal("0.01"))).cast(MONEY)
    statement = lines.filter(pl.col("cents") != 0).select(*keys, amount=amount)
    return statement, {period: Decimal(millionths).scaleb(-6) for period, millionths in moved.iter_rows()}
