"""Seeded programs with small whole figures, so that most are degenerate, checked by solving them afresh."""

from dataclasses import replace

import numpy as np
import pytest

from tariff.engine.optimize.conflicts import conflict
from tariff.engine.optimize.linear import Terms
from tariff.engine.optimize.linear_programs import Problem
from tariff.engine.optimize.prices import savings
from tariff.engine.optimize.simplex import loaded, optimal, solve

STEP = 1e-4


def program(seed, spoil=0):
    """Many of its rows pass through one point within the bounds, unless it is spoilt."""
    random = np.random.default_rng(seed)
    width, height = random.integers(2, 7), random.integers(2, 9)
    dense = random.choice([-2.0, -1, 0, 0, 1, 1], (height, width))
    point, equality = random.integers(-1, 3, width), random.random(height) < 0.25
    limit = dense @ point + np.where(equality, 0, random.choice([0, 0, 0, 1], height))
    limit -= spoil * (random.random(height) < 0.5)
    lower, upper = (point + sign * random.choice([0, 1, 2, np.inf], width) for sign in (-1, 1))
    matrix = Terms(*np.nonzero(dense), dense[np.nonzero(dense)])
    costs = random.integers(-3, 4, width).astype(float)
    return Problem(costs, lower, upper, matrix, np.where(equality, limit, -np.inf), limit)


def best(problem):
    highs = loaded(problem)
    return highs.getObjectiveValue() if optimal(highs) else np.nan


def difference(problem, row):
    for step in (STEP, -STEP):
        move = step * (np.arange(len(problem.row_upper)) == row)
        moved = best(replace(problem, row_lower=problem.row_lower + move, row_upper=problem.row_upper + move))
        if not np.isnan(moved):
            return (best(problem) - moved) / step
    return np.nan


def test_prices_are_one_sided_differences_even_where_duals_are_not():
    unlike_the_dual = 0
    for seed in range(200):
        problem = program(seed)
        if optimum := solve(problem):
            rows = np.arange(len(problem.row_upper))
            prices = savings(problem, optimum, rows)
            expected = [difference(problem, row) for row in rows]
            assert prices == pytest.approx(expected, abs=1e-5, nan_ok=True), seed
            assert problem.costs @ optimum.values == pytest.approx(best(problem), abs=1e-7), seed
            unlike_the_dual += not np.allclose(prices, -optimum.duals)
    assert unlike_the_dual > 20


def test_ties_are_broken_alike_whatever_the_order_of_the_rows():
    for seed in range(100):
        problem = program(seed)
        problem = replace(problem, costs=problem.costs * (np.abs(problem.costs) > 2))
        last, matrix = len(problem.row_upper) - 1, problem.matrix
        turned = replace(
            problem,
            matrix=Terms(last - matrix.cells[::-1], matrix.columns[::-1], matrix.coefficients[::-1].copy()),
            row_lower=problem.row_lower[::-1].copy(),
            row_upper=problem.row_upper[::-1].copy(),
        )
        if optimum := solve(problem):
            assert solve(turned).values == pytest.approx(optimum.values, abs=1e-7), seed


def holds(problem, members):
    def only(kind, limits, free):
        return np.array([at if (kind, n) in members else free for n, at in enumerate(limits)], float)

    rows = {"row_lower": only(0, problem.row_lower, -np.inf), "row_upper": only(0, problem.row_upper, np.inf)}
    bounds = {"lower": only(1, problem.lower, -np.inf), "upper": only(2, problem.upper, np.inf)}
    return optimal(loaded(replace(problem, costs=problem.costs * 0, **rows, **bounds)))


def test_a_conflict_cannot_hold_but_any_less_of_it_can():
    conflicts = 0
    for seed in range(80):
        problem = program(seed, spoil=2)
        if found := conflict(problem):
            members = {(kind, n) for kind, places in enumerate(found) for n in places.tolist()}
            assert not holds(problem, members), seed
            assert all(holds(problem, members - {each}) for each in members), seed
            conflicts += 1
    assert conflicts > 20
