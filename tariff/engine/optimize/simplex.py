"""Solves one linear program with HiGHS, so that the answer does not depend on the path that HiGHS took."""

from dataclasses import dataclass, field, replace

import numpy as np
from highspy import Highs, HighsBasis, HighsModelStatus, HighsStatus

from tariff.engine.numbers import Array
from tariff.engine.optimize.linear_programs import Problem

TOLERANCE = 1e-7
"""A value this close to a bound is on it, and a reduced cost this small is zero. It is also HiGHS's own."""

_LARGEST = 1e15
_NOTHING = np.zeros(0, np.int32)
_ANY_THREADS = 0
_NO_OPTIMUM = (
    HighsModelStatus.kInfeasible,
    HighsModelStatus.kUnbounded,
    HighsModelStatus.kUnboundedOrInfeasible,
)


class Unsolved(Exception):
    """HiGHS could neither find an optimum nor show that there is none. The argument says why."""


@dataclass(frozen=True)
class Optimum:
    """``values`` has its ties broken. The rest describe the vertex that HiGHS found first."""

    values: Array
    vertex: Array
    activities: Array
    duals: Array
    basis: HighsBasis
    prices: dict[bytes, Array] = field(default_factory=dict)
    """Those that have been worked out, by their rows."""


def loaded(problem: Problem, *, presolve: bool = True) -> Highs:
    """A solver of its own for each use, so that no thread or earlier problem can affect it."""
    highs = Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", "simplex")
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("parallel", "off")
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.setOptionValue("presolve", "on" if presolve else "off")
    matrix, height = problem.matrix, len(problem.row_upper)
    starts = np.searchsorted(matrix.cells, np.arange(height)).astype(np.int32)
    entries = len(matrix.cells), starts, matrix.columns.astype(np.int32), matrix.coefficients
    statuses = [
        _add_columns(highs, problem.costs, problem.lower, problem.upper),
        highs.addRows(height, problem.row_lower, problem.row_upper, *entries),
        # HiGHS does not look at the rows of a problem without columns.
        HighsStatus.kOk if len(problem.costs) else _add_columns(highs, *np.zeros((3, 1))),
    ]
    if HighsStatus.kError in statuses:
        raise Unsolved("HiGHS does not accept its figures")
    return highs


def _add_columns(highs: Highs, costs: Array, lower: Array, upper: Array) -> HighsStatus:
    return highs.addCols(len(costs), costs, lower, upper, 0, _NOTHING, _NOTHING, np.zeros(0))


def optimal(highs: Highs) -> bool:
    """Run, and say whether there is an optimum."""
    if highs.run() == HighsStatus.kError and highs.getModelStatus() == HighsModelStatus.kNotset:
        # A thread has one pool, sized by its first use of HiGHS, which may have been the caller's.
        highs.setOptionValue("threads", _ANY_THREADS)
        highs.run()
    if highs.getModelStatus() not in (HighsModelStatus.kOptimal, *_NO_OPTIMUM):
        # A warm start can leave HiGHS undecided where a cold one does not.
        highs.clearSolver()
        highs.run()
    status = highs.getModelStatus()
    if status not in (HighsModelStatus.kOptimal, *_NO_OPTIMUM):
        raise Unsolved(f"HiGHS stopped with the status '{highs.modelStatusToString(status)}'")
    return status == HighsModelStatus.kOptimal


def solve(problem: Problem) -> Optimum | None:
    """None if the problem is infeasible or unbounded."""
    if not all((np.abs(each) < _LARGEST).all() for each in (problem.costs, problem.matrix.coefficients)):
        raise Unsolved(f"it has a coefficient of {_LARGEST:.0e} or more")
    highs, width = loaded(problem), len(problem.costs)
    if not optimal(highs):
        return None
    found, basis = highs.getSolution(), highs.getBasis()
    vertex, duals = np.array(found.col_value)[:width], np.array(found.row_dual)
    first = Optimum(vertex, vertex, np.array(found.row_value), duals, basis)
    return replace(first, values=smallest(highs, problem, first, np.array(found.col_dual)[:width]))


def smallest(highs: Highs, problem: Problem, first: Optimum, reduced_costs: Array) -> Array:
    """Of all optimal solutions, the one of least weighted magnitude. A later column weighs a little more.

    The optimal solutions are those that leave every column and row with a price where it is.
    """
    width, pinned = len(problem.costs), np.abs(reduced_costs) > TOLERANCE
    lower, upper = (np.where(pinned, first.vertex, each) for each in (problem.lower, problem.upper))
    everything, tight = np.arange(width, dtype=np.int32), np.flatnonzero(np.abs(first.duals) > TOLERANCE)
    highs.changeColsBounds(width, everything, lower, upper)
    limits = problem.row_upper[tight]
    highs.changeRowsBounds(len(tight), tight.astype(np.int32), limits, limits)  # type: ignore[attr-defined]
    # The root keeps two swaps from weighing the same, as they would if the weights rose evenly.
    weights = np.sqrt(width * (width + np.arange(width, dtype=np.float64)))
    signs = np.where(lower == upper, 0, (lower >= 0).astype(int) - (upper <= 0))
    highs.changeColsCost(width, everything, weights * signs)
    if len(either := np.flatnonzero((lower < 0) & (upper > 0))):
        _add_magnitudes(highs, either, weights[either])
    if not optimal(highs):
        raise Unsolved("HiGHS lost the optimum while breaking ties")
    return np.array(highs.getSolution().col_value)[:width]


def _add_magnitudes(highs: Highs, columns: Array, costs: Array) -> None:
    """For each column that may take either sign, a new one that is at least it and at least its negative."""
    count, new = len(columns), highs.getNumCol() + np.arange(len(columns))
    zeros, endless = np.zeros(count), np.full(count, np.inf)
    _add_columns(highs, costs, zeros, endless)
    starts, pairs = (
        np.arange(0, 2 * count, 2, dtype=np.int32),
        np.stack([columns, new], 1).ravel().astype(np.int32),
    )
    for sign in (1.0, -1.0):
        highs.addRows(count, zeros, endless, 2 * count, starts, pairs, np.tile([sign, 1.0], count))


def cone(problem: Problem, at_lower: Array, at_upper: Array, tight: Array) -> Problem:
    """The directions in which a point can move, given the bounds and the inequalities that it is on."""
    return replace(
        problem,
        lower=np.where(at_lower, 0.0, -np.inf),
        upper=np.where(at_upper, 0.0, np.inf),
        row_lower=np.where(np.isfinite(problem.row_lower), 0.0, -np.inf),
        row_upper=np.where(tight, 0.0, np.inf),
    )
