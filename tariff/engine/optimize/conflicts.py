"""Says why a problem has no optimum: what is in conflict, or which decision runs away."""

from dataclasses import replace

import numpy as np

from tariff.engine.axes import Cell
from tariff.engine.nodes import Owner
from tariff.engine.numbers import Array
from tariff.engine.optimize.linear_programs import Layout, Problem
from tariff.engine.optimize.simplex import TOLERANCE, Unsolved, cone, loaded, optimal
from tariff.errors import Diagnostic

CELLS_SHOWN = 5


def diagnosis(layout: Layout, number: int, problem: Problem, columns: Array, rows: Array) -> Diagnostic:
    block, own = layout.block.owner, layout.axes.cell(layout.dims, number)
    members = conflict(problem)
    if members is None:
        column, rises = _runaway(problem)
        stretch, cell = layout.locate(layout.columns, int(columns[column]))
        message = (
            f"optimize '{block.name}' has no best solution{layout.at(own)}: decision '{stretch.owner.name}'"
            f"{layout.at(_less(cell, own))} can {'rise' if rises else 'fall'} without limit"
        )
        hint = f"Give it an '{'at most' if rises else 'at least'}' that is not blank, or a constraint."
        return Diagnostic("E007", message, hint=hint, clause=stretch.owner.clause)
    cells: dict[tuple[Owner, str], list[str]] = {}
    for bound, places in zip(("", "at least", "at most"), members, strict=True):
        for place in (columns if bound else rows)[places].tolist():
            stretch, cell = layout.locate(layout.columns if bound else layout.rows, place)
            described = layout.axes.describe(_less(cell, own))
            cells.setdefault((stretch.owner, bound or stretch.bound), []).append(described)
    lines = "".join(f"\n  {_line(owner, bound, found)}" for (owner, bound), found in cells.items())
    message = f"optimize '{block.name}' has no solution{layout.at(own)}, since these cannot all hold:{lines}"
    hint = "Correct the data, or let one of them give way at a penalty."
    return Diagnostic("E006", message, hint=hint, clause=block.clause)


def _less(cell: Cell, known: Cell) -> Cell:
    return {name: at for name, at in cell.items() if name not in known}


def _line(owner: Owner, bound: str, cells: list[str]) -> str:
    what = f"{owner.keyword} '{owner.name}'" + (f" (clause {owner.clause})" if owner.clause else "")
    shown = "; ".join(cells[:CELLS_SHOWN])
    more = f"; and {len(cells) - CELLS_SHOWN:,} more" if len(cells) > CELLS_SHOWN else ""
    return (f"the '{bound}' of " if bound else "") + what + (f" for {shown}{more}" if shown else "")


def conflict(problem: Problem) -> tuple[Array, Array, Array] | None:
    """Rows, lower bounds and upper bounds that cannot all hold, though any fewer could. None if all can."""
    problem = replace(problem, costs=np.zeros(len(problem.costs)))
    crossed = np.flatnonzero(problem.lower > problem.upper + TOLERANCE)[:1]
    if len(crossed):
        return crossed[:0], crossed, crossed
    highs = loaded(problem, presolve=False)
    if optimal(highs):
        return None
    # A proof of infeasibility uses few rows, which spares testing all the others.
    _, proved, ray = highs.getDualRay()  # type: ignore[attr-defined]
    everything = np.arange(len(problem.row_upper))
    for rows in (np.flatnonzero(ray), everything) if proved else (everything,):
        part, columns = problem.restricted(rows)
        if found := _irreducible(part):
            return rows[found[0]], columns[found[1]], columns[found[2]]
    raise Unsolved("it is on the very edge of having no solution")


def _irreducible(problem: Problem) -> tuple[Array, Array, Array] | None:
    """Drops each row and bound in turn, and puts it back only if the rest can then hold."""
    highs = loaded(problem, presolve=False)
    if optimal(highs):
        return None
    needed = np.full(len(problem.row_upper), False)
    for row in range(len(needed)):
        highs.changeRowBounds(row, -np.inf, np.inf)
        if optimal(highs):
            needed[row] = True
            highs.changeRowBounds(row, problem.row_lower[row], problem.row_upper[row])
    bounds = np.stack([problem.lower, problem.upper], 1)
    for column, side in np.argwhere(np.isfinite(bounds)).tolist():
        held, bounds[column, side] = bounds[column, side], np.inf if side else -np.inf
        highs.changeColBounds(column, *bounds[column])
        if optimal(highs):
            bounds[column, side] = held
            highs.changeColBounds(column, *bounds[column])
    lower, upper = np.isfinite(bounds).T
    return np.flatnonzero(needed), np.flatnonzero(lower), np.flatnonzero(upper)


def _runaway(problem: Problem) -> tuple[int, bool]:
    """The column that gains most along a direction without end, and whether it rises."""
    rays = cone(problem, *map(np.isfinite, (problem.lower, problem.upper, problem.row_upper)))
    highs = loaded(replace(rays, lower=np.maximum(rays.lower, -1), upper=np.minimum(rays.upper, 1)))
    if not optimal(highs) or highs.getObjectiveValue() >= 0:
        raise Unsolved("it is on the very edge of having no solution")
    ray = np.array(highs.getSolution().col_value)
    column = int(np.argmin(problem.costs * ray))
    return column, bool(ray[column] > 0)
