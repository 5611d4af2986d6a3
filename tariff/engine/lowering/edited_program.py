"""Programs that differ from another in one declaration, and lower only what rests on it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from tariff.engine.lowering import blocks
from tariff.engine.lowering.program import Program, _Inside
from tariff.engine.nodes import Node, in_order
from tariff.engine.values import Value
from tariff.errors import TariffError
from tariff.language.rulebook import Parts, Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.terms import Term, subterms

_Kept = Mapping[str | None, Mapping[Term, Node]]
"""The nodes that still hold: inside each block by its name, and outside them all under None."""


class Variants:
    """The variants of one declaration of a program. ``values`` evaluates a node in each of its windows."""

    def __init__(self, home: Program, name: str, values: Callable[[Node], list[tuple[Any, Value]]]) -> None:
        self.name, self._home, self._values = name, home, values
        self._kept: _Kept | None = None
        self._solved: dict[Node, bool] = {}

    def program(self, parts: Parts) -> Program:
        home = self._home
        assert home._shelf is None, "what came from a shelf may rest on the declaration"
        if self._kept is None:
            programs: dict[str | None, Program] = {None: home, **home._blocks}  # type: ignore[dict-item]
            self._kept = {block: _unaffected(it, self.name, len(it._nodes)) for block, it in programs.items()}
        rulebook = replace(home.rulebook, parts={**home.rulebook.parts, self.name: parts})
        terms = (*home.rulebook.parts[self.name].values(), *parts.values())
        carries = any(inner.op == "carry" for term in terms for inner in subterms(term))
        return _Variant(home, rulebook, self._kept, None if carries else home)

    def changes_nothing(self, parts: Parts) -> bool:
        """Whether the declaration has just the values that it had, so that nothing further need be tried."""
        node, original = self._home.node, self._home.rulebook.parts[self.name]
        try:
            return parts.keys() == original.keys() and all(
                self._same(node(original[key]), node(term)) for key, term in parts.items()
            )
        except TariffError:
            return False

    def keeps_choices(self, parts: Parts) -> bool:
        """Choices made in lowering go by constants, and by whether data is given."""
        node, original = self._home.node, self._home.rulebook.parts[self.name]
        pairs = ((node(original[key]), node(term)) for key, term in parts.items())
        return parts.keys() == original.keys() and all(
            old is new or (not _settled(old, new) and (old.given, old.assumed) == (new.given, new.assumed))
            for old, new in pairs
        )

    def _same(self, old: Node, new: Node) -> bool:
        if old is new:
            return True
        if _settled(old, new) or (old.given, old.assumed) != (new.given, new.assumed):
            return False
        if self._rests_on_solver(old) or self._rests_on_solver(new):
            # Agreeing at one optimum would not make two linear programs the same.
            alike = (old.op, old.detail, len(old.args)) == (new.op, new.detail, len(new.args))
            return alike and all(map(self._same, old.args, new.args))
        if old.dims != new.dims:
            return False
        pairs = zip(self._values(old), self._values(new), strict=True)
        return all(_equal(a, b) for (_, a), (_, b) in pairs)

    def _rests_on_solver(self, node: Node) -> bool:
        if not self._home._blocks:
            return False
        for each in in_order([node], lambda inner: inner not in self._solved):
            self._solved[each] = each.op == "solve" or any(self._solved[arg] for arg in each.args)
        return self._solved[node]


@lru_cache(maxsize=64)
def _unaffected(program: Program, name: str, size: int) -> dict[Term, Node]:
    """A program only grows, and has ``size`` terms now."""
    names, stale = _answers_resting_on(program.rulebook, name) | {name}, set[Term]()
    kept = dict(program._nodes)
    for term, inner in program._made_from.items():
        named = term.op in ("ref", "shadow") and term.detail in names and kept[term].op != "unknown"
        if named or term.op == "carry" or not stale.isdisjoint(inner):
            stale.add(term)
            del kept[term]
    return kept


@lru_cache(maxsize=32)
def _answers_resting_on(rulebook: Rulebook, name: str) -> frozenset[str]:
    return frozenset(each for names, used in _blocks(rulebook) if name in used for each in names)


@lru_cache(maxsize=32)
def _blocks(rulebook: Rulebook) -> list[tuple[list[str], set[str]]]:
    """For each block: its own name and those of its members, and all that it rests on."""
    return [
        (
            [it.name, *(each.name for each in blocks.members_of(rulebook, it.name))],
            rulebook.upstream([it.name]),
        )
        for it in rulebook.all(d.Optimize)
    ]


def _settled(*nodes: Node) -> bool:
    return any(node.op in ("const", "lacks") for node in nodes)


def _equal(old: Value, new: Value) -> bool:
    """Gaps count as equal only if they have the same cause, which an error message may name."""
    if old.gaps is None or new.gaps is None:
        return old.gaps is new.gaps and np.array_equal(old.data, new.data)
    whole = old.gaps == 0
    return np.array_equal(old.gaps, new.gaps) and np.array_equal(old.data[whole], new.data[whole])


class _Variant(Program):
    """It names nothing that its home does not, so the loops of ``looped_as`` take in all of its own."""

    def __init__(
        self,
        home: Program,
        rulebook: Rulebook,
        kept: _Kept,
        looped_as: Program | None,
        block: str | None = None,
    ) -> None:
        Program.__init__(self, rulebook, home.graph, home.readings)
        self._kept, self._looped_as = kept, looped_as
        self._nodes.update(kept.get(block, {}))

    def _circuit(self, carry: Term) -> tuple[Term, ...]:
        return self._looped_as._circuit(carry) if self._looped_as else super()._circuit(carry)

    def _inside(self, block: str) -> _Inside:
        if block not in self._blocks:
            self._blocks[block] = _VariantInside(self, self.rulebook.get(block, d.Optimize))
        return self._blocks[block]


class _VariantInside(_Variant, _Inside):
    def __init__(self, outer: _Variant, block: d.Optimize) -> None:
        super().__init__(outer, outer.rulebook, outer._kept, outer._looped_as, block.name)
        self._blocks, self._carrier, self._name = outer._blocks, outer._carrier, block.name
        self.solved = blocks.solve_node(self.graph, self.rulebook, block, self.node, self.is_supplied)
