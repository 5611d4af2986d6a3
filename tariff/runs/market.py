"""Opens market data together with the rules that apply to it."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from tariff.data.bundle import Bundle, open_bundle, survey_days
from tariff.data.formats.frames import Frame
from tariff.data.tables.discovery import BundleSource
from tariff.errors import TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.schema import Schema
from tariff.language.texts import cannot_cross, misshapen
from tariff.runs.edition_dates import EditionDates
from tariff.runs.rule_choice import RuleChoice, StrPath
from tariff.runs.timeline import InForce, Timeline

Data = StrPath | Mapping[str, Frame]
"""A folder or workbook of tables, or a frame for each table."""


@dataclass(frozen=True)
class Market:
    rulebook: Rulebook
    bundle: Bundle
    in_force: InForce

    @property
    def why_edition(self) -> str | None:
        return self.in_force.why_edition


@contextmanager
def open_market(
    data: Data,
    choice: RuleChoice,
    readings: Mapping[str, str] | None = None,
    dates: EditionDates | None = None,
    *,
    what_if: bool = False,
) -> Iterator[Market]:
    """Each day gets the text in force on it or, for ``what_if``, every day gets the same.

    Dates are known only once the data is read, so a text that has other tables means reading it again.
    """
    source = data if isinstance(data, Mapping) else Path(data)
    timeline = Timeline(choice, dates)
    over, several = timeline.what_if if what_if else timeline.over, len(timeline.known()) > 1
    schema = timeline.latest().schema
    if not several:
        timeline.latest().readings(readings)  # Refuse a misspelt reading before the long work.
    with ExitStack() as stack:
        bundle: Bundle | None = None
        try:
            bundle = stack.enter_context(open_bundle(source, schema))
            days = [day.date for day in bundle.days] or (_surveyed(source, timeline) if several else [])
        except TariffError:
            if not (several and (days := _surveyed(source, timeline))):
                raise
        found = over(days, readings)
        if bundle is None or not _serves(bundle, schema, found.rulebook.schema):
            stack.close()
            bundle = stack.enter_context(open_bundle(source, found.rulebook.schema))
            if (now := [day.date for day in bundle.days]) != days:
                found = over(now, readings)
                stack.close()
                bundle = stack.enter_context(open_bundle(source, found.rulebook.schema))
        for table, text in misshapen(found.rulebook):
            if bundle.locate(table):
                later = found.texts[found.texts.index(text) + 1]
                raise cannot_cross(f"table '{table}'", text.rulebook, later)
        yield Market(found.rulebook, bundle, found)


def _surveyed(source: BundleSource, timeline: Timeline) -> list[date]:
    """The days of the data as any text would read it, whatever else is wrong with it."""
    days: set[date] = set()
    seen = []
    for step in timeline.known():
        schema = timeline.load(step).schema
        if (inputs := [each for each in schema.tables.values() if not each.supplied]) not in seen:
            seen.append(inputs)
            with suppress(TariffError):
                days.update(survey_days(source, schema))
    return sorted(days)


def _serves(bundle: Bundle, read: Schema, needed: Schema) -> bool:
    """Whether data that was read under one schema would be read just so under another."""
    return read is needed or (
        (read.time_zone, read.dimensions) == (needed.time_zone, needed.dimensions)
        and all(read.tables.get(name) == table for name, table in needed.tables.items())
        and not any(bundle.locate(name) for name in read.tables.keys() - needed.tables.keys())
    )
