"""The checks that fare worse under the new rules than under the old, on the same data."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from tariff.engine.results.checks import CheckResult
from tariff.wording import counted


@dataclass(frozen=True)
class CheckChange:
    kind: Literal["fails", "worse", "untested"]
    """It fails and did not; it fails in cells where it did not; or it passed, and now nothing tests it."""
    result: CheckResult
    """Under the new rules, or under the old if the new have no such check."""

    def __str__(self) -> str:
        it = self.result
        check = f"The check {it.name}{f' ({it.clause})' if it.clause else ''}"
        if self.kind == "untested":
            return f"{check} passed, and is no longer tested: {it.reason or 'it is repealed'}."
        first = it.examples[0]
        where = ", ".join(f"{name}={member}" for name, member in first.cell.items())
        example = ": ".join(filter(None, [where, first.found]))
        how = "newly fails" if self.kind == "fails" else "failed already, and fails in further cells:"
        count = f"in {it.failures:,} of {counted(it.cells, 'cell')}"
        return f"{check} {how} {count}." + (f" For one, {example}." if example else "")


def worse_checks(before: Iterable[CheckResult], after: Iterable[CheckResult]) -> tuple[CheckChange, ...]:
    old, new = ({each.name: each for each in side} for side in (before, after))
    found = []
    for name, now in new.items():
        was = old.get(name)
        if now.status == "failed" and (was is None or was.status != "failed"):
            found.append(CheckChange("fails", now))
        elif was and now.status == "failed" and _spread(was, now):
            found.append(CheckChange("worse", now))
    passed = (each for each in old.values() if each.status == "passed")
    lost = [each for each in passed if each.name not in new or new[each.name].status == "skipped"]
    return (*found, *(CheckChange("untested", new.get(each.name, each)) for each in lost))


def _spread(was: CheckResult, now: CheckResult) -> bool:
    """Only a few examples are kept, so beyond those it goes by the count."""
    listed = was.failures == len(was.examples)
    cells = [each.cell for each in was.examples]
    return now.failures > was.failures or (listed and any(each.cell not in cells for each in now.examples))
