"""Runs a scenario in this process, under its rulebook or any other."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from tariff.data.calendar import Calendar
from tariff.engine.inspector import Inspector
from tariff.engine.lowering.edited_program import Variants
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program, Trace, lacking
from tariff.engine.lowering.shelf import Shelf
from tariff.errors import Diagnostic, TariffError
from tariff.language.rulebook import Parts, Rulebook
from tariff.language.syntax import declarations as d
from tariff.scenarios.assertions import Probe, expectation
from tariff.scenarios.given.dataset import ScenarioData, lists_members
from tariff.scenarios.given.entries import Binder
from tariff.scenarios.given.extent import members_of, windows_of
from tariff.scenarios.reading.features import Scenario
from tariff.scenarios.reading.literals import Notation
from tariff.scenarios.reading.script import Mistake, Script
from tariff.scenarios.results import Outcome, Result
from tariff.scenarios.versions import Versions

_RUNS_KEPT = 200
"""An inspector keeps every value of every rulebook, so it is renewed after this many."""
_SHELVES_KEPT = 16


class Programs:
    """For many scenarios, which share the nodes of each rule wherever their data and readings allow."""

    def __init__(self) -> None:
        self._shelves: dict[Rulebook, Shelf] = {}

    def of(self, rulebook: Rulebook, readings: Mapping[str, str], data: ScenarioData) -> Program:
        shelf = self._shelves.pop(rulebook) if rulebook in self._shelves else Shelf(rulebook)
        self._shelves[rulebook] = shelf  # As the last to be dropped.
        if len(self._shelves) > _SHELVES_KEPT:
            del self._shelves[next(iter(self._shelves))]
        graph, facts = (
            Graph(rulebook.schema, data, shelf.nodes),
            shelf.facts(data, rulebook.readings(readings)),
        )
        return Program(rulebook, graph, readings, (shelf, facts))


@dataclass(frozen=True, eq=False)
class Case:
    """A scenario under one edition."""

    scenario: Scenario
    script: Script
    rulebook: Rulebook
    at_home: bool = True
    """Whether it was written for these rules and readings. Only then is a misfit its own fault."""
    readings: Mapping[str, str] = field(default_factory=dict)
    """Options for the readings that the scenario does not choose itself."""
    clauses: tuple[str, ...] = ()

    def run(self) -> Result:
        return Runner().run(self)

    def prepare(self, programs: Programs | None = None) -> "Prepared":
        """Raises ``TariffError`` if the scenario does not fit the edition."""
        try:
            return Prepared(self, programs)
        except Mistake as mistake:
            raise refusal(self.scenario, mistake) from None


@dataclass(frozen=True)
class Basis:
    """What a scenario gives or asserts, and which of those rules it supplies."""

    names: tuple[str, ...]
    supplied: frozenset[str]

    def version(self, versions: Versions, rulebook: Rulebook) -> bytes:
        if (known := versions.of_bases.get((self, rulebook))) is None:
            known = versions.of_bases[self, rulebook] = versions.of(rulebook, self.names, self.supplied)
        return known


class Runner:
    """Runs cases, sharing what they lower. A scenario runs once for all editions that agree on its rules."""

    def __init__(self) -> None:
        self._programs = Programs()
        self.versions = Versions()
        self._results: dict[Hashable, list[tuple[Rulebook, Basis, Result]]] = {}

    def run(self, case: Case) -> Result:
        return self.with_basis(case)[0]

    def with_basis(self, case: Case, *, other_options: bool = False) -> tuple[Result, Basis | None]:
        """A scenario that does not fit the edition has no basis."""
        name = case.rulebook.name
        try:
            prepared = case.prepare(self._programs)
        except TariffError as error:
            outcome: Outcome = "error" if case.at_home else "failed"
            return Result(case.scenario, name, outcome, (), error.diagnostics[0], clauses=case.clauses), None
        result = replace(self._result(prepared), edition=name, clauses=case.clauses)
        if other_options and result.passed:
            options = (
                (it, each.name)
                for it, _ in result.readings
                for each in case.rulebook.get(it, d.Reading).options
            )
            holding = (
                it for it in options if it in result.readings or prepared.passes_under(*it, self._programs)
            )
            result = replace(result, holds_under=tuple(holding))
        return result, prepared.basis

    def _result(self, prepared: "Prepared") -> Result:
        """Versions are worked out only when a scenario comes a second time."""
        rulebook, basis, versions = prepared.case.rulebook, prepared.basis, self.versions
        earlier = self._results.setdefault(prepared.question, [])
        for theirs, their_basis, result in earlier:
            if their_basis.version(versions, theirs) == basis.version(versions, rulebook):
                return result
        earlier.append((rulebook, basis, prepared.run()))
        return earlier[-1][2]

    def alike(self, one: Case, other: Case) -> bool:
        """Whether nothing that the scenario gives or asserts differs between two editions."""
        try:
            return len({each.prepare(self._programs).version(self.versions) for each in (one, other)}) == 1
        except TariffError:
            return False


def refusal(scenario: Scenario, mistake: Mistake) -> TariffError:
    return TariffError(Diagnostic(mistake.code, mistake.message, scenario.span(mistake.line), mistake.hint))


class Prepared:
    """A case with its data built. Rulebooks that share a schema share every value that they agree on."""

    def __init__(self, case: Case, programs: Programs | None) -> None:
        self.case = case
        rulebook, script, schema = case.rulebook, case.script, case.rulebook.schema
        self._readings = self._chosen()
        self._notation = Notation(rulebook.units, Calendar(schema.time_zone), script.day)
        binder = Binder(schema, self._notation)
        given = [entry for values in script.given for entry in binder.entries(values)]
        empty = [binder.empty_table(step, name, given) for step, name in script.empty]
        self._given = [*given, *empty]
        self._expected = [expectation(said, rulebook, binder) for said in script.expected]
        asked = [each for expected in self._expected for each in expected.asked]
        windows = windows_of(schema, script, self._notation, [e.cells for e in given], [a[1] for a in asked])
        members, file = members_of(schema, script, given), str(case.scenario.feature.path)
        self._data = ScenarioData(schema, given, members, windows, empty=empty, zero=script.zero, file=file)
        for name, cells, line in asked:
            self._data.require_cells(name, rulebook.dims(name), cells, line)
        self._runs = 0
        self._variants: Variants | None = None
        self._renew(programs)
        if case.at_home:
            self._refuse_idle_steps()

    @cached_property
    def basis(self) -> Basis:
        given = {entry.table.name for entry in self._given}
        names = {*given, *(name for each in self._expected for name in each.may_rest_on)}
        return Basis(tuple(sorted(names)), frozenset(filter(self._home.program.is_supplied, given)))

    def version(self, versions: Versions) -> Hashable:
        """Equal for two cases of a scenario that are sure to have the same result."""
        return self.question, self.basis.version(versions, self.case.rulebook)

    @property
    def question(self) -> Hashable:
        return self.case.scenario, frozenset(self._readings.items())

    def lacks(self, names: Iterable[str]) -> set[str]:
        """The tables, or columns as ``table.column``, for want of which these cannot be computed."""
        program = self._home.program
        parts = program.rulebook.parts
        nodes = (program.result(name, part) for name in names for part in parts.get(name, ()))
        return {each for node in nodes if node.op == "lacks" for each in lacking(program, node)}

    def run(self, rulebook: Rulebook | None = None) -> Result:
        case = self.case
        if rulebook and not self._fits(rulebook):
            return replace(case, rulebook=rulebook, at_home=False).run()
        probe = self._probe(rulebook) if rulebook else self._home
        assertions = tuple(each.test(probe) for each in self._expected)
        trace = self._trace(probe) if rulebook else self._home_trace
        return Result(
            case.scenario,
            probe.program.rulebook.name,
            "passed" if all(each.passed for each in assertions) else "failed",
            assertions,
            rules=tuple(trace.rules),
            supplied=tuple(trace.supplied),
            readings=tuple((name, probe.program.readings[name]) for name in trace.readings),
            clauses=case.clauses,
        )

    def passes(self, rulebook: Rulebook) -> bool:
        """As ``run(rulebook).passed``, but it traces nothing and stops at the first failure."""
        if not self._fits(rulebook):
            return self.run(rulebook).passed
        return self._passes(self._probe(rulebook))

    def passes_under(self, reading: str, option: str, programs: Programs) -> bool:
        """Whether it passes with this option, even in place of one that it chooses itself."""
        program = programs.of(self.case.rulebook, {**self._readings, reading: option}, self._data)
        return self._passes(replace(self._home, program=program))

    def notices(self, name: str, parts: Parts) -> bool:
        """Whether a scenario that passes fails once one declaration has these terms."""
        self._count_run()
        variants = self._variants_of(name)
        if variants.changes_nothing(parts):
            return False
        return not self._passes(replace(self._home, program=variants.program(parts)))

    def keeps_choices(self, name: str, parts: Parts) -> bool:
        """Whether the rules that use the declaration would take the alternatives that they did."""
        return self._variants_of(name).keeps_choices(parts)

    def _variants_of(self, name: str) -> Variants:
        if self._variants is None:
            self._passes(self._home)  # Lowers all that the variants will share.
        if self._variants is None or self._variants.name != name:
            self._variants = Variants(self._home.program, name, self._home.values)
        return self._variants

    def _passes(self, probe: Probe) -> bool:
        try:
            return all(found.passed for each in self._expected for found in each.compare(probe))
        except TariffError:
            return False

    def _fits(self, rulebook: Rulebook) -> bool:
        own = self.case.rulebook
        return rulebook.schema == own.schema and rulebook.declarations.keys() == own.declarations.keys()

    def _probe(self, rulebook: Rulebook) -> Probe:
        self._count_run()
        return replace(self._home, program=self._home.inspector.program(rulebook, self._readings))

    def _count_run(self) -> None:
        self._runs += 1
        if self._runs > _RUNS_KEPT:
            self._renew(None)

    def _renew(self, programs: Programs | None) -> None:
        rulebook, readings = self.case.rulebook, self._readings
        inspector = Inspector(rulebook.schema, self._data)
        program = (
            programs.of(rulebook, readings, self._data) if programs else inspector.program(rulebook, readings)
        )
        self._home = Probe(inspector, program, self._data, self._notation, {})
        self._runs, self._variants = 0, None

    @cached_property
    def _home_trace(self) -> Trace:
        return self._trace(self._home)

    def _trace(self, probe: Probe) -> Trace:
        return probe.program.trace(name for each in self._expected for name in each.about(probe.program))

    def _chosen(self) -> dict[str, str]:
        chosen = dict(self.case.readings)
        for name, (option, line) in self.case.script.readings.items():
            try:
                chosen[name] = self.case.rulebook.readings({name: option})[name]
            except TariffError as error:
                raise Mistake("F003", error.diagnostics[0].message, error.diagnostics[0].hint, line) from None
        return chosen

    def _refuse_idle_steps(self) -> None:
        """A background serves many scenarios, and a list of members matters by its rows, so both may idle."""
        for expected in self._expected:
            for name in filter(self._home.program.is_supplied, expected.names):
                message = f"{name} is given, so asserting it tests no rule"
                raise Mistake("F005", message, "Give what it is computed from.", expected.step.line)
        trace, schema = self._home_trace, self.case.rulebook.schema
        used = {*trace.supplied, *(f"{table}.{column}" for table, column in trace.columns)}
        busy = {(entry.step.line, entry.table.name) for entry in self._given if entry.name in used}
        for entry in self._given:
            if entry.column is None or entry.step.background or lists_members(schema, entry.table):
                continue
            if (entry.step.line, entry.table.name) not in busy:
                hint = "Remove it, correct its name, or assert something that is computed from it."
                raise Mistake("F006", f"no assertion depends on {entry.name}", hint, entry.line)
