"""Asks the solver about a small market. Products and quotients of unknowns are what makes that hard."""

import random
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import cycle, islice
from typing import Any

import z3

from tariff.analysis.proof.logic import Expr, TooHard
from tariff.analysis.proof.small.market import SmallMarket

_STEPS, _SLICE_STEPS, _LAST_STEPS = 300_000, 60_000, 1_500_000
_SLICES = 24


def find(market: SmallMarket, formula: Expr) -> Any:
    """A model, or None if there is surely none. Raises ``TooHard`` if in doubt."""
    logic = market.logic
    with suppress(TooHard):
        return logic.solve([formula], _STEPS)
    for fixed in _slices(market):
        rest = z3.simplify(z3.substitute(formula, *fixed))
        with suppress(TooHard):
            if not z3.is_false(rest) and (found := logic.solve([rest], _SLICE_STEPS)) is not None:
                for unknown, value in fixed:
                    found.update_value(unknown, value)
                return found
    return logic.solve([formula], _LAST_STEPS, "qfnra-nlsat")


def _slices(market: SmallMarket) -> Iterator[list[tuple[Expr, Expr]]]:
    """Guesses at every number but those of one table, which leaves a question that is nearly linear."""
    numbers = [
        (it, it.column)
        for it in market.unknowns.values()
        if it.column and it.column.kind.category == "number"
    ]
    tables, rng = list(dict.fromkeys(each.table for each, _ in numbers)), random.Random(0)
    for turn, free in enumerate(islice(cycle(tables), _SLICES)):
        signs = (1,) if turn < len(tables) else (1, 1, 0, -1)
        fixed = []
        for each, column in numbers:
            guess = Fraction(10 * rng.randint(1, 12) * rng.choice(signs))
            if each.table != free:
                fixed.append((each.term, market.logic.term(abs(guess) if column.nonnegative else guess)))
        yield fixed
