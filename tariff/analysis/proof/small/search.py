"""Looks through small markets for data on which something goes wrong, and has the engine confirm it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import islice

from tariff.analysis.proof.cells import At, Market, fails, stops
from tariff.analysis.proof.logic import Expr, Logic, TooHard, is_known
from tariff.analysis.proof.lowering import Columns, Given, Lowered, OrderedGraph, category_of
from tariff.analysis.proof.small.market import SmallMarket
from tariff.analysis.proof.small.sizes import Size, first_day, likely_moments, mentioned, period_of, sizes
from tariff.analysis.proof.small.solving import find
from tariff.analysis.proof.small.tables import tabulated
from tariff.analysis.proof.small.tidying import Model
from tariff.analysis.proof.verdicts import Claim, Example, Witness
from tariff.data.calendar import Calendar
from tariff.engine.nodes import Node, in_order
from tariff.language.rulebook import Rulebook
from tariff.language.schema import RUN, Schema
from tariff.language.syntax import declarations as d
from tariff.language.terms import Dims
from tariff.wording import counted

_UNCONFIRMED = "The solver found data on which it might fail, and the engine did not confirm that it does."
_UNMODELLED = (
    "It rests on a carried value, a capped allocation, a date moved by months or a solver's result, which a"
    " proof takes as unknown. No data was found that breaks it."
)
_DATES = (175_000, 2_000_000)
"""A figure between these, as hours since 1970, may be a date."""
_NO_ANSWER = "The solver found neither a proof nor a witness within its limits."
_MOST_NAMES = _MOST_MOMENTS = 3

Test = Callable[[Market, At], Expr]


@dataclass(frozen=True)
class Aim:
    """Data on which one of these nodes' cells meets a test."""

    nodes: Sequence[Node]
    formula: Callable[[SmallMarket], Expr]
    wishes: Sequence[Callable[[SmallMarket], Expr]] = ()
    """Each is met as well, if it can be along with those before it."""


@dataclass
class Outcome:
    witness: Witness | None = None
    cleared: list[Size] = field(default_factory=list)
    """The sizes at which there is surely none."""
    doubted: str = ""
    """Why what the solver found is no witness."""

    def undecided(self, claim: Claim) -> Claim:
        """A claim that has neither a proof nor a witness."""
        if self.cleared and not self.doubted:
            return replace(
                claim, verdict="bounded", reason=f"No proof, and no witness in markets of {self._extent()}."
            )
        return replace(claim, verdict="unknown", reason=self.doubted or _NO_ANSWER)

    def _extent(self) -> str:
        """How far the search went, in words."""
        members = max(size.members for size in self.cleared)
        found = f"up to {counted(members, 'member')} of each dimension"
        if not self.cleared[0].edges:
            return found
        found += " with steady values for one period"
        longer = ["two periods"] * any(len(size.edges) > 2 for size in self.cleared)
        longer += ["values that change within a period"] * any(not size.steady for size in self.cleared)
        return found + (f", or one member with {' or '.join(longer)}" if longer else "")


def somewhere(market: Market, dims: Dims, test: Test) -> Expr:
    return market.exists(None, dims, {}, lambda at: test(market, at))


