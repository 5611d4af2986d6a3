"""Tells when two editions agree on all that some rules rest on, so that work on one serves the other."""

from collections.abc import Collection, Hashable, Iterable
from dataclasses import replace
from hashlib import sha256

from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e
from tariff.language.terms import subterms


class Versions:
    def __init__(self) -> None:
        self.of_bases: dict[tuple[Hashable, Rulebook], bytes] = {}
        self._known: dict[tuple[Rulebook, str], tuple[bytes, list[str]]] = {}
        self._general: dict[Rulebook, bytes] = {}
        self._units: dict[Rulebook, list[str]] = {}

    def of(
        self, rulebook: Rulebook, names: Iterable[str], supplied: Collection[str], *, deep: bool = True
    ) -> bytes:
        """One hash for these declarations and all beneath them, down to those that are supplied.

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
        settings = repr((rulebook.schema.time_zone, rulebook.statement_dims)).encode()
        return sha256(b"".join([*sorted(numbers), settings])).digest()

    def of_names(self, rulebook: Rulebook) -> bytes:
        """One hash for all that decides what a step names: each declaration but for its formula."""
        if rulebook not in self._general:
            every = (it for it in rulebook.declarations.values() if not isinstance(it, d.Clause | d.Source))
            heads = [
                (it.key, it.keyword, it.dims, getattr(it, "type", None))
                if isinstance(it, d.Indexed)
                else _bare(it)
                for it in every
            ]
            self._general[rulebook] = sha256(repr(heads).encode()).digest()
        return self._general[rulebook]

    def _one(self, rulebook: Rulebook, name: str) -> tuple[bytes, list[str]]:
        if (rulebook, name) not in self._known:
            it = rulebook.declarations[name]
            beneath = dict.fromkeys([*rulebook.uses(name), *self._structure(rulebook, it)])
            number = sha256(repr(_bare(it)).encode()).digest()
            self._known[rulebook, name] = number, [each for each in beneath if each in rulebook.declarations]
        return self._known[rulebook, name]

    def _structure(self, rulebook: Rulebook, it: d.Declaration) -> list[str]:
        """The dimensions, listing tables and units that give a declaration its meaning."""
        if isinstance(it, d.Dimension):
            return [each.name for each in (*it.includes, *it.listed_in) if isinstance(each, e.Name)]
        if rulebook not in self._units:
            self._units[rulebook] = [each.key for each in rulebook.all(d.Unit)]
        units = self._units[rulebook]
        if isinstance(it, d.Table):
            return [*units, *(key.dimension.name for key in it.keys), *(c.type.text for c in it.columns)]
        if isinstance(it, d.Indexed):
            terms = (term for part in rulebook.parts[it.name].values() for term in subterms(part))
            return [*units, *rulebook.dims(it.name), *(name for term in terms for name in term.dims)]
        return []


def _bare(it: d.Declaration) -> d.Declaration:
    return replace(it, description="", notes=(), clause=None, action=None, edition="")
