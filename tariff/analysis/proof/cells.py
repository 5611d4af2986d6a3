"""What each core operation means in one cell, as a formula. A market says which members there are."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from tariff.analysis.proof.logic import ONE, ZERO, Expr, Logic, TooHard, identity
from tariff.analysis.proof.lowering import category_of
from tariff.engine.nodes import Node
from tariff.language.schema import Schema
from tariff.language.terms import Dims

At = Mapping[str, Any]
"""A place: for each dimension, a member or an interval. It has one time at most on each timeline."""


class Gaps(NamedTuple):
    """What reaches a cell. A fault outranks a blank.

    The last two leave out what the rules declare to be an error in the data: the absent row of a sparse
    table, and a disagreement under ``only value of``.
    """

    blank: Expr = False
    fault: Expr = False
    own_blank: Expr = False
    own_fault: Expr = False


def placed(schema: Schema, at: At, dims: Dims, coarser: Callable[[Any, str, str], Any]) -> dict[str, Any]:
    """A place along just these dimensions. A time may give way to the interval that holds it."""
    found = {}
    for name in dims:
        if name in at:
            found[name] = at[name]
        else:
            finer = schema.time_of(at, schema.dimensions[name].timeline or "")
            assert finer is not None, name
            found[name] = coarser(at[finer.name], finer.name, name)
    return found


def moved(schema: Schema, at: At, to: At) -> dict[str, Any]:
    timelines = {schema.dimensions[name].timeline for name in to} - {None}
    return {name: at[name] for name in at if schema.dimensions[name].timeline not in timelines} | dict(to)


class Market(ABC):
    """In a cell with a gap, the value is arbitrary, as it is in the engine: no result depends on it."""

    def __init__(self, schema: Schema, logic: Logic, most_cells: int) -> None:
        self.schema, self.logic, self.most_cells = schema, logic, most_cells
        self._known: dict[tuple[Any, ...], tuple[At, Any]] = {}

    @abstractmethod
    def coarser(self, index: Any, fine: str, coarse: str) -> Any: ...

    @abstractmethod
    def members(self, dimension: str) -> list[tuple[Expr, Any]]:
        """Each possible member, after the condition under which the data has it."""

    @abstractmethod
    def as_value(self, member: Any) -> Expr: ...

    @abstractmethod
    def found(self, dimension: str, key: Expr) -> list[tuple[Expr, Any]]:
        """What a key may pick, after the condition under which it does."""

    @abstractmethod
    def beside(self, dimension: str, index: Any, step: int) -> tuple[Expr, Any]:
        """Whether there is a neighbour, and which it is."""

    @abstractmethod
    def absent(self, node: Node, at: At) -> Expr:
        """Whether a column has nothing in this cell."""

    @abstractmethod
    def unknown(self, node: Node, at: At, what: str, category: str) -> Expr: ...

    @abstractmethod
    def own_value(self, node: Node, at: At) -> Expr:
        """A column, a time, a position, a date function, a running value or a rank."""

    @abstractmethod
    def ordered_gaps(self, node: Node, at: At) -> Gaps:
        """Those of a running value or a rank."""

    @property
    def cell_count(self) -> int:
        """How many have been worked out."""
        return len(self._known)

    def value(self, node: Node, at: At) -> Expr:
        return node.detail if node.op == "const" else self._remembered(self._value, node, at)

    def gaps(self, node: Node, at: At) -> Gaps:
        found: Gaps = self._remembered(self._gaps, node, at) if node.may_gap else Gaps()
        return found

    def gap(self, node: Node, at: At) -> Expr:
        return self.logic.either(*self.gaps(node, at)[:2])

    def is_blank(self, node: Node, at: At) -> Expr:
        gaps = self.gaps(node, at)
        return self.logic.both(gaps.blank, self.logic.no(gaps.fault))

    def refused(self, guard: Node, at: At) -> Expr:
        """Whether a guard stops the run at this cell."""
        blank, fault = self.gaps(guard.args[0], at)[:2]
        return fault if guard.detail.may_be_blank else self.logic.either(blank, fault)

    def passed(self, guard: Node, at: At) -> Expr:
        return self.logic.no(self.refused(guard, at))

    def cells(self, dims: Dims, at: At) -> list[tuple[Expr, At]]:
        found: list[tuple[Expr, At]] = []
        for chosen in product(*map(self.members, dims)):
            place = {name: index for name, (_, index) in zip(dims, chosen, strict=True)}
            found.append((self.logic.all(there for there, _ in chosen), moved(self.schema, at, place)))
        return found

    def exists(self, question: Any, dims: Dims, at: At, test: Callable[[At], Expr]) -> Expr:
        """Whether a cell along ``dims`` meets a test, which must follow from ``question`` and ``at``."""
        return self.logic.any(self.logic.both(there, test(cell)) for there, cell in self.cells(dims, at))

    def merged(self, many: Iterable[Gaps]) -> Gaps:
        return Gaps(*map(self.logic.any, zip(*many, strict=True)))

    def only(self, condition: Expr, gaps: Callable[[], Gaps]) -> Gaps:
        return Gaps() if condition is False else Gaps(*(self.logic.both(condition, flag) for flag in gaps()))

    def filler(self, node: Node) -> Expr:
        return {"truth": False, "number": ZERO}.get(category_of(self.schema, node), self.as_value(-1))

    def _remembered(self, work: Callable[[Node, At], Any], node: Node, at: At) -> Any:
        at = placed(self.schema, at, node.dims, self.coarser)
        key = (work.__name__, node, *map(identity, at.values()))
        if key not in self._known:
            if len(self._known) > self.most_cells:
                raise TooHard
            self._known[key] = at, work(node, at)
        return self._known[key][1]

    def _first(self, options: Iterable[tuple[Expr, Node, At]], otherwise: Expr) -> Expr:
        for condition, node, at in reversed([each for each in options if each[0] is not False]):
            otherwise = self.logic.choose(condition, self.value(node, at), otherwise)
        return otherwise

    def _branches(self, node: Node, at: At) -> list[tuple[Expr, Node, At]]:
        """The cells that an operation may hand on, each after the condition under which it does."""
        logic, args = self.logic, node.args
        if node.op in ("if", "fill"):
            holds = self.value(args[0], at) if node.op == "if" else logic.no(self.is_blank(args[0], at))
            return [(holds, args[-2], at), (logic.no(holds), args[-1], at)]
        if node.op == "stack":
            codes = map(logic.code, self.schema.dimensions[node.detail].members)
            return [(logic.same(at[node.detail], c), arg, at) for c, arg in zip(codes, args, strict=True)]
        if node.op == "shift":
            name, step = node.detail
            there, index = self.beside(name, at[name], step)
            return [(there, args[0], {**at, name: index})]
        names, options = node.detail.dims, list[tuple[Expr, Node, At]]()
        for chosen in product(
            *(self.found(n, self.value(k, at)) for n, k in zip(names, args[1:], strict=True))
        ):
            place = moved(self.schema, at, {n: index for n, (_, index) in zip(names, chosen, strict=True)})
            options.append((logic.all(picked for picked, _ in chosen), args[0], place))
        return options

    def _value(self, node: Node, at: At) -> Expr:
        logic, args = self.logic, node.args
        match node.op:
            case "label":
                return self.as_value(logic.code(node.detail))
            case "index" if not self.schema.dimensions[node.detail].grain:
                return self.as_value(at[node.detail])
            case "blank":
                return self.filler(node)
            case "guard" | "spread":
                return self.value(args[0], at)
            case "isblank":
                return self.is_blank(args[0], at)
            case "if" | "fill" | "stack":
                *options, (_, last, _) = [each for each in self._branches(node, at) if each[0] is not False]
                return self._first(options, self.value(last, at))
            case "shift" | "lookup" if category_of(self.schema, node) == "number":
                return self._first(self._branches(node, at), ZERO)
            case "shift" | "lookup":
                options = self._branches(node, at)
                last = self.value(*options.pop()[1:]) if options else self.filler(node)
                return self._first(options, last)
            case "sum":
                return self.total(node, at)
            case "select":
                return self.selected(node, at)
            case "round":
                return logic.rounded(self.value(args[0], at), node.detail)
            case "choice" | "opaque":
                return self.unknown(node, at, "value", category_of(self.schema, node))
            case "column" | "index" | "end" | "position" | "calendar" | "running" | "rank":
                return self.own_value(node, at)
        return _CELLWISE[node.op](logic, *(self.value(arg, at) for arg in args))

    def _gaps(self, node: Node, at: At) -> Gaps:
        logic, args = self.logic, node.args
        match node.op:
            case "blank":
                return _blank(True)
            case "column":
                absent = self.absent(node, at)
                return Gaps(absent) if self.schema.tables[node.detail[0]].sparse else _blank(absent)
            case "opaque":
                blank, fault = (self.unknown(node, at, what, "truth") for what in ("blank", "fault"))
                return self.merged(
                    [_blank(node.detail.may_be_blank and blank), _fault(node.detail.may_fault and fault)]
                )
            case "guard":
                return self.gaps(args[0], at)._replace(fault=False, own_fault=False)
            case "isblank":
                return self.gaps(args[0], at)._replace(blank=False, own_blank=False)
            case "if" | "fill" | "stack" | "shift" | "lookup":
                return self._handed_on(node, at)
            case "sum" | "select":
                return self._gathered_gaps(node, at)
            case "running" | "rank":
                return self.ordered_gaps(node, at)
        found = self.merged(self.gaps(arg, at) for arg in args)
        if node.op == "div":
            zero = logic.both(logic.same(self.value(args[1], at), ZERO), logic.no(self.gap(args[1], at)))
            return self.merged([found, _fault(zero)])
        if node.op in ("and", "or"):
            sides = ((logic.same(self.value(arg, at), node.op == "or"), self.gap(arg, at)) for arg in args)
            harmless = logic.any(logic.both(settles, logic.no(gap)) for settles, gap in sides)
            return self.only(logic.no(harmless), lambda: found)
        return found

    def _handed_on(self, node: Node, at: At) -> Gaps:
        logic, options = self.logic, self._branches(node, at)
        found = [self.only(taken, partial(self.gaps, arg, cell)) for taken, arg, cell in options]
        if node.op in ("shift", "lookup"):
            found.append(_blank(logic.no(logic.any(taken for taken, _, _ in options))))
        keys = {"if": node.args[:1], "lookup": node.args[1:]}.get(node.op, ())
        sure = logic.no(logic.any(self.gap(key, at) for key in keys))
        return self.merged(
            [*(self.gaps(key, at) for key in keys), self.only(sure, lambda: self.merged(found))]
        )

    # Gathering. ``at`` is the group, and ``cell`` one of the cells that are gathered.

    def counts(self, node: Node, at: At, cell: At) -> Expr:
        belongs = self._belongs(node, at, cell)
        return belongs is not False and self.logic.both(belongs, self.value(node.args[1], cell))

    def total(self, node: Node, at: At) -> Expr:
        counted = self.counted(node, at)
        return self.logic.total(self.logic.choose(counts, value, ZERO) for counts, value in counted)

    def counted(self, node: Node, at: At) -> list[tuple[Expr, Expr]]:
        found = []
        for there, cell in self.cells(node.detail.over, at):
            if (counts := self.logic.both(there, self.counts(node, at, cell))) is not False:
                found.append((counts, self.value(node.args[0], cell)))
        return found

    def selected(self, node: Node, at: At) -> Expr:
        logic, counted, found = self.logic, self.counted(node, at), self.filler(node)
        if node.detail.how == "only" or extreme(node):
            earlier: Expr = False
            for counts, value in counted:
                sides = (found, value) if extreme(node) == "max" else (value, found)
                wins = logic.either(logic.no(earlier), bool(extreme(node)) and logic.less(*sides))
                found, earlier = (
                    logic.choose(logic.both(counts, wins), value, found),
                    logic.either(earlier, counts),
                )
            return found
        level, size = self.value(node.args[2], at), self.how_many(counts for counts, _ in counted)

        def ranked(rank: Expr) -> Expr:
            """The greatest value with at most so many below it."""
            best, earlier = ZERO, False
            for counts, value in counted:
                below = self.how_many(logic.both(c, logic.less(other, value)) for c, other in counted)
                fits = logic.both(counts, logic.at_most(below, _CELLWISE["max"](logic, rank, ZERO)))
                wins = logic.both(fits, logic.either(logic.no(earlier), logic.less(best, value)))
                best, earlier = logic.choose(wins, value, best), logic.either(earlier, fits)
            return best

        if node.detail.how == "ranked":
            return ranked(logic.minus(logic.rounded(logic.times(level, size), "up"), ONE))
        place = logic.times(level, logic.minus(size, ONE))
        low = ranked(whole := logic.rounded(place, "down"))
        rise = logic.minus(ranked(logic.total([whole, ONE])), low)
        return logic.total([low, logic.times(rise, logic.minus(place, whole))])

    def how_many(self, truths: Iterable[Expr]) -> Expr:
        return self.logic.total(self.logic.choose(truth, ONE, ZERO) for truth in truths)

    def is_inhabited(self, node: Node, at: At) -> Expr:
        return self.exists((node, "counts"), node.detail.over, at, lambda cell: self.counts(node, at, cell))

    def _in_time(self, node: Node, at: At, cell: At) -> Expr:
        one, other = (placed(self.schema, each, node.detail.coarser, self.coarser) for each in (at, cell))
        return self.logic.all(self.logic.same(one[name], other[name]) for name in one)

    def _belongs(self, node: Node, at: At, cell: At) -> Expr:
        logic, found = self.logic, self._in_time(node, at, cell)
        for name, key in zip(node.detail.into, keys_of(node), strict=True):
            if found is not False:
                found = logic.both(
                    found, logic.same(self.value(key, cell), at[name]), logic.no(self.gap(key, cell))
                )
        return found

    def _gathered_gaps(self, node: Node, at: At) -> Gaps:
        logic, (value, where, *_), over = self.logic, node.args, node.detail.over

        def reaches(flag: int, cell: At) -> Expr:
            if (in_time := self._in_time(node, at, cell)) is False:
                return False
            own = logic.either(self.gaps(where, cell)[flag], self.gaps(value, cell)[flag])
            # A key that is a fault could have been any, and one that is blank is in no group.
            lost = logic.any(self.gaps(key, cell)[flag] for key in keys_of(node) if flag % 2)
            spoils = logic.either(own is not False and logic.both(own, self._belongs(node, at, cell)), lost)
            may_count = spoils is not False and logic.either(self.value(where, cell), self.gap(where, cell))
            return logic.both(in_time, spoils, may_count)

        found = Gaps(*(self.exists((node, n), over, at, partial(reaches, n)) for n in range(4)))
        if node.op == "sum":
            return found
        # A cell whose condition has a gap counts, so it is that gap which the group gets.
        whole = logic.no(logic.either(*found[:2]))
        found = self.merged([found, _blank(logic.both(whole, logic.no(self.is_inhabited(node, at))))])
        if node.detail.how == "only":

            def differs(cell: At) -> Expr:
                same = logic.same(self.value(value, cell), self.value(node, at))
                return logic.both(self.counts(node, at, cell), logic.no(same))

            return self.merged(
                [found, Gaps(fault=logic.both(whole, self.exists((node, 4), over, at, differs)))]
            )
        level = self.value(node.args[2], at)
        outside = logic.either(logic.less(level, ZERO), logic.less(ONE, level))
        wrong = logic.both(outside, logic.no(self.gap(node.args[2], at)))
        return self.merged([found, self.gaps(node.args[2], at), _fault(wrong)])


def is_true(node: Node, market: Market, at: At) -> Expr:
    return market.value(node, at)


def fails(node: Node, market: Market, at: At) -> Expr:
    return market.logic.no(market.value(node, at))


def stops(guard: Node, market: Market, at: At) -> Expr:
    return market.refused(guard, at)


def keys_of(node: Node) -> tuple[Node, ...]:
    return node.args[2 if node.op == "sum" else 3 :]


def extreme(node: Node) -> str | None:
    """``max`` or ``min``, if a ``select`` is one of those."""
    level = node.args[2]
    fixed = node.detail.how != "only" and level.op == "const"
    return {Fraction(1): "max", Fraction(0): "min"}.get(level.detail) if fixed else None


def _blank(where: Expr) -> Gaps:
    return Gaps(blank=where, own_blank=where)


def _fault(where: Expr) -> Gaps:
    return Gaps(fault=where, own_fault=where)


_CELLWISE: dict[str, Callable[..., Expr]] = {
    "add": lambda logic, *sides: logic.total(sides),
    "sub": Logic.minus,
    "mul": Logic.times,
    "div": Logic.over,
    "min": lambda logic, left, right: logic.choose(logic.less(right, left), right, left),
    "max": lambda logic, left, right: logic.choose(logic.less(left, right), right, left),
    "lt": Logic.less,
    "le": Logic.at_most,
    "eq": Logic.same,
    "same": Logic.same,
    "and": Logic.both,
    "or": Logic.either,
    "not": Logic.no,
}
