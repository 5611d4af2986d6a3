"""Keeps each pass between commands, for as long as nothing that it rests on changes. No failure is kept."""

import os
from dataclasses import replace
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Any, Final

from tariff.language.syntax.cache import recall, slot, store
from tariff.scenarios.reading.features import Row, Step
from tariff.scenarios.results import Assertion, Comparison, Result
from tariff.scenarios.runner import Basis, Case
from tariff.scenarios.versions import Versions

SWITCH: Final = "TARIFF_RESULT_CACHE"
"""The command line sets it to 1 unless the user has set it. The Python API leaves it alone."""

_CLASSES = (Assertion, Basis, Comparison, Result, Row, Step)
_LIBRARIES = ("numpy", "polars", "highspy", "tzdata")
_Entries = dict[bytes, tuple[Basis, bytes, Result]]


def is_on() -> bool:
    return os.environ.get(SWITCH) == "1"


class Memory:
    """Of one feature file. Only what this command recalled or learnt is saved for its editions."""

    def __init__(self, feature: Path, versions: Versions) -> None:
        self._feature, self._versions = os.path.abspath(feature), versions
        self._on = is_on()
        self._before: dict[str, _Entries] = {}
        self._now: dict[str, _Entries] = {}

    def recall(self, case: Case) -> Result | None:
        if not self._on:
            return None
        edition, key = case.rulebook.name, self._key(case)
        if edition not in self._before:
            self._before[edition] = recall(*self._place(edition), _CLASSES) or {}
        entry = self._before[edition].get(key)
        if not entry or entry[1] != entry[0].version(self._versions, case.rulebook):
            return None
        self._now.setdefault(edition, {})[key] = entry
        return replace(entry[2], scenario=case.scenario, clauses=case.clauses, recalled=True)

    def learn(self, case: Case, basis: Basis, result: Result) -> None:
        if self._on and result.passed:
            unlinked: Any = None
            entry = basis, basis.version(self._versions, case.rulebook), replace(result, scenario=unlinked)
            self._now.setdefault(case.rulebook.name, {})[self._key(case)] = entry

    def save(self) -> None:
        for edition, entries in self._now.items():
            if any(self._before[edition].get(key) is not entry for key, entry in entries.items()):
                store(*self._place(edition), entries)

    def _key(self, case: Case) -> bytes:
        """All but the rules beneath the scenario: its steps, and whatever decides what they mean."""
        asked = case.scenario.steps, sorted(case.scenario.tags), sorted(case.readings.items()), case.at_home
        return sha256(repr(asked).encode() + self._versions.of_names(case.rulebook)).digest()

    def _place(self, edition: str) -> tuple[str, str]:
        name = f"{self._feature}\0{edition}"
        return slot("passes", name, 20_000), program_version() + name


@cache
def program_version() -> str:
    """Changes with any of the code that could alter a result."""
    code = (path.read_bytes() for path in sorted(Path(__file__).parents[1].rglob("*.py")))
    return sha256(b"".join(code)).hexdigest() + "".join(map(version, _LIBRARIES))
