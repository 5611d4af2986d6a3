"""The operations that move cells: look-ups by key, and the previous or next cell."""

from collections.abc import Sequence

import numpy as np

from tariff.data.calendar import TICK
from tariff.engine.axes import Axes
from tariff.engine.nodes import Node
from tariff.engine.numbers import Array
from tariff.engine.values import Cause, Context, Value, merged, only_where
from tariff.language.schema import RUN
from tariff.language.terms import Dims


def lookup(context: Context, node: Node, value: Value, *keys: Value) -> Value:
    axes, dims = context.axes, node.dims
    places = [_places(context, name, key) for name, key in zip(node.detail.dims, keys, strict=True)]
    unknown = merged(*(context.gaps(each, dims) for each in places))
    axes.shape(dims)
    if not value.data.size:
        return context.value(dims, np.zeros((), value.data.dtype), unknown)
    data = _taken(axes, value.data, value.dims, node.detail.dims, places, dims)
    if value.gaps is None:
        return context.value(dims, data, unknown)
    gaps = _taken(axes, value.gaps, value.dims, node.detail.dims, places, dims)
    return context.value(dims, data, unknown, gaps if unknown is None else only_where(unknown == 0, gaps))


def key_positions(axes: Axes, dimension: str, key: Array) -> Array:
    """Where each key stands along a dimension, or -1."""
    if axes.schema.dimensions[dimension].grain:
        return axes.holding(dimension, axes.minutes(key))
    return axes.labels.positions(dimension, key)


def _places(context: Context, dimension: str, key: Value) -> Value:
    axes = context.axes
    found = key_positions(axes, dimension, key.data)

    def text(place: int) -> str:
        if axes.schema.dimensions[dimension].grain:
            wanted = axes.calendar.label(int(axes.minutes(key.data).flat[place]), axes.grain(dimension))
        else:
            wanted = axes.labels.texts[key.data.flat[place]]
        return f"the data has no {dimension} '{wanted}', which is looked up"

    unknown = found < 0 if key.gaps is None else (found < 0) & (key.gaps == 0)
    gaps = merged(key.gaps, context.mark(key.dims, np.asarray(unknown), Cause(text)))
    return Value(key.dims, np.asarray(np.maximum(found, 0)), gaps)


def _taken(axes: Axes, array: Array, dims: Dims, picked: Dims, places: Sequence[Value], to: Dims) -> Array:
    if len(picked) == 1:
        axis, (key,) = dims.index(picked[0]), places
        names = (*dims[:axis], *key.dims, *dims[axis + 1 :])
        if not key.dims:
            return array[(slice(None),) * axis + (int(key.data), ...)]
        if sorted(names) == sorted(to):
            return array.take(key.data, axis).transpose([names.index(name) for name in to])
    chosen = dict(zip(picked, places, strict=True))
    along = [
        chosen.get(name) or Value((name,), np.arange(size))
        for name, size in zip(dims, array.shape, strict=True)
    ]
    return np.asarray(array[tuple(axes.fit(each.data, each.dims, to) for each in along)], array.dtype)


def shift(context: Context, node: Node, value: Value) -> Value:
    """The neighbour of a window's first or last interval is found by evaluating just beyond the window."""
    axes, (name, step) = context.axes, node.detail
    axis, dimension = node.dims.index(name), axes.schema.dimensions[name]
    if not value.data.size:
        return value
    if dimension.grain:
        minutes = axes.starts(name) - TICK if step < 0 else axes.ends(name)
        places = axes.holding(name, minutes)
    else:
        places = np.arange(value.data.shape[axis]) + step
        places[places == len(places)] = -1
    data, missing = value.data.take(places, axis), places < 0
    gaps = None if value.gaps is None else value.gaps.take(places, axis)
    edge = 0 if step < 0 else -1
    if dimension.timeline == RUN and (found := context.beside(context, node, int(minutes[edge]))):
        beyond, neighbour = found
        source = (slice(None),) * axis + (int(beyond.holding(name, minutes[edge])),)
        target = (slice(None),) * axis + (edge,)
        data[target], missing[edge] = neighbour.data[source], False
        if gaps is not None or neighbour.gaps is not None:
            gaps = np.zeros(data.shape, np.int64) if gaps is None else gaps
            gaps[target] = 0 if neighbour.gaps is None else neighbour.gaps[source]
    cause = Cause(f"the data has no {'previous' if step < 0 else 'next'} {name}")
    blanks = context.mark((name,), missing, cause)
    if blanks is None:
        return context.value(node.dims, data, gaps)
    blanks = axes.fit(blanks, (name,), node.dims)
    return context.value(node.dims, data, blanks, only_where(blanks == 0, gaps))
