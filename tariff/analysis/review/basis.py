"""Hashes what an approval is given against: a clause's wording, and the meaning of the rules it rests on.

Meaning is that of the checked terms, so layout, comments, descriptions, the spelling of a quantity and the
names of rules do not count. Stored approvals depend on these hashes: to alter one is to make them all lapse.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from hashlib import sha256
from typing import Any

from tariff.analysis.sources.documents.normal_form import digest
from tariff.analysis.sources.unused_figures import cited_by
from tariff.language.editions.clauses import lies_within
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.terms import Term

_NAMING = ("ref", "shadow")
_PROSE = {"description", "notes", "clause", "note"}


@dataclass(frozen=True)
class Basis:
    wording: str | None
    """Its fingerprint, if it has one."""
    paraphrase: str
    status: str
    """With the reason, which says what is left out."""
    meaning: str
    rests_on: Mapping[str, str]
    """A short hash of each rule, reading and column, so as to say which has changed."""


@dataclass(frozen=True)
class _Node:
    shape: str
    """A hash of all of it but the names that it refers to."""
    needs: tuple[str, ...] = ()


class Bases:
    def __init__(self, book: Rulebook, prints: Mapping[str, str]) -> None:
        self._book, self._prints = book, prints
        self._nodes: dict[str, _Node] = {}
        self._citing: dict[str, list[d.Declaration]] = {}
        for each in book.declarations.values():
            for clause in dict.fromkeys(cited_by(each)) if not isinstance(each, d.Source) else ():
                self._citing.setdefault(clause, []).append(each)

    def of(self, clause: d.Clause) -> Basis:
        """Rules are numbered as they are met, which stands in for their names."""
        order = self._in_order(self._roots(clause))
        roots, numbers = len(order), {key: at for at, key in enumerate(order)}
        for key in order:
            for needed in self._node(key).needs:
                if numbers.setdefault(needed, len(order)) == len(order):
                    order.append(needed)
        whole = [(node.shape, [numbers[each] for each in node.needs]) for node in map(self._node, order)]
        return Basis(
            self._prints.get(clause.name),
            digest(clause.description),
            _hashed(clause.status, digest(clause.reason)),
            _hashed(roots, whole),
            {key: _hashed(self._node(key).shape, self._node(key).needs)[:8] for key in sorted(order)},
        )

    def _roots(self, clause: d.Clause) -> set[str]:
        """A clause that is encoded, and has no rule of its own, has those of its paragraphs."""
        own = self._citing.get(clause.name, [])
        if clause.status == "encoded" and not any(isinstance(each, d.Indexed | d.Reading) for each in own):
            own = [it for name, each in self._citing.items() if lies_within(name, clause.name) for it in each]
        return {each.key for each in own}

    def _in_order(self, keys: Iterable[str]) -> list[str]:
        return sorted(keys, key=lambda key: (self._node(key).shape, key))

    def _node(self, key: str) -> _Node:
        if key not in self._nodes:
            self._nodes[key] = self._described(key)
        return self._nodes[key]

    def _described(self, key: str) -> _Node:
        if key not in self._book.declarations:
            table, _, name = key.partition(".")
            declared = self._book.get(table, d.Table)
            column = [(self._type(it.type), sorted(it.flags)) for it in declared.columns if it.name == name]
            keys = sorted((each.column, self._dimension(each.dimension.name)) for each in declared.keys)
            return _Node(_hashed(key, declared.sparse, keys, column))
        it = self._book.declarations[key]
        match it:
            case d.Table():
                return _Node(_hashed("table", key), tuple(sorted(f"{key}.{c.name}" for c in it.columns)))
            case d.Reading():
                return _Node(_hashed("reading", key, sorted(each.name for each in it.options), it.default))
            case d.Dimension() | d.Time():
                return _Node(_hashed(self._dimension(key)))
            case d.Indexed():
                return self._computed(it)
        return _Node(_hashed(it))

    def _computed(self, it: d.Indexed) -> _Node:
        needs: list[str] = []
        hashes: dict[Term, str] = {}

        def hashed(term: Term) -> str:
            if term.op == "noting":
                return hashed(term.args[0])
            if term not in hashes:
                detail: Any = None if term.op == "fill" else term.detail
                if term.op in (*_NAMING, "column", "reading"):
                    name = (
                        detail
                        if term.op in _NAMING
                        else ".".join(detail)
                        if term.op == "column"
                        else detail[0]
                    )
                    needs.extend([name] * (name not in needs))
                    detail = (needs.index(name), detail[1] if term.op == "reading" else None)
                dims = sorted(map(self._dimension, term.dims))
                hashes[term] = _hashed(term.op, detail, dims, [hashed(each) for each in term.args])
            return hashes[term]

        parts = [(name, hashed(term)) for name, term in sorted(self._book.parts[it.key].items())]
        traits: dict[str, Any] = {
            name: value
            for name in ("needs_complete_data", "marking", "file", "precision", "sense")
            if (value := getattr(it, name, None))
        }
        if isinstance(it, d.Formula | d.Decision | d.Optimize):
            traits["type"] = self._type(it.type)
        if it.keyword == "charge":
            traits["statement"] = (it.name, self._book.statement_dims)
        if isinstance(it, d.Decision | d.Constraint):
            needs.append(it.block.name)
        elif isinstance(it, d.Optimize):
            inside = (e for e in self._book.all(d.Indexed) if isinstance(e, d.Decision | d.Constraint))
            needs += self._in_order(each.key for each in inside if each.block.name == it.name)
        dims = sorted(self._dimension(each.name) for each in it.dims)
        kind = "rule" if it.keyword == "parameter" else it.keyword
        return _Node(_hashed(kind, dims, sorted(traits.items()), parts), tuple(needs))

    def _type(self, name: d.TypeName) -> object:
        try:
            return _written(self._book.units.parse(name.text)), name.may_be_blank
        except KeyError:
            return re.sub(r"\s", "", name.text), name.may_be_blank

    def _dimension(self, name: str) -> str:
        it, zone = self._book.schema.dimensions[name], self._book.edition.time_zone
        clock = (int(it.grain), it.timeline, zone.name if zone else None) if it.grain else None
        return _written((name, it.members, it.fixed, sorted(it.includes), clock))


def _hashed(*items: object) -> str:
    return sha256(_written(items).encode(errors="replace")).hexdigest()[:32]


def _written(item: Any) -> str:
    """Without a field that has its default, so that one added by a later release changes no hash."""
    if isinstance(item, list | tuple):
        return f"[{','.join(map(_written, item))}]"
    if not is_dataclass(item):
        return repr(item) if isinstance(item, str) else str(item)
    kept = (each for each in fields(item) if each.compare and each.name not in _PROSE)
    return _written(
        [(it.name, getattr(item, it.name)) for it in kept if getattr(item, it.name) != it.default]
    )
