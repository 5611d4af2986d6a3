"""Tells from a scenario's words alone that no change between two rulebooks can reach it."""

import re

from tariff.analysis.diff.rule_changes.meaning import Dependencies, reached, without_prose
from tariff.language.syntax import declarations as d
from tariff.scenarios.reading.script import Lines
from tariff.scenarios.runner import Case


class Reach:
    def __init__(self, old: Dependencies, new: Dependencies) -> None:
        books = old.rulebook, new.rulebook
        before, after = (book.declarations for book in books)
        changed = {
            key: it
            for key, it in {**before, **after}.items()
            if not isinstance(it, d.Clause | d.Source)
            and before.get(key) != after.get(key)
            and without_prose(before.get(key)) != without_prose(after.get(key))
        }
        settings = {(book.schema.time_zone, book.statement_dims) for book in books}
        self._everything = len(settings) > 1 or any(
            not isinstance(it, d.Indexed | d.Table | d.Reading) for it in changed.values()
        )
        self._names = reached(changed, old.users) | reached(changed, new.users)
        self._a_charge = any(each.name in self._names for book in books for each in book.charges())

    def may_reach(self, case: Case) -> bool:
        """A scenario names each table that it gives, and all that it asserts but a whole statement."""
        whole = (
            isinstance(each, Lines) and each.exactly and not each.charges for each in case.script.expected
        )
        if self._everything or (self._a_charge and any(whole)):
            return True
        steps = case.scenario.steps
        texts = [*(step.text for step in steps), *(c for s in steps for row in s.table for c in row.cells)]
        return not self._names.isdisjoint(re.findall(r"\w+", " ".join(texts)))
