"""The operations that gather cells into groups: sums, percentiles, the only value and a capped rate."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np

from tariff.engine.axes import Axes
from tariff.engine.nodes import Node, Stage
from tariff.engine.numbers import Array, Numbers, rounded
from tariff.engine.values import Cause, Context, Value, merged
from tariff.language.terms import Dims, Grouping, dims_of, join

_WIDE = 256
"""Rows longer than this are quicker to add whole than cell by cell."""

_LARGE_GROUP = 10_000
"""Groups with more cells are added one by one, since no other thread can run during ``reduceat``."""

_MANY = 20_000
"""With fewer cells than this, a further step costs more than it saves."""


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
        counts, doubt = context.data(where, cells), context.gaps(where, cells)
        if doubt is not None:
            counts = counts | (doubt != 0)
        by = dict(zip(grouping.into, keys, strict=True))
        self.number = self._numbered(counts, by)
        self.gaps = self._worst(self.number, merged(doubt, context.gaps(value, cells)))
        key_gaps = merged(*(context.gaps(key, cells) for key in keys))
        if key_gaps is not None and (key_gaps < 0).any():
            # A cell whose key is a fault could have had any key, so it spoils each group along them.
            lost = self._worst(self._numbered(counts, dict.fromkeys(by)), np.minimum(key_gaps, 0))
            assert lost is not None
            along = tuple(self.dims.index(name) for name in by)
            self.gaps = merged(self.gaps, lost.min(along, keepdims=True, initial=0))

    def flat(self, array: Array, dims: Dims) -> Array:
        return self._axes.full(np.asarray(array), dims, self.cells).ravel()

    @cached_property
    def runs(self) -> tuple[Array, Array, Array]:
        """The cells that count, in order of group; the groups that have any; and where each starts."""
        order = np.argsort(self.number, kind="stable")[: np.count_nonzero(self.number < self.count)]
        present, firsts = np.unique(self.number[order], return_index=True)
        return order, present, firsts

    def _numbered(self, counts: Array, by: Mapping[str, Value | None]) -> Array:
        """The group of each cell that counts. A key of None stands for the first member."""
        axes, cells = self._axes, self.cells
        parts: list[Array] = []
        for axis, (name, size) in enumerate(zip(self.dims, self.shape, strict=True)):
            if name not in by:
                place = axes.fit(np.arange(size), (name,), cells)
            elif key := by[name]:
                place = axes.labels.positions(name, key.data)
                place = axes.fit(
                    place if key.gaps is None else np.where(key.gaps, -1, place), key.dims, cells
                )
                counts = counts & (place >= 0) if np.count_nonzero(place < 0) else counts
            else:
                place = np.zeros((), np.intp)
            parts.append(place * prod(self.shape[axis + 1 :]))
        # Parts along the last axis are added apart from the others, so that just one sum is of full size.
        few, many = ([p for p in parts if (p.shape[-1:] > (1,)) is along] for along in (False, True))
        number = np.asarray(sum(few, np.zeros((), np.intp)) + sum(many))
        return self.flat(
            number if np.count_nonzero(counts) == counts.size else np.where(counts, number, self.count), cells
        )

    def _worst(self, number: Array, gaps: Array | None) -> Array | None:
        """For each group, the first fault among its cells, or else the first blank."""
        if gaps is None:
            return None
        found, gaps = np.zeros(self.count + 1, np.int64), self.flat(gaps, self.cells)
        for places in (np.flatnonzero(gaps > 0)[::-1], np.flatnonzero(gaps < 0)[::-1]):
            found[number[places]] = gaps[places]
        return found[:-1].reshape(self.shape)


def _steady(
    context: Context, node: Node, deciding: Sequence[Node], shape: tuple[int, ...], make: Callable[[], Groups]
) -> Groups:
    """Groups that nothing in time decides are numbered once, for all windows of a shape."""
    axes = context.axes
    timed = any(axes.schema.dimensions[name].grain for name in node.detail.over) and not shape
    if timed or axes.roster or any(each.stage is not Stage.ONCE for each in deciding):
        return make()
    if (found := context.steady.get((node, shape))) is None:
        found = context.steady[node, shape] = make()
    assert isinstance(found, Groups)
    return found


def total(context: Context, node: Node, value: Value, where: Value, *keys: Value) -> Value:
    if not keys and not where.dims and where.data and value.gaps is None and where.gaps is None:
        return _plain_total(context, node, value)
    if found := _total_along(context, node, value, where, keys):
        return found
    if found := _total_by_coarser_time(context, node, value, where, keys):
        return found
    groups = Groups(context, node.detail, value, where, keys)
    sums = context.axes.numbers.group_sums(
        groups.number, groups.flat(value.data, value.dims), groups.count + 1
    )
    return context.value(node.dims, sums[:-1].reshape(groups.shape), groups.gaps)


def _total_along(
    context: Context, node: Node, value: Value, where: Value, keys: Sequence[Value]
) -> Value | None:
    """Groups that depend on just the one dimension that is gathered are numbered along it alone."""
    over = node.detail.over
    if len(over) != 1 or over[0] not in value.dims or value.gaps is not None or value.data.dtype == object:
        return None
    if any(each.dims not in ((), over) for each in (where, *keys)):
        return None
    groups = _steady(
        context,
        node,
        node.args[1:],
        (),
        lambda: Groups(context, node.detail, Value(over, value.data), where, keys),
    )
    axis = value.dims.index(over[0])
    names = (*value.dims[:axis], *groups.dims, *value.dims[axis + 1 :])
    if groups.gaps is not None or sorted(names) != sorted(node.dims):
        return None
    before, after = value.data.shape[:axis], value.data.shape[axis + 1 :]
    order, present, firsts = groups.runs
    lead: tuple[Any, ...] = (slice(None),) * axis
    sums = np.zeros((*before, groups.count, *after))
    if prod(after) > _WIDE:
        for group, members in zip(present.tolist(), np.split(order, firsts[1:]), strict=False):
            sums[(*lead, group)] = value.data.take(members, axis).sum(axis)
    elif len(order) and value.data.size > _LARGE_GROUP * len(present):
        ordered = value.data.take(order, axis, mode="clip")
        for group, ends in zip(present.tolist(), pairwise([*firsts.tolist(), None]), strict=True):
            sums[(*lead, group)] = ordered[(*lead, slice(*ends))].sum(axis)
    elif len(order):
        sums[(*lead, present)] = np.add.reduceat(value.data.take(order, axis, mode="clip"), firsts, axis)
    sums = sums.reshape((*before, *groups.shape, *after)).transpose([names.index(name) for name in node.dims])
    return Value(node.dims, sums)


def _total_by_coarser_time(
    context: Context, node: Node, value: Value, where: Value, keys: Sequence[Value]
) -> Value | None:
    """Where only the condition changes within the result's intervals, fewer cells need a group's number."""
    axes, schema, grouping = context.axes, context.axes.schema, node.detail
    fine, coarse = schema.time_of(grouping.over), schema.time_of(grouping.coarser)
    if not (fine and coarse and keys) or value.data.size < _MANY or value.data.dtype == object:
        return None
    if any(each.gaps is not None for each in (value, where, *keys)) or fine.name not in value.dims:
        return None
    if join(schema, value.dims, where.dims) != value.dims or any(fine.name in key.dims for key in keys):
        return None
    dims = tuple(coarse.name if name == fine.name else name for name in value.dims)
    if (
        not (ratio := axes.ratio(fine.name, coarse.name))
        or join(schema, dims, *(k.dims for k in keys)) != dims
    ):
        return None
    counted = value.data * context.data(where, value.dims)
    rest = Grouping(tuple(name for name in grouping.over if name != fine.name), grouping.into, ())
    partly = Value(dims, _in_steps(counted, value.dims.index(fine.name), ratio))
    everywhere = Value((), np.asarray(True))
    groups = _steady(
        context,
        node,
        node.args[2:],
        partly.data.shape,
        lambda: Groups(context, rest, partly, everywhere, keys),
    )
    if groups.dims != node.dims:
        return None
    sums = axes.numbers.group_sums(groups.number, partly.data.ravel(), groups.count + 1)
    # What does not count was multiplied by zero, which does not rid a sum of an overflow.
    return Value(node.dims, sums[:-1].reshape(groups.shape)) if np.isfinite(sums).all() else None


def _in_steps(data: Array, axis: int, ratio: int) -> Array:
    """The sum of every ``ratio`` cells along an axis."""
    before, after = data.shape[:axis], data.shape[axis + 1 :]
    return np.asarray(data.reshape(*before, data.shape[axis] // ratio, ratio, *after).sum(axis + 1))


def _plain_total(context: Context, node: Node, value: Value) -> Value:
    axes, data, dropped = context.axes, value.data, []
    for axis, name in enumerate(value.dims):
        if name not in node.detail.over:
            continue
        timeline = axes.schema.dimensions[name].timeline
        coarser = axes.schema.time_of(node.dims, timeline) if timeline else None
        if coarser is None:
            dropped.append(axis)
        elif ratio := axes.ratio(name, coarser.name):
            data = _in_steps(data, axis, ratio)
        elif data.shape[axis]:
            firsts = np.flatnonzero(np.diff(axes.parents(name, coarser.name), prepend=-1))
            data = np.add.reduceat(data, firsts, axis)
    return Value(node.dims, np.asarray(data.sum(tuple(dropped)), axes.numbers.dtype) if dropped else data)


def level(context: Context, node: Node, weight: Value, cap: Value, amount: Value, *keys: Value) -> Value:
    """The rate at which those under their caps share what the others leave.

    It rises with each round, so whoever is over stays over. Once all are, it is that of the last round.
    """
    axes, numbers = context.axes, context.axes.numbers
    zero, cells = numbers.constant(Fraction(0)), join(axes.schema, weight.dims, cap.dims)
    negative = numbers.sign_of_difference("lt", weight.data, zero) & (weight.gaps is None or weight.gaps == 0)
    cause = Cause("a capped allocation has a negative weight", fault=True)
    faults = Value(weight.dims, weight.data, merged(weight.gaps, context.mark(weight.dims, negative, cause)))
    weight = context.value(
        cells, context.data(weight, cells), *(context.gaps(v, cells) for v in (faults, cap))
    )
    groups = Groups(context, node.detail, weight, Value((), np.asarray(True)), keys)
    weights, caps = groups.flat(weight.data, cells), groups.flat(cap.data, cap.dims)
    size = np.append(np.abs(axes.full(amount.data, amount.dims, node.dims).ravel()), zero)
    rate: Array = np.zeros(len(size), numbers.dtype)
    held = np.zeros(len(weights), bool)
    while True:
        taken, free = (
            numbers.group_sums(groups.number, each, len(size))
            for each in (np.where(held, caps, zero), np.where(held, zero, weights))
        )
        open_ = numbers.sign_of_difference("lt", zero, free)
        rate[open_] = numbers.divide(size[open_] - taken[open_], free[open_])
        over = numbers.sign_of_difference("lt", caps, rate[groups.number] * weights) & ~held
        if not over.any():
            found = rate[:-1].reshape(groups.shape)
            return context.value(node.dims, found, groups.gaps, context.gaps(amount, node.dims))
        held |= over


class _Sorted:
    """Each group's values in rising order, laid out over ``dims``."""

    def __init__(self, axes: Axes, groups: Groups, value: Value, dims: Dims) -> None:
        counted = np.flatnonzero(groups.number < groups.count)
        number, values = groups.number[counted], groups.flat(value.data, value.dims)[counted]
        order = np.argsort(values, kind="stable")
        order = order[np.argsort(number[order], kind="stable")]
        # The spare cell at the end is what an empty group may point at.
        self._values = np.append(values[order], np.zeros(1, values.dtype))
        sizes = np.bincount(number, minlength=groups.count)
        self._first = axes.fit((np.cumsum(sizes) - sizes).reshape(groups.shape), groups.dims, dims)
        self.size = axes.fit(sizes.reshape(groups.shape), groups.dims, dims)

    def at(self, rank: Array) -> Array:
        """Counting from zero. A rank beyond either end gives the value at that end."""
        inside = np.clip(rank.astype(np.intp), 0, np.maximum(self.size - 1, 0))
        return np.asarray(self._values[self._first + inside], self._values.dtype)


