"""Shadow prices as one-sided derivatives, which are unique even where duals are not.

The derivative for a row is the optimum of a second program, over the directions in which the solution can
move once that row gives way by one unit. It needs no small step, and the optimal basis is a warm start.
"""

import numpy as np
from highspy import Highs, HighsBasis, HighsStatus

from tariff.engine.numbers import Array
from tariff.engine.optimize.linear_programs import Problem
from tariff.engine.optimize.simplex import TOLERANCE, Optimum, cone, loaded, optimal

_NO_EDGE_WEIGHTS = 0
"""Dantzig's rule, since the weights of any other cost more to set up than a few pivots save."""


def savings(problem: Problem, optimum: Optimum, rows: Array) -> Array:
    """How fast the objective falls as each row's limit rises.

    An equality whose limit cannot rise gets the rate on its other side, and NaN if it cannot move at all.
    """
    equality = np.isfinite(problem.row_lower)
    found = -optimum.duals[rows]
    # An inequality's price is the least of its duals, so one dual of zero settles it.
    priced = np.flatnonzero(equality[rows] | (found > TOLERANCE))
    if len(priced):
        at_lower, at_upper = _on(optimum.vertex, problem.lower), _on(optimum.vertex, problem.upper)
        tight = equality | _on(optimum.activities, problem.row_upper)
        # A free column may rest at zero outside the basis, and then fixes the vertex as a bound does.
        resting = at_lower | at_upper | (optimum.vertex == 0)
        if np.count_nonzero(resting) + np.count_nonzero(tight) != len(resting):
            directions = cone(problem, at_lower, at_upper, tight)
            found[priced] = _degenerate(directions, optimum, rows[priced])
    return np.where(equality[rows], found, np.maximum(found, 0))


def _on(values: Array, bounds: Array) -> Array:
    return np.asarray(np.abs(values - bounds) <= TOLERANCE + 1e-12 * np.abs(values))


def _degenerate(directions: Problem, optimum: Optimum, rows: Array) -> Array:
    """More bounds and rows meet at the vertex than it takes to fix it, so a dual may be the wrong side's."""
    tight = np.flatnonzero(np.isfinite(directions.row_upper))
    (directions, columns), rows = directions.restricted(tight), np.searchsorted(tight, rows)
    highs = loaded(directions, presolve=False)
    highs.setOptionValue("simplex_dual_edge_weight_strategy", _NO_EDGE_WEIGHTS)
    highs.setBasis(_part_of(optimum.basis, columns, tight))
    found, blocked = np.zeros(len(rows)), np.full(len(rows), True)
    if optimal(highs) and len(directions.matrix.cells):
        found, blocked = -np.array(highs.getSolution().row_dual)[rows], _blocked(highs, directions, rows)
    # Rows with one dual tend to share a price, and then the basis found for one serves the next.
    for place in sorted(np.flatnonzero(blocked).tolist(), key=found.__getitem__):
        row = int(rows[place])
        found[place] = _saving(highs, row, float(directions.row_lower[row]))
    return found


def _part_of(basis: HighsBasis, columns: Array, rows: Array) -> HighsBasis:
    """Still a basis, since a row with slack is basic, and a column that is in no tight row is not."""
    part, of_columns, of_rows = HighsBasis(), basis.col_status, basis.row_status
    part.col_status = [of_columns[column] for column in columns.tolist()]
    part.row_status = [of_rows[row] for row in rows.tolist()]
    part.valid = True
    return part


def _blocked(highs: Highs, directions: Problem, rows: Array) -> Array:
    """Whether the basis must change as soon as each row gives way. If not, the row's dual is its price."""
    status, basic = highs.getBasicVariables()  # type: ignore[attr-defined]
    if status != HighsStatus.kOk:
        return np.full(len(rows), True)
    # HiGHS numbers a basic row from -1 downward, and its variable is minus the row's activity.
    places = np.where(basic >= 0, basic, len(directions.costs) - 1 - basic)
    lower = np.concatenate([directions.lower, -directions.row_upper])[places] - 1e-11
    upper = np.concatenate([directions.upper, -directions.row_lower])[places] + 1e-11
    blocked = np.isin(rows, -1 - basic)
    for place in np.flatnonzero(~blocked).tolist():
        status, move = highs.getBasisInverseCol(int(rows[place]))  # type: ignore[attr-defined]
        blocked[place] = status != HighsStatus.kOk or ((move < lower) | (move > upper)).any()
    return blocked


def _saving(highs: Highs, row: int, lower: float) -> float:
    found = np.nan
    for step in (1.0, -1.0):
        highs.changeRowBounds(row, lower + step, step)
        if optimal(highs):
            found = -step * highs.getObjectiveValue()
            break
    highs.changeRowBounds(row, lower, 0.0)
    return found
