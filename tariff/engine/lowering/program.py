"""Turns the rules of an edition into nodes, under one set of readings and for the data at hand."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache

from tariff.engine.lowering import blocks, loops
from tariff.engine.lowering.dated import Succession
from tariff.engine.lowering.dated_rows import day_by_day, opening_cells
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.shelf import CARRIES, Shelf
from tariff.engine.nodes import Node, Owner
from tariff.language.loops import circuit
from tariff.language.rulebook import Rulebook
from tariff.language.schema import SUPPLIED_COLUMN
from tariff.language.syntax import declarations as d
from tariff.language.terms import Term, in_force

_TRACED = {"ref", "shadow", "column", "reading", "noting", "fill"}

REST = "the rest of the market"
"""What is lacking where the rules give a total no name by which it could be supplied."""


@dataclass(frozen=True)
class Assumption:
    """Something taken to be so, with the rule and clause that took it. One about the data has neither."""

    text: str
    rule: str | None = None
    clause: str | None = None


@dataclass
class Trace:
    """What some results really rest on, once readings, alternatives and supplied values are settled."""

    rules: list[str] = field(default_factory=list)
    supplied: list[str] = field(default_factory=list)
    readings: list[str] = field(default_factory=list)
    columns: list[tuple[str, str]] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)
    stand_ins: dict[Node, Assumption] = field(default_factory=dict)
    """Assumptions that are made only if their node fills a blank."""


class Program:
    def __init__(
        self,
        rulebook: Rulebook,
        graph: Graph,
        readings: Mapping[str, str] | None = None,
        shelved: tuple[Shelf, int] | None = None,
    ) -> None:
        """``shelved`` is a shelf that the graph shares, and the facts. A trace then has no stand-ins."""
        self.rulebook = rulebook
        self.graph = graph
        self.readings = rulebook.readings(readings)
        self._shelf: Shelf | None = shelved[0] if shelved else None
        self._facts = shelved[1] if shelved else 0
        self._name: str | None = None
        """The block that it is inside."""
        self._nodes: dict[Term, Node] = {}
        self._made_from: dict[Term, tuple[Term, ...]] = {}
        """For each term that this program lowered itself, after those that it is made from."""
        self._blocks: dict[str, _Inside] = {}
        self._carried: dict[Term, Node] = {}
        self._loops: list[Program] = []
        self._carrier = self
        """The program that says what is carried. Inside a block, it is the one outside."""
        self.among: Succession[Program] | None = None
        """Set for the program of one of several texts."""
        self.texts: Succession[Program] | None = None
        """Set for a rulebook of several texts. Each has a program, to which this one only turns."""
        if rulebook.texts:
            own = {
                text: Program(text.rulebook, graph, text.readings(self.readings)) for text in rulebook.texts
            }
            self.texts = Succession(graph, own)
            for program in own.values():
                program.among = self.texts

    def each_text(self, name: str) -> list["Program"]:
        """The programs under which a declaration is worked out."""
        return [self.texts.programs[text] for text in self.texts.having(name)] if self.texts else [self]

    def governed(self, name: str, node: Node) -> Node:
        """A node made from a declaration of this text. It gives None in the periods of any other."""
        return self.among.during(self, name, node) if self.among else node

    def named(self, term: Term) -> Node:
        """What a name means in this text alone."""
        return self.node(Term(term.op, (), term.detail, term.dims, term.kind))

    def crosses(self, term: Term) -> bool:
        return self.among is not None and self.among.crosses(term)

    def is_supplied(self, name: str) -> bool:
        table = self.rulebook.schema.tables.get(name)
        return table is not None and table.supplied and self.graph.data.gives(name, SUPPLIED_COLUMN)

    def result(self, name: str, part: str = "body") -> Node:
        """A declaration's values, over all of its dimensions. Its op is ``lacks`` if data is missing."""
        if self.texts:
            return self.texts.result(name, part)
        if self.is_supplied(name):
            node = self.graph.column(name, SUPPLIED_COLUMN)
        elif part == "body" and self._is_solved(name):
            node = self._answer(name)
        else:
            node = self.node(self.rulebook.parts[name][part])
        return self.graph.spread(self.graph.guard(node, self.owner(name)), self.rulebook.dims(name))

    def owner(self, name: str) -> Owner:
        found = self.rulebook.declarations[name]
        # Of a decision, only a bound can be blank.
        lenient = isinstance(found, d.Output | d.Decision)
        blank = found.type.may_be_blank if isinstance(found, d.Formula) else lenient
        return Owner(found.keyword, name, found.clause, blank)

    def node(self, term: Term) -> Node:
        """Any term of the rulebook, in base units. Rules may be chained to any depth, hence no recursion."""
        if self.texts:
            return self.texts.owner(term).node(term)
        nodes, pending, shelf = self._nodes, [term], self._shelf
        while pending:
            current = pending[-1]
            if current not in nodes:
                place = self._place_of(current.detail) if shelf and current.op == "ref" else None
                if not (found := shelf and shelf.kept.get(place)):
                    inner = self._inner(current)
                    if waiting := [each for each in inner if each not in nodes]:
                        pending += waiting
                        continue
                    found = self._lowered(current, [nodes[each] for each in inner])
                    self._made_from[current] = inner
                    if shelf and place:
                        shelf.kept[place] = found
                nodes[current] = found
            pending.pop()
        return nodes[term]

    def _place_of(self, name: str) -> Hashable:
        """Where a rule's node is on the shelf, if it may be there."""
        assert self._shelf
        mask = self._shelf.mask(name, self._name)
        if mask & CARRIES and isinstance(self._carrier, _InLoop):
            return None
        return name, self._name, self._facts & mask

    def live_args(self, term: Term) -> tuple[Term, ...]:
        """The arguments that a term's value comes from: of a reading or alternatives, the one in force."""
        if self.texts:
            return self.texts.owner(term).live_args(term)
        if term.op == "given":
            self.node(term)
            return (term.args[_first_given([self._nodes[arg] for arg in self._inner(term)])],)
        if term.op == "if" and (condition := self.node(term.args[0])).op == "const":
            return term.args[0], term.args[1 if condition.detail else 2]
        return in_force(term, self.readings)

    def trace(self, names: Iterable[str]) -> Trace:
        if self.texts:
            return _together(self.texts.traced(list(names), Program.trace))
        found = Trace()
        seen = set(pending := list(dict.fromkeys(names)))
        for name in pending:
            if self.is_supplied(name):
                found.supplied.append(name)
                continue
            found.rules.append(name)
            for used in self._record(name, found):
                if used not in seen:
                    seen.add(used)
                    pending.append(used)
        found.readings, found.columns = (
            list(dict.fromkeys(found.readings)),
            list(dict.fromkeys(found.columns)),
        )
        return found

    def _record(self, name: str, trace: Trace) -> Iterator[str]:
        """Add what one declaration rests on to a trace, and yield the rules that it uses."""
        declaration = self.rulebook.declarations[name]
        texts = [note.text for note in declaration.notes if note.kind == "assumes"]
        if isinstance(declaration, d.Decision | d.Constraint):
            block = declaration.block.name
            # Supplying the best objective does not spare the decisions their objective.
            yield from self._record(block, trace) if self.is_supplied(block) else (block,)
        elif isinstance(declaration, d.Optimize):
            if not self._shelf:
                self._inside(name)  # Its stand-ins are nodes of its own.
            yield from (each.name for each in blocks.members_of(self.rulebook, name))
        for term in self._in_force(name):
            if term.op in ("ref", "shadow"):
                yield term.detail
            elif term.op == "column":
                trace.columns.append(term.detail)
            elif term.op == "reading":
                trace.readings.append(term.detail[0])
            elif term.op == "noting":
                texts.append(term.detail)
            elif term.detail and not self._shelf:
                nodes = [self.node(term), *(each._nodes.get(term) for each in self._inner_programs())]
                note = Assumption(term.detail, name, declaration.clause)
                trace.stand_ins.update({node: note for node in nodes if node and node.op == "fill"})
        if texts:
            notes = [Assumption(text, name, declaration.clause) for text in dict.fromkeys(texts)]
            trace.assumptions += [note for note in notes if note not in trace.assumptions]

    def _in_force(self, name: str) -> list[Term]:
        """The terms of a declaration that a trace takes note of."""
        shelf = self._shelf
        place = (name, self._facts & shelf.choices(name)) if shelf else None
        if shelf and place in shelf.kept:
            found: list[Term] = shelf.kept[place]
            return found
        seen = set(pending := list(self.rulebook.parts[name].values()))
        for term in pending:
            pending += (fresh := [arg for arg in self.live_args(term) if arg not in seen])
            seen.update(fresh)
        found = [term for term in pending if term.op in _TRACED]
        if shelf:
            shelf.kept[place] = found
        return found

    def _inner_programs(self) -> Iterator["Program"]:
        yield from self._blocks.values()
        for each in self._loops:
            yield from (each, *each._inner_programs())

    def _earlier(self, carry: Term) -> Node:
        """The value of the interval before. Unless it rests on itself, it is merely shifted."""
        if carry in self._carried:
            return self._carried[carry]
        if carries := self._circuit(carry):
            start = self.among.start_of(carry) if self.among else date.min
            self._loops.append(inside := _InLoop(self, loops.Loop(carry.detail, start), carries))
            self._carried |= loops.closed(self.graph, inside.loop, carry, inside.node)
        else:
            value = self.graph.spread(self.node(carry.args[0]), carry.args[0].dims)
            self._carried[carry] = self.graph.make("shift", value, detail=(carry.detail, -1))
        return self._carried[carry]

    def _circuit(self, carry: Term) -> tuple[Term, ...]:
        return _carries_round(self.rulebook, carry)

    def _is_solved(self, name: str) -> bool:
        return isinstance(self.rulebook.declarations[name], d.Optimize | d.Decision)

    def _inside(self, block: str) -> "_Inside":
        if block not in self._blocks:
            self._blocks[block] = _Inside(self, self.rulebook.get(block, d.Optimize))
        return self._blocks[block]

    def _answer(self, name: str) -> Node:
        """What the solver finds for a block, a decision or a constraint."""
        it = self.rulebook.declarations[name]
        assert isinstance(it, d.Optimize | d.Decision | d.Constraint)
        block, shelf = name if isinstance(it, d.Optimize) else it.block.name, self._shelf
        place = shelf and (own := self._place_of(block)) and ("solved", own)
        solved = (shelf and shelf.kept.get(place)) or self._inside(block).solved
        if shelf and place:
            shelf.kept[place] = solved
        return blocks.answer_node(self.graph, self.rulebook, solved, it)

    def _inner(self, term: Term) -> tuple[Term, ...]:
        if self.among and self.crosses(term):
            return ()
        if term.op == "ref":
            computed = not (self.is_supplied(term.detail) or self._is_solved(term.detail))
            return (self.rulebook.parts[term.detail]["body"],) if computed else ()
        if term.op == "carry":
            return term.args[1:]
        for count, alternative in enumerate(term.args if term.op == "given" else (), 1):
            # Those after one that is wholly given are never lowered.
            node = self._nodes.get(alternative)
            if node is None or not (node.op == "lacks" or node.assumed):
                return term.args[:count]
        return in_force(term, self.readings)

    def _lowered(self, term: Term, args: list[Node]) -> Node:
        graph = self.graph
        if self.among and self.crosses(term):
            return self.among.crossing(term)
        match term.op:
            case "sum" | "select" | "level" if graph.varying:
                args = day_by_day(graph, term, args)
            case "ref" if args:
                return graph.guard(args[0], self.owner(term.detail))
            case "ref" if self.is_supplied(term.detail):
                return graph.column(term.detail, SUPPLIED_COLUMN)
            case "ref" | "shadow":
                return self._answer(term.detail)
            case "column":
                return graph.column(*term.detail)
            case "reading" | "noting":
                return args[0]
            case "given":
                return args[_first_given(args)]
            case "carry" if args[0].op == "lacks":
                return args[0]
            case "carry":
                earlier = self._carrier._earlier(term)
                if self.among:
                    earlier = self.among.taken_over(term, args[0], earlier)
                return graph.make("if", opening_cells(graph, term), args[0], earlier)
            case "blank":
                return graph.node("blank", detail=term.kind.category)
        return graph.make(term.op, *args, detail=term.detail)


