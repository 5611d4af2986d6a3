"""Runs the scenarios of two sides under both, and finds those whose outcome differs."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, get_args

from tariff.analysis.diff.reach import Reach
from tariff.analysis.diff.sides import Side, offered
from tariff.analysis.evidence import features_beside
from tariff.errors import TariffError
from tariff.language.rulebook import Rulebook
from tariff.scenarios.reading.features import Scenario, feature_files, read_feature
from tariff.scenarios.reading.script import Mistake
from tariff.scenarios.reading.steps import script_of
from tariff.scenarios.results import Result
from tariff.scenarios.runner import Case, Runner, refusal
from tariff.scenarios.suite import Suite

Kind = Literal["broken", "lacking", "mended", "retired", "new"]

FEW = 100
"""Up to this many scenarios are all run, even those that the change cannot reach."""


@dataclass(frozen=True)
class Flip:
    """A scenario that passes on one side only."""

    kind: Kind
    """``broken``, ``lacking`` and ``retired`` pass under OLD. ``lacking`` cannot be worked under NEW, for
    want of a table that NEW adds; ``retired`` is not held against NEW, as by ``@until``.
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
    """How many were compared, the unreached among them."""
    failing: tuple[str, ...]
    """The ids of those that pass on neither side."""
    flips: tuple[Flip, ...]
    unreached: int = 0
    """How many rest on nothing that differs, and so were not run."""
    unmet: tuple[str, ...] = ()
    """Those of ``failing`` that were written for NEW."""


def find_flips(
    old: Side, new: Side, reach: Reach, readings: Mapping[str, str], features: Iterable[Path] = ()
) -> ScenarioDiff:
    """Takes each side's own features, those beside an amendment, and ``features``."""
    sides, runner = (old, new), Runner()
    chosen = [offered(side.rulebook, readings) for side in sides]
    pairs = _held(sides, list(features))
    unreached, failing, unmet, flips = 0, [], [], []
    for held in pairs:
        written = held[0] or held[1]
        assert written is not None
        spared = len(pairs) > FEW and all(held) and chosen[0] == chosen[1]
        if spared and not reach.may_reach(written):
            unreached += 1
            continue
        was, now = (
            replace(own or written, rulebook=side.rulebook, readings=options, at_home=False)
            for side, own, options in zip(sides, held, chosen, strict=True)
        )
        if spared and runner.alike(was, now):
            unreached += 1
            continue
        before, after = runner.run(was), runner.run(now)
        if before.passed and not after.passed:
            if held[1] and (tables := _only_lacks(now, before, after, old.rulebook)):
                flips.append(
                    replace(_flip("lacking", before, after), faults=(f"It does not give {tables}.",))
                )
            else:
                flips.append(_flip("broken" if held[1] else "retired", before, after))
        elif after.passed and not before.passed:
            flips.append(_flip("mended" if held[0] else "new", after, before))
        elif not before.passed:
            failing.append(written.scenario.id)
            unmet += [] if held[0] else [written.scenario.id]
    flips.sort(key=lambda flip: get_args(Kind).index(flip.kind))
    return ScenarioDiff(len(pairs), tuple(failing), tuple(flips), unreached, tuple(unmet))


def _held(sides: Sequence[Side], features: list[Path]) -> list[list[Case | None]]:
    """Each scenario's case under each side that it is meant for. Two revisions have two sets of files."""
    features = [*features, *features_beside([path for side in sides for path in side.choice.amendments])]
    found: dict[Hashable, list[Case | None]] = {}
    read: dict[Path, list[tuple[Scenario, set[Path]]]] = {}
    for place, side in enumerate(sides):
        choice = side.choice
        suite = Suite(rules=choice.rules, edition=side.edition, amendments=choice.amendments)
        amendments, seen = {path.resolve() for path in choice.amendments}, set[Hashable]()
        for path in feature_files([*suite.default_files(), *features]):
            if path not in read:
                read[path] = list(_scenarios(path))
            for scenario, named in read[path]:
                if named <= amendments and (cases := suite.cases_of(scenario)):
                    key = _wording(scenario) if _wording(scenario) not in seen else scenario
                    seen.add(key)
                    found.setdefault(key, [None, None])[place] = cases[0]
    for pair in found.values():
        if pair[0] and pair[1]:  # One text, which is shown from where it is now.
            pair[0] = replace(pair[0], scenario=pair[1].scenario, script=pair[1].script)
    return list(found.values())


def _wording(scenario: Scenario) -> Hashable:
    return scenario.id, tuple((step.text, *(row.cells for row in step.table)) for step in scenario.steps)


def _scenarios(path: Path) -> Iterator[tuple[Scenario, set[Path]]]:
    """Each with the amendments that it names."""
    for scenario in read_feature(path):
        try:
            named = script_of(scenario).amendments
        except Mistake as mistake:
            raise refusal(scenario, mistake) from None
        yield scenario, {(path.parent / name).resolve() for name in named}


def _only_lacks(case: Case, before: Result, after: Result, old: Rulebook) -> str:
    """The new tables and columns for want of which every failed assertion fails, if that is so."""
    try:
        prepared = case.prepare()
    except TariffError:
        return ""
    pairs = zip(before.assertions, after.assertions, strict=True)
    lacks = [prepared.lacks({*was.names, *now.names}) for was, now in pairs if not now.passed]
    tables = old.schema.tables
    known = {*tables, *(f"{name}.{column.name}" for name, it in tables.items() for column in it.columns)}
    wanted = set[str]().union(*lacks)
    return ", ".join(sorted(wanted)) if all(lacks) and wanted.isdisjoint(known) else ""


def _flip(kind: Kind, passed: Result, failed: Result) -> Flip:
    scenario = passed.scenario
    row = f" [{', '.join(scenario.example.values())}]" if scenario.example else ""
    wrong = (each for assertion in failed.assertions for each in assertion.comparisons if not each.passed)
    faults = (failed.problem.message,) if failed.problem else tuple(map(str, wrong))
    file = "/".join(scenario.feature.path.resolve().parts[-2:])
    return Flip(kind, scenario.id, scenario.name + row, file, scenario.line, passed.clauses, faults)
