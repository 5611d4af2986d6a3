"""The claims of a rulebook, and the verdict on each.

A proof is tried first, then small markets. Only a proof gives ``proved``, and only the engine ``refuted``.
"""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from tariff.analysis.proof.any_size.prover import DEPTH, Condition, Goal, holds, prove
from tariff.analysis.proof.cells import At, Market, fails, is_true
from tariff.analysis.proof.logic import Expr, Logic, TooHard
from tariff.analysis.proof.lowering import Lowered
from tariff.analysis.proof.premises import ROWS, Conditions, tables_given
from tariff.analysis.proof.small.market import SmallMarket
from tariff.analysis.proof.small.search import Aim, Outcome, Search, somewhere
from tariff.analysis.proof.small.settings import Searches
from tariff.analysis.proof.small.solving import find
from tariff.analysis.proof.verdicts import Claim, Premise
from tariff.engine.nodes import Node, in_order
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d

Grounds = tuple[list[str], list[Premise]]
"""The conditions that a proof used, and its other premises."""

_SOLVED = "It rests on the results of an optimization, which a proof takes as unknown."
_NOT_SEARCHED = "No quick proof was found. With --prove, a longer one or a counterexample is sought."
_UNMARKED = "If only the data can make it hold, mark it 'of the data'."
_ON_CHARGES = "It rests on a charge, so it cannot be a condition on the data."


