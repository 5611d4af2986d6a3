"""The operations that need no other value: constants, members, times and columns of data."""

from collections.abc import Mapping

import numpy as np

from tariff.data.dataset import Cells
from tariff.engine.nodes import Node, Owner
from tariff.engine.values import Cause, Context, Value
from tariff.language.schema import Grain


def constant(context: Context, node: Node) -> Value:
    truth = isinstance(node.detail, bool)
    return Value((), np.asarray(node.detail) if truth else context.axes.numbers.constant(node.detail))


def label(context: Context, node: Node) -> Value:
    return Value((), np.asarray(context.axes.labels.code(node.detail), np.intp))


def blank(context: Context, node: Node) -> Value:
    dtype = {"truth": bool, "member": np.intp}.get(node.detail, context.axes.numbers.dtype)
    return Value(
        (), np.zeros((), dtype), context.mark((), np.asarray(True), Cause("its formula gives blank"))
    )


def index(context: Context, node: Node) -> Value:
    axes, name = context.axes, node.detail
    return Value(
        node.dims, axes.labels.codes[name] if name in axes.labels.codes else axes.hours(axes.starts(name))
    )


def end(context: Context, node: Node) -> Value:
    return Value(node.dims, context.axes.hours(context.axes.ends(node.detail)))


def opens(context: Context, node: Node) -> Value:
    axes = context.axes
    return Value(node.dims, axes.starts(node.detail) <= axes.dataset.days[0].ticks[0])


def begins(context: Context, node: Node) -> Value:
    axes, (time, day) = context.axes, node.detail
    first = next(each for each in axes.dataset.days if each.date >= day)
    return Value(node.dims, axes.starts(time) == axes.calendar.start(first.ticks[0], axes.grain(time)))


def arrives(context: Context, node: Node) -> Value:
    axes, (time, name) = context.axes, node.detail
    assert axes.roster
    calendar, period = axes.calendar, max(axes.grain(time), Grain.DAY)
    starts = axes.starts(time)
    opening = calendar.start(starts[0], period)
    before = calendar.start(opening - 1, period)
    days = [day.date for day in axes.dataset.days if before <= day.ticks[0] < opening]
    earlier = set(axes.roster.on(days).members(name) if days else axes.labels.members[name])
    new = np.array([member not in earlier for member in axes.labels.members[name]], np.bool_)
    return Value(node.dims, (starts == opening)[:, None] & new)


def position(context: Context, node: Node) -> Value:
    return Value(node.dims, context.axes.numbers.of(np.arange(1, context.axes.shape(node.dims)[0] + 1)))


def table(context: Context, node: Node) -> Mapping[str, Cells]:
    context.axes.shape(node.dims)
    return context.axes.dataset.read(node.detail, context.axes.window)


def column(context: Context, node: Node, columns: Mapping[str, Cells]) -> Value:
    axes, (table_name, name) = context.axes, node.detail
    shape, cells = axes.schema.tables[table_name], columns[name]
    kind = shape.column(name).kind
    if kind.dimension:
        data = np.asarray(np.append(axes.labels.codes[kind.dimension], 0)[cells.values])
    else:
        data = cells.values if kind.category == "truth" else axes.numbers.of(cells.values)
    absent = None if cells.absent is None else axes.fit(cells.absent, cells.dims, node.dims)
    what = f"the supplied {table_name} has no value" if shape.supplied else f"{table_name} has no {name}"
    # A rule that is never blank when computed must not be filled in when its supplied rows fall short.
    fault = shape.supplied and not shape.column(name).may_be_blank
    gaps = context.mark(node.dims, absent, Cause(what, fault, table_name))
    value = context.value(node.dims, axes.fit(data, cells.dims, node.dims), gaps)
    if not node.may_gap:
        context.refuse_gaps(value, Owner("column", f"{table_name}.{name}", None))
    return value
