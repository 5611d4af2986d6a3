"""Lowers a run that crosses effective dates.

Each text has a program of its own on the one graph, so what they agree on is one node. They meet in
``dated`` nodes: at a result, and where a rule names a value of a longer or shorter period than its own.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from typing import Generic, Protocol, TypeVar

from tariff.engine.lowering.graph import Graph
from tariff.engine.nodes import Node, Spans, Stage
from tariff.errors import Diagnostic, TariffError
from tariff.language.loops import circuit
from tariff.language.rulebook import Rulebook, Text, last_day
from tariff.language.schema import Grain
from tariff.language.syntax import declarations as d
from tariff.language.terms import Dims, Term, subterms


class _Lowering(Protocol):
    def result(self, name: str, part: str = ...) -> Node: ...

    def named(self, term: Term) -> Node: ...

    def node(self, term: Term) -> Node: ...


class _Traced(Protocol):
    rules: list[str]


_P = TypeVar("_P", bound=_Lowering)
_T = TypeVar("_T", bound=_Traced)


class Succession(Generic[_P]):
    """The programs of a run's texts, in order of time."""

    def __init__(self, graph: Graph, programs: Mapping[Text, _P]) -> None:
        self._graph, self._texts, self.programs = graph, list(programs), programs
        self._borrowed: dict[Text, dict[str, None]] = {text: {} for text in programs}
        """The values of each text that the rules of another have named."""
        self._owners = {
            term: (text, name)
            for text in programs
            for name, parts in text.rulebook.parts.items()
            for part in parts.values()
            for term in subterms(part)
        }
        self._circuits = {
            term: circuit(text.rulebook.declarations, text.rulebook.parts, term)
            for term, (text, _) in self._owners.items()
            if term.op == "carry"
        }
        self._looped = {
            (self._owners[term][0], term.detail)
            for each in self._circuits.values()
            for term in each.terms
            if term.op in ("ref", "shadow")
        }
        self._open: set[tuple[Text, str]] = set()
        self._governs: dict[tuple[Text, Grain | None], bool] = {}

    def owner(self, term: Term) -> _P:
        return self.programs[self._owners[term][0] if term in self._owners else self._texts[-1]]

    def having(self, name: str) -> list[Text]:
        """The texts that have a declaration and govern some period of it."""
        return [
            text
            for text in self._texts
            if name in text.rulebook.parts and self._governed(text, period_of(text.rulebook, name))
        ]

    def result(self, name: str, part: str) -> Node:
        """A declaration's values in each period under that period's text, and blank where it has none."""
        texts = self.having(name) or [each for each in self._texts if name in each.rulebook.parts][-1:]
        found = {
            text: self.programs[text].result(name, part)
            for text in texts
            if part in text.rulebook.parts[name] or part == "body"
        }
        whole = {text: node for text, node in found.items() if node.op != "lacks"}
        if not whole:
            return [*found.values()][-1]
        last, graph = [*whole][-1], self._graph
        if not (period := period_of(last.rulebook, name)):
            return whole[last]
        dims, body = whole[last].dims, last.rulebook.parts[name].get(part)
        blank = graph.spread(graph.node("blank", detail=body.kind.category if body else "number"), dims)
        fitting = {text: node for text, node in whole.items() if node.dims == dims}
        governing = (text for text in self._texts if self._governed(text, period))
        return self._by_date({text: fitting.get(text, blank) for text in governing}, period)

    def text_of(self, program: _P) -> Text:
        return next(text for text, each in self.programs.items() if each is program)

    def traced(self, names: list[str], trace: Callable[[_P, list[str]], _T]) -> list[_T]:
        """For each text, the trace of those names that it governs, and of what others took from it."""
        own = {text: [name for name in names if text in self.having(name)] for text in self._texts}
        found = [trace(self.programs[text], own[text]) for text in self._texts]
        reached = {name for each in found for name in each.rules}
        taken = {text: [name for name in self._borrowed[text] if name in reached] for text in self._texts}
        return found + [trace(self.programs[text], taken[text]) for text in self._texts]

    def during(self, program: _P, name: str, node: Node) -> Node:
        """A text's result, which is evaluated only for the periods that the text governs."""
        text = self.text_of(program)
        period = period_of(text.rulebook, name)
        if node.op == "lacks" or node.stage is Stage.ONCE or not period:
            return node
        return self._graph.node("dated", node, detail=Spans(period, ((text.first, text.last),)))

    def crosses(self, term: Term) -> bool:
        """Whether a term names a value whose periods may be under another text than its own rule's."""
        if term.op not in ("ref", "shadow") or term not in self._owners:
            return False
        text, user = self._owners[term]
        own, other = period_of(text.rulebook, user), period_of(text.rulebook, term.detail)
        return own is not None and other is not None and (max(own, other) > Grain.DAY or self.is_looped(term))

    def crossing(self, term: Term) -> Node:
        """For such a term, each period's own value."""
        (home, user), name, graph = self._owners[term], term.detail, self._graph
        own, period = period_of(home.rulebook, user), period_of(home.rulebook, name)
        assert period is not None
        needed = {self.governing(day, period) for day in self._days(home, own)}
        found: dict[Text, Node] = {}
        for text in self._texts:
            # Otherwise an earlier text is needed only to look back, which lowering cannot tell.
            if text not in needed and not (text.first <= home.first and self._governed(text, period)):
                continue
            if _alike(text.rulebook, home.rulebook, name):
                node = self._borrow(text, term)
            elif text.first > home.first:  # The days before a repeal still have their text's own.
                node = self._borrow(home, term)
            elif own == period:  # Only ``previous`` reaches here, and finds that the value had not begun.
                node = graph.spread(graph.node("blank", detail=term.kind.category), term.dims)
            else:
                node = self._refusal(text, home, user, name, term.dims)
            if node.op == "lacks" and text not in needed:
                node = self._refusal(text, home, user, name, term.dims)
            found[text] = node
        if lacking := graph.lacking(found.values()):
            return lacking
        if len(set(found.values())) > 1:
            found = {text: graph.spread(node, term.dims) for text, node in found.items()}
        return self._by_date(found, period) if found else self._borrow(home, term)

    def is_loop(self, carry: Term) -> bool:
        return bool(self._circuits[carry].carries)

    def is_looped(self, term: Term) -> bool:
        """Whether a term names a value that rests on its own earlier values."""
        return (self._owners[term][0], term.detail) in self._looped

    def start_of(self, carry: Term) -> date:
        """The day on which the loop of a text starts, since the days before it are another's."""
        home, period = self._owners[carry][0], self._period(carry)
        days = [day for text in self._texts for day in text.days]
        first = next((day for day in days if last_day(day, period) >= home.first), days[-1])
        return date.min if first == days[0] else first

    def taken_over(self, carry: Term, opening: Node, earlier: Node) -> Node:
        """What is carried, where a text's first interval has it from the text before.

        A value that the text before does not have starts from its opening value.
        """
        graph, start, period = self._graph, self.start_of(carry), self._period(carry)
        (home, user), value = self._owners[carry], carry.args[0]
        if start == date.min or not self.is_loop(carry):
            return earlier
        before = self.governing(max(day for it in self._texts for day in it.days if day < start), period)
        named = [each for each in subterms(value) if each.op in ("ref", "shadow")]
        if start < home.first and (finer := self._finer(carry)):
            handed = self._refusal(
                before, home, user, finer, value.dims, "cannot hand it over within a period"
            )
        elif all(_alike(before.rulebook, home.rulebook, each.detail) for each in named):
            old = graph.spread(self.programs[before].node(_unowned(value)), value.dims)
            handed = graph.make("shift", old, detail=(carry.detail, -1))
            self._borrowed[before].update(dict.fromkeys(each.detail for each in named))
        elif changed := next(
            (
                it.detail
                for it in named
                if it.detail in before.rulebook.parts
                and not _alike(before.rulebook, home.rulebook, it.detail)
            ),
            None,
        ):
            handed = self._refusal(before, home, user, changed, value.dims)
        else:
            handed = opening
        if lacking := graph.lacking([handed, earlier]):
            return lacking
        end = last_day(start, period)
        blank = graph.spread(graph.node("blank", detail=carry.kind.category), carry.dims)
        bounds = ((start, end), (date.min, start - timedelta(days=1)), (end + timedelta(days=1), date.max))
        first = graph.node(
            "dated", graph.spread(handed, carry.dims), blank, blank, detail=Spans(period, bounds)
        )
        begins = graph.node("begins", detail=(carry.detail, start), dims=(carry.detail,))
        return graph.make("if", begins, first, earlier)

    def _period(self, carry: Term) -> Grain:
        return max(self._graph.schema.dimensions[carry.detail].grain or Grain.DAY, Grain.DAY)

    def _finer(self, carry: Term) -> str | None:
        """A rule in a loop whose periods are shorter than those that the loop steps by."""
        book, period = self._owners[carry][0].rulebook, self._period(carry)
        names = sorted(it.detail for it in self._circuits[carry].terms if it.op in ("ref", "shadow"))
        return next((name for name in names if (period_of(book, name) or period) < period), None)

    def governing(self, day: date, period: Grain) -> Text:
        end = last_day(day, period)
        return next(text for text in reversed(self._texts) if text.first <= end)

    def shared_periods(self, text: Text, name: str) -> Iterator[Text]:
        """The other texts with days in a period of a rule that this one governs."""
        days = set(self._days(text, period_of(text.rulebook, name)))
        return (other for other in self._texts if other is not text and days.intersection(other.days))

    def _days(self, text: Text, period: Grain | None) -> Iterable[date]:
        """The run's days that lie in the periods which a text governs."""
        days = (day for each in self._texts for day in each.days)
        return [day for day in days if self.governing(day, period or Grain.DAY) is text]

    def _governed(self, text: Text, period: Grain | None) -> bool:
        if (text, period) not in self._governs:
            self._governs[text, period] = bool(self._days(text, period))
        return self._governs[text, period]

    def _borrow(self, text: Text, term: Term) -> Node:
        (home, user), name = self._owners[term], term.detail
        if (text, name) in self._open:
            message = (
                f"'{user}' of {home.rulebook.name} and '{name}' of {text.rulebook.name} rest on each other"
            )
            hint = "Let the later text take effect on the first day of a month."
            raise TariffError(Diagnostic("E020", message, hint=hint))
        self._open.add((text, name))
        try:
            node = self.programs[text].named(term)
        finally:
            self._open.discard((text, name))
        if text is not home:
            self._borrowed[text][name] = None
        return node

    def _refusal(self, text: Text, home: Text, user: str, name: str, dims: Dims, why: str = "") -> Node:
        it, earlier = home.rulebook.declarations[user], text.rulebook
        if _alike(earlier, home.rulebook, name):
            why = why or "needs tables for it that the data lacks"
        else:
            why = "gives it other dimensions or another unit" if name in earlier.parts else "has no such rule"
        message = (
            f"{it.keyword} '{user}' of {home.rulebook.name} needs '{name}' for days before {home.first}, "
            f"and {earlier.name}, which governs them, {why}"
        )
        hint = (
            f"Let {home.rulebook.edition.lineage[-1]} take effect on the first day of a period, or add an "
            f"amendment that says what '{name}' is until then."
        )
        return self._graph.node(
            "refusal", detail=Diagnostic("E020", message, it.span, hint, it.clause), dims=dims
        )

    def _by_date(self, nodes: Mapping[Text, Node], period: Grain) -> Node:
        if len(distinct := set(nodes.values())) == 1:
            return distinct.pop()
        spans = Spans(period, tuple((text.first, text.last) for text in nodes))
        return self._graph.node("dated", *nodes.values(), detail=spans)


def _unowned(term: Term) -> Term:
    """A copy, whose names mean whatever they do in the text that lowers it."""
    return replace(term, args=tuple(map(_unowned, term.args)))


def period_of(rulebook: Rulebook, name: str) -> Grain | None:
    """What must lie under one text for a value of a declaration: a day, or its own longer grain."""
    time = rulebook.schema.time_of(rulebook.dims(name))
    return max(time.grain, Grain.DAY) if time and time.grain else None


def _alike(one: Rulebook, other: Rulebook, name: str) -> bool:
    """Whether both have a value of this name, dimensions and kind."""
    if isinstance(other.declarations[name], d.Constraint):
        return isinstance(one.declarations.get(name), d.Constraint) and one.dims(name) == other.dims(name)
    ours, theirs = one.schema.tables.get(name), other.schema.tables[name]
    return (
        ours is not None
        and ours.supplied
        and set(ours.keys) == set(theirs.keys)
        and ours.columns[0].kind == theirs.columns[0].kind
    )
