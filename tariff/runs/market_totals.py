"""Finds what rests on a total over all parties, which only the whole market's data can give."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from tariff.engine.lowering.itemising import passed_through
from tariff.engine.lowering.program import REST, Program
from tariff.language.rulebook import Rulebook
from tariff.language.schema import SUPPLIED_COLUMN
from tariff.language.syntax import declarations as d
from tariff.language.terms import Term


def owned_dimensions(rulebook: Rulebook) -> list[str]:
    """The party's, and each one whose members are listed in a table that names their party."""
    if not rulebook.statement_dims:
        return []
    schema, party = rulebook.schema, rulebook.statement_dims[0]
    lists = {t.name for t in schema.tables.values() if any(c.kind.dimension == party for c in t.columns)}
    return [party, *(each.name for each in schema.dimensions.values() if lists.intersection(each.listed_in))]


class Totals:
    """Under one program's readings, and leaving out whatever its data supplies."""

    def __init__(self, program: Program) -> None:
        self._program, self._rulebook = program, program.rulebook
        self._owned = set(owned_dimensions(program.rulebook))
        self._resting: dict[Term, bool] = {}

    def rests_on_one(self, term: Term) -> bool:
        """A carried value may rest on itself, so this finds all beneath the term, and then works upward."""
        known, users = self._resting, {term: list[Term]()}
        fresh = [] if term in known else [term]
        for current in fresh:
            for inner in self._beneath(current):
                if inner not in users and inner not in known:
                    fresh.append(inner)
                users.setdefault(inner, []).append(current)
        resting = [each for each in users if known.get(each) or (each not in known and self._gathers(each))]
        known |= dict.fromkeys(fresh, False) | dict.fromkeys(resting, True)
        for current in resting:
            resting += (above := [each for each in set(users[current]) if not known[each]])
            known |= dict.fromkeys(above, True)
        return known[term]

    def to_ask_for(self, charge: str) -> list[str]:
        """The coarsest rules that name no party and, if supplied, leave a charge resting on no total."""
        pending = [] if self._program.is_supplied(charge) else [self._rulebook.parts[charge]["body"]]
        seen, found = set(pending), []
        for term in pending:
            if term.op == "ref" and self._is_public(term.detail):
                found.append(term.detail)
            elif self._gathers(term) or not (inner := self._beneath(term)):
                found.append(REST)
            else:
                pending += (fresh := [it for it in inner if it not in seen and self.rests_on_one(it)])
                seen.update(fresh)
        return sorted(set(found)) if pending and self.rests_on_one(pending[0]) else []

    def adding_up(self, names: Iterable[str]) -> list[str]:
        """Those of these declarations that add up such a total themselves."""
        own = {name: (t for t in self._inside(name) if t.op not in ("ref", "shadow")) for name in names}
        return [name for name, terms in own.items() if any(map(self._gathers, terms))]

    def any_supplied(self, supplied: Iterable[str]) -> bool:
        """Whether one of these rules stands for such a total."""
        rulebook, public = self._rulebook, filter(self._is_public, supplied)
        beneath = rulebook.upstream(public, self._program.readings)
        return bool(self.adding_up(name for name in beneath if name in rulebook.parts))

    def needing_the_whole(self) -> list[str]:
        """What must not be computed from part of a market. All else that needs the whole rests on these."""
        parts = self._rulebook.parts
        unsupplied = [name for name in parts if not self._program.is_supplied(name)]
        public = [
            name for name in unsupplied if self._is_public(name) and self.rests_on_one(parts[name]["body"])
        ]
        adding = (self._rulebook.declarations[name] for name in self.adding_up(unsupplied))
        solved = d.Decision | d.Constraint
        return sorted({*public, *(it.block.name if isinstance(it, solved) else it.name for it in adding)})

    def _is_public(self, name: str) -> bool:
        formula = isinstance(self._rulebook.declarations.get(name), d.Formula)
        return formula and self._owned.isdisjoint(self._rulebook.dims(name))

    def _inside(self, name: str) -> Iterator[Term]:
        seen = set(pending := list(self._rulebook.parts[name].values()))
        for term in pending:
            yield term
            pending += (fresh := [arg for arg in self._program.live_args(term) if arg not in seen])
            seen.update(fresh)

    def _beneath(self, term: Term) -> tuple[Term, ...]:
        inner = passed_through(self._program, term)
        return (inner,) if inner else self._program.live_args(term)

    def _gathers(self, term: Term) -> bool:
        match term.op:
            case "sum" | "select":
                return self._owned.isdisjoint(term.dims) and not self._owned.isdisjoint(term.detail.over)
            case "rank":
                return term.detail in self._owned
            case "running":
                return term.detail.along in self._owned
            case "ref" | "shadow" if not isinstance(self._rulebook.declarations[term.detail], d.Formula):
                return bool(self.adding_up(self._program.trace([term.detail]).rules))
        return False


def withholding(rulebook: Rulebook, names: Collection[str]) -> Rulebook:
    """The same rules, in which each of these lacks its own table, or else the rest of the market."""
    owned = set(owned_dimensions(rulebook))

    def lacking(name: str, term: Term) -> Term:
        named = isinstance(rulebook.declarations[name], d.Formula) and owned.isdisjoint(rulebook.dims(name))
        return Term("column", (), (name, SUPPLIED_COLUMN if named else REST), term.dims, term.kind)

    parts = {
        name: {part: lacking(name, term) for part, term in each.items()} if name in names else each
        for name, each in rulebook.parts.items()
    }
    texts = tuple(replace(text, rulebook=withholding(text.rulebook, names)) for text in rulebook.texts)
    return replace(rulebook, parts=parts, texts=texts) if names else rulebook
