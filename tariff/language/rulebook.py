"""An edition that has passed every static check."""

from calendar import monthrange
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import TypeVar

from tariff.errors import Diagnostic, TariffError, did_you_mean
from tariff.language.editions.amend import Edition
from tariff.language.schema import Grain, Schema
from tariff.language.syntax import declarations as d
from tariff.language.terms import Term, subterms
from tariff.language.units import Units

_D = TypeVar("_D", bound=d.Declaration)

Parts = Mapping[str, Term]
"""The terms of one declaration. A formula, check or objective has a ``body``; an output has one a column;
a decision may have ``at least`` and ``at most``; a constraint has ``body`` and ``where``."""


@dataclass(frozen=True, eq=False)
class Rulebook:
    edition: Edition
    schema: Schema
    units: Units
    parts: Mapping[str, Parts]
    texts: tuple["Text", ...] = ()
    """For a run across effective dates, each text in turn. The rest is then the last text, with whatever
    only the others declare."""

    @property
    def name(self) -> str:
        return self.edition.name

    @property
    def declarations(self) -> Mapping[str, d.Declaration]:
        return self.edition.declarations

    @property
    def statement_dims(self) -> tuple[str, ...]:
        """Who is billed, and then whatever else tells statement lines apart."""
        return (
            tuple(name.name for name in self.edition.statement_by.dims) if self.edition.statement_by else ()
        )

    def all(self, kind: type[_D]) -> list[_D]:
        return list(self.edition.of_kind(kind))

    def get(self, name: str, kind: type[_D]) -> _D:
        found = self.declarations[name]
        assert isinstance(found, kind), f"{name} is a {found.keyword}"
        return found

    def charges(self) -> list[d.Formula]:
        return [formula for formula in self.all(d.Formula) if formula.role == "charge"]

    def dims(self, name: str) -> tuple[str, ...]:
        """A declaration's dimensions, in the order written."""
        return tuple(each.name for each in self.get(name, d.Indexed).dims)

    def value_named(self, name: str) -> str:
        """Confirm that a name typed by a user is a rule, parameter, charge, decision or objective."""
        values = [table.name for table in self.schema.tables.values() if table.supplied]
        if name not in values:
            hint = did_you_mean(name, values) or "Use a name from the rule files."
            raise TariffError(Diagnostic("U004", f"{self.name} has no rule '{name}'", hint=hint))
        return name

    def readings(self, chosen: Mapping[str, str] | None = None) -> dict[str, str]:
        """The option in force for every reading: the chosen one, or else its default."""
        readings, problems = self._defaults, []
        for name, option in (chosen or {}).items():
            if name not in readings:
                hint = did_you_mean(name, readings) or f"Its readings are: {', '.join(readings) or 'none'}."
                problems.append(Diagnostic("U005", f"{self.name} has no reading '{name}'", hint=hint))
            elif option not in (options := [each.name for each in self.get(name, d.Reading).options]):
                hint = f"Its options are {', '.join(options)}."
                problems.append(Diagnostic("U005", f"reading {name} has no option '{option}'", hint=hint))
        if problems:
            raise TariffError(problems)
        return readings | dict(chosen or {})

    @cached_property
    def _defaults(self) -> dict[str, str]:
        return {reading.name: reading.default for reading in self.all(d.Reading)}

    def uses(self, name: str, readings: Mapping[str, str] | None = None) -> list[str]:
        """The rules, tables and readings that a declaration names itself, under ``readings`` or under any."""
        if not self.texts:
            return uses(self.edition, self.parts, name, readings)
        having = (text for text in self.texts if name in text.rulebook.declarations)
        each = (text.rulebook.uses(name, readings and text.readings(readings)) for text in having)
        return list(dict.fromkeys(used for found in each for used in found))

    def upstream(self, names: Iterable[str], readings: Mapping[str, str] | None = None) -> set[str]:
        """These declarations and all that they rest on."""
        found = set(pending := list(names))
        while pending:
            fresh = set(self.uses(pending.pop(), readings)) - found
            found |= fresh
            pending += fresh
        return found

    def file_hashes(self) -> dict[str, str]:
        """The SHA-256 of each rule file's text, by its folder and name."""
        files = self.edition.files
        return {"/".join(Path(f.path).parts[-2:]): sha256(f.text.encode()).hexdigest() for f in files}


@dataclass(frozen=True, eq=False)
class Text:
    """The rules that govern from one trading day to another, both included."""

    rulebook: Rulebook
    first: date
    last: date
    days: tuple[date, ...]
    """Those that the data has."""
    defaults: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """For a reading that was left to its default, where that has changed: the last one, and this text's."""

    def readings(self, chosen: Mapping[str, str]) -> dict[str, str]:
        """Its own default stands for an option that it lacks."""
        options = {(it.name, each.name) for it in self.rulebook.all(d.Reading) for each in it.options}
        kept = {name: own for name, (last, own) in self.defaults.items() if chosen.get(name) == last}
        return self.rulebook.readings(dict(options.intersection(chosen.items())) | kept)


def last_day(day: date, grain: Grain) -> date:
    """Of the period that holds a day. The text in force then governs the period."""
    if grain <= Grain.DAY:
        return day
    month = day.month + -day.month % (grain // Grain.MONTH)
    return date(day.year, month, monthrange(day.year, month)[1])


def uses(
    edition: Edition, parts: Mapping[str, Parts], name: str, readings: Mapping[str, str] | None
) -> list[str]:
    """A decision or constraint uses its block, and a block uses every one of them."""
    found = []
    for term in (inner for part in parts.get(name, {}).values() for inner in subterms(part, readings)):
        if term.op in ("ref", "shadow"):
            found.append(term.detail)
        elif term.op in ("column", "reading"):
            found.append(term.detail[0])
    declaration = edition.declarations[name]
    if isinstance(declaration, d.Decision | d.Constraint):
        found.append(declaration.block.name)
    elif isinstance(declaration, d.Optimize):
        members = (
            each for each in edition.declarations.values() if isinstance(each, d.Decision | d.Constraint)
        )
        found += [each.name for each in members if each.block.name == name]
    return list(dict.fromkeys(found))
