"""Decides which scenarios run under which editions."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from tariff.errors import Diagnostic, TariffError, did_you_mean
from tariff.language.checking.checker import load
from tariff.language.editions.library import Library, header_of, read_rules
from tariff.language.rulebook import Rulebook
from tariff.processes import processes
from tariff.scenarios.given.entries import unknown
from tariff.scenarios.memory import Memory
from tariff.scenarios.reading.features import Scenario, feature_files, read_feature
from tariff.scenarios.reading.locations import own_features, shipped_features
from tariff.scenarios.reading.script import Mistake, Script
from tariff.scenarios.reading.steps import script_of
from tariff.scenarios.results import Result, Results
from tariff.scenarios.runner import Case, Runner, refusal
from tariff.scenarios.tags import as_numbered_in, tagged_clauses
from tariff.scenarios.workers import shared

_T = TypeVar("_T")
_BYTES_A_PROCESS = 40_000
"""Fewer bytes of features do not repay the start of a process."""

_File = tuple[Path, bool]
"""A feature file, and whether it was asked for, so that it runs under its own edition whatever else does."""


@dataclass
class _Found(Generic[_T]):
    """The cases of one file, or their results."""

    items: list[_T] = field(default_factory=list)
    problems: list[Diagnostic] = field(default_factory=list)
    offered: list[tuple[str, set[str]]] = field(default_factory=list)
    """For each case, its edition and those of the chosen readings that it has."""


class Suite:
    """A scenario runs under its own edition and under every edition that amends it, unless narrowed."""

    def __init__(
        self,
        *,
        rules: Path | None = None,
        edition: str | None = None,
        amendments: Sequence[Path] = (),
        readings: Mapping[str, str] | None = None,
        release: Path | None = None,
        other_options: bool = False,
    ) -> None:
        """With ``other_options``, a scenario that names its source is tried under every reading too."""
        self._again = partial(
            Suite,
            rules=rules,
            edition=edition,
            amendments=amendments,
            readings=readings,
            release=release,
            other_options=other_options,
        )
        self.library, self._runner = Library(rules, release), Runner()
        self._rules, self._readings = rules, dict(readings or {})
        self._other_options = other_options
        self._amendments = tuple(path.resolve() for path in amendments)
        self._edition = edition or _amended_by(amendments)
        self._rulebooks: dict[tuple[str, tuple[Path, ...]], Rulebook] = {}
        if self._edition:
            self.rulebook(self._edition, self._amendments).readings(self._readings)

    def rulebook(self, edition: str, amendments: tuple[Path, ...] = ()) -> Rulebook:
        if (edition, amendments) not in self._rulebooks:
            self._rulebooks[edition, amendments] = load(self.library, edition, amendments)
        return self._rulebooks[edition, amendments]

    def rulebooks(self) -> list[Rulebook]:
        """The edition chosen, with its amendments, or else every edition."""
        names = [self._edition] if self._edition else self.library.names()
        return [self.rulebook(name, self._amendments) for name in names]

    def cases(self, paths: Iterable[Path] = ()) -> list[Case]:
        """Without paths: the bundled features, and any in the folder of the user's rules."""
        return self._gathered([self._cases_in(file) for file in self._files(paths)])

    def cases_of(self, scenario: Scenario) -> list[Case]:
        try:
            return self._cases(scenario, True)
        except Mistake as mistake:
            raise refusal(scenario, mistake) from None

    def run(self, paths: Iterable[Path] = (), jobs: int | None = None) -> Results:
        """The results of ``cases``, a file at a time in each of ``jobs`` processes."""
        files = self._files(paths)
        sizes = {file: os.path.getsize(file[0]) if file[0].is_file() else 0 for file in files}
        jobs = max(1, min(jobs or processes(), sum(sizes.values()) // _BYTES_A_PROCESS))
        largest_first = sorted(files, key=lambda file: -sizes[file])
        with shared(self._again, jobs, self) as share:
            found = dict(zip(largest_first, share(Suite._results_in, largest_first), strict=True))
        return Results(tuple(self._gathered([found[file] for file in files])))

    def default_files(self) -> list[Path]:
        """The user's features, after the bundled ones if those bear on the rules."""
        return [*shipped_features(self.library, self._rules, self._edition), *own_features(self._rules)]

    def _files(self, paths: Iterable[Path]) -> list[_File]:
        named, own = list(paths), set(own_features(self._rules))
        return [(path, bool(named) or path in own) for path in feature_files(named or self.default_files())]

    def _cases_in(self, file: _File) -> _Found[Case]:
        found, (path, wanted_at_home) = _Found[Case](), file
        try:
            scenarios = read_feature(path)
        except TariffError as error:
            scenarios, found.problems = [], list(error.diagnostics)
        for scenario in scenarios:
            try:
                found.items += self._cases(scenario, wanted_at_home)
            except Mistake as mistake:
                found.problems += refusal(scenario, mistake).diagnostics
        found.offered = [(each.rulebook.name, set(each.readings)) for each in found.items]
        return found

    def _results_in(self, file: _File) -> _Found[Result]:
        found, memory = self._cases_in(file), Memory(file[0], self._runner.versions)
        results = [self._result(case, memory) for case in found.items]
        memory.save()
        return _Found(results, found.problems, found.offered)

    def _result(self, case: Case, memory: Memory) -> Result:
        others = self._other_options and bool(case.scenario.tagged("source"))
        if (known := memory.recall(case)) and not (others and known.holds_under is None):
            return known
        result, basis = self._runner.with_basis(case, other_options=others)
        if basis:
            memory.learn(case, basis, result)
        return result

    def _gathered(self, files: Sequence[_Found[_T]]) -> list[_T]:
        if problems := [each for file in files for each in file.problems]:
            raise TariffError(dict.fromkeys(problems))
        offered = [each for file in files for each in file.offered]
        if offered and (unused := self._readings.keys() - set().union(*(names for _, names in offered))):
            first = self.rulebook(offered[0][0].partition("+")[0], self._amendments)
            first.readings({name: self._readings[name] for name in unused})
        return [each for file in files for each in file.items]

    def _cases(self, scenario: Scenario, wanted_at_home: bool) -> list[Case]:
        script = script_of(scenario)
        amending = (*self._amendments, *(scenario.feature.path.parent / each for each in script.amendments))
        until = [name for name in scenario.tagged("until") if name not in self.library.entries]
        if self.library.release:  # A run's copy holds only the editions and amendments that made it.
            if not all(path.is_file() for path in amending):
                return []
        elif until:
            known = [*self.library.entries, *(_name_of(path) for path in amending if path.is_file())]
            # It may name an amendment that is not applied now, so only a near miss is taken for a slip.
            for name in (each for each in until if each not in known and did_you_mean(each, known)):
                raise unknown("edition", name, known, scenario.tags[f"until:{name}"])
        files = tuple((scenario.feature.path.parent / name).resolve() for name in script.amendments)
        cases: dict[str, Case] = {}
        for base in self._homes(scenario, script, files):
            for case in self._cases_from(base, scenario, script, files, wanted_at_home):
                cases.setdefault(case.rulebook.name, case)
        return list(cases.values())

    def _homes(self, scenario: Scenario, script: Script, files: Sequence[Path]) -> list[str]:
        """The edition that it names, and any others that it is tagged as holding under."""
        known, partial_copy = self.library.entries, bool(self.library.release)
        for name in (each for each in scenario.tagged("also") if each not in known and not partial_copy):
            raise unknown("edition", name, list(known), scenario.tags[f"also:{name}"])
        absent = partial_copy and script.edition and script.edition[0] not in known
        own = [] if absent else [self._base(script, files)]
        return [*own, *(name for name in scenario.tagged("also") if name in known)]

    def _cases_from(
        self, base: str, scenario: Scenario, script: Script, files: tuple[Path, ...], wanted_at_home: bool
    ) -> list[Case]:
        if self._edition:
            editions = [self._edition]
        elif files:
            editions = [base] if wanted_at_home or base in self.library.own else []
        else:
            editions = list(dict.fromkeys([*([base] if wanted_at_home else []), *self.library.names()]))
        if not (editions := [name for name in editions if base in self._lineage(name)]):
            return []
        home = self.rulebook(base, files)
        clauses = tagged_clauses(scenario, home)
        cases = []
        for name in editions:
            rulebook = self.rulebook(name, tuple(dict.fromkeys((*files, *self._amendments))))
            if set(scenario.tagged("until")).isdisjoint(rulebook.edition.lineage):
                readings = {k: option for k, option in self._readings.items() if k in rulebook.readings()}
                rulebook.readings(readings)
                at_home = rulebook is home and not readings
                cases.append(
                    Case(
                        scenario, script, rulebook, at_home, readings, as_numbered_in(rulebook, home, clauses)
                    )
                )
        return cases

    def _base(self, script: Script, files: Sequence[Path]) -> str:
        for path in (each for each in files if not each.is_file()):
            raise Mistake("F003", f"there is no amendment '{path}'", "Name it relative to the feature file.")
        name, line = script.edition or (_amended_by(files) or self._edition, 0)
        if name is None:
            raise Mistake("F005", "this scenario names no edition", "Start with 'Given edition NAME'.")
        try:
            return self.library.entry(name).name
        except TariffError as error:
            raise Mistake("F003", error.diagnostics[0].message, error.diagnostics[0].hint, line) from None

    def _lineage(self, name: str) -> list[str]:
        chain = [name]
        while (parent := self.library.entry(chain[-1]).amends) and parent not in chain:
            chain.append(parent)
        return chain


def _name_of(amendment: Path) -> str:
    header = header_of(read_rules(amendment))
    return header.name if header else amendment.stem


def _amended_by(amendments: Sequence[Path]) -> str | None:
    header = header_of(read_rules(amendments[0])) if amendments else None
    return header.amends if header else None