def select(context: Context, node: Node, value: Value, where: Value, at: Value, *keys: Value) -> Value:
    axes, dims, over = context.axes, node.dims, " and ".join(node.detail.over)
    groups = Groups(context, node.detail, value, where, keys)
    ranked = _Sorted(axes, groups, value, dims)
    gaps = merged(
        None if groups.gaps is None else axes.fit(groups.gaps, groups.dims, dims),
        context.mark(dims, ranked.size == 0, Cause(f"there is no {over} to take a value from")),
    )
    if node.detail.how == "only":
        low, high = ranked.at(np.asarray(0)), ranked.at(ranked.size)
        numeric = low.dtype == axes.numbers.dtype
        agree = axes.numbers.sign_of_difference("eq", low, high) if numeric else np.asarray(low == high)
        cause = Cause(f"it needs one value, and finds that it differs from one {over} to another", fault=True)
        return context.value(dims, low, gaps, context.mark(dims, ~agree & (gaps is None or gaps == 0), cause))
    share = _share(context, at)
    data = _percentile(axes.numbers, ranked, context.data(share, dims), node.detail.how)
    return context.value(dims, data, gaps, context.gaps(share, dims))


def _share(context: Context, level: Value) -> Value:
    """A percentile's level, with a fault wherever it is not from 0 to 1."""
    numbers = context.axes.numbers
    zero, one = numbers.constant(Fraction(0)), numbers.constant(Fraction(1))
    below, above = (
        numbers.sign_of_difference("lt", *pair) for pair in ((level.data, zero), (one, level.data))
    )
    outside = np.asarray((below | above) & (level.gaps is None or level.gaps == 0))
    cause = Cause("the level of its percentile is not between 0% and 100%", fault=True)
    inside: Array = np.asarray(np.clip(level.data, zero, one), numbers.dtype)
    return context.value(level.dims, inside, level.gaps, context.mark(level.dims, outside, cause))


def _percentile(numbers: Numbers, ranked: _Sorted, share: Array, how: str) -> Array:
    if how == "ranked":
        rank = rounded(numbers, np.asarray(share * numbers.of(ranked.size), numbers.dtype), "up")
        return ranked.at(np.asarray(rank - 1))
    place: Array = np.asarray(share * numbers.of(np.asarray(ranked.size - 1)), numbers.dtype)
    below = numbers.floor(place)
    low, high = ranked.at(below), ranked.at(np.asarray(below + 1))
    return np.asarray(low + (high - low) * (place - below), numbers.dtype)
