"""Turns a solver's model into data that a person can read: as many zeros as can be, and round figures."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import z3

from tariff.analysis.proof.logic import ZERO, Expr, TooHard
from tariff.analysis.proof.small.market import SmallMarket, Unknown

_ROUND = [Fraction(n) for n in (10, 100, 120, 60, 20, 50, 1, 5, 2, 200, 500, 1000)]
_MOST_RETRIES, _STEPS = 12, 200_000


class Model:
    def __init__(self, market: SmallMarket, found: Any) -> None:
        self.market, self._found = market, found

    def __getitem__(self, value: Expr) -> Any:
        """A truth, a member's code or a number, which is near enough if it is irrational."""
        if isinstance(value, dict):
            return next((code for code, holds in value.items() if self[holds]), None)
        found = self._found.eval(self.market.logic.term(value), model_completion=True)
        if z3.is_bool(found):
            return z3.is_true(found)
        return (found.approx(15) if z3.is_algebraic_value(found) else found).as_fraction()

    def tidy(self, formula: Expr, figures: Sequence[Fraction]) -> None:
        """Changes unknowns one at a time while the formula holds. ``figures`` are those of the rules."""
        logic, unknowns = self.market.logic, list(self.market.unknowns.values())
        for _ in range(2):
            for unknown in unknowns:
                self._settle(unknown, formula, [unknown.table != ""] if z3.is_bool(unknown.term) else [ZERO])
        numbers = [each for each in unknowns if each.column]
        for unknown in [*numbers, *numbers]:
            self._settle(unknown, formula, self._wishes(unknown, figures))
        for unknown in (each for each in unknowns if each.is_member and self[each.term]):
            # A member goes only together with the cells that name it.
            same = [logic.same(each.term, self[each.term]) for each in numbers]
            with suppress(TooHard):
                if (found := logic.solve([formula, logic.no(unknown.term), *same], _STEPS)) is not None:
                    self._found, formula = found, logic.both(formula, logic.no(unknown.term))
        for unknown in (each for each in unknowns if z3.is_bool(each.term)):
            self._settle(unknown, formula, [unknown.table != ""])
        # What must move together with another unknown takes the solver.
        retries = _MOST_RETRIES
        for unknown in numbers:
            for wish in [] if self._is_round(unknown, figures) else list(self._wishes(unknown, figures))[:4]:
                kept = [logic.same(e.term, self[e.term]) for e in numbers if self._is_round(e, figures)]
                with suppress(TooHard):
                    retries -= 1
                    if retries >= 0 and (
                        found := logic.solve([formula, *kept, logic.same(unknown.term, wish)], _STEPS)
                    ):
                        self._found = found
                        break

    def _settle(self, unknown: Unknown, formula: Expr, wishes: Any) -> None:
        was = self._found.eval(unknown.term, model_completion=True)
        for wish in wishes:
            if (term := self.market.logic.term(wish)).eq(was):
                break
            self._found.update_value(unknown.term, term)
            if self[formula]:
                return
        self._found.update_value(unknown.term, was)

    def _is_round(self, unknown: Unknown, figures: Sequence[Fraction]) -> bool:
        return any(self[unknown.term] == wish for wish in self._wishes(unknown, figures))

    def _wishes(self, unknown: Unknown, figures: Sequence[Fraction]) -> Iterator[Fraction]:
        assert unknown.column is not None
        now = self[unknown.term]
        if unknown.column.kind.category == "instant":
            start = Fraction(self.market.size.edges[0], 60) if self.market.size.edges else Fraction(now // 1)
            yield from (start + hours for hours in (0, -1, 1, -24, 24, -48))
            yield from (Fraction(round(now * steps), steps) for steps in (1, 60))
            return
        sign = -1 if now < 0 else 1
        yield ZERO
        yield from (each * figure for each in dict.fromkeys((1, sign)) for figure in _ROUND)
        scaled = (figure / unknown.column.scale for figure in figures)
        yield from (figure for figure in scaled if figure == round(figure, 6))
        yield from (round(now, places) for places in range(-3, 7))
