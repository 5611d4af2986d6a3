"""The operations that solve a block, price its constraints and turn the results into ordinary values.

HiGHS is imported only when a block is solved, so that other runs do not wait for it.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING

import numpy as np

from tariff.data.calendar import Window
from tariff.engine.axes import Axes
from tariff.engine.nodes import Node
from tariff.engine.numbers import Array, Floats, rounded
from tariff.engine.optimize.linear import Expansion, Operations
from tariff.engine.optimize.linear_programs import Layout, Problem
from tariff.engine.periods import joined, narrowed
from tariff.engine.values import Cause, Context, Value
from tariff.errors import Diagnostic, TariffError
from tariff.language.schema import Grain

if TYPE_CHECKING:
    from tariff.engine.optimize.simplex import Optimum

_MOST_COLUMNS = 300_000

_LEFT_OUT = np.inf
"""Marks the price of a cell that ``where`` drops, as NaN marks that of an equality that cannot move."""


@dataclass(frozen=True)
class Solution:
    """A block's results over one window: flat, unrounded and by name."""

    layout: Layout
    results: Mapping[str, Array]
    solved: tuple[tuple[Problem, "Optimum", Array], ...] = ()
    """Each problem, its optimum and the numbers of its rows in the layout."""


Solutions = tuple[Solution, ...]
"""Of a window, or else of each of its hours."""

Optima = dict[bytes, "Optimum"]
"""By the ``fingerprint`` of their problems."""


@dataclass(frozen=True)
class Kept:
    """How each block was laid out and what was solved, for the variants of it that may follow."""

    expansions: dict[Hashable, Expansion] = field(default_factory=dict)
    optima: Optima = field(default_factory=dict)


def solve(
    operations: Operations,
    solved: Callable[[Axes], Optima],
    kept: Kept | None,
    context: Context,
    node: Node,
    *data: Value,
) -> Solutions:
    """A problem that is among those ``solved`` already is taken from there."""
    found, known = [], solved(context.axes)
    for axes in _stretches(context.axes, node):
        own = data if axes is context.axes else tuple(narrowed(each, context.axes, axes) for each in data)
        expansion = Expansion(replace(context, axes=axes), operations)
        if kept and axes is context.axes and not axes.roster:
            ticks = axes.window and axes.window.ticks.tobytes()
            expansion = kept.expansions.setdefault(
                (ticks, *(it.node for it in node.detail.unknowns)), expansion
            )
        found.append(_solution(Layout(axes, expansion, node, own), known, kept))
    return tuple(found)


def _stretches(axes: Axes, node: Node) -> list[Axes]:
    """Laying out a day of large problems all at once would take gigabytes."""
    time, window = axes.schema.time_of(node.dims), axes.window
    columns = sum(axes.size(each.node.dims) for each in node.detail.unknowns)
    if not (window and time and axes.grain(time.name) <= Grain.HOUR and columns > _MOST_COLUMNS):
        return [axes]
    hours = np.split(window.ticks, np.searchsorted(window.ticks, window.starts(Grain.HOUR)[1:]))
    return [axes.over(Window(axes.calendar, ticks)) for ticks in hours]


def _solution(layout: Layout, known: Optima, kept: Kept | None) -> Solution:
    from tariff.engine.optimize import conflicts, simplex

    values, best, solved = np.zeros(layout.width), layout.offsets.copy(), []
    for number, (problem, columns, rows) in enumerate(layout.problems()):
        with _naming(layout, number):
            mark = problem.fingerprint() if known or kept else b""
            optimum = known.pop(mark, None) or (kept and kept.optima.get(mark)) or simplex.solve(problem)
            if optimum is None:
                raise TariffError(conflicts.diagnosis(layout, number, problem, columns, rows))
        if kept:
            kept.optima[mark] = optimum
        values[columns] = optimum.values
        best[number] += (layout.costs[columns] * optimum.values).sum()
        solved.append((problem, optimum, rows))
    decisions = {each.owner.name: values[each.first + each.cells] for each in layout.columns}
    return Solution(layout, {layout.block.owner.name: best, **decisions}, tuple(solved))


def price(context: Context, node: Node, solutions: Solutions) -> Solutions:
    return tuple(_priced(node, each) for each in solutions)


def _priced(node: Node, solution: Solution) -> Solution:
    from tariff.engine.optimize.prices import savings

    layout = solution.layout
    stretch = next(each for each in layout.rows if each.owner.name == node.detail)
    prices = np.full(prod(layout.axes.shape(stretch.dims)), _LEFT_OUT)
    for number, (problem, optimum, rows) in enumerate(solution.solved):
        own = np.arange(*np.searchsorted(rows, [stretch.first, stretch.first + len(stretch.cells)]))
        if (found := optimum.prices.get(own.tobytes())) is None:
            with _naming(layout, number):
                found = optimum.prices[own.tobytes()] = savings(problem, optimum, own)
        prices[stretch.cells[rows[own] - stretch.first]] = found
    return Solution(layout, {node.detail: prices})


def answer(context: Context, node: Node, solutions: Solutions) -> Value:
    if len(solutions) == 1:
        return _answer(context, node, solutions[0])
    parts = [_answer(replace(context, axes=each.layout.axes), node, each) for each in solutions]
    return joined(context.axes, parts)


def _answer(context: Context, node: Node, solution: Solution) -> Value:
    """A result rounded to its step. Of a month's solution, a day takes its own part."""
    axes, whole, name, step = context.axes, solution.layout.axes, node.detail.name, node.detail.step
    found = solution.results[name].reshape(whole.shape(node.dims))
    if time := axes.schema.time_of(node.dims):
        found = found.take(whole.holding(time.name, axes.starts(time.name)), node.dims.index(time.name))
    left_out = context.mark(node.dims, np.isinf(found), Cause(f"constraint '{name}' does not apply"))
    fixed = context.mark(node.dims, np.isnan(found), Cause(f"constraint '{name}' cannot move either way"))
    steps = rounded(Floats(), np.where(np.isfinite(found), found, 0) / float(step), "nearest")
    numbers = axes.numbers
    scaled: Array = np.asarray(numbers.of(steps) * numbers.constant(Fraction(step.numerator)), numbers.dtype)
    data = numbers.divide(scaled, numbers.constant(Fraction(step.denominator)))
    return context.value(node.dims, data, left_out, fixed)


@contextmanager
def _naming(layout: Layout, number: int) -> Iterator[None]:
    """Turns a failure of HiGHS into an error that names the problem."""
    from tariff.engine.optimize.simplex import Unsolved

    try:
        yield
    except Unsolved as failure:
        block, cell = layout.block.owner, layout.axes.cell(layout.dims, number)
        message = f"optimize '{block.name}' cannot be solved{layout.at(cell)}: {failure}"
        hint = "Look for a figure that is far too large or small, as one in the wrong unit would be."
        raise TariffError(Diagnostic("E009", message, hint=hint, clause=block.clause)) from None
