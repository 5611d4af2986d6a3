"""Rounds each charge, once, to the lines of a statement."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np

from tariff.engine.axes import Axes
from tariff.engine.lowering.program import Program
from tariff.engine.nodes import Node
from tariff.engine.numbers import HALF_ABSOLUTE, HALF_RELATIVE, Array, rounded
from tariff.engine.values import Value
from tariff.errors import Diagnostic, TariffError
from tariff.language.rulebook import Rulebook

MOST_CENTS = 10**13
"""Beyond this a float no longer holds a small fraction of a cent."""

DOUBT = 2e-6
"""Cancellation can carry a true half cent this far, in cents, so floats cannot round a line this near one."""


def key_names(rulebook: Rulebook) -> list[str]:
    """The columns that tell statement lines apart, in order."""
    return ["period", *rulebook.statement_dims[:1], "charge", *rulebook.statement_dims[1:]]


@dataclass(frozen=True, slots=True)
class ChargeLines:
    """The lines of one charge in one window. They wait for the end of the run, and so are kept small."""

    keys: Mapping[str, tuple[Sequence[str], Array]]
    """For each column that it varies by, some texts, and the place of each line's among them."""
    charge: str
    cents: Array
    unrounded: Array


def lines_of(program: Program, charge: str) -> Node:
    """A node that gives a ``ChargeLines``."""
    return program.graph.digest(partial(_lines, program.rulebook, charge), (), program.result(charge))


def _lines(rulebook: Rulebook, charge: str, axes: Axes, value: Value) -> ChargeLines:
    numbers, places = axes.numbers, np.nonzero(value.data)
    dollars = value.data[places]
    if not (np.abs(dollars) < MOST_CENTS // 100).all():
        message = f"charge '{charge}' has an amount of ${MOST_CENTS // 100:,} or more"
        hint = "Look for a price or a quantity in the wrong unit."
        raise TariffError(Diagnostic("E005", message, hint=hint, clause=rulebook.declarations[charge].clause))
    cents = rounded(numbers, dollars * numbers.constant(Fraction(100)), "nearest")
    keys = {}
    for name, at in zip(value.dims, places, strict=True):
        texts = axes.texts(name)
        column = "period" if axes.schema.dimensions[name].grain else name
        keys[column] = texts, at.astype(np.min_scalar_type(len(texts)))
    return ChargeLines(keys, charge, cents.astype(np.int64), dollars.astype(np.float64))


def doubtful(pieces: Iterable[ChargeLines]) -> int:
    """How many lines are too far from a half cent to count as one, yet too near to be sure."""
    cents = np.abs(np.concatenate([np.empty(0), *(piece.unrounded for piece in pieces)])) * 100
    distance = np.abs(cents % 1 - 0.5) - HALF_RELATIVE * cents
    return int(np.count_nonzero((distance > HALF_ABSOLUTE) & (distance < DOUBT)))


@dataclass(frozen=True)
class Lines:
    """Every line that is not zero, in order."""

    keys: Mapping[str, tuple[Sequence[str], Array]]
    """For each column, its texts, and the place of each line's among them."""
    cents: Array
    rounding: dict[str, Decimal]
    """For each period, how far rounding moved its total, to a millionth."""

    def column(self, name: str) -> list[str]:
        texts, places = self.keys[name]
        return [texts[place] for place in places.tolist()]


def gathered(rulebook: Rulebook, given: Iterable[ChargeLines]) -> Lines:
    pieces = [piece for piece in given if len(piece.cents)]
    columns = {name: _ranked(name, pieces) for name in key_names(rulebook)}
    cents = np.concatenate([np.empty(0, np.int64), *(piece.cents for piece in pieces)])
    errors = np.concatenate([np.empty(0), *(piece.cents - piece.unrounded * 100 for piece in pieces)])
    periods, period = columns["period"]
    moved = np.rint(np.bincount(period, errors, len(periods)) * 10_000).astype(np.int64)
    rounding = {periods[at]: Decimal(int(moved[at])).scaleb(-6) for at in np.unique(period).tolist()}
    order = np.lexsort([ranks for _, ranks in reversed(columns.values())])
    order = order[cents[order] != 0]
    keys = {name: (texts, ranks[order]) for name, (texts, ranks) in columns.items()}
    return Lines(keys, cents[order], rounding)


def _ranked(name: str, pieces: Sequence[ChargeLines]) -> tuple[list[str], Array]:
    """A column's texts in order, and the place of each line's among them."""
    first = np.zeros((), np.uint8)
    own = [each.keys.get(name) or ((each.charge if name == "charge" else "",), first) for each in pieces]
    lists = {id(texts): texts for texts, _ in own}  # Most pieces share theirs.
    ordered = sorted({text for texts in lists.values() for text in texts})
    rank, dtype = {text: at for at, text in enumerate(ordered)}, np.min_scalar_type(len(ordered))
    ranks = {key: np.array([rank[text] for text in texts], dtype) for key, texts in lists.items()}
    parts = (
        np.broadcast_to(ranks[id(texts)][places], piece.cents.shape)
        for piece, (texts, places) in zip(pieces, own, strict=True)
    )
    return ordered, np.concatenate([np.empty(0, dtype), *parts])
