"""What the programs of one rulebook have lowered, for others that have other tables or readings.

A rule's node follows from a few facts: which columns and rules beneath it are given or assumed, and which
option each reading beneath it has. Each fact is a bit. A rule has a *mask* of those that could bear on it,
and two programs whose facts agree under that mask may use the same node.
"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Protocol

from tariff.engine.nodes import Node
from tariff.language.rulebook import Rulebook
from tariff.language.schema import SUPPLIED_COLUMN
from tariff.language.syntax import declarations as d
from tariff.language.terms import Term, subterms

CARRIES = 1
"""In a mask: that it rests on a carried value, which each loop sees in a way of its own."""


class Columns(Protocol):
    """Each as its table and its name."""

    given: frozenset[tuple[str, str]]
    assumed: frozenset[tuple[str, str]]


class Shelf:
    """For data whose members and rows have no dates, and a rulebook of one text."""

    def __init__(self, rulebook: Rulebook) -> None:
        assert not rulebook.texts
        self._rulebook = rulebook
        self.nodes: dict[tuple[Any, ...], Node] = {}
        """For the graphs, so that equal nodes are one object in them all."""
        self.kept: dict[Hashable, Any] = {}
        self._bits: dict[Hashable, int] = {}
        self._named: dict[str, tuple[int, list[str]]] = {}
        self._masks: dict[str | None, dict[str, int]] = {}
        self._choices: dict[str, int] = {}

    def facts(self, data: Columns, readings: Mapping[str, str]) -> int:
        every = [
            *readings.items(),
            *((*it, "given") for it in data.given),
            *((*it, "assumed") for it in data.assumed),
        ]
        return sum(map(self._bit, every))

    def mask(self, name: str, block: str | None = None) -> int:
        """Inside a block, nothing bears on its own decisions, which are still unknown.

        What is carried is another matter: that comes from the interval before, which has been solved.
        """
        masks = self._masks.setdefault(block, {})
        if name not in masks:
            self._work_out(name, block, masks)
        return self.mask(name) if block and masks[name] & CARRIES else masks[name]

    def choices(self, name: str) -> int:
        """The mask of all that decides which parts of a declaration are in force."""
        if name not in self._choices:
            terms = [term for part in self._rulebook.parts[name].values() for term in subterms(part)]
            deciding = [t.args[0] if t.op == "if" else t for t in terms if t.op in ("if", "given")]
            inside = [each for term in deciding for each in subterms(term)]
            found, names = self._read([*inside, *(term for term in terms if term.op == "reading")])
            for each in names:
                found |= self.mask(each)
            self._choices[name] = found
        return self._choices[name]

    def _work_out(self, first: str, block: str | None, masks: dict[str, int]) -> None:
        """Blocks and carried values make cycles, so bits are handed up until no mask changes."""
        found: dict[str, int] = {}
        users: dict[str, list[str]] = {first: []}
        for name in (reached := [first]):
            found[name], beneath = self._own(name)
            it = self._rulebook.declarations[name]
            for each in () if isinstance(it, d.Decision) and it.block.name == block else beneath:
                if each in masks:
                    found[name] |= masks[each]
                else:
                    reached += [each] * (each not in users)
                    users.setdefault(each, []).append(name)
        while reached:
            name = reached.pop()
            for user in users[name]:
                if found[name] & ~found[user]:
                    found[user] |= found[name]
                    reached.append(user)
        masks.update(found)

    def _own(self, name: str) -> tuple[int, list[str]]:
        """The facts that a declaration itself turns on, and the rules that it uses."""
        if name not in self._named:
            parts = self._rulebook.parts
            found, _ = self._read(term for part in parts[name].values() for term in subterms(part))
            found |= self._bit((name, SUPPLIED_COLUMN, "given"))
            self._named[name] = found, [each for each in self._rulebook.uses(name) if each in parts]
        return self._named[name]

    def _read(self, terms: Iterable[Term]) -> tuple[int, list[str]]:
        found, names = 0, []
        for term in terms:
            if term.op == "column":
                found |= self._bit((*term.detail, "given")) | self._bit((*term.detail, "assumed"))
            elif term.op == "reading":
                found |= sum(self._bit((term.detail[0], option)) for option in term.detail[1])
            elif term.op == "carry":
                found |= CARRIES
            elif term.op in ("ref", "shadow"):
                names.append(term.detail)
        return found, names

    def _bit(self, fact: Hashable) -> int:
        return self._bits.get(fact) or self._bits.setdefault(fact, 2 << len(self._bits))
