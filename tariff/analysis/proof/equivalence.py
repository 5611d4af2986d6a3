"""Whether any statement line can differ between two rulebooks.

Rules are compared from the bottom up. One that is shown to be the same takes the old one's node, so that all
which rests on it is the very same node again, and a rewording is proved where it stands.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

from tariff.analysis.proof.any_size.prover import Goal, prove
from tariff.analysis.proof.cells import At, Market, stops
from tariff.analysis.proof.claims import by_margin, deep_recursion
from tariff.analysis.proof.logic import ZERO, Expr, Logic
from tariff.analysis.proof.lowering import Given, Lowered, OrderedGraph, category_of, sure_guards
from tariff.analysis.proof.schemas import merged
from tariff.analysis.proof.small.confirming import settled, stop_step, witness
from tariff.analysis.proof.small.market import SmallMarket
from tariff.analysis.proof.small.search import Aim, Outcome, Search, somewhere
from tariff.analysis.proof.small.settings import Searches, Side
from tariff.analysis.proof.verdicts import Claim, Example, Witness
from tariff.engine.nodes import Node, in_order
from tariff.engine.settlement import Settlement
from tariff.errors import TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.terms import Dims, join
from tariff.wording import in_words


def compare_lines(old: Side, new: Side, changed: set[str]) -> list[Claim]:
    """For each charge of either side, the claim that its lines are the same on any data."""
    with deep_recursion():
        return list(_Comparison(old, new, changed).claims())


class _Comparison:
    def __init__(self, old: Side, new: Side, changed: set[str]) -> None:
        self._sides, self._books = (old, new), (old[0], new[0])
        self._schema, self._clashes, self._strains = merged(*self._books)
        self._changed = changed
        self._logic, self._searches = Logic(), Searches(self._schema, self._sides)
        self._charges = {it.name: it for book in self._books for it in book.charges()}
        self._shown: list[tuple[Search, Example]] = []

    def claims(self) -> Iterator[Claim]:
        clear = [name for name in self._charges if not self._met(name, self._clashes)]
        provable = [name for name in clear if not self._met(name, self._strains)]
        same = self._same_charges(provable, any_tables=True)
        if_given = self._same_charges([name for name in provable if name not in same], any_tables=False)
        for name, it in self._charges.items():
            claim = Claim(
                name, "statement", name, it.clause, "Its lines are the same on any data.", "unknown"
            )
            if name in same:
                yield replace(claim, verdict="proved")
            elif name not in clear:
                yield replace(
                    claim, reason=f"The two sides differ on {in_words(self._met(name, self._clashes))}."
                )
            else:
                yield self._searched(claim, name in if_given)

    def _met(self, name: str, among: Mapping[str, str]) -> list[str]:
        """Those of some tables, dimensions and settings on which a charge rests, in words."""
        found = {""}
        for book in self._books:
            for each in book.upstream([name]) if name in book.parts else ():
                table = book.schema.tables.get(each)
                found.update([each, *(book.schema.axes(table) if table else ())])
                found.update(column.kind.dimension or "" for column in (table.columns if table else ()))
        return [words for key, words in among.items() if key in found]

    def _same_charges(self, charges: list[str], any_tables: bool) -> set[str]:
        graph = OrderedGraph(self._schema, Given(self._schema))
        old, new = (Lowered(book, readings, graph, any_tables=any_tables) for book, readings in self._sides)
        was, now = self._books
        shared = (
            now.upstream([each for each in charges if each in now.parts], new.readings) & was.parts.keys()
        )
        beneath = {name: now.upstream([name], new.readings) for name in shared & now.parts.keys()}
        for name in sorted(beneath, key=lambda name: (len(beneath[name]), name)):
            worth_proving = name in charges or name in self._changed
            if self._is_untouched(name, old, new) or (worth_proving and self._is_same_rule(name, old, new)):
                new.borrowed[name] = old
        found = set()
        for name in charges:
            sides = [side for side in (old, new) if _charge(side.rulebook, name)]
            nothing = (self._are_same(graph, side.value(name), graph.constant(ZERO)) for side in sides)
            if (len(sides) == 2 and name in new.borrowed) or all(nothing):
                found.add(name)
        return found

    def _is_untouched(self, name: str, old: Lowered, new: Lowered) -> bool:
        """Whether it and all that it uses are unchanged, down to rules that are known to be the same."""
        seen, pending = {name}, [name]
        while pending:
            if (each := pending.pop()) in self._changed and not isinstance(
                old.rulebook.declarations.get(each), d.Table
            ):
                return False
            uses = {used for side in (old, new) for used in side.rulebook.uses(each, side.readings)}
            pending += uses - seen - new.borrowed.keys()
            seen |= uses
        return True

    def _is_same_rule(self, name: str, old: Lowered, new: Lowered) -> bool:
        if not all(isinstance(book.declarations[name], d.Formula) for book in self._books):
            return False
        shapes = {
            (frozenset(book.dims(name)), book.schema.tables[name].columns[0].kind) for book in self._books
        }
        if len(shapes) > 1 or old.needs(name) != new.needs(name):
            return False
        return self._are_same(old.graph, old.value(name), new.value(name))

    def _are_same(self, graph: OrderedGraph, one: Node, other: Node) -> bool:
        """Whether a run stops on the same data with either, and has the same values where it does not."""
        if one is other:
            return True
        guards = [[node for node in in_order([side]) if node.op == "guard"] for side in (one, other)]
        for own, theirs, known in ((guards[0], guards[1], other), (guards[1], guards[0], one)):
            passed = [guard for guard in theirs if guard not in own and guard in sure_guards([known])]
            for guard in (each for each in own if each not in theirs):
                goal = Goal(guard.dims, partial(stops, guard), [known, *guard.args], passed=passed)
                if prove(graph, self._logic, goal) is None:
                    return False

        def differ(market: Market, at: At) -> Expr:
            logic, blank = market.logic, market.gap(one, at)
            alike = logic.either(blank, logic.same(market.value(one, at), market.value(other, at)))
            return logic.no(logic.both(logic.same(blank, market.gap(other, at)), alike))

        truth = graph.make("eq", one, other) if category_of(self._schema, one) == "number" else None
        return (
            prove(
                graph,
                self._logic,
                Goal(join(self._schema, one.dims, other.dims), differ, [one, other], truth),
            )
            is not None
        )

    def _searched(self, claim: Claim, same_if_given: bool) -> Claim:
        name, outcomes = claim.name, []
        for search, example in self._shown:
            whole = (s.program.result(name).op != "lacks" for s in search.sides if _charge(s.rulebook, name))
            if all(whole) and (found := _differs(search, name, example)):
                return replace(claim, verdict="refuted", witness=found)
        for search, thorough in self._searches.around(name, [], not same_if_given, self._changed):
            for aim in _aims(search, name):
                sizes = search.sizes([name], aim.nodes)
                outcomes.append(
                    search.run(aim, sizes if thorough else [next(sizes)], partial(_differs, search, name))
                )
                if found := outcomes[-1].witness:
                    self._shown.append((search, found.example))
                    return replace(claim, verdict="refuted", witness=found)
        if same_if_given:
            return replace(
                claim,
                reason="It cannot differ if every table is given. What happens without one is not known.",
            )
        return (outcomes or [Outcome()])[0].undecided(claim)


def _charge(rulebook: Rulebook, name: str) -> bool:
    found = rulebook.declarations.get(name)
    return isinstance(found, d.Formula) and found.role == "charge"


def _aims(search: Search, name: str) -> Iterator[Aim]:
    """That a line differs; and then that one side has a statement where the other stops."""
    logic, graph = search.logic, search.sides[0].graph
    lines = [
        (side.value(name), search.schema.ordered(side.rulebook.dims(name)))
        for side in search.sides
        if _charge(side.rulebook, name)
    ]
    lines = [(node, dims) for node, dims in lines if node.op != "lacks"]
    nodes, results = [node for node, _ in lines], [search.computed(side) for side in search.sides]
    tests: list[tuple[Node, Dims]] = [
        (graph.make("eq", node, graph.constant(ZERO)), dims) for node, dims in lines
    ]
    if len(lines) == 2 and lines[0][1] == lines[1][1]:
        tests = [(graph.make("eq", *nodes), lines[0][1])]

    def runs(market: SmallMarket, at: int) -> Expr:
        return search.passes(market, (node for _, node in results[at]))

    def apart(margin: Fraction) -> Callable[[SmallMarket], Expr]:
        return lambda m: logic.any(
            somewhere(m, dims, partial(by_margin, node, False, margin)) for node, dims in tests
        )

    def is_valid(market: SmallMarket) -> Expr:
        conditions = [it.name for it, _ in results[0] if isinstance(it, d.Check) and it.is_condition]
        return search.meets(market, search.sides[0], conditions)

    def one_stops(market: SmallMarket) -> Expr:
        return logic.both(
            logic.no(search.passes(market, nodes)), logic.either(runs(market, 0), runs(market, 1))
        )

    yield Aim(
        nodes,
        lambda m: logic.both(apart(ZERO)(m), runs(m, 0), runs(m, 1)),
        [apart(Fraction(1, 100)), is_valid, apart(Fraction(1))],
    )
    yield Aim(nodes, one_stops, [is_valid])


def _differs(search: Search, name: str, example: Example) -> Witness | None:
    """What the engine makes of the data under each side, in fractions and then as a run has it."""
    for exact in (True, False):
        runs = [settled(side, example, exact) for side in search.sides]
        errors = [(at, run) for at, run in enumerate(runs) if isinstance(run, TariffError)]
        lines = [_lines(run, name) for run in runs if isinstance(run, Settlement)]
        if len(errors) == 1:
            side, message = search.sides[errors[0][0]], errors[0][1].diagnostics[0].message
            rules = side.program.trace([name]).rules if _charge(side.rulebook, name) else []
            if not any(f"'{rule}' has no value" in message for rule in rules):
                return None
        elif errors or lines[0] == lines[1]:
            return None
    if errors:
        finding = f"only the {('old', 'new')[errors[0][0]]} rules stop: {message}"
        return replace(
            witness(side, example, finding, [name], stop_step(name, errors[0][1])), side=errors[0][0]
        )
    amounts = {key: [each.get(key, Decimal(0)) for each in lines] for key in lines[0] | lines[1]}
    key, (was, now) = max(amounts.items(), key=lambda each: abs(each[1][1] - each[1][0]))
    finding = (
        f"the line of {name} for {', '.join(text for _, text in key)} goes from {was:,.2f} to {now:,.2f}"
    )
    at = int(isinstance(runs[1], Settlement) and name in runs[1].charges)
    other = runs[1 - at]
    if isinstance(other, Settlement) and any(each.name == name for each in other.skipped):
        finding += f", since the {('new', 'old')[at]} rules cannot compute it from these tables"
    rows = [[*(text for _, text in key), name, str(amount)] for key, amount in lines[at].items()]
    heads = [*(column for column, _ in key), "charge", "amount"]
    table = [f"  | {' | '.join(row)} |" for row in (heads, *rows)]
    steps = (
        [f"Then the statement of {name} is:", *table] if rows else [f"Then the statement of {name} is empty"]
    )
    return replace(witness(search.sides[at], example, finding, [name], *steps), side=at)


def _lines(run: Settlement, charge: str) -> dict[tuple[tuple[str, str], ...], Decimal]:
    rows = (row for row in run.statement.iter_rows(named=True) if row["charge"] == charge)
    return {
        tuple((k, v) for k, v in row.items() if v and k not in ("charge", "amount")): row["amount"]
        for row in rows
    }
