"""What a run records of the texts that governed it, and how every result says so."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date

import polars as pl
from pydantic import BaseModel

from tariff.errors import Diagnostic, TariffError
from tariff.language.rulebook import Rulebook, Text
from tariff.language.texts import joined, rewritten
from tariff.runs.edition_dates import EditionDates
from tariff.runs.rule_choice import RuleChoice
from tariff.runs.timeline import InForce, texts_of
from tariff.wording import counted, in_words

TEXT_COLUMN = "text"


class NotCurrent(BaseModel, frozen=True):
    """Days were computed under a text that is known not to be the one in force on them."""

    edition: str
    since: date
    because: str
    cites: list[str]
    days: int
    message: str
    """All of this in words, to be shown before any result."""


class GoverningText(BaseModel, frozen=True):
    name: str
    """With any amendments, as ``base+amendment``."""
    base_edition: str
    amendments: list[int]
    """Their places in the manifest's ``amendments``."""
    effective: date | None
    """The day on which it took the place of the one before. None for the first."""
    first_day: date | None
    last_day: date | None
    """Of the run's days that it governed. None if it governed only a month, by being in force at its end."""
    periods: list[str]
    """The periods of statement lines, longer than a day, that it governed."""
    changes: dict[str, list[str]] = {}
    """The names that it ``added``, ``replaced`` and ``repealed`` in the text before."""
    defaults: dict[str, tuple[str, str]] = {}
    """For a reading whose default changed during the run: the last default, and this text's."""

    @property
    def governed(self) -> str:
        days = " to ".join(dict.fromkeys(str(day) for day in (self.first_day, self.last_day) if day))
        longer = f"the lines for {in_words(self.periods)} as a whole" if self.periods else ""
        return ", and ".join(filter(None, [days, longer])) or "what has no date"


def record(found: InForce, periods: Iterable[str]) -> list[GoverningText]:
    longer = sorted(period for period in set(periods) if len(period) < len("2000-01-01"))
    listed = []
    for at, (step, text) in enumerate(zip(found.steps, found.texts, strict=True)):
        assert step.edition is not None
        listed.append(
            GoverningText(
                name=text.rulebook.name,
                base_edition=step.edition,
                amendments=[found.choice.amendments.index(path) for path in step.amendments],
                effective=text.first if at else None,
                first_day=text.days[0] if text.days else None,
                last_day=text.days[-1] if text.days else None,
                periods=[period for period in longer if text.first <= _end_of(period) <= text.last],
                changes=rewritten(found.texts[at - 1].rulebook, text.rulebook) if at else {},
                defaults=dict(text.defaults),
            )
        )
    return listed


def recorded(choice: RuleChoice, texts: Sequence[GoverningText], days: Sequence[date]) -> Rulebook:
    """The rulebook of a past run, whose last text ``choice`` names."""
    if not texts:
        rulebook = choice.load()
        return replace(rulebook, schema=replace(rulebook.schema, dated_rows=False))
    try:
        choices = [
            choice.narrowed(it.base_edition, [choice.amendments[n] for n in it.amendments]) for it in texts
        ]
    except IndexError:
        message = "the run's manifest names an amendment that it does not list"
        raise TariffError(Diagnostic("U007", message, hint="Make the run again.")) from None
    books = [(it.effective or date.min, own.load()) for it, own in zip(texts, choices, strict=True)]
    found = zip(texts_of(books, days), texts, strict=True)
    return joined([replace(text, defaults=it.defaults) for text, it in found])


def text_of(texts: Sequence[GoverningText], period: str) -> str:
    """The name of the text that governed a statement line."""
    end = _end_of(period)
    return next(each.name for each in reversed(texts) if (each.effective or end) <= end)


def with_texts(lines: pl.DataFrame, texts: Sequence[GoverningText]) -> pl.DataFrame:
    """Lines with a last column that names their text, if the run had more than one."""
    if len(texts) < 2 or TEXT_COLUMN in lines.columns:
        return lines
    names = {period: _text_if_any(texts, period) for period in lines["period"].unique()}
    named = pl.col("period").replace_strict(names, default=None, return_dtype=pl.String)
    return lines.with_columns(named.alias(TEXT_COLUMN))


def in_sentences(texts: Sequence[GoverningText]) -> list[str]:
    """Empty if one text governed everything."""
    return [f"{each.name} governed {each.governed}." for each in texts] if texts[1:] else []


def not_current(
    texts: Iterable[tuple[Rulebook, Sequence[date]]], dates: EditionDates | None = None
) -> NotCurrent | None:
    """For rulebooks and the days to which each was applied."""
    late = []
    for rulebook, days in texts:
        edition = rulebook.edition
        if not edition.not_current:
            continue
        stating, statement = edition.not_current
        since_then = edition.lineage[edition.lineage.index(stating) :]
        if dates and any((dates.effective(name) or date.min) >= statement.day for name in since_then):
            continue
        if after := [day for day in days if day >= statement.day]:
            late.append((rulebook, statement, after))
    if not late:
        return None
    rulebook, statement, _ = late[0]
    late = [each for each in late if each[1] == statement]
    names = list(dict.fromkeys(book.name for book, _, _ in late))
    count = len({day for _, _, days in late for day in days})
    cites = [
        f"{rulebook.declarations[f'source {note.source}'].description}: {note.text}"
        for note in statement.notes
        if f"source {note.source}" in rulebook.declarations
    ]
    message = (
        f"{in_words(names)} {'are' if names[1:] else 'is'} known not to be current from {statement.day}, "
        f"yet {counted(count, 'day')} from then on {'was' if count == 1 else 'were'} computed under "
        f"{'them' if names[1:] else 'it'}. {statement.reason}"
        + "".join(f" Source: {each.rstrip('.')}." for each in cites)
    )
    return NotCurrent(
        edition=rulebook.name,
        since=statement.day,
        because=statement.reason,
        cites=cites,
        days=count,
        message=message,
    )


def lapse_of(rulebooks: Iterable[Rulebook], days: Sequence[date]) -> str | None:
    """The warning for a comparison that applied each of these to all the days."""
    found = not_current((rulebook, days) for rulebook in rulebooks)
    return found.message if found else None


def days_of(texts: Iterable[Text]) -> list[tuple[Rulebook, Sequence[date]]]:
    return [(text.rulebook, text.days) for text in texts]


def _text_if_any(texts: Sequence[GoverningText], period: str | None) -> str | None:
    try:
        return text_of(texts, period or "")
    except ValueError:
        return None


def _end_of(period: str) -> date:
    """The last day of ``2017-07-31``, ``2017-07``, ``2017-Q3`` or ``2017``."""
    if period.count("-") == 2:
        return date.fromisoformat(period)
    year, _, part = period.partition("-")
    month = int(part[1:]) * 3 if part.startswith("Q") else int(part or 12)
    return date.fromordinal(date(int(year) + month // 12, month % 12 + 1, 1).toordinal() - 1)