class Search:
    """For some rulebooks, the markets that give just these columns."""

    def __init__(
        self, schema: Schema, sides: Sequence[tuple[Rulebook, Mapping[str, str]]], columns: Columns
    ) -> None:
        self.schema, self.columns, self.logic = schema, columns, Logic()
        graph = OrderedGraph(schema, Given(schema, columns))
        self.sides = [Lowered(rulebook, readings, graph) for rulebook, readings in sides]
        self._markets: dict[Size, SmallMarket] = {}
        self._computed: dict[Lowered, list[tuple[d.Declaration, Node]]] = {}

    def computed(self, side: Lowered) -> list[tuple[d.Declaration, Node]]:
        """All that a run works out from these columns."""
        if side in self._computed:
            return self._computed[side]
        found = []
        for it in [*side.rulebook.charges(), *side.rulebook.all(d.Check), *side.rulebook.all(d.Output)]:
            parts = side.rulebook.parts[it.name]
            if all(side.program.result(it.name, part).op != "lacks" for part in parts):
                found += [(it, side.value(it.name, part)) for part in parts]
        return self._computed.setdefault(side, [(it, node) for it, node in found if node.op != "lacks"])

    def passes(self, market: SmallMarket, targets: Iterable[Node], but: Node | None = None) -> Expr:
        """That no guard beneath these stops the run. Any that rests on ``but`` or a solver is left out."""
        beyond, facts = {but}, []
        for node in in_order(targets):
            if node in beyond or node.op == "opaque" or not beyond.isdisjoint(node.args):
                beyond.add(node)
            elif node.op == "guard":
                facts.append(self.logic.no(somewhere(market, node.dims, partial(stops, node))))
        return self.logic.all(facts)

    def meets(self, market: SmallMarket, side: Lowered, checks: Iterable[str]) -> Expr:
        facts = []
        for name in checks:
            node, dims = side.value(name), side.rulebook.dims(name)
            facts.append(somewhere(market, dims, partial(fails, node)))
        return self.logic.no(self.logic.any(facts))

    def sizes(self, names: Sequence[str], nodes: Sequence[Node]) -> Iterator[Size]:
        calendar = Calendar(self.schema.time_zone)
        day, period = (
            max(first_day(each.rulebook) for each in self.sides),
            period_of(self.schema, self.columns),
        )
        ids = [
            each
            for side in self.sides
            for each in mentioned(
                side.rulebook, [n for n in names if n in side.rulebook.parts], side.readings
            )
        ]
        first = next(sizes(calendar, period, day, (), ()))
        yield first
        dates = [int(each * 60) for each in _figures(nodes) if _DATES[0] < each < _DATES[1]]
        likely = likely_moments(calendar, day, dates)
        moments = self._distinct(self.market(first), nodes, likely) if period else []
        rest = sizes(
            calendar, period, day, list(dict.fromkeys(ids))[:_MOST_NAMES], moments[1 : 1 + _MOST_MOMENTS]
        )
        yield from islice(dict.fromkeys(rest), 1, None)

    def market(self, size: Size) -> SmallMarket:
        if size not in self._markets:
            self._markets[size] = SmallMarket(self.schema, self.logic, self.columns, size)
        return self._markets[size]

    def run(self, aim: Aim, sizes: Iterable[Size], confirm: Callable[[Example], Witness | None]) -> Outcome:
        """It stops at the first size that is too hard, for the rest are harder."""
        outcome, figures = Outcome(), _figures(aim.nodes)
        with suppress(TooHard, RecursionError):
            for size in sizes:
                market = self.market(size)
                formula = self.logic.all([aim.formula(market), *market.facts])
                if (found := find(market, formula)) is None:
                    outcome.cleared.append(size)
                    continue
                for wish in aim.wishes:
                    with suppress(TooHard):
                        wider = self.logic.all([formula, wish(market), *market.facts])
                        if (
                            better := found if Model(market, found)[wider] else find(market, wider)
                        ) is not None:
                            formula, found = wider, better
                model = Model(market, found)
                model.tidy(formula, figures)
                outcome.witness = confirm(tabulated(model))
                outcome.doubted = "" if outcome.witness else _why_unconfirmed(aim.nodes)
                break
        return outcome

    def _distinct(self, market: SmallMarket, nodes: Sequence[Node], moments: list[int]) -> list[int]:
        """The first moment of each kind that these nodes tell apart by the calendar alone."""
        timed: dict[Node, bool] = {}
        for node in in_order(nodes):
            on_run = all(self.schema.dimensions[name].timeline == RUN for name in node.dims)
            by_data = node.op in ("table", "opaque", "sum", "select", "shift", "running")
            timed[node] = on_run and not by_data and all(timed[arg] for arg in node.args)
        asked = dict.fromkeys(
            arg for node, only in timed.items() if not only for arg in node.args
        ) | dict.fromkeys(nodes)
        # A figure that the calendar picks is told apart by its condition.
        asked |= dict.fromkeys(node.args[0] for node, only in timed.items() if only and node.op == "if")
        tests = [n for n in asked if timed[n] and n.dims and category_of(self.schema, n) != "number"]
        kinds: dict[str, int] = {}
        clock = SmallMarket(self.schema, self.logic, frozenset(), market.size)
        for minute in moments if tests else ():
            cells = [(node, {n: clock.coarser(minute, n, n) for n in node.dims}) for node in tests]
            values = [clock.value(node, at) for node, at in cells]
            kinds.setdefault(repr([v for v in values if is_known(v) or isinstance(v, dict)]), minute)
        return list(kinds.values())


def _why_unconfirmed(nodes: Sequence[Node]) -> str:
    return _UNMODELLED if any(node.op == "opaque" for node in in_order(nodes)) else _UNCONFIRMED


def _figures(nodes: Sequence[Node]) -> list[Fraction]:
    """The figures with which the rules compare things."""
    compared = (
        arg for node in in_order(nodes) if node.op in ("lt", "le", "eq", "min", "max") for arg in node.args
    )
    return sorted({arg.detail for arg in compared if arg.op == "const" and arg.detail}, key=abs, reverse=True)
