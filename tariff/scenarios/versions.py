"""Tells when two editions agree on all that some rules rest on, so that work on one serves the other."""

from collections.abc import Collection, Hashable, Iterable
from dataclasses import replace

from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e
from tariff.language.terms import subterms


class Versions:
    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._known: dict[tuple[Rulebook, str], tuple[int, list[str]]] = {}

    def of(
        self, rulebook: Rulebook, names: Iterable[str], supplied: Collection[str], *, deep: bool = True
    ) -> int:
        """One number for these declarations and all beneath them, down to those that are supplied.

        Unless ``deep``, it takes in only their tables and dimensions, and no further rule.
        """
        numbers = set()
        seen = set(pending := list(names))
        for name in pending:
            number, beneath = self._one(rulebook, name)
            numbers.add(number)
            if name in supplied:
                beneath = list(rulebook.dims(name))
            elif not deep:
                beneath = [each for each in beneath if each in supplied or each not in rulebook.parts]
            pending += (fresh := [each for each in beneath if each not in seen])
            seen.update(fresh)
        return self._number((frozenset(numbers), rulebook.schema.time_zone, rulebook.statement_dims))

    def _number(self, key: Hashable) -> int:
        return self._numbers.setdefault(key, len(self._numbers))

    def _one(self, rulebook: Rulebook, name: str) -> tuple[int, list[str]]:
        if (rulebook, name) not in self._known:
            it = rulebook.declarations[name]
            beneath = dict.fromkeys([*rulebook.uses(name), *_structure(rulebook, it)])
            number = self._number(replace(it, description="", notes=(), clause=None))
            self._known[rulebook, name] = number, [each for each in beneath if each in rulebook.declarations]
        return self._known[rulebook, name]


def _structure(rulebook: Rulebook, it: d.Declaration) -> list[str]:
    """The dimensions, listing tables and units that give a declaration its meaning."""
    if isinstance(it, d.Dimension):
        return [each.name for each in (*it.includes, *it.listed_in) if isinstance(each, e.Name)]
    units = [each.key for each in rulebook.all(d.Unit)]
    if isinstance(it, d.Table):
        return [*units, *(key.dimension.name for key in it.keys), *(c.type.text for c in it.columns)]
    if isinstance(it, d.Indexed):
        terms = (term for part in rulebook.parts[it.name].values() for term in subterms(part))
        return [*units, *rulebook.dims(it.name), *(name for term in terms for name in term.dims)]
    return []
