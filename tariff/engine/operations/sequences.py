"""The operations that put cells in order: running values and rank."""

from itertools import pairwise

import numpy as np

from tariff.engine.nodes import Node
from tariff.engine.numbers import SAME_ABSOLUTE, Array
from tariff.engine.operations.cellwise import ARITHMETIC
from tariff.engine.values import Cause, Context, Value, merged, only_where


def running(context: Context, node: Node, value: Value) -> Value:
    scan = node.detail
    axis = node.dims.index(scan.along)
    length = value.data.shape[axis]
    restarts: Array | list[int] = (
        np.flatnonzero(np.diff(context.axes.parents(scan.along, scan.within))) + 1 if scan.within else []
    )

    def accumulated(function: np.ufunc, array: Array) -> Array:
        result = np.empty(array.shape, array.dtype)
        for start, stop in pairwise([0, *restarts, length]):
            stretch = (slice(None),) * axis + (slice(start, stop),)
            turn = (slice(None),) * axis + (slice(None, None, -1 if scan.backward else 1),)
            result[stretch] = function.accumulate(array[stretch][turn], axis)[turn]
        return result

    data = accumulated(ARITHMETIC["add" if scan.how == "sum" else scan.how], value.data)
    if value.gaps is None:
        return Value(node.dims, data)
    faults, blanks = np.minimum(value.gaps, 0), np.maximum(value.gaps, 0)
    return context.value(node.dims, data, accumulated(np.minimum, faults), accumulated(np.maximum, blanks))


def rank(context: Context, node: Node, value: Value, where: Value) -> Value:
    """The largest is 1, and equal values keep the order of their members."""
    axes, dims = context.axes, node.dims
    axis = dims.index(node.detail)
    data, counts = axes.full(value.data, value.dims, dims), axes.full(where.data, where.dims, dims)
    order = np.argsort(
        -data if data.dtype == object else -np.round(data / SAME_ABSOLUTE), axis, kind="stable"
    )
    ranks = np.empty(data.shape, np.int64)
    np.put_along_axis(ranks, order, np.take_along_axis(counts, order, axis).cumsum(axis), axis)
    doubt = context.gaps(where, dims)
    may_count = counts if doubt is None else counts | (doubt != 0)
    gaps = merged(doubt, only_where(may_count, context.gaps(value, dims)))
    if gaps is not None:
        gaps = axes.full(gaps, dims, dims)
        gaps = merged(gaps.min(axis, keepdims=True, initial=0), gaps.max(axis, keepdims=True, initial=0))
    left_out = context.mark(dims, ~counts, Cause(f"this {node.detail} is not ranked"))
    return context.value(dims, axes.numbers.of(ranks), gaps, left_out)
