"""The operations that gather cells into groups: sums, percentiles and the only value."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod

import numpy as np

from tariff.engine.nodes import Node
from tariff.engine.numbers import Array, rounded
from tariff.engine.values import Cause, Context, Value, merged, only_where
from tariff.language.terms import Dims, Grouping, dims_of, join


class Groups:
    """Which group each cell belongs to. A cell of no group has the number ``count``."""

    def __init__(
        self, context: Context, grouping: Grouping, value: Value, where: Value, keys: Sequence[Value]
    ):
        axes, inputs = context.axes, [value.dims, where.dims, *(key.dims for key in keys)]
        self.cells = cells = join(axes.schema, *inputs, grouping.over)
        self.dims = dims_of(axes.schema, "sum", grouping, inputs)
        self.shape = axes.shape(self.dims)
        self.count = prod(self.shape)
        self._axes = axes
        axes.shape(cells)
        by = dict(zip(grouping.into, keys, strict=True))
        number: Array = np.zeros((), np.intp)
        counts, doubt = context.data(where, cells), context.gaps(where, cells)
        if doubt is not None:
            counts = counts | (doubt != 0)
        lost = None
        for name, size in zip(self.dims, self.shape, strict=True):
            place = axes.fit(np.arange(size), (name,), cells) if name not in by else None
            if place is None:
                place = axes.fit(axes.labels.positions(name, by[name].data), by[name].dims, cells)
                if (gaps := context.gaps(by[name], cells)) is not None:
                    lost = merged(lost, only_where(counts & (gaps < 0), gaps))
                    place = np.where(gaps == 0, place, -1)
                counts = counts & (place >= 0)
            number = number * size + place
        self.number = self.flat(number if counts.all() else np.where(counts, number, self.count), cells)
        self.gaps = self._gaps(merged(doubt, context.gaps(value, cells)), lost)

    def flat(self, array: Array, dims: Dims) -> Array:
        return self._axes.full(np.asarray(array), dims, self.cells).ravel()

    def _gaps(self, gaps: Array | None, lost: Array | None) -> Array | None:
        """A group has a gap if one of its cells has. A key that is a fault could belong to any group."""
        if lost is not None and lost.any():
            return np.asarray(lost.min())
        if gaps is None:
            return None
        found, gaps = np.zeros(self.count + 1, np.int64), self.flat(gaps, self.cells)
        for places in (np.flatnonzero(gaps > 0)[::-1], np.flatnonzero(gaps < 0)[::-1]):
            found[self.number[places]] = gaps[places]
        return found[:-1].reshape(self.shape)


def total(context: Context, node: Node, value: Value, where: Value, *keys: Value) -> Value:
    if not keys and not where.dims and where.data and value.gaps is None and where.gaps is None:
        return _plain_total(context, node, value)
    groups = Groups(context, node.detail, value, where, keys)
    sums = context.axes.numbers.group_sums(
        groups.number, groups.flat(value.data, value.dims), groups.count + 1
    )
    return context.value(node.dims, sums[:-1].reshape(groups.shape), groups.gaps)


def _plain_total(context: Context, node: Node, value: Value) -> Value:
    axes, data, dropped = context.axes, value.data, []
    for axis, name in enumerate(value.dims):
        if name not in node.detail.over:
            continue
        timeline = axes.schema.dimensions[name].timeline
        coarser = axes.schema.time_of(node.dims, timeline) if timeline else None
        if coarser is None:
            dropped.append(axis)
        elif axes.shape((coarser.name,)) == (1,):
            data = data.sum(axis, keepdims=True)
        elif data.shape[axis]:
            firsts = np.flatnonzero(np.diff(axes.parents(name, coarser.name), prepend=-1))
            data = np.add.reduceat(data, firsts, axis)
    return Value(node.dims, np.asarray(data.sum(tuple(dropped)), axes.numbers.dtype) if dropped else data)


def select(context: Context, node: Node, value: Value, where: Value, level: Value, *keys: Value) -> Value:
    axes, dims, how = context.axes, node.dims, node.detail.how
    groups = Groups(context, node.detail, value, where, keys)
    counted = np.flatnonzero(groups.number < groups.count)
    number, values = groups.number[counted], groups.flat(value.data, value.dims)[counted]
    order = np.argsort(values, kind="stable")
    # The spare cell at the end is what an empty group points at.
    ranked = np.append(values[order[np.argsort(number[order], kind="stable")]], np.zeros(1, values.dtype))
    sizes = np.bincount(number, minlength=groups.count)
    first, size = (
        axes.fit(a.reshape(groups.shape), groups.dims, dims) for a in (np.cumsum(sizes) - sizes, sizes)
    )
    over = " and ".join(node.detail.over)
    inherited = (
        None
        if groups.gaps is None
        else axes.fit(np.broadcast_to(groups.gaps, groups.shape), groups.dims, dims)
    )
    gaps = merged(inherited, context.mark(dims, size == 0, Cause(f"there is no {over} to take a value from")))

    def at(rank: Array) -> Array:
        return np.asarray(ranked[first + np.clip(rank, 0, np.maximum(size - 1, 0))], ranked.dtype)

    if how == "only":
        low, high = at(np.asarray(0)), at(size)
        numeric = ranked.dtype == axes.numbers.dtype
        agree = axes.numbers.sign_of_difference("eq", low, high) if numeric else np.asarray(low == high)
        cause = Cause(f"it needs one value, and finds that it differs from one {over} to another", fault=True)
        return context.value(dims, low, gaps, context.mark(dims, ~agree & (gaps is None or gaps == 0), cause))
    numbers, share = axes.numbers, context.data(level, dims)
    outside = Cause("the level of its percentile is not between 0% and 100%", fault=True)
    gaps = merged(
        gaps, context.gaps(level, dims), context.mark(dims, np.asarray((share < 0) | (share > 1)), outside)
    )
    share = np.asarray(
        np.clip(share, numbers.constant(Fraction(0)), numbers.constant(Fraction(1))), numbers.dtype
    )
    if how == "ranked":
        rank = rounded(numbers, np.asarray(share * numbers.of(size), numbers.dtype), "up")
        return context.value(dims, at(rank.astype(np.intp) - 1), gaps)
    place: Array = np.asarray(share * numbers.of(np.asarray(size - 1)), numbers.dtype)
    below = numbers.floor(place)
    low, high = at(below.astype(np.intp)), at(below.astype(np.intp) + 1)
    return context.value(dims, np.asarray(low + (high - low) * (place - below), numbers.dtype), gaps)
