"""The old rules with only some of the changes, grouped until each group can stand alone."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from tariff.analysis.diff.rule_changes.changes import SETTING, Change
from tariff.analysis.diff.rule_changes.meaning import Dependencies, reached, shape
from tariff.errors import Diagnostic, TariffError
from tariff.language.checking.checker import check
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d


@dataclass(frozen=True)
class Group:
    keys: frozenset[str]
    reasons: tuple[str, ...] = ()
    """Why its changes are not priced one by one."""


def is_driver(change: Change) -> bool:
    """Anything else that is added or removed matters only through a changed rule that names it."""
    drives = change.kind == "changed" or change.keyword == "charge"
    return change.of_substance and drives and not change.is_of_date


class Hybrids:
    def __init__(self, old: Dependencies, new: Dependencies, changes: Iterable[Change]) -> None:
        self._old, self._new = old, new
        self._drivers = {change.key: change for change in changes if is_driver(change)}
        self._built: dict[frozenset[str], Rulebook] = {}
        charges = {each.name for each in new.rulebook.charges()}
        self.guards = {
            each.key
            for each in new.rulebook.all(d.Check)
            if each.key in old.needs and each.key not in self._drivers and new.needs[each.key] & charges
        }
        """The checks on charges that both sides state alike, such as that what is paid out is recovered."""

    def standing(self, groups: Sequence[Group]) -> list[Group]:
        """These groups, joined or enlarged until each passes the static checks."""
        done: list[Group] = []
        pending = list(groups)
        while pending:
            group = pending.pop(0)
            try:
                self.rulebook(group)
            except TariffError as error:
                needs = set[str]().union(*(self._wanted_by(group, each) for each in error.diagnostics))
                reason = f"{self._about(group, error.diagnostics[0])}: {error.diagnostics[0].message}"
                joined, rest = self.join(group, needs, reason, [*done, *pending])
                done, pending = [g for g in done if g in rest], [joined, *(g for g in pending if g in rest)]
            else:
                done.append(group)
        return done

    def join(
        self, group: Group, needs: Collection[str], reason: str, others: Sequence[Group]
    ) -> tuple[Group, list[Group]]:
        """A larger group, and the others that are left. With no ``needs``, it takes its neighbours."""
        keys = group.keys.union(needs or self._neighbours(group) or self._drivers)
        taken = [each for each in others if each.keys & keys]
        reasons = (*group.reasons, *(why for each in taken for why in each.reasons), reason)
        joined = Group(keys.union(*(each.keys for each in taken)), tuple(dict.fromkeys(reasons)))
        return joined, [each for each in others if each not in taken]

    def rulebook(self, group: Group) -> Rulebook:
        """Only what the charges and ``guards`` need. Raises ``TariffError`` if it does not check."""
        if group.keys == self._drivers.keys():
            return self._new.rulebook
        if group.keys not in self._built:
            old, new = self._old.rulebook.edition, self._new.rulebook.edition
            edition = replace(
                old,
                declarations=self._declarations(group),
                repealed={},
                time_zone=(new if "time zone" in group.keys else old).time_zone,
                statement_by=(new if "statement by" in group.keys else old).statement_by,
            )
            self._built[group.keys] = check(edition)
        return self._built[group.keys]

    def _declarations(self, group: Group) -> dict[str, d.Declaration]:
        old, new = self._old.rulebook.declarations, self._new.rulebook.declarations
        sides = {
            key: self._new if key in new and (key in group.keys or key not in old) else self._old
            for key in {**old, **new}
            if key in new or key not in group.keys
        }
        chosen = {key: side.rulebook.declarations[key] for key, side in sides.items()}
        needs = {key: side.needs[key] for key, side in sides.items()}
        for key, it in chosen.items():
            if isinstance(it, d.Dimension):
                needs[key] = needs[key] | {each.name for each in it.listed_in}
        roots = [
            key
            for key, it in chosen.items()
            if isinstance(it, d.Source)
            or key in self.guards
            or (
                (key in old or key in group.keys)
                and it.keyword in ("charge", "table", "dimension", "time", "unit")
            )
        ]
        kept = reached(roots, needs)
        return {key: it for key, it in chosen.items() if key in kept}

    def _culprit(self, group: Group, problem: Diagnostic) -> d.Declaration | None:
        """The declaration in which an error lies."""
        span = problem.span
        above = [
            it
            for it in self._declarations(group).values()
            if span and it.span.file == span.file and it.span.line <= span.line
        ]
        return max(above, key=lambda it: it.span.line, default=None)

    def _about(self, group: Group, problem: Diagnostic) -> str:
        culprit = self._culprit(group, problem)
        return f"Applied apart, {f'{culprit.keyword} {culprit.name}' if culprit else 'the result'} is invalid"

    def _wanted_by(self, group: Group, problem: Diagnostic) -> set[str]:
        """The other changes that may put an error right."""
        culprit, left = self._culprit(group, problem), self._drivers.keys() - group.keys
        if culprit is None:
            return set()
        if culprit.key in left:
            return {culprit.key}
        if culprit.key not in self._new.needs:  # It is repealed, so whatever still uses it must change too.
            gone = {key: users for key, users in self._old.users.items() if key not in self._new.needs}
            return reached([culprit.key], gone) & left
        old, new = self._old.rulebook.declarations, self._new.rulebook.declarations
        named = self._new.needs[culprit.key] & left & old.keys()
        return {key for key in named if shape(old[key]) != shape(new[key])}

    def _neighbours(self, group: Group) -> set[str]:
        """The nearest other changes that it rests on, or else that rest on it."""
        left = {key for key, it in self._drivers.items() if key not in group.keys and it.keyword != SETTING}
        for edges in (self._new.needs, self._new.users, self._old.users):
            if found := reached(group.keys, {key: to for key, to in edges.items() if key not in left}) & left:
                return found
        return set()
