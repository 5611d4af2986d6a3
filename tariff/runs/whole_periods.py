"""Finds where a rule for a month or longer takes one text or one row for a period in which they changed."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise, product

from tariff.data.dataset import Dataset, Roster, roster_of
from tariff.engine.lowering.dated import period_of
from tariff.engine.lowering.graph import Graph
from tariff.engine.lowering.program import Program
from tariff.engine.nodes import Stage, in_order
from tariff.language.rulebook import Rulebook, last_day
from tariff.language.schema import Grain, Schema
from tariff.language.terms import Grouping, Term, subterms
from tariff.language.texts import rewritten
from tariff.wording import in_words


def whole_period_notes(
    rulebook: Rulebook, data: Dataset, readings: Mapping[str, str], results: Iterable[str]
) -> list[str]:
    roster = roster_of(data)
    if not (rulebook.texts or roster):
        return []
    program, notes = Program(rulebook, Graph(rulebook.schema, data), readings), list[str]()
    for name in program.trace(results).rules:
        for own in program.each_text(name):
            if (period := period_of(own.rulebook, name)) and period > Grain.DAY:
                notes += _of_text(own, name)
                notes += _of_rows(own, name, period, roster) if roster else ()
    return list(dict.fromkeys(notes))


def _of_text(own: Program, name: str) -> Iterator[str]:
    if own.among is None:
        return
    text = own.among.text_of(own)
    terms = (term for part in own.rulebook.parts[name].values() for term in subterms(part, own.readings))
    timeless = [term for term in terms if term.op == "ref" and not own.rulebook.schema.time_of(term.dims)]
    for other in own.among.shared_periods(text, name):
        changes, earlier = rewritten(other.rulebook, text.rulebook), own.among.programs[other]
        figures = dict.fromkeys(
            term.detail
            for term in timeless
            if term.detail not in changes["added"] and earlier.named(term) is not own.named(term)
        )
        if figures or name in (*changes["added"], *changes["replaced"]):
            yield (
                f"{name} is worked out for a whole period by the text in force on its last day, so "
                f"{text.rulebook.edition.lineage[-1]} governs it for the days before {text.first} too"
                + (f", and with it {in_words(list(figures))}." if figures else ".")
            )


def _of_rows(own: Program, name: str, period: Grain, roster: Roster) -> Iterator[str]:
    terms = (term for part in own.rulebook.parts[name].values() for term in _ungathered(own, part))
    nodes = [node for node in map(own.node, terms) if node.stage is Stage.ONCE and node.varies]
    columns = {node.detail for node in in_order(nodes) if node.op == "column"}
    for table, column in sorted(each for each in columns if each[0] in roster.varying):
        for before, after in pairwise(roster.spells):
            if last_day(before[-1], period) >= after[0]:
                old, new = (_cells(own.graph.schema, roster.on(it), table, column) for it in (before, after))
                if changed := [", ".join(key) for key in old.keys() & new.keys() if old[key] != new[key]]:
                    yield (
                        f"{table}.{column} changes on {after[0]} for {in_words(sorted(changed)[:3])}"
                        f"{' and others' if changed[3:] else ''}, but {name} uses it for a whole period, "
                        "and takes the last row for ALL of that period."
                    )


def _ungathered(own: Program, term: Term) -> Iterator[Term]:
    """The names and columns in a term that are not inside a gathering of days."""
    fine = own.graph.schema.time_of(term.detail.over) if isinstance(term.detail, Grouping) else None
    if term.op in ("ref", "column"):
        yield term
    elif not (fine and fine.grain and fine.grain <= Grain.DAY):
        for inner in own.live_args(term):
            yield from _ungathered(own, inner)


def _cells(schema: Schema, data: Dataset, table: str, column: str) -> dict[tuple[str, ...], object]:
    cells, dimension = data.read(table, None)[column], schema.tables[table].column(column).kind.dimension
    if any(schema.dimensions[name].grain for name in cells.dims):
        return {}
    values = cells.values.ravel().tolist()
    absent = [False] * len(values) if cells.absent is None else cells.absent.ravel().tolist()
    return {
        key: None if blank else data.members(dimension)[value] if dimension else value
        for key, value, blank in zip(product(*map(data.members, cells.dims)), values, absent, strict=True)
    }
