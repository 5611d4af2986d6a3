"""Compare two editions or amendments: rules, scenarios and money."""

from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from pathlib import Path

from tariff.analysis.diff.changes import find_changes
from tariff.analysis.diff.comparison import Diff
from tariff.analysis.diff.flips import find_flips
from tariff.analysis.diff.meaning import Dependencies
from tariff.analysis.diff.pricing import price
from tariff.analysis.diff.sides import offered, open_sides
from tariff.engine.evaluator import Progress
from tariff.reporting.folder import output_folder
from tariff.runs.market import Data
from tariff.runs.rule_choice import StrPath, paths_of
from tariff.runs.variants import Effort


def diff(
    old: StrPath,
    new: StrPath,
    data: Data | None = None,
    out: StrPath | None = None,
    *,
    rules: StrPath | None = None,
    readings: Mapping[str, str] | None = None,
    features: StrPath | Iterable[StrPath] = (),
    scenarios: bool = True,
    attribution: bool = True,
    exact: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Diff:
    """Each of ``old`` and ``new`` is an edition's name or an amendment file. ``data`` prices the change.

    A reading applies to each side that has it. ``features`` names further scenarios to run.
    """
    before, after = open_sides(old, new, rules)
    chosen, target = dict(readings or {}), None if out is None else Path(out)
    after.rulebook.readings(dict(chosen.items() - offered(before.rulebook, chosen).items()))
    paths = paths_of(features)
    with output_folder(target) if target else nullcontext() as folder:
        was, now = Dependencies(before.rulebook), Dependencies(after.rulebook)
        changes, impact = find_changes(was, now), None
        if data is not None:
            source, effort = data if isinstance(data, Mapping) else Path(data), Effort(exact, jobs, progress)
            impact = price(was, now, changes, source, chosen, effort, attribute=attribution)
        flips = find_flips(before, after, chosen, paths) if scenarios else None
        found = Diff(before.rulebook.name, after.rulebook.name, chosen, changes, flips, impact, target)
        if folder:
            from tariff.reporting.diff.files import write_diff

            write_diff(folder, found, before.rulebook, after.rulebook)
    return found
