"""What differs between two rulebooks, by meaning."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from tariff.analysis.diff.rule_changes.meaning import Dependencies, same_meaning, without_prose
from tariff.analysis.diff.rule_changes.numbering import earlier_numbers
from tariff.analysis.diff.rule_changes.renaming import renamed
from tariff.language.editions.amend import Edition
from tariff.language.editions.clauses import reading_order
from tariff.language.formatting.printer import print_declaration, print_statement
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d

Kind = Literal["added", "removed", "changed", "reworded", "moved", "renumbered", "renamed"]
SETTING = "setting"
"""The keyword of a change to what an edition says once: its time zone, date or statement's keys."""
DATE = "effective date"


@dataclass(frozen=True)
class Change:
    kind: Kind
    keyword: str
    """``rule``, ``parameter``, ``clause``, ``table`` and so on."""
    name: str
    clause: str | None
    """As NEW numbers it, or as OLD does if NEW has no such clause."""
    old_clause: str | None
    old_text: str
    new_text: str
    downstream: tuple[str, ...] = ()
    """Every rule, charge, check and output that rests on it."""
    charges: tuple[str, ...] = ()
    """The charges that it can alter."""
    old_name: str | None = None
    """Set where it is ``renamed``."""

    @property
    def of_substance(self) -> bool:
        """Whether it can alter what is computed, which words and numbering cannot."""
        if self.kind == "renamed":
            return self.keyword == "charge"  # Its statement lines have another name.
        computes = self.keyword not in ("clause", "source", d.ChargeCode.KEYWORD)
        return computes and self.kind in ("added", "removed", "changed")

    @property
    def is_of_date(self) -> bool:
        """Whether it changes only the days that a text governs, which no what-if can price or prove."""
        return self.keyword == SETTING and self.name.startswith(DATE)

    @property
    def key(self) -> str:
        return d.key_of(self.keyword, self.name)


def find_changes(
    old: Dependencies, new: Dependencies, renamings: Mapping[str, str] | None = None
) -> tuple[Change, ...]:
    """In the order of their clauses. One declaration may be both moved and changed.

    ``renamings`` go from old name to new. To use a renamed rule under its new name is no change.
    """
    finder = _Finder(old, new, renamings or {})
    found = [*finder.settings(), *finder.clauses(), *finder.declarations()]
    # New words for a clause whose rules change are part of that change, and no mere rewording.
    altered = {d.key_of("clause", each.clause or "") for each in found if each.of_substance}
    found = [replace(c, kind="changed") if c.kind == "reworded" and c.key in altered else c for c in found]
    return tuple(sorted(found, key=lambda each: (reading_order(each.clause or ""), each.clause or "")))


def redated(old: Edition, new: Edition) -> dict[str, tuple[date | None, date | None]]:
    """The editions and amendments that both sides have, or two rival amendments, with other dates."""
    twins = {name: name for name in new.lineage if name in old.lineage}
    if old.lineage[:-1] == new.lineage[:-1] and "+" in old.name and "+" in new.name:
        twins[new.lineage[-1]] = old.lineage[-1]
    days = {name: (dict(old.dated).get(twin), dict(new.dated).get(name)) for name, twin in twins.items()}
    return {name: pair for name, pair in days.items() if pair[0] != pair[1]}


class _Finder:
    def __init__(self, old: Dependencies, new: Dependencies, renamings: Mapping[str, str]) -> None:
        self._old, self._new, self._renamings = old, new, renamings
        self._was = earlier_numbers(old.rulebook.edition, new.rulebook.edition)
        self._now = {before: after for after, before in self._was.items()}

    def settings(self) -> Iterator[Change]:
        old, new = self._old.rulebook, self._new.rulebook
        pairs = {
            "time zone": (old.edition.time_zone, new.edition.time_zone),
            "statement by": (old.edition.statement_by, new.edition.statement_by),
        }
        charges = tuple(each.name for each in new.charges())
        for name, pair in pairs.items():
            if pair[0] != pair[1]:
                before, after = (print_statement(each) if each else "" for each in pair)
                yield Change("changed", SETTING, name, None, None, before, after, charges, charges)
        for layer, days in redated(old.edition, new.edition).items():
            before, after = (f"effective {day}" if day else "" for day in days)
            yield Change(
                "changed", SETTING, f"{DATE} of {layer}", None, None, before, after, charges, charges
            )

    def clauses(self) -> Iterator[Change]:
        before, after = ({c.name: c for c in side.rulebook.all(d.Clause)} for side in (self._old, self._new))
        for number, earlier in self._was.items():
            if number != earlier:
                yield Change("renumbered", "clause", number, number, earlier, earlier, number)
        for number, now in after.items():
            was = before.pop(self._was.get(number, ""), None)
            if was is None:
                yield self._change("added", None, now)
            elif replace(_recited(was, self._now), name=number, clause=number) != now:
                yield self._change("reworded", was, now)
        yield from (self._change("removed", was, None) for was in before.values())

    def declarations(self) -> Iterator[Change]:
        old, new = self._old.rulebook, self._new.rulebook
        earlier = {after: before for before, after in self._renamings.items()}
        for key in dict.fromkeys(
            [*new.declarations, *(k for k in old.declarations if k not in self._renamings)]
        ):
            was, now = old.declarations.get(earlier.get(key, key)), new.declarations.get(key)
            if isinstance(was or now, d.Clause):
                continue
            if not (was and now):
                yield self._change("added" if now else "removed", was, now)
                continue
            if was.clause != (now.clause and self._was.get(now.clause, "")):
                yield self._change("moved", was, now)
            respelt = renamed(was, self._renamings)
            if key in earlier:
                yield replace(self._change("renamed", was, now), old_name=was.name)
            elif _differ(respelt, now) and not same_meaning(old, new, key):
                yield self._change("changed", was, now)
            elif replace(_recited(respelt, self._now), clause=now.clause) != now:
                yield self._change("reworded", was, now)

    def _change(self, kind: Kind, was: d.Declaration | None, now: d.Declaration | None) -> Change:
        it, side = (now, self._new) if now else (was, self._old)
        assert it is not None
        clause = it.clause if now else self._now.get(it.clause or "", it.clause)
        before, after = (print_declaration(each) if each else "" for each in (was, now))
        change = Change(kind, it.keyword, it.name, clause, was.clause if was else None, before, after)
        if not change.of_substance:
            return change
        downstream = side.downstream(it.key, was if now else None)
        charges = [name for name in (it.key, *downstream) if _is_charge(side.rulebook, name)]
        return replace(change, downstream=tuple(downstream), charges=tuple(charges))


def _differ(was: d.Declaration, now: d.Declaration) -> bool:
    """The first test is the quicker, and settles most."""
    return was != now and without_prose(was) != without_prose(now)


def _is_charge(rulebook: Rulebook, key: str) -> bool:
    return rulebook.declarations[key].keyword == "charge"


def _recited(it: d.Declaration, numbers: Mapping[str, str]) -> d.Declaration:
    """With the clauses that it cites under their new numbers."""

    def cited(notes: tuple[d.Note, ...]) -> tuple[d.Note, ...]:
        return tuple(
            replace(n, text=numbers.get(n.text, n.text)) if n.kind == "cites" and not n.source else n
            for n in notes
        )

    if isinstance(it, d.Reading):
        it = replace(it, options=tuple(replace(each, notes=cited(each.notes)) for each in it.options))
    return replace(it, notes=cited(it.notes))
