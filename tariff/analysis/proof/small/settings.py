"""Which tables a witness gives, and which readings it takes."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from tariff.analysis.proof.lowering import Columns, Given
from tariff.analysis.proof.small.search import Search
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Schema
from tariff.language.syntax import declarations as d
from tariff.language.terms import subterms

Side = tuple[Rulebook, Mapping[str, str]]


class Searches:
    def __init__(self, schema: Schema, sides: Sequence[Side]) -> None:
        self._schema, self._sides = schema, sides
        self._searches: dict[tuple[Columns, str], Search] = {}
        self._programs: dict[tuple[str | None, str], list[Program]] = {}

    def of(self, names: Sequence[str], without: str | None = None, option: Mapping[str, str] = {}) -> Search:
        """Markets with just the tables that these declarations read, or would read ``without`` one."""
        columns = self._read(names, without, option)
        if (key := (columns, repr(option))) not in self._searches:
            self._searches[key] = Search(
                self._schema, [(b, {**r, **option}) for b, r in self._sides], columns
            )
        return self._searches[key]

    def around(
        self,
        name: str,
        options: Sequence[Mapping[str, str]],
        first: bool,
        within: Collection[str] | None = None,
    ) -> Iterator[tuple[Search, bool]]:
        """Each search, and whether it is the main one. The others lack one table, or change one reading."""
        if first:
            yield self.of([name]), True
        for table in self.preferred(name, within):
            if all(
                program.result(name, part).op != "lacks"
                for program in self._lowered(table, {})
                for part in program.rulebook.parts.get(name, ())
            ):
                yield self.of([name], table), False
        for option in options:
            yield self.of([name], option=option), False

    def preferred(self, name: str, within: Collection[str] | None = None) -> list[str]:
        """The tables, or optional columns, for which something else stands in if they are not given.

        Only choices that the rules ``within`` make count, if those are named.
        """
        found: list[tuple[str, str]] = []
        for program in self._lowered(None, {}):
            book = program.rulebook
            for rule in program.trace([name] if name in book.parts else []).rules:
                if within is not None and rule not in within:
                    continue
                terms = (
                    inner for part in book.parts[rule].values() for inner in subterms(part, program.readings)
                )
                for first in (term.args[0] for term in terms if term.op == "given"):
                    inside = list(subterms(first, program.readings))
                    found += [term.detail for term in inside if term.op == "column"]
                    found += program.trace(term.detail for term in inside if term.op == "ref").columns
        return sorted({self._unit(*column) for column in found})

    def _unit(self, table: str, column: str) -> str:
        return f"{table}.{column}" if self._schema.tables[table].column(column).optional else table

    def _lowered(self, without: str | None, option: Mapping[str, str]) -> list[Program]:
        if (key := (without, repr(option))) not in self._programs:
            tables = self._schema.tables.values()
            columns = (
                (t.name, c.name)
                for t in tables
                for c in t.columns
                if without not in (t.name, f"{t.name}.{c.name}")
            )
            graph = Graph(self._schema, Given(self._schema, frozenset(columns)))
            self._programs[key] = [
                Program(book, graph, {**readings, **option}) for book, readings in self._sides
            ]
        return self._programs[key]

    def _read(self, names: Sequence[str], without: str | None, option: Mapping[str, str]) -> Columns:
        """A rule is computed only for the sake of some result, so its tables come too: the fewest that do."""
        read: set[tuple[str, str]] = set()
        for program in self._lowered(without, option):
            book = program.rulebook
            results = [each.name for each in (*book.charges(), *book.all(d.Check), *book.all(d.Output))]
            for name in (each for each in names if each in book.parts):
                users = (
                    [name]
                    if name in results
                    else [r for r in results if name in book.upstream([r], program.readings)]
                )
                traces = [trace for trace in (program.trace([user]) for user in users) if name in trace.rules]
                possible = [
                    t.columns
                    for t in traces
                    if all(program.graph.data.gives(*column) for column in t.columns)
                ]
                read.update(*sorted(possible, key=len)[:1])
        tables = [self._schema.tables[name] for name in {table for table, _ in read}]
        if tables and all(table.sparse for table in tables):
            # Only another table can bring in a member that has no row in these.
            axes, every = set(self._schema.axes(tables[0])), self._schema.tables.values()
            full = (t for t in every if not (t.sparse or t.supplied) and axes == set(self._schema.axes(t)))
            tables += [t for t in full if t.name != without][:1]
        return frozenset(read | {(t.name, c.name) for t in tables for c in t.columns if not c.optional})
