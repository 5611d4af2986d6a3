"""Values that are linear in decisions, as a constant and sparse coefficients.

The constant is what the ordinary operation gives when every decision is zero, so blanks and faults behave
as they do anywhere else. Only the coefficients need operations of their own.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import prod
from typing import Any, NamedTuple

import numpy as np

from tariff.engine.axes import Axes
from tariff.engine.nodes import Node
from tariff.engine.numbers import Array
from tariff.engine.operations import cellwise, lookups
from tariff.engine.operations.groups import Groups
from tariff.engine.values import Cause, Context, Value
from tariff.language.terms import Dims

Operations = Mapping[str, Callable[..., Any]]

BEYOND = -1
"""The column of any decision that lies outside the window being evaluated."""


class Terms(NamedTuple):
    """Triplets, in order of cell and then column, with no pair repeated and no zero."""

    cells: Array
    columns: Array
    coefficients: Array

    def where(self, keep: Array) -> "Terms":
        if keep.dtype == np.bool_ and np.count_nonzero(keep) == len(keep):
            return self
        return Terms(self.cells[keep], self.columns[keep], self.coefficients[keep])

    def scaled(self, factors: Array | float) -> "Terms":
        product = self.coefficients * factors
        return Terms(self.cells, self.columns, product).where(product != 0)

    def negated(self) -> "Terms":
        return Terms(self.cells, self.columns, -self.coefficients)

    def taken(self, sources: Array) -> "Terms":
        """Each new cell gets the terms of its source cell, or none if that is negative."""
        counts = np.bincount(self.cells, minlength=int(sources.max(initial=0)) + 2)
        firsts = counts.cumsum() - counts
        cells, nth = _repeated(np.where(sources < 0, 0, counts[sources]))
        picked = firsts[sources[cells]] + nth
        return Terms(cells, self.columns[picked], self.coefficients[picked])


NO_TERMS = Terms(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


def added(*parts: Terms) -> Terms:
    parts = tuple([part for part in parts if len(part.cells)])
    if len(parts) < 2:
        return parts[0] if parts else NO_TERMS
    cells, columns = np.concatenate([it.cells for it in parts]), np.concatenate([it.columns for it in parts])
    return collected(cells, columns, np.concatenate([it.coefficients for it in parts]))


def collected(cells: Array, columns: Array, coefficients: Array) -> Terms:
    """The sum of triplets that may be in any order."""
    if not len(cells):
        return NO_TERMS
    keys = cells * (int(columns.max()) + 2) + columns
    order = keys.argsort(kind="stable")
    keys, fresh = keys[order], np.ones(len(keys), np.bool_)
    np.not_equal(keys[1:], keys[:-1], out=fresh[1:])
    sums = np.add.reduceat(coefficients[order], fresh.nonzero()[0])
    picked = order[fresh]
    return Terms(cells[picked], columns[picked], sums).where(sums != 0)


def _repeated(counts: Array) -> tuple[Array, Array]:
    """Each position as often as its count says, and which repeat of it each is."""
    places = np.arange(len(counts)).repeat(counts)
    return places, np.arange(len(places)) - (counts.cumsum() - counts)[places]


class Expansion:
    """The ``constants`` of a block's nodes over one window, and the ``terms`` of those that have any.

    Blocks with the same decisions may share one, and then expand only the nodes in which they differ.
    """

    def __init__(self, context: Context, operations: Operations) -> None:
        self.constants: dict[Node, Value] = {}
        self.terms: dict[Node, Terms] = {}
        self._context = context
        self._axes = context.axes
        self._operations = operations

    def add_unknown(self, node: Node, first_column: int) -> None:
        shape = self._axes.shape(node.dims)
        cells = np.arange(prod(shape))
        self.constants[node] = Value(node.dims, np.zeros(shape, self._axes.numbers.dtype))
        self.terms[node] = Terms(cells, cells + first_column, np.ones(len(cells)))

    def add(self, node: Node) -> None:
        values = [self.constants[arg] for arg in node.args]
        linear = node.op != "isblank" and not self.terms.keys().isdisjoint(node.args)
        context = self._context
        if node.op == "shift":
            context = replace(context, beside=partial(_beyond, np.zeros((), values[0].data.dtype), linear))
        constant = self._operations[node.op](context, node, *values)
        if linear:
            self.terms[node] = self._terms(node, values)
        # Last, since it tells a block that shares this that the node is done.
        self.constants[node] = constant

    def _terms(self, node: Node, values: Sequence[Value]) -> Terms:
        args, dims = node.args, node.dims
        match node.op:
            case "guard" | "spread":
                return self._over(args[0], dims)
            case "add" | "sub":
                right = self._over(args[1], dims)
                return added(self._over(args[0], dims), right if node.op == "add" else right.negated())
            case "mul" | "div":
                side = 0 if args[0] in self.terms else 1
                terms, other = self._over(args[side], dims), values[1 - side]
                factors = self._flat(np.asarray(other.data, np.float64), other.dims, dims)[terms.cells]
                return terms.scaled(factors if node.op == "mul" else 1 / factors)
            case "if":
                return self._either(values[0], args[1], args[2], dims)
            case "fill":
                blanks = cellwise.is_blank(self._context, node, values[0])
                return self._either(blanks, args[1], args[0], dims)
            case "stack":
                member = self._flat(np.arange(len(args)), (node.detail,), dims)
                parts = [self._over(arg, dims) for arg in args]
                return added(*(part.where(member[part.cells] == n) for n, part in enumerate(parts)))
            case "lookup":
                return self._moved(
                    node, lookups.lookup(self._context, node, self._places(args[0]), *values[1:])
                )
            case "shift":
                context = replace(self._context, beside=partial(_beyond, np.asarray(BEYOND), True))
                return self._moved(node, lookups.shift(context, node, self._places(args[0])))
            case "sum" if not len(self.terms.get(args[0], NO_TERMS).cells):
                return NO_TERMS
            case "sum":
                groups = Groups(self._context, node.detail, values[0], values[1], values[2:])
                terms = self._over(args[0], groups.cells)
                terms = terms.where(groups.number[terms.cells] < groups.count)
                return collected(groups.number[terms.cells], terms.columns, terms.coefficients)
        assert node.op == "running", f"the checker lets no decision into {node.op}"
        return self._running(node)

    def _flat(self, array: Array, dims: Dims, to: Dims) -> Array:
        return self._axes.full(array, dims, to).ravel()

    def _places(self, node: Node) -> Value:
        """Each cell's own number, so that an operation that moves cells shows where they came from."""
        shape = self._axes.shape(node.dims)
        return Value(node.dims, np.arange(prod(shape)).reshape(shape))

    def _over(self, node: Node, dims: Dims) -> Terms:
        terms = self.terms.get(node, NO_TERMS)
        if node.dims == dims or not len(terms.cells):
            return terms
        return terms.taken(self._flat(self._places(node).data, node.dims, dims))

    def _either(self, condition: Value, then: Node, otherwise: Node, dims: Dims) -> Terms:
        if (held := np.count_nonzero(condition.data)) in (0, condition.data.size):
            return self._over(then if held else otherwise, dims)
        holds = self._flat(condition.data, condition.dims, dims)
        first, second = self._over(then, dims), self._over(otherwise, dims)
        return added(first.where(holds[first.cells]), second.where(~holds[second.cells]))

    def _moved(self, node: Node, sources: Value) -> Terms:
        """A cell with a gap keeps whatever terms it falls on, since nothing can use them."""
        places = sources.data.ravel()
        terms, beyond = self.terms[node.args[0]].taken(places), np.flatnonzero(places == BEYOND)
        return added(terms, Terms(beyond, np.full(len(beyond), BEYOND), np.ones(len(beyond))))

    def _running(self, node: Node) -> Terms:
        """Each term is repeated in every later cell, up to the next restart."""
        scan, terms, shape = node.detail, self._over(node.args[0], node.dims), self._axes.shape(node.dims)
        axis = node.dims.index(scan.along)
        stride, places = prod(shape[axis + 1 :]), np.arange(shape[axis])
        stretch = self._axes.parents(scan.along, scan.within) if scan.within else np.zeros_like(places)
        if scan.backward:
            lengths = places - np.searchsorted(stretch, stretch, "left") + 1
        else:
            lengths = np.searchsorted(stretch, stretch, "right") - places
        picked, nth = _repeated(lengths[terms.cells // max(stride, 1) % max(shape[axis], 1)])
        cells = terms.cells[picked] + nth * (-stride if scan.backward else stride)
        return collected(cells, terms.columns[picked], terms.coefficients[picked])


def _beyond(
    stand_in: Array, linear: bool, context: Context, shift: Node, minute: int
) -> tuple[Axes, Value] | None:
    """Stands for a neighbour outside the window, which belongs to another problem, if the data has one."""
    calendar, grain = context.axes.calendar, context.axes.grain(shift.detail[0])
    start, end = calendar.start(minute, grain), calendar.end(minute, grain)
    for day in context.axes.dataset.days:
        if ((day.ticks >= start) & (day.ticks < end)).any():
            axes = context.axes.over(day)
            cause = Cause("it rests on the decisions of another problem", fault=True)
            gaps = context.causes.mark(axes, shift.dims, np.asarray(not linear), cause)
            return axes, Value(shift.dims, axes.full(stand_in, (), shift.dims), gaps)
    return None
