"""Checks units, dimensions and tables, and records them in the scope."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from tariff.errors import Span
from tariff.language.checking.ordering import in_order, spelled
from tariff.language.checking.scope import Invalid, Scope
from tariff.language.schema import RUN, Column, Dimension, Grain, Key, Table
from tariff.language.syntax import declarations as d
from tariff.language.syntax.expressions import Name, Text
from tariff.language.units import Unit

_GRAINS = {
    "5 minutes": Grain.FIVE,
    "10 minutes": Grain.TEN,
    "15 minutes": Grain.FIFTEEN,
    "30 minutes": Grain.THIRTY,
    "1 hour": Grain.HOUR,
    "1 day": Grain.DAY,
    "1 month": Grain.MONTH,
    "3 months": Grain.QUARTER,
    "1 year": Grain.YEAR,
}


def check_structure(scope: Scope) -> None:
    _check_time_zone(scope)
    units = {unit.name: unit for unit in scope.all(d.Unit)}
    for name in _acyclic(scope, units, {name: _made_of(unit) for name, unit in units.items()}):
        with scope.inside(units[name]):
            _add_unit(scope, units[name])
    for time in scope.all(d.Time):
        with scope.inside(time):
            _add_time(scope, time)
    dimensions = {dimension.name: dimension for dimension in scope.all(d.Dimension)}
    parts = {name: [part.name for part in _included(each)] for name, each in dimensions.items()}
    for name in _acyclic(scope, dimensions, parts):
        with scope.inside(dimensions[name]):
            _add_dimension(scope, dimensions[name])
    for table in scope.all(d.Table):
        with scope.inside(table):
            _add_table(scope, table)


def report_repeats(scope: Scope, what: str, names: Iterable[tuple[str, Span]]) -> None:
    seen: set[str] = set()
    for name, span in names:
        if name in seen:
            scope.report("R010", f"{what} '{name}' appears twice", span, "Rename or remove one of them.")
        seen.add(name)


def _acyclic(
    scope: Scope, declarations: Mapping[str, d.Declaration], needs: Mapping[str, list[str]]
) -> list[str]:
    """Names in an order in which each can be declared. Those in a cycle are reported and left out."""
    order, cycles = in_order(needs)
    for cycle in cycles:
        with scope.inside(first := declarations[cycle[0]]):
            message = f"{first.keyword} '{first.name}' is made of itself: {spelled(cycle)}"
            scope.report("R040", message, first.span, "Define one of these without the others.")
    circular = {name for cycle in cycles for name in cycle}
    return [name for name in order if name not in circular]


def _made_of(unit: d.Unit) -> list[str]:
    return re.split(r"[*/]", unit.equals.unit or "") if unit.equals else []


def _included(dimension: d.Dimension) -> list[Name]:
    return [part for part in dimension.includes if isinstance(part, Name)]


def _check_time_zone(scope: Scope) -> None:
    zone, hint = scope.edition.time_zone, 'Write, for example, time zone "Europe/Paris".'
    if zone:
        try:
            ZoneInfo(zone.name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            scope.report("R023", f"there is no time zone '{zone.name}'", zone.span, hint)
    elif times := scope.all(d.Time):
        scope.report("R023", "an edition with time needs a time zone", times[0].span, hint)


def _add_unit(scope: Scope, unit: d.Unit) -> None:
    if unit.name in (*scope.units.known, "time") or "/" in unit.name or "*" in unit.name:
        scope.fail("R010", f"'{unit.name}' cannot name a new unit", unit.span, "Choose one unused word.")
    if unit.equals is None:
        scope.units.known[unit.name] = Unit(((unit.name, 1),))
        return
    size, base = Fraction(unit.equals.number), scope.unit(unit.equals.unit, unit.equals.span)
    if not size:
        scope.fail("R022", "a unit cannot equal zero", unit.span, "Give its size in other units.")
    scale = base.scale * size
    if max(scale.as_integer_ratio()) > 10**60 or any(abs(power) > 12 for _, power in base.powers):
        scope.fail("R022", f"'{unit.name}' is too large or too small", unit.span, "Define it more directly.")
    scope.units.known[unit.name] = Unit(base.powers, scale)


def _add_time(scope: Scope, time: d.Time) -> None:
    grain = _GRAINS.get(f"{time.length.number} {time.length.unit}")
    if grain is None:
        scope.fail("R023", "this is not a grain of time", time.span, f"Use one of: {', '.join(_GRAINS)}.")
    timeline = time.history or RUN
    for other in scope.dimensions.values():
        if (other.grain, other.timeline) == (grain, timeline):
            scope.fail("R010", f"this grain is already named '{other.name}'", time.span, "Use that name.")
    scope.dimensions[time.name] = Dimension(time.name, grain=grain, timeline=timeline)


def _add_dimension(scope: Scope, dimension: d.Dimension) -> None:
    parts = _included(dimension)
    if any(each.grain for each in scope.each(scope.dimension, parts)):
        scope.fail("R030", "a dimension cannot include time", dimension.span, "Remove the time dimension.")
    if dimension.members and (dimension.includes or dimension.listed_in):
        hint = "Either list its members, or say where they come from."
        scope.fail("R030", "a dimension with a list of members has no others", dimension.span, hint)
    report_repeats(scope, "member", ((member.name, member.span) for member in dimension.members))
    labels = [part.value for part in dimension.includes if isinstance(part, Text)]
    scope.dimensions[dimension.name] = Dimension(
        dimension.name,
        members=(*(member.name for member in dimension.members), *labels),
        fixed=bool(dimension.members),
        includes=tuple(part.name for part in parts),
        listed_in=tuple(table.name for table in dimension.listed_in),
    )
    tables = [table.name for table in scope.all(d.Table)]
    for table in dimension.listed_in:
        if table.name not in tables:
            scope.unknown("table", table.name, table.span, tables)


def _add_table(scope: Scope, table: d.Table) -> None:
    names = [(key.column, key.dimension.span) for key in table.keys] + [
        (c.name, c.span) for c in table.columns
    ]
    report_repeats(scope, "column", names)
    try:
        scope.dims(key.dimension for key in table.keys)
    except Invalid:
        scope.each(lambda column: _column(scope, column), table.columns)
        raise
    scope.tables[table.name] = Table(
        table.name,
        keys=tuple(Key(key.column, key.dimension.name) for key in table.keys),
        columns=tuple(scope.each(lambda column: _column(scope, column), table.columns)),
        sparse=table.sparse,
        description=table.description,
    )


def _column(scope: Scope, column: d.Column) -> Column:
    kind, scale = scope.kind(column.type)
    return Column(
        column.name,
        kind,
        column.type.text,
        scale,
        may_be_blank=column.type.may_be_blank,
        optional="optional" in column.flags,
        nonnegative="not negative" in column.flags,
        description=column.description,
    )
