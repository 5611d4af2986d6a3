"""The operations that work cell by cell."""

from collections.abc import Callable
from datetime import date
from fractions import Fraction
from functools import partial
from math import prod
from typing import Any

import numpy as np

from tariff.data.calendar import Calendar, each_instant
from tariff.engine.nodes import Node
from tariff.engine.numbers import Array, rounded
from tariff.engine.values import Cause, Context, Value, merged, only_where

ARITHMETIC: dict[str, np.ufunc] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "min": np.minimum,
    "max": np.maximum,
}
_MANY = 2_000
"""With fewer cells than this, repeating coarser time costs less than avoiding it."""
_MOST_MONTHS = 12_000
_EPOCH = date(1970, 1, 1).toordinal()


def _date(calendar: Calendar, minute: int) -> int:
    return (calendar.local(minute).toordinal() - _EPOCH) * 24 * 60


def _clock(calendar: Calendar, minute: int) -> int:
    moment = calendar.local(minute)
    return _date(calendar, minute) + moment.hour * 60 + moment.minute


_DURATIONS = {"date": _date, "clock": _clock}
_CALENDAR: dict[str, Callable[[Calendar, int], int]] = {
    "hour ending": Calendar.hour_ending,
    "weekday": lambda calendar, minute: calendar.local(minute).isoweekday(),
    "day number": lambda calendar, minute: calendar.local(minute).day,
    "month number": lambda calendar, minute: calendar.local(minute).month,
    "year": lambda calendar, minute: calendar.local(minute).year,
    "months": lambda calendar, minute: calendar.local(minute).year * 12 + calendar.local(minute).month,
    **_DURATIONS,
}


def _plain(context: Context, node: Node, function: Callable[..., Any], *args: Value) -> Value:
    """An operation with a gap wherever an argument has one."""
    context.axes.shape(node.dims)
    fit, dims = context.axes.fit, node.dims
    data = function(*[fit(arg.data, arg.dims, dims) for arg in args])
    return context.value(dims, data, *[fit(arg.gaps, arg.dims, dims) for arg in args if arg.gaps is not None])


def arithmetic(context: Context, node: Node, left: Value, right: Value) -> Value:
    axes, dims, sides = context.axes, node.dims, (left, right)
    shape = axes.shape(dims)
    folded = (
        axes.folded([(side.data, side.dims) for side in sides], dims)
        if left.dims != right.dims and dims in (left.dims, right.dims) and prod(shape) > _MANY
        else None
    )
    arrays = folded or [context.data(side, dims) for side in sides]
    spare = context.spare.get(node)
    out = arrays[spare] if spare is not None and arrays[spare].flags.writeable else None
    data: Array = np.asarray(ARITHMETIC[node.op](*arrays, out=out), axes.numbers.dtype)
    if left.gaps is None and right.gaps is None and data.shape == shape:
        return Value(dims, data)
    gaps = (context.gaps(side, dims) for side in sides)
    return context.value(dims, data.reshape(shape) if folded else data, *gaps)


def divide(context: Context, node: Node, left: Value, right: Value) -> Value:
    numbers = context.axes.numbers
    zero = numbers.sign_of_difference("eq", right.data, numbers.constant(Fraction(0)))
    if zero.any():
        known = zero if right.gaps is None else zero & (right.gaps == 0)
        faults = context.mark(right.dims, known, Cause("it divides by zero", fault=True))
        right = Value(
            right.dims, np.where(zero, numbers.constant(Fraction(1)), right.data), merged(right.gaps, faults)
        )
    return _plain(context, node, numbers.divide, left, right)


def compare(context: Context, node: Node, left: Value, right: Value) -> Value:
    numbers = context.axes.numbers
    return _plain(context, node, lambda a, b: numbers.sign_of_difference(node.op, a, b), left, right)


def same(context: Context, node: Node, left: Value, right: Value) -> Value:
    return _plain(context, node, lambda a, b: np.asarray(a == b), left, right)


def negate(context: Context, node: Node, value: Value) -> Value:
    return Value(node.dims, np.asarray(~value.data), value.gaps)


def connect(context: Context, node: Node, left: Value, right: Value) -> Value:
    """``and`` or ``or``. A side that settles the answer makes a gap in the other harmless."""
    settling = node.op == "or"
    function = np.logical_or if settling else np.logical_and
    result = _plain(context, node, lambda a, b: np.asarray(function(a, b)), left, right)
    gaps = result.gaps
    for side in (left, right) if gaps is not None else ():
        settles = (side.data == settling) & (True if side.gaps is None else side.gaps == 0)
        gaps = only_where(~context.axes.fit(np.asarray(settles), side.dims, node.dims), gaps)
    return context.value(node.dims, result.data, gaps)


