"""Which input tables each job of an edition needs."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.errors import Diagnostic, TariffError, did_you_mean
from tariff.language.editions.clauses import reading_order
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.terms import Term, in_force

BILL = "bill"


@dataclass(frozen=True)
class Job:
    """Results that rest on the same tables, under the default readings."""

    results: tuple[str, ...]
    needed: frozenset[str]
    alternatives: frozenset[str]
    """Tables that the rules can do without, or use in place of a needed one."""


def jobs(rulebook: Rulebook) -> list[Job]:
    """The whole statement, then its charges, then the output files."""
    grouped: dict[tuple[bool, frozenset[str], frozenset[str]], list[str]] = {}
    for result in [*sorted(rulebook.charges(), key=by_clause), *rulebook.all(d.Output)]:
        every = _inputs(rulebook, rulebook.upstream([result.name], rulebook.readings()))
        needed = first_tables(rulebook, result.name)
        label = result.file if isinstance(result, d.Output) else result.name
        grouped.setdefault((label == result.name, needed, every - needed), []).append(label)
    found = [Job(tuple(results), needed, others) for (_, needed, others), results in grouped.items()]
    charges = [job for job, (is_charge, _, _) in zip(found, grouped, strict=True) if is_charge]
    if len(charges) > 1:
        needed = frozenset().union(*(job.needed for job in charges))
        others = frozenset().union(*(job.alternatives for job in charges)) - needed
        found.insert(0, Job(("The whole statement",), needed, others))
    return found


def job_named(rulebook: Rulebook, name: str) -> Job:
    """``bill`` for every charge, or else the job that gives a charge or an output file."""
    found, charges = jobs(rulebook), [each.name for each in rulebook.charges()]
    named = {result.removesuffix(".csv"): job for job in found for result in job.results if " " not in result}
    named = {BILL: found[0], **named} if charges and BILL not in named else named
    if job := named.get(name.removesuffix(".csv")):
        return job
    hint = did_you_mean(name, named) or f"The jobs are: {', '.join(it for it in named if it not in charges)}."
    raise TariffError(Diagnostic("U110", f"{rulebook.name} has no job '{name}'", hint=hint))


@dataclass(frozen=True)
class _Given:
    tables: Collection[str | None]

    def gives(self, table: str, column: str) -> bool:
        return table in self.tables

    def assumes(self, table: str, column: str) -> bool:
        return False


def program_given(
    rulebook: Rulebook, tables: Collection[str | None], readings: Mapping[str, str] | None = None
) -> Program:
    """The rules as they would be lowered for data that has these tables whole. No data is needed."""
    return Program(rulebook, Graph(rulebook.schema, _Given(tables)), readings)


def still_needed(rulebook: Rulebook, given: Collection[str]) -> list[str]:
    """The tables that a bill needs besides these. None is asked for that they can stand in for."""
    program = program_given(rulebook, given)
    results = (program.result(each.name) for each in rulebook.charges())
    lacked = {table for node in results if node.op == "lacks" for table, _ in node.detail}
    needed = job_named(rulebook, BILL).needed if lacked else ()
    return [name for name in rulebook.schema.tables if name in needed and name in lacked]


def by_clause(declaration: d.Declaration) -> tuple[tuple[int, int, str], ...]:
    return reading_order(declaration.clause or "")


def _inputs(rulebook: Rulebook, names: Iterable[str]) -> frozenset[str]:
    tables = rulebook.schema.tables
    return frozenset(name for name in names if name in tables and not tables[name].supplied)


def first_tables(rulebook: Rulebook, name: str) -> frozenset[str]:
    """The tables that a result rests on when each ``first given of`` takes the first of its alternatives.

    One needs none if another of its alternatives makes do with tables that are needed anyway.
    """
    readings, known = rulebook.readings(), dict[Term, frozenset[str]]()

    def alone(term: Term) -> frozenset[str]:
        if term not in known:
            known[term] = frozenset()  # In case it leads back to itself.
            known[term] = together([term])
        return known[term]

    def together(pending: list[Term]) -> frozenset[str]:
        seen, tables, choices = set(pending), set[str](), []
        for term in pending:
            inner = list(in_force(term, readings))
            if term.op == "given":
                choices.append(inner)
                continue
            if term.op == "column":
                tables.add(term.detail[0])
            elif term.op in ("ref", "shadow"):
                inner = _terms(rulebook, term.detail)
            pending += (fresh := [each for each in inner if each not in seen])
            seen.update(fresh)
        taken: dict[int, frozenset[str]] = {}
        # Twice, since what a later choice takes may serve an earlier one too.
        for place, alternatives in [*enumerate(choices)] * 2:
            taken.pop(place, None)
            at_hand = tables.union(*taken.values())
            if not any(alone(each) <= at_hand for each in alternatives):
                taken[place] = alone(alternatives[0])
        return _inputs(rulebook, tables.union(*taken.values()))

    return together(_terms(rulebook, name))


def _terms(rulebook: Rulebook, name: str) -> list[Term]:
    """Those of a declaration, or of the whole optimization that it is part of."""
    names = [name]
    if isinstance(rulebook.declarations[name], d.Optimize | d.Decision | d.Constraint):
        members: list[d.Decision | d.Constraint] = [*rulebook.all(d.Decision), *rulebook.all(d.Constraint)]
        blocks = {each.name: each.block.name for each in members}
        block = blocks.get(name, name)
        names = [block, *(each for each in blocks if blocks[each] == block)]
    return [term for each in names for term in rulebook.parts[each].values()]
