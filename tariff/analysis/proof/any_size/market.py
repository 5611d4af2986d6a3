"""A market of any size, seen from a few of its cells.

Members are uninterpreted, and a sum is an unknown number. What is said of them here is true of every market,
so what contradicts it holds in none. The converse fails: a model need not be a market.
"""

from collections.abc import Callable, Collection
from fractions import Fraction
from itertools import islice, product
from typing import Any

from tariff.analysis.proof.cells import At, Gaps, Market, extreme, moved, placed
from tariff.analysis.proof.logic import ONE, ZERO, Expr, Logic, identity, is_known
from tariff.analysis.proof.lowering import category_of, named_in, parts_of
from tariff.engine.nodes import Node
from tariff.language.schema import Grain, Schema
from tariff.language.terms import Dims

_MOST_CELLS, _MOST_INSTANCES = 4000, 16
_RANGES = {"hour ending": (1, 25), "weekday": (1, 7), "day number": (1, 31), "month number": (1, 12)}


class AnyMarket(Market):
    def __init__(self, schema: Schema, logic: Logic, sure: Collection[Node]) -> None:
        """``sure`` are the guards that the run is known to have passed."""
        super().__init__(schema, logic, _MOST_CELLS)
        self.facts: list[Expr] = []
        self._sure = sure
        self._names: dict[Any, int] = {}
        self._seen: dict[str, dict[Any, Any]] = {}
        self._pending: list[Callable[[], None]] = []
        self._universals: list[tuple[Dims, At, Callable[[At], Expr], set[Any]]] = []

    def generic(self, name: Any, dimension: str) -> Expr:
        """Any one member of a dimension."""
        index = self._unknown(("generic", name), "member")
        self.facts.append(self.is_member(dimension, index))
        self._see({dimension: index})
        return index

    def is_member(self, dimension: str, index: Expr) -> Expr:
        logic, dimensions = self.logic, self.schema.dimensions
        named = (logic.same(index, logic.code(member)) for member in named_in(self.schema, dimension))
        parts = [part for part in parts_of(self.schema, dimension) if not dimensions[part].fixed]
        return logic.any([*named, *(self._unknown(("in", part), "truth", index) for part in parts)])

    def is_cell(self, at: At) -> Expr:
        return self.logic.all(self.is_member(name, index) for name, index in at.items())

    def for_all(self, dims: Dims, at: At, fact: Callable[[At], Expr]) -> None:
        """A fact about every cell along these dimensions. ``deepen`` states it of those that are in view."""
        self._universals.append((dims, at, fact, set()))

    def deepen(self) -> None:
        """Say more: look one level further into sums, and apply what is known of all cells."""
        self.most_cells = min(self.most_cells, len(self._known) + _MOST_CELLS // 8)
        pending, self._pending = self._pending, []
        for work in pending:
            work()
        self.apply()

    def apply(self) -> None:
        seen = {name: list(indices.values()) for name, indices in self._seen.items()}
        for dims, at, fact, done in list(self._universals):
            pools = [[i for _, i in self.members(n)] if self._listed((n,)) else seen.get(n, []) for n in dims]
            fresh = (each for each in product(*pools) if tuple(map(identity, each)) not in done)
            for indices in list(islice(fresh, _MOST_INSTANCES)):
                done.add(tuple(map(identity, indices)))
                place = dict(zip(dims, indices, strict=True))
                self.facts.append(
                    self.logic.implies(self.is_cell(place), fact(moved(self.schema, at, place)))
                )

    def coarser(self, index: Any, fine: str, coarse: str) -> Any:
        """It goes by way of each grain between, so that the day of an hour is the day of its quarters."""
        if fine == coarse:
            return index
        above = self._above(fine)
        step = next(name for name in above if name == coarse or coarse in self._above(name))
        parent = self._parent(index, fine, step)
        for name in self._above(step) if step != above[0] else ():
            if name in self._above(above[0]):
                self.facts.append(
                    self.logic.same(self.coarser(parent, step, name), self.coarser(index, fine, name))
                )
        return self.coarser(parent, step, coarse)

    def members(self, dimension: str) -> list[tuple[Expr, Any]]:
        assert self._listed((dimension,))
        return [(True, self.logic.code(member)) for member in self.schema.dimensions[dimension].members]

    def as_value(self, member: Any) -> Expr:
        return member

    def found(self, dimension: str, key: Expr) -> list[tuple[Expr, Any]]:
        if self.schema.dimensions[dimension].grain:
            key = self._unknown(("holding", dimension), "member", key)
        return [(self.is_member(dimension, key), key)]

    def beside(self, dimension: str, index: Any, step: int) -> tuple[Expr, Any]:
        neighbour = self._unknown(("beside", dimension, step), "member", index)
        there = self.is_member(dimension, neighbour)
        codes = [code for _, code in self.members(dimension)] if self._listed((dimension,)) else []
        for at, code in enumerate(codes):
            known = self.logic.same(neighbour, codes[at + step] if 0 <= at + step < len(codes) else -1)
            self.facts.append(self.logic.implies(self.logic.same(index, code), known))
        return there, neighbour

    def absent(self, node: Node, at: At) -> Expr:
        table, column = self.schema.tables[node.detail[0]], node.detail[1]
        row = table.sparse and self._unknown(("no row", table.name), "truth", *at.values())
        cell = table.column(column).may_be_blank and self.unknown(node, at, "blank", "truth")
        return self.logic.either(row, cell)

    def unknown(self, node: Node, at: At, what: str, category: str) -> Expr:
        return self._unknown((node, what), category, *at.values())

    def own_value(self, node: Node, at: At) -> Expr:
        logic = self.logic
        if node.op == "calendar":
            value = self._unknown(node.detail, "number", self.value(node.args[0], at))
            if node.detail in _RANGES:
                low, high = _RANGES[node.detail]
                self.facts.append(logic.any(logic.same(value, Fraction(n)) for n in range(low, high + 1)))
            return value
        if node.op in ("index", "end"):
            return self._instant(node.detail, at[node.detail], node.op)
        value = self.unknown(node, at, "value", category_of(self.schema, node))
        if node.op == "position":
            self.facts.append(logic.at_most(ONE, value))
            for n, (_, code) in enumerate(self.members(node.detail) if self._listed(node.dims) else (), 1):
                self.facts.append(
                    logic.implies(logic.same(at[node.detail], code), logic.same(value, Fraction(n)))
                )
        elif node.op == "column":
            column = self.schema.tables[node.detail[0]].column(node.detail[1])
            if column.nonnegative:
                self.facts.append(logic.at_most(ZERO, value))
            if column.kind.dimension:
                given = logic.both(self.is_cell(at), logic.no(self.absent(node, at)))
                self.facts.append(logic.implies(given, self.is_member(column.kind.dimension, value)))
                self._see({column.kind.dimension: value})
        return value

    def ordered_gaps(self, node: Node, at: At) -> Gaps:
        """Which cells come before this one is unknown. A gap has to come from one along its dimension."""
        logic, along = self.logic, (node.detail.along if node.op == "running" else node.detail,)
        flags = []
        for n in range(4):

            def spoils(cell: At, n: int = n) -> Expr:
                return logic.any(self.gaps(arg, cell)[n] for arg in node.args)

            reaches = self.unknown(node, at, f"gap {n}", "truth")
            left_out = node.op == "rank" and not n % 2 and logic.no(self.value(node.args[1], at))
            flags.append(
                logic.either(logic.both(reaches, self.exists((node, n), along, at, spoils)), left_out)
            )
        return Gaps(*flags)

    def exists(self, question: Any, dims: Dims, at: At, test: Callable[[At], Expr]) -> Expr:
        """It asks of one cell, which is chosen to meet the test if any does."""
        if self._listed(dims):
            return super().exists(question, dims, at, test)
        place = self._chosen(question, dims, at)
        found = self.logic.both(test(moved(self.schema, at, place)), self.is_cell(place))
        if found is not False:
            self.for_all(dims, at, lambda cell: self.logic.implies(test(cell), found))
        return found

    def total(self, node: Node, at: At) -> Expr:
        if self._listed(node.detail.over):
            return super().total(node, at)
        total = self.unknown(node, at, "value", "number")
        self._pending += [
            lambda: self._bound(node, at, total, ONE),
            lambda: self._bound(node, at, total, -ONE),
        ]
        return total

    def selected(self, node: Node, at: At) -> Expr:
        logic, over = self.logic, node.detail.over
        if self._listed(over):
            return super().selected(node, at)
        if node.detail.how != "only" and not extreme(node):
            return self.unknown(node, at, "value", "number")
        # The cell that shows the group to have any is chosen to be the one that is selected.
        self.is_inhabited(node, at)
        value = self.value(node.args[0], moved(self.schema, at, self._chosen((node, "counts"), over, at)))

        def is_beaten(cell: At) -> Expr:
            sides = self.value(node.args[0], cell), value
            beaten = logic.at_most(*(sides if extreme(node) == "max" else reversed(sides)))
            return logic.implies(self.counts(node, at, cell), beaten)

        if extreme(node):
            self.for_all(over, at, is_beaten)
        return value

    def _bound(self, node: Node, at: At, total: Expr, sign: Fraction) -> None:
        """Unless a term is negative, a sum is at least zero and each term. So too with signs turned."""
        logic, over = self.logic, node.detail.over

        def term(cell: At) -> Expr:
            return logic.times(
                sign, logic.choose(self.counts(node, at, cell), self.value(node.args[0], cell), ZERO)
            )

        against = self.exists((node, "sign", sign), over, at, lambda cell: logic.less(term(cell), ZERO))
        total = logic.times(sign, total)
        self.facts.append(logic.either(against, logic.at_most(ZERO, total)))
        self.for_all(over, at, lambda cell: logic.either(against, logic.at_most(term(cell), total)))
        self._inhabit(node, at)

    def _inhabit(self, node: Node, at: At) -> None:
        """An interval is in the data only if some finer one inside it is."""
        for coarse, index in placed(self.schema, at, node.detail.coarser, self.coarser).items():
            fine = self.schema.time_of(node.detail.over, self.schema.dimensions[coarse].timeline or "")
            assert fine is not None
            inner = self._unknown(("inside", fine.name, coarse), "member", index)
            inside = self.logic.same(self.coarser(inner, fine.name, coarse), index)
            held = self.logic.both(inside, self.is_member(fine.name, inner))
            self.facts.append(self.logic.implies(self.is_member(coarse, index), held))
            self._see({fine.name: inner})

    def _value(self, node: Node, at: At) -> Expr:
        self._see(at)
        if node in self._sure:
            self.facts.append(self.logic.implies(self.is_cell(at), self.passed(node, at)))
        if node.op == "select":
            self._inhabit(node, at)
        return super()._value(node, at)

    def _gaps(self, node: Node, at: At) -> Gaps:
        self._see(at)
        if node.op == "select":
            self._inhabit(node, at)
        return super()._gaps(node, at)

    def _instant(self, dimension: str, index: Expr, which: str) -> Expr:
        logic, grain = self.logic, self.schema.dimensions[dimension].grain
        start, end = (self._unknown((each, dimension), "number", index) for each in ("index", "end"))
        self.facts.append(logic.less(start, end))
        if grain and grain <= Grain.HOUR:
            end = logic.total([start, Fraction(grain, 60)])
        return start if which == "index" else end

    def _parent(self, index: Expr, fine: str, coarse: str) -> Expr:
        parent = self._unknown(("parent", fine, coarse), "member", index)
        self.facts.append(self.logic.implies(self.is_member(fine, index), self.is_member(coarse, parent)))
        return parent

    def _above(self, name: str) -> list[str]:
        """The times that hold this one, finest first."""
        own = self.schema.dimensions[name]
        times = [each for each in self.schema.dimensions.values() if each.timeline == own.timeline]
        times.sort(key=lambda each: (each.grain or 0, each.name))
        later = times[times.index(own) + 1 :]
        return [each.name for each in later if own.grain and each.grain and own.grain.fits_in(each.grain)]

    def _chosen(self, question: Any, dims: Dims, at: At) -> dict[str, Expr]:
        return {name: self._unknown((question, name), "member", *at.values()) for name in dims}

    def _listed(self, dims: Dims) -> bool:
        return all(self.schema.dimensions[name].fixed for name in dims)

    def _see(self, at: At) -> None:
        for name, index in at.items():
            if not (is_known(index) and index < 0):
                self._seen.setdefault(name, {}).setdefault(identity(index), index)

    def _unknown(self, name: Any, category: str, *args: Expr) -> Expr:
        return self.logic.unknown(f"f{self._names.setdefault(name, len(self._names))}", category, *args)
