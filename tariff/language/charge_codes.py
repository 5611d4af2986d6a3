"""The codes under which a bill groups charges."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from tariff.language.rulebook import Rulebook
from tariff.language.schema import Schema
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e


@dataclass(frozen=True, order=True)
class Portion:
    """The lines of one charge that have these members, each as (dimension, member)."""

    charge: str
    members: tuple[tuple[str, str], ...] = ()

    def meet(self, other: "Portion") -> "Portion | None":
        """The lines that both have, if any."""
        members = sorted({*self.members, *other.members})
        fits = self.charge == other.charge and len(dict(members)) == len(members)
        return Portion(self.charge, tuple(members)) if fits else None

    def __str__(self) -> str:
        return self.charge + (f"[{', '.join(member for _, member in self.members)}]" if self.members else "")


def addends(expr: e.Expr) -> Iterator[e.Expr]:
    if isinstance(expr, e.Binary) and expr.operator == "+":
        yield from (*addends(expr.left), *addends(expr.right))
    else:
        yield expr


def names_in(addend: e.Expr) -> list[str] | None:
    """The charge and then the members, if it is written as ``charge`` or ``charge[member]``."""
    parts = [addend.value, *(s.key for s in addend.selectors)] if isinstance(addend, e.Lookup) else [addend]
    names = [each.name for each in parts if isinstance(each, e.Name)]
    return names if len(names) == len(parts) else None


def portion(schema: Schema, charge: str, members: Iterable[str]) -> Portion | None:
    """None if the charge's lines cannot be told apart by those members."""
    dimensions = [schema.dimensions[key.dimension] for key in schema.tables[charge].keys]
    found: Portion | None = Portion(charge)
    for member in members:
        name = next((each.name for each in dimensions if each.fixed and member in each.members), None)
        found = found.meet(Portion(charge, ((name, member),))) if found and name else None
    return found


def charge_codes(rulebook: Rulebook) -> dict[str, tuple[Portion, ...]]:
    """What each code covers. A charge that an amendment has repealed or reshaped drops out of its code."""
    charges = {each.name for each in rulebook.charges()}

    def covered(code: d.ChargeCode) -> Iterator[Portion | None]:
        written = filter(None, map(names_in, addends(code.body)))
        return (portion(rulebook.schema, name, members) for name, *members in written if name in charges)

    return {code.name: tuple(filter(None, covered(code))) for code in rulebook.all(d.ChargeCode)}
