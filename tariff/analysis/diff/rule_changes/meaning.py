"""What a declaration means, apart from how it is written, and what rests on it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any

from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e
from tariff.language.terms import Term, subterms

_PROSE = {"description", "notes", "clause", "reason", "status", "note"}


def without_prose(item: Any) -> Any:
    """Equal for two declarations that differ only in layout, place, descriptions and notes."""
    if isinstance(item, tuple):
        return tuple(map(without_prose, item))
    if not is_dataclass(item):
        return item
    kept = (name for name in _compared_fields(item.__class__) if name not in _PROSE)
    return type(item), *(without_prose(getattr(item, name)) for name in kept)


def same_meaning(old: Rulebook, new: Rulebook, key: str) -> bool:
    """Whether two versions are written alike, or check to the same terms, as ``1 h`` and ``60 min`` do."""
    was, now = old.declarations[key], new.declarations[key]
    if without_prose(was) == without_prose(now):
        return True
    if isinstance(was, d.Table) and isinstance(now, d.Table):
        return _same_rows(was, now) and not _changed_columns(was, now)
    if not isinstance(was, d.Formula | d.Check | d.Output) or shape(was) != shape(now):
        return False
    shapes: dict[Any, int] = {}
    numbers: dict[Term, int] = {}

    def number(term: Term) -> int:
        if term.op == "noting":
            return number(term.args[0])
        if term not in numbers:
            detail = None if term.op == "fill" else term.detail
            whole = (term.op, type(detail), detail, *map(number, term.args))
            numbers[term] = shapes.setdefault(whole, len(shapes))
        return numbers[term]

    before, after = ({part: number(term) for part, term in book.parts[key].items()} for book in (old, new))
    return before == after


def shape(it: d.Declaration) -> Any:
    """What the users of a declaration rely on: all of it but its formulas."""
    if not isinstance(it, d.Indexed):
        return without_prose(it)
    details = (getattr(it, name, None) for name in ("type", "file", "needs_complete_data", "is_condition"))
    return it.keyword, frozenset(each.name for each in it.dims), *details


class Dependencies:
    """Which declarations name which, counting dimensions and units as well as values."""

    def __init__(self, rulebook: Rulebook) -> None:
        self.rulebook = rulebook
        known = rulebook.declarations
        self.needs = {key: (set(self._named(it)) & known.keys()) - {key} for key, it in known.items()}
        self.users: defaultdict[str, set[str]] = defaultdict(set)
        for key, needed in self.needs.items():
            for each in needed:
                self.users[each].add(key)

    def downstream(self, key: str, earlier: d.Declaration | None = None) -> list[str]:
        """The values, checks and outputs that rest on it; of a table, on what differs from ``earlier``."""
        now, parts, direct = self.rulebook.declarations[key], self.rulebook.parts, self.users[key]
        if isinstance(now, d.Table) and isinstance(earlier, d.Table) and _same_rows(earlier, now):
            changed = {(key, column) for column in _changed_columns(earlier, now)}
            direct = {
                u for u in direct if any(t.op == "column" and t.detail in changed for t in self._terms(u))
            }
        found = reached(direct, self.users)
        return [name for name in parts if name in found and name != key]

    def _terms(self, key: str) -> Iterator[Term]:
        return (term for part in self.rulebook.parts.get(key, {}).values() for term in subterms(part))

    def _named(self, it: d.Declaration) -> Iterator[str]:
        if it.key in self.rulebook.parts:
            yield from self.rulebook.uses(it.key)
        for term in self._terms(it.key):
            yield from term.dims
        if isinstance(it, d.Dimension):  # Its listing tables need it, and not it them.
            yield from (each.name for each in it.includes if isinstance(each, e.Name))
        else:
            yield from _written(it)


def reached(start: Iterable[str], edges: Mapping[str, Iterable[str]]) -> set[str]:
    """These keys, and all that ``edges`` leads to from them."""
    found = set(pending := list(start))
    while pending:
        fresh = set(edges.get(pending.pop(), ())) - found
        found |= fresh
        pending += fresh
    return found


def _written(item: Any) -> Iterator[str]:
    """Every key that a declaration's text may name."""
    if isinstance(item, e.Name):
        yield item.name
    elif isinstance(item, e.Quantity):
        yield from _units(item.unit or "")
    elif isinstance(item, d.TypeName):
        yield from (item.text, *_units(item.text))
    elif isinstance(item, tuple):
        yield from (key for each in item for key in _written(each))
    else:
        for name in _compared_fields(item.__class__):
            yield from _written(getattr(item, name))


@cache
def _compared_fields(kind: type) -> list[str]:
    return [each.name for each in fields(kind) if each.compare] if is_dataclass(kind) else []


def _units(text: str) -> list[str]:
    return [d.key_of("unit", name) for name in re.findall(r"\w+", text)]


def _same_rows(old: d.Table, new: d.Table) -> bool:
    return (set(old.keys), old.sparse) == (set(new.keys), new.sparse)


def _changed_columns(old: d.Table, new: d.Table) -> set[str]:
    before, after = ({(c.name, c.type, frozenset(c.flags)) for c in it.columns} for it in (old, new))
    return {name for name, _, _ in before ^ after}


def may_differ(
    old: Rulebook, new: Rulebook, readings: tuple[Mapping[str, str], Mapping[str, str]]
) -> set[str]:
    """The declarations that only one side has, or that may mean something else on each."""
    keys, shared = (
        old.declarations.keys() | new.declarations.keys(),
        old.declarations.keys() & new.declarations.keys(),
    )
    found = {key for key in keys if key not in shared or not same_meaning(old, new, key)}
    if any(isinstance(old.declarations.get(key), d.Unit) for key in found):
        return keys
    return found | {name for name, _ in old.readings(readings[0]).items() ^ new.readings(readings[1]).items()}
