"""Shows that something goes wrong in no cell of any market, by supposing that it does in one."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from tariff.analysis.proof.any_size.algebra import Algebra, Question, evaluated, related
from tariff.analysis.proof.any_size.market import AnyMarket
from tariff.analysis.proof.any_size.polynomials import Polynomial, Polynomials
from tariff.analysis.proof.cells import At, Market, fails
from tariff.analysis.proof.logic import Expr, Logic, TooHard
from tariff.analysis.proof.lowering import category_of, sure_guards
from tariff.engine.lowering.graph import Graph
from tariff.engine.nodes import Node, in_order
from tariff.language.terms import Dims, covers

_STEPS = 400_000
DEPTH = 3
_MOST_QUESTIONS, _MOST_CELLS = 150, 12_000
"""For the algebra of one attempt. The largest proof of the bundled rules takes at most 60% of each."""


@dataclass(frozen=True)
class Condition:
    """A check that is taken to pass in every cell."""

    name: str
    node: Node
    dims: Dims


@dataclass(frozen=True)
class Goal:
    dims: Dims
    broken: Callable[[Market, At], Expr]
    """What must hold in no cell."""
    computed: Sequence[Node]
    """What the run is taken to have computed without an error."""
    truth: Node | None = None
    """A truth whose comparisons are worth some algebra."""
    passed: Sequence[Node] = ()
    """Guards that the run passed, and which the goal does not itself rest on."""


def holds(node: Node, dims: Dims) -> Goal:
    return Goal(dims, partial(fails, node), [node], node)


def prove(
    graph: Graph,
    logic: Logic,
    goal: Goal,
    conditions: Collection[Condition] = (),
    depth: int = DEPTH,
    algebra: bool = True,
) -> list[Condition] | None:
    """The conditions that a proof used, or None for no proof, which is not to say that it is false."""
    with suppress(TooHard, RecursionError):
        attempt = _Attempt(graph, logic, goal, conditions)
        if attempt.succeeds(depth, algebra):
            return [condition for condition in conditions if condition in attempt.used]
    return None


class _Attempt:
    def __init__(self, graph: Graph, logic: Logic, goal: Goal, conditions: Collection[Condition]) -> None:
        self.used: set[Condition] = set()
        self._graph, self._logic, self._goal, self._conditions = graph, logic, goal, conditions
        self._sure = sure_guards(goal.computed)
        self._forms = Polynomials(graph.schema)
        self._lemmas: list[tuple[Node, str, Polynomial]] = []
        self._asked = self._cells = 0

    def succeeds(self, depth: int, algebra: bool) -> bool:
        if self._impossible(lambda market: True, 0):
            return True
        at = {name: self._forms.variable(name, -1) for name in self._goal.dims}
        for node in dict.fromkeys(self._compared(self._goal.truth)) if self._goal.truth and algebra else ():
            used = set(self.used)
            with suppress(TooHard):
                sums = Algebra(self._forms, node, self._impossible)
                if found := sums.reduced(self._forms.value(node, at), signs=True):
                    self._lemmas.append((node, *found))
                    if self._impossible(lambda market: True, 0):
                        return True
                    continue
            self.used = used
        self._asked = self._cells = 0
        return depth > 0 and self._impossible(lambda market: True, depth)

    def _compared(self, node: Node) -> Iterator[Node]:
        """The numbers with sums in them whose signs decide a truth."""
        if node.op in ("and", "or", "not", "guard", "spread", "if", "fill", "same"):
            for arg in node.args:
                yield from self._compared(arg) if category_of(self._graph.schema, arg) == "truth" else ()
        elif node.op in ("lt", "le", "eq"):
            sides = [list(_extremes(arg)) for arg in node.args]
            for left, right in ((a, b) for a in sides[0] for b in sides[1]):
                varying = [side for side in (left, right) if side.op != "const"]
                if any(each.op == "sum" for each in in_order(varying)):
                    yield self._graph.make("sub", left, right) if len(varying) > 1 else varying[0]

    def _impossible(self, question: Question, depth: int) -> bool:
        """Whether this cannot hold in a market where the goal is broken."""
        self._asked += 1
        if self._asked > _MOST_QUESTIONS or self._cells > _MOST_CELLS:
            raise TooHard
        logic, market = self._logic, AnyMarket(self._graph.schema, self._logic, self._sure)
        at = {name: market.generic((name, -1), name) for name in self._goal.dims}
        supposed = [self._goal.broken(market, at), question(market)]
        supposed += [
            related(market, market.value(n, at), r, evaluated(market, p)) for n, r, p in self._lemmas
        ]
        self._cells += market.cell_count
        if logic.all(supposed) is False:
            return True
        switches = {each: logic.unknown(f"given {each.name}", "truth") for each in self._conditions}
        for condition, switch in switches.items():

            def passes(cell: At, node: Node = condition.node, switch: Expr = switch) -> Expr:
                return logic.implies(switch, market.value(node, cell))

            market.for_all(condition.dims, {}, passes)
        for guard in self._goal.passed:
            if all(covers(market.schema, self._goal.dims, name) for name in guard.dims):
                supposed.append(market.passed(guard, at))
            market.for_all(guard.dims, {}, partial(market.passed, guard))

        def contradicts(conditions: Iterable[Condition]) -> bool:
            with suppress(TooHard):
                on = set(conditions)
                flips = [switch if each in on else logic.no(switch) for each, switch in switches.items()]
                return logic.solve([*supposed, *market.facts, *flips], _STEPS, proving=True) is None
            return False

        if contradicts(()):
            return True
        for level in range(depth + 1):
            known = len(market.facts)
            with suppress(TooHard):  # What has been said by then is still true.
                market.deepen() if level else market.apply()
            if len(market.facts) > known and contradicts(self._conditions):
                needed = list(self._conditions)
                for each in [each for each in needed if each not in self.used]:
                    needed = rest if contradicts(rest := [c for c in needed if c is not each]) else needed
                self.used.update(needed)
                return True
        return False


def _extremes(node: Node) -> Iterator[Node]:
    """The values of which a number is the greatest or least."""
    if node.op in ("min", "max", "guard", "spread"):
        for arg in node.args:
            yield from _extremes(arg)
    else:
        yield node
