"""Lays a block out as one linear program for each combination of its dimensions."""

from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from math import prod

import numpy as np

from tariff.engine.axes import Axes, Cell
from tariff.engine.lowering.blocks import Block, Unknown
from tariff.engine.nodes import Node, Owner, in_order
from tariff.engine.numbers import Array
from tariff.engine.optimize.linear import BEYOND, NO_TERMS, Expansion, Terms, added
from tariff.engine.values import Value
from tariff.errors import Diagnostic, TariffError
from tariff.language.terms import Dims


@dataclass(frozen=True)
class Problem:
    """Minimize ``costs`` within the bounds. The cells of ``matrix`` are its rows."""

    costs: Array
    lower: Array
    upper: Array
    matrix: Terms
    row_lower: Array
    row_upper: Array

    def fingerprint(self) -> bytes:
        """Equal only for the very same problem."""
        bounds = self.lower, self.upper, self.row_lower, self.row_upper
        arrays = self.costs, *bounds, self.matrix.cells, self.matrix.columns, self.matrix.coefficients
        return b"".join(sha256(each.tobytes()).digest() for each in arrays)

    def restricted(self, rows: Array) -> tuple["Problem", Array]:
        """Only these rows, in rising order, and the columns that they use, which are returned too."""
        kept = self.matrix.where(np.isin(self.matrix.cells, rows))
        columns, renumbered = np.unique(kept.columns, return_inverse=True)
        matrix = Terms(np.searchsorted(rows, kept.cells), renumbered, kept.coefficients)
        costs, lower, upper = (each[columns] for each in (self.costs, self.lower, self.upper))
        return Problem(costs, lower, upper, matrix, self.row_lower[rows], self.row_upper[rows]), columns


@dataclass(frozen=True)
class Stretch:
    """Consecutive columns or rows, one for each of some ``cells`` of a declaration."""

    owner: Owner
    dims: Dims
    first: int
    cells: Array
    bound: str = ""
    """For rows that hold a decision's bound, which bound it is."""


@dataclass(frozen=True)
class _Rows:
    stretch: Stretch
    matrix: Terms
    lower: Array
    upper: Array