def lacking(program: Program, node: Node) -> tuple[str, ...]:
    """The tables that a ``lacks`` node needs, or the columns where only some of a table's are absent."""
    tables, gives = program.rulebook.schema.tables, program.graph.data.gives
    names = {
        f"{table}.{column}" if any(gives(table, each.name) for each in tables[table].columns) else table
        for table, column in node.detail
        if column != REST
    }
    return (*sorted(names), *{column for _, column in node.detail} & {REST})


class _Inside(Program):
    """The rules as one block sees them, with its own decisions still unknown."""

    def __init__(self, outer: Program, block: d.Optimize) -> None:
        super().__init__(outer.rulebook, outer.graph, outer.readings)
        self._shelf, self._facts = outer._shelf, outer._facts
        self._blocks, self._carrier, self._name = outer._blocks, outer._carrier, block.name
        self.among = outer.among
        self.solved = blocks.solve_node(self.graph, self.rulebook, block, self.node, self.is_supplied)

    def _answer(self, name: str) -> Node:
        it = self.rulebook.declarations[name]
        if isinstance(it, d.Decision) and it.block.name == self._name:
            return blocks.unknown_node(self.graph, it)
        return super()._answer(name)

    def crosses(self, term: Term) -> bool:
        """What rests on the block's decisions is part of its one problem."""
        return self._carrier.crosses(term) and self._name not in self.rulebook.upstream([term.detail])


