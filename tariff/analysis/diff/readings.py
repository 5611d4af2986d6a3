"""Each ambiguity of an edition with its evidence, and what each other option would do to the statement."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from tariff.analysis.diff.rule_changes.meaning import Dependencies
from tariff.analysis.diff.shifts import Shift, shift
from tariff.data.dataset import Dataset
from tariff.engine.settlement import Settlement
from tariff.errors import TariffError
from tariff.language.editions.clauses import reading_order
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.runs.variants import Effort, charged_on, settled, try_each


@dataclass(frozen=True)
class Option:
    name: str
    description: str
    default: bool
    chosen: bool
    """Whether the other options are priced against it."""
    evidence: tuple[str, ...]
    shift: Shift | None = None
    """What choosing it, and changing nothing else, does to the statement."""
    unpriced: str | None = None
    """Why the data could not price it."""


@dataclass(frozen=True)
class Ambiguity:
    name: str
    clause: str | None
    question: str
    evidence: tuple[str, ...]
    options: tuple[Option, ...]
    rules: tuple[str, ...]
    """The rules that choose by it."""
    charges: tuple[str, ...]
    """The charges that rest on those."""


def list_readings(rulebook: Rulebook, chosen: Mapping[str, str]) -> tuple[Ambiguity, ...]:
    """In the order of their clauses."""
    in_force, graph = rulebook.readings(chosen), Dependencies(rulebook)
    charges = {each.name for each in rulebook.charges()}

    def evidence(notes: tuple[d.Note, ...]) -> tuple[str, ...]:
        return tuple(_in_words(rulebook, note) for note in notes)

    return tuple(
        Ambiguity(
            it.name,
            it.clause,
            it.description,
            evidence(it.notes),
            tuple(
                Option(o.name, o.description, o.default, o.name == in_force[it.name], evidence(o.notes))
                for o in it.options
            ),
            tuple(name for name in rulebook.parts if name in graph.users[it.name]),
            tuple(name for name in graph.downstream(it.name) if name in charges),
        )
        for it in sorted(rulebook.all(d.Reading), key=lambda it: reading_order(it.clause or ""))
    )


def price_readings(
    rulebook: Rulebook, chosen: Mapping[str, str], data: Dataset, effort: Effort
) -> tuple[tuple[Ambiguity, ...], Settlement]:
    """In one pass over the data. Also gives the settlement that the options are held against."""
    listed, live = list_readings(rulebook, chosen), charged_on((rulebook, chosen), data).readings
    others = [(it.name, o.name) for it in listed if it.name in live for o in it.options if not o.chosen]
    variants = [(rulebook, chosen), *((rulebook, {**chosen, name: option}) for name, option in others)]
    first, *rest = try_each(variants, data, effort, needed=1)
    base, results = settled(first), dict(zip(others, rest, strict=True))

    def priced(reading: Ambiguity, option: Option) -> Option:
        result = results.get((reading.name, option.name))
        if option.chosen:
            return option
        if result is None:
            return replace(option, unpriced="No charge that this data allows rests on it.")
        if isinstance(result, TariffError):
            return replace(option, unpriced=f"It cannot be settled: {result.diagnostics[0].message}.")
        if lacks := sorted({name for it in result.skipped if it.name in base.charges for name in it.lacks}):
            return replace(option, unpriced=f"It needs {', '.join(lacks)}, which the data lacks.")
        if gained := [name for name in result.charges if name not in base.charges]:
            return replace(option, unpriced=f"The option in force cannot compute {', '.join(gained)} here.")
        return replace(option, shift=shift(base, result))

    return tuple(replace(it, options=tuple(priced(it, o) for o in it.options)) for it in listed), base


def _in_words(rulebook: Rulebook, note: d.Note) -> str:
    if note.source:
        return f"{rulebook.declarations[d.key_of('source', note.source)].description}: {note.text}"
    return f"Clause {note.text}" if note.kind == "cites" else f"{note.kind.capitalize()}: {note.text}"
