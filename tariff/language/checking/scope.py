"""What the checker knows while it reads an edition: the names in force, and the problems so far."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, NoReturn, TypeVar

from tariff.errors import Diagnostic, Span, did_you_mean
from tariff.language.editions.amend import Edition
from tariff.language.schema import Dimension, Kind, Schema, Table
from tariff.language.syntax import declarations as d
from tariff.language.syntax.expressions import Name
from tariff.language.terms import Dims
from tariff.language.units import INSTANT, TRUTH, Unit, Units

_D = TypeVar("_D", bound=d.Declaration)
_T = TypeVar("_T")
_R = TypeVar("_R")


class Invalid(Exception):
    """Abandons a piece whose problem has been recorded, so that one mistake gives one error."""


class Scope:
    def __init__(self, edition: Edition, problems: list[Diagnostic]) -> None:
        self.edition = edition
        self.problems = problems
        self.units = Units([each.name for each in edition.declarations.values() if isinstance(each, d.Unit)])
        self.dimensions: dict[str, Dimension] = {}
        self.tables: dict[str, Table] = {}
        zone = edition.time_zone.name if edition.time_zone else "UTC"
        self.schema = Schema(zone, self.dimensions, self.tables)
        self.signatures: dict[str, tuple[Dims, Kind]] = {}
        """The dimensions and kind of each named value and shadow price."""
        self.expected: dict[Span, Kind] = {}
        """The kind that a part of a formula must have, where the declaration settles it."""
        self._clause: str | None = None
        self._by_kind: dict[type, list[Any]] = {}

    def all(self, kind: type[_D]) -> list[_D]:
        if kind not in self._by_kind:
            self._by_kind[kind] = [x for x in self.edition.declarations.values() if isinstance(x, kind)]
        return self._by_kind[kind]

    @contextmanager
    def inside(self, declaration: d.Declaration) -> Iterator[None]:
        """Problems cite this declaration's clause, and stop no other declaration being checked."""
        outer, self._clause = self._clause, declaration.clause
        try:
            yield
        except Invalid:
            pass
        finally:
            self._clause = outer

    def report(self, code: str, message: str, span: Span | None, hint: str) -> None:
        self.problems.append(Diagnostic(code, message, span, hint, self._clause))

    def fail(self, code: str, message: str, span: Span, hint: str) -> NoReturn:
        self.report(code, message, span, hint)
        raise Invalid

    def each(self, function: Callable[[_T], _R], items: Iterable[_T]) -> list[_R]:
        """Apply a function to every item, even after one has failed."""
        results, failed = [], False
        for item in items:
            try:
                results.append(function(item))
            except Invalid:
                failed = True
        if failed:
            raise Invalid
        return results

    def unknown(self, what: str, name: str, span: Span, known: Iterable[str]) -> NoReturn:
        if name in self.edition.repealed:
            message = f"'{name}' was repealed by {self.edition.repealed[name]}"
            self.fail("R021", message, span, "Replace or repeal whatever still uses it.")
        hint = did_you_mean(name, known) or "Declare it, or correct the spelling."
        self.fail("R020", f"there is no {what} '{name}'", span, hint)

    def dimension(self, name: Name) -> Dimension:
        if name.name not in self.dimensions:
            if isinstance(self.edition.declarations.get(name.name), d.Dimension | d.Time):
                raise Invalid
            self.unknown("dimension", name.name, name.span, self.dimensions)
        return self.dimensions[name.name]

    def dims(self, names: Iterable[Name]) -> Dims:
        """A written list of dimensions, in axis order."""
        names = list(names)
        taken: dict[str, str] = {}
        for name, dimension in zip(names, self.each(self.dimension, names), strict=True):
            slot = f"timeline {dimension.timeline}" if dimension.timeline else dimension.name
            if slot in taken:
                hint = "List each dimension once, and one grain of time."
                self.fail("R030", f"'{name.name}' repeats '{taken[slot]}'", name.span, hint)
            taken[slot] = dimension.name
        return self.schema.ordered(taken.values())

    def unit(self, text: str | None, span: Span) -> Unit:
        try:
            return self.units.parse(text)
        except KeyError as error:
            if d.key_of("unit", error.args[0]) in self.edition.declarations:
                raise Invalid from None
            hint = did_you_mean(error.args[0], [*self.units.known, *self.dimensions])
            hint = hint or f"Declare it with 'unit {error.args[0]}', or put spaces around * and /."
            self.fail("R022", f"there is no unit '{error.args[0]}'", span, hint)

    def kind(self, type: d.TypeName) -> tuple[Kind, Fraction]:
        """A written type, with the size of its unit in base units."""
        if type.text == "yes/no":
            return TRUTH, Fraction(1)
        if type.text == "time":
            return INSTANT, Fraction(1, 3600)
        if type.text in self.dimensions and not self.dimensions[type.text].grain:
            return Kind("member", dimension=type.text), Fraction(1)
        if isinstance(self.edition.declarations.get(type.text), d.Dimension):
            raise Invalid
        unit = self.unit(type.text, type.span)
        return Kind("number", unit.powers), unit.scale

    def includes(self, outer: str, inner: str) -> bool:
        """Whether every member of ``inner`` is a member of ``outer``."""
        return inner in self._parts(outer)

    def named_members(self, name: str) -> tuple[str, ...]:
        """The members that the rules name, as opposed to those that come from data."""
        return tuple(member for part in self._parts(name) for member in self.dimensions[part].members)

    def _parts(self, name: str) -> list[str]:
        """A dimension and all that it includes, at any remove."""
        found, seen = [name], {name}
        for outer in found:
            fresh = [part for part in self.dimensions[outer].includes if part not in seen]
            found += fresh
            seen.update(fresh)
        return found