def choose(context: Context, node: Node, condition: Value, then: Value, otherwise: Value) -> Value:
    dims = node.dims
    context.axes.shape(dims)
    holds = context.data(condition, dims)
    gaps = None
    if then.gaps is not None or otherwise.gaps is not None:
        either = [context.gaps(side, dims) for side in (then, otherwise)]
        gaps = np.where(holds, *(0 if each is None else each for each in either))
    if (unknown := context.gaps(condition, dims)) is not None:
        gaps = merged(unknown, only_where(unknown == 0, gaps))
    return context.value(dims, np.where(holds, context.data(then, dims), context.data(otherwise, dims)), gaps)


def fill(context: Context, node: Node, value: Value, stand_in: Value) -> Value:
    if value.gaps is None:
        return spread(context, node, value)
    blanks = is_blank(context, node, value)
    if not blanks.data.any():
        return spread(context, node, value)
    context.filled.add(node)
    return choose(context, node, Value(blanks.dims, blanks.data), stand_in, value)


def is_blank(context: Context, node: Node, value: Value) -> Value:
    gaps: Array = np.asarray(0) if value.gaps is None else value.gaps
    return context.value(value.dims, np.asarray(gaps > 0), only_where(gaps < 0, value.gaps))


def whole(context: Context, node: Node, value: Value) -> Value:
    return Value(node.dims, rounded(context.axes.numbers, value.data, node.detail), value.gaps)


def calendar(context: Context, node: Node, instants: Value) -> Value:
    axes, function = context.axes, _CALENDAR[node.detail]
    found = each_instant(lambda minute: function(axes.calendar, minute), axes.minutes(instants.data))
    found = np.asarray(found)
    return Value(
        node.dims, axes.hours(found) if node.detail in _DURATIONS else axes.numbers.of(found), instants.gaps
    )


def calendar_value(calendar: Calendar, function: str, minute: int) -> Fraction:
    """The same for one instant."""
    return Fraction(_CALENDAR[function](calendar, minute), 60 if function in _DURATIONS else 1)


def later(context: Context, node: Node, instants: Value, months: Value) -> Value:
    axes, numbers = context.axes, context.axes.numbers
    counts = rounded(numbers, months.data, "nearest")
    fits = np.asarray(numbers.sign_of_difference("eq", counts, months.data) & (abs(counts) <= _MOST_MONTHS))
    cause = Cause(f"it moves a time by part of a month, or by over {_MOST_MONTHS:,} months", fault=True)
    unfit = np.asarray(~fits & (months.gaps is None or months.gaps == 0))
    gaps = merged(months.gaps, context.mark(months.dims, unfit, cause))
    months = Value(months.dims, np.where(fits, counts, 0).astype(np.int64), gaps)

    def moved(hours: Array, count: Array) -> Array:
        found = np.zeros(np.broadcast_shapes(hours.shape, count.shape), np.int64)
        for each in np.unique(count).tolist():
            minutes = each_instant(partial(axes.calendar.later, months=each), axes.minutes(hours))
            found = np.where(count == each, minutes, found)
        return axes.hours(found)

    return _plain(context, node, moved, instants, months)


def spread(context: Context, node: Node, value: Value) -> Value:
    return _plain(context, node, lambda data: data, value)


def stack(context: Context, node: Node, *parts: Value) -> Value:
    axis, axes = node.dims.index(node.detail), context.axes
    axes.shape(node.dims)

    def stacked(arrays: list[tuple[Array, tuple[str, ...]]]) -> Array:
        wide = [axes.full(array, dims, node.dims) for array, dims in arrays]
        return np.stack([array[(slice(None),) * axis + (n, ...)] for n, array in enumerate(wide)], axis)

    data = stacked([(part.data, part.dims) for part in parts])
    if all(part.gaps is None for part in parts):
        return Value(node.dims, data)
    gaps = [(np.asarray(0), ()) if part.gaps is None else (part.gaps, part.dims) for part in parts]
    return context.value(node.dims, data, stacked(gaps))


def guard(context: Context, node: Node, value: Value) -> Value:
    context.refuse_gaps(value, node.detail)
    return value
