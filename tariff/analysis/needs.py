"""Which input tables each job of an edition needs."""

from collections.abc import Iterable
from dataclasses import dataclass

from tariff.language import declarations as d
from tariff.language.rulebook import Rulebook
from tariff.language.terms import in_force, subterms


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
    for result in [*rulebook.charges(), *rulebook.all(d.Output)]:
        every = _inputs(rulebook, rulebook.upstream([result.name], rulebook.readings()))
        needed = _inputs(rulebook, _first_choices(rulebook, result.name))
        label = result.file if isinstance(result, d.Output) else result.name
        grouped.setdefault((label == result.name, needed, every - needed), []).append(label)
    found = [Job(tuple(results), needed, others) for (_, needed, others), results in grouped.items()]
    charges = [job for job, (is_charge, _, _) in zip(found, grouped, strict=True) if is_charge]
    if len(charges) > 1:
        needed = frozenset().union(*(job.needed for job in charges))
        others = frozenset().union(*(job.alternatives for job in charges)) - needed
        found.insert(0, Job(("The whole statement",), needed, others))
    return found


def _inputs(rulebook: Rulebook, names: Iterable[str]) -> frozenset[str]:
    tables = rulebook.schema.tables
    return frozenset(name for name in names if name in tables and not tables[name].supplied)


def _first_choices(rulebook: Rulebook, name: str) -> set[str]:
    """What a result rests on when each ``first given of`` takes the first of its alternatives.

    One whose last alternative reads no table needs none.
    """
    readings, found = rulebook.readings(), {name}
    seen = set(pending := list(rulebook.parts[name].values()))
    for term in pending:
        inner = list(in_force(term, readings))
        if term.op == "given":
            last = [
                t.detail[0] if t.op == "column" else t.detail
                for t in subterms(inner[-1], readings)
                if t.op in ("column", "ref")
            ]
            inner = inner[:1] if _inputs(rulebook, rulebook.upstream(last, readings)) else []
        elif term.op == "column":
            found.add(term.detail[0])
        elif term.op in ("ref", "shadow") and isinstance(rulebook.declarations[term.detail], d.Formula):
            inner = list(rulebook.parts[term.detail].values())
        elif term.op in ("ref", "shadow"):
            found |= rulebook.upstream([term.detail], readings)
        pending += (fresh := [each for each in inner if each not in seen])
        seen.update(fresh)
    return found
