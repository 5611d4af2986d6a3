"""List the ambiguities of an edition, and price each."""

from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from pathlib import Path

from tariff.analysis.diff.comparison import Readings
from tariff.analysis.diff.readings import list_readings, price_readings
from tariff.engine.evaluator import Progress
from tariff.reporting.folder import output_folder
from tariff.runs.governing import lapse_of
from tariff.runs.market import Data, open_market
from tariff.runs.rule_choice import RuleChoice, StrPath
from tariff.runs.timeline import dates_set_aside
from tariff.runs.variants import Effort


def readings(
    data: Data | None = None,
    out: StrPath | None = None,
    *,
    edition: str | None = None,
    readings: Mapping[str, str] | None = None,
    amend: StrPath | Iterable[StrPath] = (),
    rules: StrPath | None = None,
    exact: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Readings:
    """With ``data``, each option is priced against the defaults, or against the ``readings`` chosen."""
    choice, chosen = RuleChoice(edition, amend, rules), dict(readings or {})
    target = None if out is None else Path(out)
    with output_folder(target) if target else nullcontext() as folder:
        if data is None:
            rulebook, early = choice.load(), tuple(dates_set_aside(choice.amendments))
            found = Readings(rulebook.name, list_readings(rulebook, chosen), None, early, target)
        else:
            with open_market(data, choice, chosen, what_if=True) as market:
                rulebook = market.rulebook
                priced, base = price_readings(rulebook, chosen, market.bundle, Effort(exact, jobs, progress))
            lapse = lapse_of([rulebook], base.days)
            notes = [
                *filter(None, [market.why_edition]),
                *market.in_force.notes,
                *(f"Skipped {each.name}: the data lacks {', '.join(each.lacks)}." for each in base.skipped),
                *([f"Supplied, not computed: {', '.join(base.supplied)}."] if base.supplied else []),
                *market.bundle.notes,
            ]
            found = Readings(rulebook.name, priced, base.days, tuple(notes), target, lapse)
        if folder:
            from tariff.reporting.diff.readings_files import write_readings

            write_readings(folder, found, rulebook)
    return found