@contextmanager
def deep_recursion() -> Iterator[None]:
    """A cell's formula is built from those beneath it, through every rule that it rests on."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, 5000))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)


@dataclass(frozen=True)
class Subject:
    """A check that should pass, or a part of a declaration that should have a value."""

    declaration: d.Declaration
    part: str | None = None

    @property
    def name(self) -> str:
        column = f".{self.part}" if isinstance(self.declaration, d.Output) else ""
        what = "never divides by zero" if self.refusals else "has a value"
        return f"{self.declaration.name}{column} {what}" if self.part else self.declaration.name

    @property
    def refusals(self) -> list[str]:
        """The data on which it says that it ends blank, so as to stop the run."""
        return [note.text for note in self.declaration.notes if note.kind == "refuses"]

    @property
    def may_end_blank(self) -> bool:
        it = self.declaration
        return bool(self.refusals) or (
            it.type.may_be_blank if isinstance(it, d.Formula) else isinstance(it, d.Output)
        )

    def stops(self, guard: Node, own: bool, market: Market, at: At) -> Expr:
        gaps = market.gaps(guard.args[0], at)
        blank, fault = gaps[2:] if own else gaps[:2]
        return fault if self.may_end_blank else market.logic.either(blank, fault)


class Claims:
    def __init__(self, rulebook: Rulebook, readings: Mapping[str, str], every_reading: bool = False) -> None:
        """With ``every_reading``, a claim is about all options of the readings that are not chosen."""
        self.rulebook, self._readings = rulebook, readings
        self._open = [each for each in rulebook.all(d.Reading) if every_reading and each.name not in readings]
        self._searches = Searches(rulebook.schema, [(rulebook, readings)])
        self._logic = Logic()
        self._any, self._whole = self._lowered(any_tables=True), self._lowered(any_tables=False)
        self._conditions = Conditions(self._whole)

    def guarantees(self) -> list[Subject]:
        return [Subject(it) for it in self.rulebook.all(d.Check) if it.name not in self._conditions.names]

    def subjects(self) -> list[Subject]:
        """The guarantees, and whatever a run may compute that has a division, a blank or a look-up in it."""
        book = self.rulebook
        results = [each.name for each in (*book.charges(), *book.all(d.Check), *book.all(d.Output))]
        needed = book.upstream(results, None if self._open else self._any.readings)
        found = self.guarantees()
        for it in book.declarations.values():
            if it.name in needed and isinstance(it, d.Formula | d.Check | d.Output):
                found += [
                    Subject(it, part) for part in book.parts[it.name] if _guard(self._any, it.name, part)
                ]
        return found

    def judge(self, subject: Subject, *, search: bool = True) -> Claim:
        """Without ``search``, only a quick proof is tried, and so nothing is refuted."""
        it, text = subject.declaration, subject.declaration.description
        if subject.part:
            text = f"It never divides by zero{'' if subject.may_end_blank else ' or ends blank'}."
        claim = Claim(subject.name, "value" if subject.part else "check", it.name, it.clause, text, "unknown")
        claim = replace(claim, refusals=tuple(subject.refusals) if subject.part else ())
        with deep_recursion():
            return self._judged(subject, claim, search)

    def is_proved(self, subject: Subject, depth: int = DEPTH) -> bool:
        """Whether there is a proof for any tables. No witness is sought, and the premises are not vetted."""
        with deep_recursion():
            return self._proof(self._any, subject, depth) is not None

    def _lowered(self, any_tables: bool) -> Lowered:
        return Lowered(
            self.rulebook, self._readings, any_tables=any_tables, any_readings=(r.name for r in self._open)
        )

    def _judged(self, subject: Subject, claim: Claim, search: bool) -> Claim:
        name = subject.declaration.name
        # Looking into sums is slow, and so is a search. Most claims that need either are false.
        proof = self._proof(self._any, subject, 0)
        if proof is None and not search:
            return replace(claim, reason=_NOT_SEARCHED)
        if proof is None:
            tables = self._searches.preferred(name)
            narrower = self._proof(self._whole, subject, 0) if tables else None
            solved = narrower is None and self._is_solved(name, subject.part or "body")
            outcomes = [Outcome()] if solved and subject.part else self._outcomes(subject, narrower is None)
            if witness := next((each.witness for each in outcomes if each.witness), None):
                return replace(claim, verdict="refuted", witness=witness, reason=self._advice(subject))
            if narrower is None and not solved:
                proof = self._proof(self._any, subject, DEPTH)
                narrower = self._proof(self._whole, subject, DEPTH) if tables and not proof else None
            proof = proof or (narrower and (narrower[0], [*narrower[1], tables_given(tables)]))
            if proof is None:
                undecided = outcomes[0].undecided(claim)
                return (
                    replace(claim, reason=_SOLVED) if solved and undecided.verdict == "unknown" else undecided
                )
        used, premises = proof
        if used and not self._are_possible(name, used):
            reason = (
                f"It follows from {', '.join(used)}, but no market was found that can meet each part of that."
            )
            return replace(claim, reason=reason)
        return replace(claim, verdict="proved", premises=(*map(self._conditions.premise, used), *premises))

    def _proof(self, side: Lowered, subject: Subject, depth: int) -> Grounds | None:
        name = subject.declaration.name
        conditions = self._conditions.about(side, name, self._logic, of_inputs=bool(subject.part))
        attempt = partial(prove, side.graph, self._logic, depth=depth)
        if subject.part is None:
            goal = holds(side.value(name), self.rulebook.schema.ordered(self.rulebook.dims(name)))
            while used := attempt(goal, conditions):
                claimed = [Condition(name, side.value(name), goal.dims)]
                # A condition that the claim implies in turn only says it again.
                if not (
                    again := [
                        c for c in used if attempt(holds(c.node, c.dims), claimed, depth=0, algebra=False)
                    ]
                ):
                    break
                conditions = [each for each in conditions if each not in again]
            return None if used is None else ([each.name for each in used], [])
        if (guard := _guard(side, name, subject.part)) is None:
            return [], []
        used = attempt(Goal(guard.dims, partial(subject.stops, guard, True), guard.args), conditions)
        if used is None:
            return None
        excused = any(_is_excused(self.rulebook, node) for node in in_order([guard]))
        strict = (
            not excused
            or attempt(Goal(guard.dims, partial(subject.stops, guard, False), guard.args), used, depth=0)
            is not None
        )
        return [each.name for each in used], [] if strict else [ROWS]

    def _outcomes(self, subject: Subject, all_tables: bool) -> list[Outcome]:
        """With every table and the chosen readings first, and then with each one thing changed."""
        name, found = subject.declaration.name, []
        options = [{r.name: o.name} for r in self._open for o in r.options if o.name != r.default]
        # A proof alone does not wait for the engine and its libraries.
        from tariff.analysis.proof.small.confirming import check_fails, run_stops

        options = [each for each in options if each.keys() <= self.rulebook.upstream([name])]
        for search, thorough in self._searches.around(
            name, options if all_tables else [], all_tables, [name] if subject.part else None
        ):
            side = search.sides[0]
            aim = self._stopping(search, subject) if subject.part else self._failing(search, name)
            if aim is None:
                found.append(Outcome())
                continue
            if subject.part:
                confirm = partial(run_stops, side, name, subject.part)
            else:
                confirm = partial(check_fails, side, name, self._conditions.kept(side, name, self._logic))
            sizes = search.sizes([name], aim.nodes)
            found.append(search.run(aim, sizes if thorough else [next(sizes)], confirm))
            if found[-1].witness:
                break
        return found or [Outcome()]

    def _failing(self, search: Search, name: str) -> Aim | None:
        side, dims = search.sides[0], self.rulebook.dims(name)
        node, results = side.value(name), search.computed(side)
        if node.op == "lacks":
            return None
        kept = self._conditions.kept(side, name, self._logic)
        conditions = [it.name for it, each in results if it.name in kept and not _is_opaque(each)]

        def formula(market: SmallMarket) -> Expr:
            broken = somewhere(market, dims, partial(fails, node))
            valid = broken is not False and search.passes(market, (each for _, each in results))
            return valid is not False and search.logic.both(
                broken, valid, search.meets(market, side, conditions)
            )

        margins = (partial(by_margin, node, False, Fraction(1, n)) for n in (100, 1))
        return Aim([node], formula, [partial(somewhere, dims=dims, test=test) for test in margins])

    def _stopping(self, search: Search, subject: Subject) -> Aim | None:
        side, name = search.sides[0], subject.declaration.name
        results = search.computed(side)
        nodes = [node for _, node in results]
        guard = _guard(side, name, subject.part or "body")
        if guard is None or name not in side.program.trace(it.name for it, _ in results).rules:
            return None
        conditions = [it.name for it, _ in results if it.name in self._conditions.of_inputs]

        def formula(market: SmallMarket) -> Expr:
            stops = somewhere(market, guard.dims, partial(subject.stops, guard, True))
            met = search.meets(market, side, conditions)
            return search.logic.both(stops, met, search.passes(market, guard.args))

        def only_cause(market: SmallMarket) -> Expr:
            def excused(m: Market, at: At) -> Expr:
                return m.logic.both(m.refused(guard, at), m.logic.no(subject.stops(guard, True, m, at)))

            return search.logic.no(somewhere(market, guard.dims, excused))

        return Aim([guard], formula, [partial(search.passes, targets=nodes, but=guard), only_cause])

    def _are_possible(self, name: str, used: Sequence[str]) -> bool:
        """Whether data can meet these conditions together, and by each of their alternatives."""
        search = self._searches.of([name, *used])
        side = search.sides[0]
        nodes = [side.value(each) for each in (name, *used)]
        wanted = [(each, way) for each in used for way in _alternatives(side.value(each))]
        with suppress(TooHard):
            for size in search.sizes([name, *used], nodes):
                market = search.market(size)
                met = search.logic.both(search.meets(market, side, used), search.passes(market, nodes[1:]))
                for each, way in list(wanted):
                    taken = somewhere(market, self.rulebook.dims(each), partial(is_true, way))
                    if find(market, search.logic.all([met, taken, *market.facts])) is not None:
                        wanted.remove((each, way))
                if not wanted:
                    return True
        return False

    def _is_solved(self, name: str, part: str) -> bool:
        """Whether it rests on a solver's result, even with every table given."""
        nodes = in_order([self._whole.value(name, part)])
        return any(node.op == "opaque" and not node.detail.may_fault for node in nodes)

    def _advice(self, subject: Subject) -> str:
        it = subject.declaration
        if subject.part or not isinstance(it, d.Check):
            return ""
        return _ON_CHARGES if it.is_condition else "" if it.marking else _UNMARKED


