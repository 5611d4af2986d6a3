"""Finds the rules that rest on their own earlier values. They alone are worked out an interval at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from tariff.language.syntax import declarations as d
from tariff.language.terms import Term


class _Place(NamedTuple):
    term: Term
    block: str | None = None
    """The block whose decisions are still unknown here, so that they rest on nothing."""
    earlier: bool = False
    """Of a ``carry``, whether this is the value that it takes from the interval before."""


@dataclass(frozen=True)
class Circuit:
    """All that lies on a way from a carried value back to itself."""

    carries: tuple[Term, ...]
    terms: frozenset[Term]
    blocks: tuple[str, ...]


def present(term: Term) -> Iterator[Term]:
    """A term and all inside it, once each, but for what is carried from an earlier interval."""
    seen = set(found := [term])
    for current in found:
        yield current
        for inner in current.args[1:] if current.op == "carry" else current.args:
            if inner not in seen:
                seen.add(inner)
                found.append(inner)


def circuit(
    declarations: Mapping[str, d.Declaration], parts: Mapping[str, Mapping[str, Term]], carry: Term
) -> Circuit:
    """It is empty if the value that ``carry`` takes does not rest on it, under any reading or data."""
    members: dict[str, list[str]] = {}
    for it in declarations.values():
        if isinstance(it, d.Optimize | d.Decision | d.Constraint):
            members.setdefault(it.name if isinstance(it, d.Optimize) else it.block.name, []).append(it.name)
    block_of = {name: block for block, names in members.items() for name in names}

    def beneath(place: _Place) -> list[_Place]:
        term, block, earlier = place
        if earlier:
            return [_Place(term.args[0])]
        if term.op == "carry":
            return [_Place(term, earlier=True), _Place(term.args[1], block)]
        if term.op not in ("ref", "shadow"):
            return [_Place(inner, block) for inner in term.args]
        if (solver := block_of.get(term.detail)) and solver == block:
            return []
        names = members[solver] if solver else [term.detail]
        return [_Place(part, solver or block) for name in names for part in parts.get(name, {}).values()]

    start = _Place(carry, earlier=True)
    users: dict[_Place, list[_Place]] = {start: []}
    reached = [start]
    for place in reached:
        for inner in beneath(place):
            if inner not in users:
                reached.append(inner)
            users.setdefault(inner, []).append(place)
    seen = set(back := list(users[start]))
    for place in back:
        back += (fresh := [each for each in dict.fromkeys(users[place]) if each not in seen])
        seen.update(fresh)
    return Circuit(
        tuple(place.term for place in back if place.earlier),
        frozenset(place.term for place in back),
        tuple(dict.fromkeys(place.block for place in back if place.block)),
    )
