"""A market of a few members and intervals, with an unknown for each cell of its tables."""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import pairwise, product
from typing import Any

from tariff.analysis.proof.cells import At, Gaps, Market, placed
from tariff.analysis.proof.logic import ONE, ZERO, Expr, Logic, is_known
from tariff.analysis.proof.lowering import Columns, category_of, named_in
from tariff.analysis.proof.small.sizes import Size, period_of, periods
from tariff.data.calendar import Calendar
from tariff.engine.nodes import Node
from tariff.engine.operations.cellwise import calendar_value
from tariff.language.schema import RUN, Column, Grain, Schema, Table
from tariff.wording import natural

_MOST_CELLS = 60_000


@dataclass(frozen=True)
class Unknown:
    term: Expr
    column: Column | None = None
    table: str = ""
    """That of a value. Any other unknown says what the data has. A truth has no ``column``."""
    is_member: bool = False


class SmallMarket(Market):
    """A member is its code, and an interval the minute at which it starts."""

    def __init__(self, schema: Schema, logic: Logic, columns: Columns, size: Size) -> None:
        super().__init__(schema, logic, _MOST_CELLS)
        self.size, self.calendar = size, Calendar(schema.time_zone)
        self.unknowns: dict[Any, Unknown] = {}
        self.facts: list[Expr] = []
        """What makes the unknowns data that the readers accept."""
        self.is_exact = True
        """Whether every value so far is worked out as the engine would."""
        self.texts: dict[int, str] = {}
        self.tables = {
            table.name: [column for column in table.columns if (table.name, column.name) in columns]
            for table in schema.tables.values()
            if any((table.name, column.name) in columns for column in table.columns)
        }
        self._columns = columns
        self._members: dict[str, list[tuple[Expr, int]]] = {}
        self._starts: dict[tuple[int, str], int] = {}
        self._admit()

    def members(self, dimension: str) -> list[tuple[Expr, Any]]:
        if dimension not in self._members:
            timed = self.schema.dimensions[dimension].grain
            self._members[dimension] = self._times(dimension) if timed else self._ids(dimension)
        return self._members[dimension]

    def coarser(self, index: Any, fine: str, coarse: str) -> Any:
        if (index, coarse) not in self._starts:
            self._starts[index, coarse] = self.calendar.start(index, self._grain(coarse))
        return self._starts[index, coarse]

    def as_value(self, member: Any) -> Expr:
        return {member: True}

    def found(self, dimension: str, key: Expr) -> list[tuple[Expr, Any]]:
        logic = self.logic
        if not self.schema.dimensions[dimension].grain:
            return [
                (logic.both(there, key[code]), code) for there, code in self.members(dimension) if code in key
            ]
        edges = [
            (start, self.calendar.end(start, self._grain(dimension))) for _, start in self.members(dimension)
        ]
        return [
            (logic.both(logic.at_most(Fraction(start, 60), key), logic.less(key, Fraction(end, 60))), start)
            for start, end in edges
        ]

    def beside(self, dimension: str, index: Any, step: int) -> tuple[Expr, Any]:
        order = self._in_order(dimension)
        at = order.index(index) + step
        return (True, order[at]) if 0 <= at < len(order) else (False, index)

    def absent(self, node: Node, at: At) -> Expr:
        return self.is_empty(self.schema.tables[node.detail[0]], node.detail[1], at)

    def has_row(self, table: Table, at: At) -> Expr:
        return self._unknown((table.name, *self._slot(at)), "truth") if table.sparse else self._is_cell(at)

    def is_empty(self, table: Table, name: str, at: At) -> Expr:
        filled = not table.column(name).may_be_blank or self._unknown(
            (table.name, name, "filled", *self._slot(at)), "truth"
        )
        return self.logic.no(self.logic.both(not table.sparse or self.has_row(table, at), filled))

    def entry(self, table: Table, name: str, at: At) -> Expr:
        """A cell of a table, in its column's own unit."""
        column, key = table.column(name), (table.name, name, *self._slot(at))
        if column.kind.dimension is None:
            truth = column.kind.category == "truth"
            return (
                self._unknown(key, "truth", None, table.name)
                if truth
                else self._unknown(key, "number", column, table.name)
            )
        first, *others = [code for _, code in self.members(column.kind.dimension)] or [-1]
        found = self.as_value(first)
        for code in others:
            found = self.logic.choose(self._unknown((*key, "is", code), "truth"), self.as_value(code), found)
        return found

    def unknown(self, node: Node, at: At, what: str, category: str) -> Expr:
        self.is_exact = False
        key = (node, what, *at.values())
        return self.as_value(-1) if category == "member" else self._unknown(key, category)

    def own_value(self, node: Node, at: At) -> Expr:
        match node.op:
            case "column":
                return self.entry(self.schema.tables[node.detail[0]], node.detail[1], at)
            case "index":
                return Fraction(at[node.detail], 60)
            case "end":
                return Fraction(self.calendar.end(at[node.detail], self._grain(node.detail)), 60)
            case "position":
                return Fraction(self._in_order(node.detail).index(at[node.detail]) + 1)
            case "calendar" if is_known(hours := self.value(node.args[0], at)):
                return calendar_value(self.calendar, node.detail, max(int(hours * 60 // 1), 0))
            case "running":
                return self._running(node, at)
            case "rank":
                return self._rank(node, at)
        return self.unknown(node, at, "value", category_of(self.schema, node))

    def ordered_gaps(self, node: Node, at: At) -> Gaps:
        logic, value = self.logic, node.args[0]
        if node.op == "running":
            return self.merged(self.gaps(value, cell) for cell in self._so_far(node, at))
        where, found = node.args[1], []
        for index in self._in_order(node.detail):
            cell = {**at, node.detail: index}
            counts = logic.either(self.value(where, cell), self.gap(where, cell))
            found += [self.gaps(where, cell), self.only(counts, partial(self.gaps, value, cell))]
        left_out = logic.no(self.value(where, at))
        return self.merged([*found, Gaps(blank=left_out, own_blank=left_out)])

    def rows(self, table: Table) -> list[At]:
        axes = self.schema.axes(table)
        return [
            dict(zip(axes, (i for _, i in each), strict=True)) for each in product(*map(self.members, axes))
        ]

    def _running(self, node: Node, at: At) -> Expr:
        logic, (found, *others) = self.logic, (self.value(node.args[0], c) for c in self._so_far(node, at))
        if node.detail.how == "sum":
            return logic.total([found, *others])
        for value in others:
            found = logic.choose(
                logic.less(*(found, value)[:: 1 if node.detail.how == "max" else -1]), value, found
            )
        return found

    def _so_far(self, node: Node, at: At) -> list[At]:
        scan, order = node.detail, self._in_order(node.detail.along)
        order = order[::-1] if scan.backward else order
        cells = [{**at, scan.along: index} for index in order[: order.index(at[scan.along]) + 1]]
        within = (scan.within,) if scan.within else ()
        own = placed(self.schema, at, within, self.coarser)
        return [cell for cell in cells if placed(self.schema, cell, within, self.coarser) == own]

    def _rank(self, node: Node, at: At) -> Expr:
        logic, (value, where), order = self.logic, node.args, self._in_order(node.detail)
        ahead = []
        for n, index in enumerate(order):
            cell = {**at, node.detail: index}
            beats = logic.at_most if n <= order.index(at[node.detail]) else logic.less
            ahead.append(
                logic.both(self.value(where, cell), beats(self.value(value, at), self.value(value, cell)))
            )
        return self.how_many(ahead)

    def _in_order(self, dimension: str) -> list[int]:
        """Where order matters, the market has every member that its size allows."""
        self.facts += [there for there, _ in self.members(dimension) if there is not True]
        return [index for _, index in self.members(dimension)]

    def _grain(self, dimension: str) -> Grain:
        grain = self.schema.dimensions[dimension].grain
        assert grain is not None
        return grain

    def _edges(self, timeline: str | None) -> tuple[int, ...]:
        """A history is two periods, which end a day before the run does."""
        if timeline in (RUN, None):
            return self.size.edges
        period = period_of(self.schema, self._columns, timeline or RUN)
        return periods(
            self.calendar, period, self.size.edges[0] - 24 * 60 if self.size.edges else _UNDATED, 1, 1
        )

    def _times(self, dimension: str) -> list[tuple[Expr, int]]:
        edges = self._edges(self.schema.dimensions[dimension].timeline)
        starts = self.calendar.between(edges[0], edges[-1]).starts(self._grain(dimension)) if edges else ()
        return [(True, int(start)) for start in starts]

    def _ids(self, name: str) -> list[tuple[Expr, int]]:
        dimension, logic = self.schema.dimensions[name], self.logic
        texts = list(dimension.members)
        self._members[name] = []  # Dimensions may include each other.
        texts += [self.texts[code] for part in dimension.includes for _, code in self.members(part)]
        count = self.size.members - bool(texts) if self._sources(name) and not dimension.fixed else 0
        own = [f"{name.upper()}_{n + 1}" for n in range(count)]
        own[:1] = [dict(self.size.names).get(name, first) for first in own[:1]]
        filled = any(not table.sparse and column is None for table, column in self._sources(name))
        sure = {*named_in(self.schema, name), *own[: filled and not texts]}
        texts = texts if dimension.fixed else sorted({*texts, *own}, key=natural)
        self.texts.update({logic.code(text): text for text in texts})
        return [
            (text in sure or self._unknown((name, text), "truth", is_member=True), logic.code(text))
            for text in texts
        ]

    def _sources(self, name: str) -> list[tuple[Table, str | None]]:
        """The tables that may bring in members of a dimension, each with the column, or None for its key."""
        uses: list[tuple[Table, str | None]] = []
        for table in map(self.schema.tables.__getitem__, self.tables):
            uses += [(table, None)] * (name in self.schema.axes(table))
            uses += [
                (table, column.name) for column in self.tables[table.name] if column.kind.dimension == name
            ]
        return [use for use in uses if use[0].name in self.schema.dimensions[name].listed_in] or uses

    def _admit(self) -> None:
        """A member is there just if a table that may bring it in does so, and no table names any other."""
        logic, brought = self.logic, dict[tuple[str, int], list[Expr]]()
        for table in map(self.schema.tables.__getitem__, self.tables):
            for at in self.rows(table):
                row = self.has_row(table, at)
                uses: list[tuple[str | None, str, int, Expr]] = [(None, n, i, row) for n, i in at.items()]
                for column in self.tables[table.name]:
                    value = self.entry(table, column.name, at)
                    self.facts += [logic.at_most(ZERO, value)] if column.nonnegative else []
                    self.facts += [logic.less(ONE, value)] if column.kind.category == "instant" else []
                    filled = logic.both(row, logic.no(self.is_empty(table, column.name, at)))
                    if name := column.kind.dimension:
                        uses += [
                            (column.name, name, code, logic.both(filled, is_)) for code, is_ in value.items()
                        ]
                for where, name, index, used in uses:
                    self.facts.append(logic.implies(used, self._is_cell({name: index})))
                    if (table, where) in self._sources(name):
                        brought.setdefault((name, index), []).append(used)
        for name, dimension in self.schema.dimensions.items():
            if dimension.grain:
                # A run covers the time that its rows do.
                self.facts += [
                    logic.any(rows) for (d, _), rows in brought.items() if d == name and self._leads(name)
                ]
                continue
            for there, code in self.members(name):
                inherited = logic.any(self._is_cell({part: code}) for part in dimension.includes)
                given = logic.any([self.texts[code] in dimension.members, *brought.get((name, code), [])])
                self.facts += [
                    logic.implies(inherited, there),
                    logic.implies(there, logic.either(inherited, given)),
                ]

    def _leads(self, name: str) -> bool:
        timeline = self.schema.dimensions[name].timeline or RUN
        tables = map(self.schema.tables.__getitem__, self.tables)
        return all(table.sparse for table in tables if self.schema.time_of(self.schema.axes(table), timeline))

    def _is_cell(self, at: At) -> Expr:
        return self.logic.all(
            next((there for there, each in self.members(name) if each == index), False)
            for name, index in at.items()
        )

    def _slot(self, at: At) -> tuple[Any, ...]:
        """Cells with the same slot share their unknowns."""

        def period(name: str, minute: int) -> int:
            edges = self._edges(self.schema.dimensions[name].timeline)
            return next((start for start, end in pairwise(edges) if start <= minute < end), minute)

        steady = [name for name in at if self.size.steady and self.schema.dimensions[name].grain]
        return tuple(period(name, index) if name in steady else index for name, index in at.items())

    def _unknown(
        self, key: Any, category: str, column: Column | None = None, table: str = "", is_member: bool = False
    ) -> Expr:
        if key not in self.unknowns:
            self.unknowns[key] = Unknown(
                self.logic.unknown(f"x{len(self.unknowns)}", category), column, table, is_member
            )
        return self.unknowns[key].term


_UNDATED = 24_994_080
"""10 July 2017."""