@lru_cache(maxsize=64)
def _carries_round(rulebook: Rulebook, carry: Term) -> tuple[Term, ...]:
    return circuit(rulebook.declarations, rulebook.parts, carry).carries


def _together(traces: list[Trace]) -> Trace:
    return Trace(
        list(dict.fromkeys(name for each in traces for name in each.rules)),
        list(dict.fromkeys(name for each in traces for name in each.supplied)),
        list(dict.fromkeys(name for each in traces for name in each.readings)),
        list(dict.fromkeys(column for each in traces for column in each.columns)),
        list(dict.fromkeys(note for each in traces for note in each.assumptions)),
        {node: note for each in traces for node, note in each.stand_ins.items()},
    )


class _InLoop(Program):
    """The rules as one step of a loop sees them, with what is carried in still unknown."""

    def __init__(self, outer: Program, loop: loops.Loop, carries: Collection[Term]) -> None:
        super().__init__(outer.rulebook, outer.graph, outer.readings)
        self._shelf, self._facts = outer._shelf, outer._facts
        self.loop, self._outer, self._carries, self.among = loop, outer, carries, outer.among

    def crosses(self, term: Term) -> bool:
        return super().crosses(term) and not (self.among and self.among.is_looped(term))

    def _earlier(self, carry: Term) -> Node:
        inside = carry in self._carries
        return loops.earlier_node(self.graph, self.loop, carry) if inside else self._outer._earlier(carry)


def _first_given(alternatives: list[Node]) -> int:
    """The first that is wholly given; or else the first that is partly given; or else the first possible."""
    ranks = [(node.op == "lacks", node.assumed, node.assumed and not node.given) for node in alternatives]
    return ranks.index(min(ranks))
