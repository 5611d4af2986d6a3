"""Opens market data together with the rules that apply to it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from tariff.data.bundle import Bundle, open_bundle
from tariff.language.rulebook import Rulebook
from tariff.runs.rule_choice import RuleChoice, StrPath

Data = StrPath | Mapping[str, pl.DataFrame]
"""A folder or workbook of tables, or a frame for each table."""


@dataclass(frozen=True)
class Market:
    rulebook: Rulebook
    bundle: Bundle
    why_edition: str | None
    """Set where the edition was picked by date."""


@contextmanager
def open_market(
    data: Data, choice: RuleChoice, readings: Mapping[str, str] | None = None
) -> Iterator[Market]:
    """Dates are known only once the data is read, so an edition picked by date may mean reading it twice."""
    source = data if isinstance(data, Mapping) else Path(data)
    rulebook = choice.load()
    if choice.named:
        rulebook.readings(readings)  # Refuse a misspelt reading before the long work.
    with open_bundle(source, rulebook.schema) as bundle:
        name, why = (
            (choice.named, None) if choice.named else choice.in_force([day.date for day in bundle.days])
        )
        if name == choice.base_of(rulebook):
            yield Market(rulebook, bundle, why)
            return
    rulebook = choice.load(name)
    with open_bundle(source, rulebook.schema) as bundle:
        yield Market(rulebook, bundle, why)