class Layout:
    """All of a block's problems in one window, with their columns and rows numbered together."""

    def __init__(self, axes: Axes, expansion: Expansion, node: Node, data: tuple[Value, ...]) -> None:
        self.block: Block = node.detail
        self.axes, self.dims = axes, node.dims
        self.count = prod(self.axes.shape(node.dims))
        self.columns: list[Stretch] = []
        self.width = self._height = 0
        self._found = expansion
        expansion.constants.update(zip(node.args, data, strict=True))
        self._rows: list[_Rows] = []
        self._problems: dict[Dims, Array] = {}
        self._expand()
        self._column_problems = self._problems_of(self.columns)
        self._or_beyond = np.append(self._column_problems, BEYOND)
        for each in self.block.requirements:
            excess, applies = self._terms(each.excess), self._found.constants[each.applies].data.ravel()
            limit = -self._constant(each.excess)
            self._add_rows(each.owner, each.excess.dims, applies, excess, limit, equality=each.equality)
        self._lower = _joined([self._bound(each, "at least") for each in self.block.unknowns], np.float64)
        self._upper = _joined([self._bound(each, "at most") for each in self.block.unknowns], np.float64)
        objective = self._terms(self.block.objective)
        self._refuse_coupling(self.block.owner, self.dims, objective)
        self.costs = np.bincount(objective.columns, objective.coefficients, self.width).astype(np.float64)
        self.offsets = self._constant(self.block.objective)
        self.rows = [each.stretch for each in self._rows]
        del self._found, self._or_beyond

    def problems(self) -> Iterator[tuple[Problem, Array, Array]]:
        """Each problem in turn, with the numbers that its columns and its rows have here."""
        matrix = added(NO_TERMS, *(each.matrix for each in self._rows))
        row_lower = _joined([each.lower for each in self._rows], np.float64)
        row_upper = _joined([each.upper for each in self._rows], np.float64)
        row_problems, costs = self._problems_of(self.rows), -self.costs if self.block.maximize else self.costs
        owners = (self._column_problems, row_problems, row_problems[matrix.cells])
        for columns, rows, entries in zip(*(_split(each, self.count) for each in owners), strict=True):
            own = matrix.where(entries)
            own = Terms(
                np.searchsorted(rows, own.cells), np.searchsorted(columns, own.columns), own.coefficients
            )
            bounds = self._lower[columns], self._upper[columns]
            yield Problem(costs[columns], *bounds, own, row_lower[rows], row_upper[rows]), columns, rows

    def locate(self, stretches: list[Stretch], number: int) -> tuple[Stretch, Cell]:
        """The declaration and the cell that a column or a row stands for."""
        stretch = next(each for each in reversed(stretches) if each.first <= number)
        return stretch, self.axes.cell(stretch.dims, int(stretch.cells[number - stretch.first]))

    def at(self, cell: Cell) -> str:
        return f" for {self.axes.describe(cell)}" if cell else ""

    def _expand(self) -> None:
        for each in self.block.unknowns:
            cells = np.arange(prod(self.axes.shape(each.node.dims)))
            self.columns.append(Stretch(each.owner, each.node.dims, self.width, cells))
            if each.node not in self._found.terms:
                self._found.add_unknown(each.node, self.width)
            self.width += len(cells)
        for node in in_order(self.block.roots(), lambda node: node not in self._found.constants):
            self._found.add(node)

    def _terms(self, node: Node) -> Terms:
        return self._found.terms.get(node, NO_TERMS)

    def _constant(self, node: Node) -> Array:
        return np.asarray(self._found.constants[node].data, np.float64).ravel()

    def _bound(self, unknown: Unknown, which: str) -> Array:
        """The bound of each column. One that rests on decisions becomes a row instead."""
        node, sign = (unknown.at_least, -1.0) if which == "at least" else (unknown.at_most, 1.0)
        itself = self._terms(unknown.node)
        if node is None:
            return np.full(len(itself.cells), sign * np.inf)
        gaps, terms, limit = self._found.constants[node].gaps, self._terms(node), self._constant(node)
        given = np.full(len(limit), True) if gaps is None else gaps.ravel() == 0
        moving = np.bincount(terms.cells, minlength=len(limit)) > 0
        if moving.any():
            excess = added(itself.scaled(sign), terms.scaled(-sign))
            self._add_rows(unknown.owner, node.dims, given & moving, excess, sign * limit, bound=which)
        return np.where(given & ~moving, limit, sign * np.inf)

    def _add_rows(
        self,
        owner: Owner,
        dims: Dims,
        applies: Array,
        terms: Terms,
        limit: Array,
        *,
        equality: bool = False,
        bound: str = "",
    ) -> None:
        cells, terms = applies.nonzero()[0], terms.where(applies[terms.cells])
        self._refuse_coupling(owner, dims, terms)
        matrix = terms._replace(cells=(applies.cumsum() - 1 + self._height)[terms.cells])
        lower = limit[cells] if equality else np.full(len(cells), -np.inf)
        self._rows.append(
            _Rows(Stretch(owner, dims, self._height, cells, bound), matrix, lower, limit[cells])
        )
        self._height += len(cells)

    def _problem_of_cells(self, dims: Dims) -> Array:
        if dims not in self._problems:
            numbers = np.arange(self.count).reshape(self.axes.shape(self.dims))
            self._problems[dims] = self.axes.full(numbers, self.dims, dims).ravel()
        return self._problems[dims]

    def _problems_of(self, stretches: list[Stretch]) -> Array:
        return _joined([self._problem_of_cells(each.dims)[each.cells] for each in stretches], np.intp)

    def _refuse_coupling(self, owner: Owner, dims: Dims, terms: Terms) -> None:
        (foreign,) = (self._or_beyond[terms.columns] != self._problem_of_cells(dims)[terms.cells]).nonzero()
        if not len(foreign):
            return
        cell, column = self.axes.cell(dims, int(terms.cells[foreign[0]])), int(terms.columns[foreign[0]])
        used = "a decision of another day"
        if column != BEYOND:
            stretch, other = self.locate(self.columns, column)
            used = f"decision '{stretch.owner.name}'{self.at(other)}"
        message = (
            f"{owner.keyword} '{owner.name}'{self.at(cell)} uses {used}, "
            f"but '{self.block.owner.name}' solves each {' and '.join(self.dims)} on its own"
        )
        hint = "Leave that cell out with 'where' or 'if', or give the block fewer or coarser dimensions."
        raise TariffError(Diagnostic("E008", message, hint=hint, clause=owner.clause))


def _joined(arrays: list[Array], dtype: type) -> Array:
    return np.concatenate([np.zeros(0, dtype), *arrays])


def _split(owners: Array, count: int) -> list[Array]:
    """For each owner, its positions in rising order."""
    ends = np.cumsum(np.bincount(owners, minlength=count))
    return np.split(np.argsort(owners, kind="stable"), ends)[:count]
