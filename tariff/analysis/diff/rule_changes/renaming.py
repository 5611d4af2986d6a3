"""Finds the declarations that have another name and are otherwise the same."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

from tariff.analysis.diff.rule_changes.meaning import Dependencies, without_prose
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e


def find_renamings(old: Dependencies, new: Dependencies) -> dict[str, str]:
    """From old name to new. A pair must have one formula, and leave no doubt about which goes with which."""
    before, after = old.rulebook.declarations, new.rulebook.declarations
    gone = [it for it in old.rulebook.all(d.Indexed) if it.key not in after and it.key in old.rulebook.parts]
    come = [it for it in new.rulebook.all(d.Indexed) if it.key not in before and it.key in new.rulebook.parts]
    found: dict[str, str] = {}

    def related(was: d.Declaration, now: d.Declaration) -> bool:
        """Two unrelated figures may well be equal, so something else must tie them."""
        users = {found.get(each, each) for each in old.users[was.key]}
        if kept := users & after.keys():
            return kept <= new.users[now.key]
        return (was.clause, was.description) == (now.clause, now.description)

    while True:
        forms = {it.name: without_prose(replace(renamed(it, found), name="")) for it in gone}
        pairs = [
            (was, now)
            for now in come
            for form in [without_prose(replace(now, name=""))]
            for was in gone
            if forms[was.name] == form and related(was, now)
        ]
        sure = [p for p in pairs if sum(p[0] is q[0] or p[1] is q[1] for q in pairs) == 1]
        if not sure:
            return found
        found |= {was.name: now.name for was, now in sure}
        gone = [it for it in gone if it.name not in found]
        come = [it for it in come if it.name not in found.values()]


def renamed(item: Any, names: Mapping[str, str]) -> Any:
    """A declaration, or any part of one, that refers to others by their new names."""
    if isinstance(item, e.Name):
        return replace(item, name=names.get(item.name, item.name))
    if isinstance(item, tuple):
        return tuple(renamed(each, names) for each in item)
    if not names or not is_dataclass(item) or isinstance(item, type):
        return item
    parts = {each.name: renamed(getattr(item, each.name), names) for each in fields(item) if each.compare}
    return replace(item, **parts)