def _guard(side: Lowered, name: str, part: str) -> Node | None:
    """The guard of a declaration, if it has one of its own."""
    node = side.value(name, part)
    return node if node is not side.node(side.rulebook.parts[name][part]) else None


def _is_opaque(node: Node) -> bool:
    return any(each.op == "opaque" for each in in_order([node]))


def _is_excused(rulebook: Rulebook, node: Node) -> bool:
    if node.op == "select":
        return bool(node.detail.how == "only")
    return node.op == "table" and rulebook.schema.tables[node.detail].sparse


def _alternatives(node: Node) -> list[Node]:
    return [way for arg in node.args for way in _alternatives(arg)] if node.op in ("or", "guard") else [node]


def by_margin(node: Node, wanted: bool, margin: Fraction, market: Market, at: At) -> Expr:
    """That a truth is as wanted, and that the numbers which make it so are some way apart."""
    logic, inner = market.logic, partial(by_margin, margin=margin, market=market, at=at)
    if node.op in ("guard", "not"):
        return inner(node.args[0], wanted != (node.op == "not"))
    if node.op in ("and", "or"):
        return (logic.all if wanted == (node.op == "and") else logic.any)(
            inner(arg, wanted) for arg in node.args
        )
    plain = logic.same(market.value(node, at), wanted)
    if node.op not in ("lt", "le", "eq") or (node.op == "eq" and wanted):
        return plain
    return logic.both(
        plain, logic.at_most(margin, logic.magnitude(logic.minus(*(market.value(a, at) for a in node.args))))
    )
