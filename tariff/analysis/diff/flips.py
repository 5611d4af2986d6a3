"""Runs the scenarios of two sides under both, and finds those whose outcome differs."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from tariff.analysis.diff.sides import Side, offered
from tariff.analysis.evidence import features_beside
from tariff.resources import bundled
from tariff.scenarios.features import SUFFIX, Scenario, feature_files, read_feature
from tariff.scenarios.results import Result
from tariff.scenarios.runner import refusal
from tariff.scenarios.script import Mistake
from tariff.scenarios.steps import script_of
from tariff.scenarios.suite import Suite
from tariff.text import files_in


@dataclass(frozen=True)
class Flip:
    """A scenario that passes on one side only."""

    kind: Literal["broken", "retired", "new", "mended"]
    """``broken`` and ``retired`` pass under OLD, and ``retired`` is not held against NEW, as by ``@until``.
    ``new`` and ``mended`` pass under NEW, and ``new`` was not written for OLD."""
    id: str
    name: str
    file: str
    line: int
    clauses: tuple[str, ...]
    """Those that its tags name, numbered as the side that it passes under numbers them."""
    faults: tuple[str, ...]
    """What goes wrong on the other side."""


@dataclass(frozen=True)
class ScenarioDiff:
    run: int
    failing: tuple[str, ...]
    """The ids of those that pass on neither side."""
    flips: tuple[Flip, ...]


def find_flips(
    old: Side, new: Side, readings: Mapping[str, str], features: Iterable[Path] = ()
) -> ScenarioDiff:
    """Takes the bundled features, the user's rulebook's, those beside an amendment, and ``features``."""
    sides = (old, new)
    suites = [Suite(rules=s.choice.rules, edition=s.edition, amendments=s.choice.amendments) for s in sides]
    run, failing, flips = 0, [], []
    for scenario, amendments in _scenarios(sides, features):
        held = [
            suite.cases_of(scenario) if amendments <= _amendments(side) else []
            for side, suite in zip(sides, suites, strict=True)
        ]
        if not any(held):
            continue
        before, after = (
            replace(
                (own or held[0] or held[1])[0],
                rulebook=side.rulebook,
                readings=offered(side.rulebook, readings),
                at_home=False,
            ).run()
            for side, own in zip(sides, held, strict=True)
        )
        run += 1
        if before.passed and not after.passed:
            flips.append(_flip("broken" if held[1] else "retired", before, after))
        elif after.passed and not before.passed:
            flips.append(_flip("mended" if held[0] else "new", after, before))
        elif not before.passed:
            failing.append(scenario.id)
    order = ("broken", "mended", "retired", "new")
    return ScenarioDiff(run, tuple(failing), tuple(sorted(flips, key=lambda flip: order.index(flip.kind))))


def _amendments(side: Side) -> set[Path]:
    return {path.resolve() for path in side.choice.amendments}


def _scenarios(sides: tuple[Side, Side], features: Iterable[Path]) -> Iterator[tuple[Scenario, set[Path]]]:
    """Each with the amendments that it names. Beside an amendment, only a file that names it is read."""
    choice, paths = sides[0].choice, list(features)
    if choice.rules:
        paths += files_in(choice.rules, SUFFIX)
    if any(choice.library.entry(side.rulebook.edition.lineage[0]).root != choice.rules for side in sides):
        paths.insert(0, bundled("features"))
    paths += features_beside([path for side in sides for path in side.choice.amendments])
    for path in feature_files(paths):
        for scenario in read_feature(path):
            try:
                named = script_of(scenario).amendments
            except Mistake as mistake:
                raise refusal(scenario, mistake) from None
            yield scenario, {(path.parent / name).resolve() for name in named}


def _flip(kind: Literal["broken", "retired", "new", "mended"], passed: Result, failed: Result) -> Flip:
    scenario = passed.scenario
    row = f" [{', '.join(scenario.example.values())}]" if scenario.example else ""
    wrong = (each for assertion in failed.assertions for each in assertion.comparisons if not each.passed)
    faults = (failed.problem.message,) if failed.problem else tuple(map(str, wrong))
    file = "/".join(scenario.feature.path.resolve().parts[-2:])
    return Flip(kind, scenario.id, scenario.name + row, file, scenario.line, passed.clauses, faults)
