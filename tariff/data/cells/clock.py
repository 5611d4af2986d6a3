"""Dates and times as people and spreadsheets write them."""

import re
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from tariff.data.calendar import Calendar
from tariff.data.cells import zones
from tariff.data.cells.parsing import BESIDE, blank_cell, refuse_total
from tariff.data.cells.placing import Flag, Placer, readings
from tariff.data.dialect import Dialect
from tariff.data.formats.batches import EPOCH_1900, Traits
from tariff.data.problems import BadCell, Code, problem, quoted
from tariff.errors import Span, TariffError

YEARS = range(1971, 2200)
_STAMP_HINT = "Write a time such as 2017-07-31T06:05-07:00."
_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: n for n, name in enumerate(_NAMES.split(), 1) for size in (3, 4, 9)}
_WRITTEN = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?P<a>\d{1,4}|[a-z]{3,9})(?P<mark>[-/. ])(?P<b>\d{1,2}|[a-z]{3,9})(?:(?P=mark)|, )(?P<c>\d{1,4})"
    r"(?:(?:t|,? )(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.0+)?)? ?(?P<half>[ap]m)?"
    r" ?(?P<zone>[+-]\d\d(?::?\d\d)?|[a-z]{1,4})?)?",
    re.ASCII,
)
_SERIAL = re.compile(r"[2-9][0-9]{4}([.,][0-9]+)?")


@dataclass
class Findings:
    """What the dates of a table have shown, or left to be assumed."""

    month_is_first: bool = False
    assumed_repeat: bool = False
    either_way: dict[str, tuple[date, date]] = field(default_factory=dict)
    """Each date that could have either its month or its day first, as read in those two ways."""


class Clock:
    """Parses the times of one table, and remembers what it had to assume."""

    def __init__(self, calendar: Calendar, dialect: Dialect) -> None:
        self.calendar, self.dialect, self.found = calendar, dialect, Findings()
        self.placer = Placer(dialect, ZoneInfo(dialect.time_zone or calendar.time_zone))
        self._epoch = EPOCH_1900

    def of_column(self, name: str, traits: Traits, flag: Flag | None = None) -> "Clock":
        """A clock for one column of one file, whose findings go to this one's."""
        clock, label, universal = copy(self), zones.in_name(name)[1], name in traits.universal
        clock.placer = replace(self.placer, column=name, label=label, universal=universal, flag=flag)
        clock._epoch = traits.epoch
        return clock

    def seconds(self, text: str, length: int = 0) -> float:
        """``length`` is that of any interval that this time is the end of, in seconds."""
        text, _, mark = map(str.strip, text.partition(BESIDE))
        moment = self._parse(text, "is not a date and time", _STAMP_HINT)
        if ":" not in text and not re.search(r"\d[T ]\d\d(\d\d|Z|$)", text) and not _SERIAL.fullmatch(text):
            raise BadCell(Code.TIME, "has no time of day", _STAMP_HINT)
        return moment.timestamp() if moment.tzinfo else self.placer.seconds(moment, mark, length)

    def day(self, text: str) -> date:
        hint = "Write a date such as 2017-07-31."
        moment = self._parse(text, "is not a date", hint)
        if not moment.tzinfo and moment.time() != time.min and (self.placer.label or self.placer.universal):
            moment = datetime.fromtimestamp(self.placer.seconds(moment), ZoneInfo(self.calendar.time_zone))
        elif moment.tzinfo and moment.time() != time.min:
            moment = moment.astimezone(ZoneInfo(self.calendar.time_zone))
        if moment.time() != time.min:
            raise BadCell(Code.TIME, "is not the start of a trading day", hint)
        return moment.date()

    def month(self, text: str) -> date | None:
        """The first day of a month that is written without a day: 2017-07, 7/2017, Jul-17 or July 2017."""
        if found := re.fullmatch(r"([0-9]{4})[-/]([0-9]{1,2})", text):
            year, month = found.groups()
        elif found := re.fullmatch(
            r"([0-9]{1,2}(?=.[0-9]{4})|[a-z]+)[-/. ]([0-9]{4}|[0-9]{2})", text.lower()
        ):
            month, year = found.groups()
        else:
            return None
        number = int(month) if month.isdigit() else _MONTHS.get(month, 0)
        if not 1 <= number <= 12 or _year(year) not in YEARS:
            raise BadCell(Code.TIME, "is not a month", "Write a month such as 2017-07.")
        return date(_year(year), number, 1)

    def notes(self, file: str, continental: bool) -> list[str]:
        """What was assumed. Raises ``TariffError`` where the file gives reason to doubt it."""
        notes = self.placer.notes(file)
        if self.found.assumed_repeat:
            setting = self.dialect.put('hours = "sequential"')
            notes.append(
                f"{file}: took hour 25 as the hour that the clock change repeats. "
                f"If it is the last hour of the day, {setting}."
            )
        if self.found.either_way and not self.found.month_is_first:
            example = quoted(next(iter(self.found.either_way)))
            ours, other = (
                max(days) - min(days) for days in zip(*self.found.either_way.values(), strict=True)
            )
            if continental or other < ours:
                message = f"the date {example} is ambiguous: nothing shows whether the day or month is first"
                setting = self.dialect.put('dates = "month-first" or "day-first"')
                hint = f"Write the year first, or {setting}."
                raise TariffError(
                    problem(Code.TIME, message, Span(file), hint, self.dialect.choices("dates"))
                )
            setting = self.dialect.put('dates = "day-first"')
            notes.append(f"{file}: took dates such as {example} as month first. If they are not, {setting}.")
        return notes

    def _parse(self, text: str, cause: str, hint: str) -> datetime:
        if not text:
            raise blank_cell()
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            refuse_total(text, self.dialect)
            try:
                moment = self._written(text)
            except (ValueError, KeyError, OverflowError):
                raise BadCell(Code.TIME, cause, hint) from None
        if moment.year not in YEARS:
            raise BadCell(Code.TIME, f"is not within the years {YEARS[0]} to {YEARS[-1]}", "Check the year.")
        return moment

    def _written(self, text: str) -> datetime:
        if _SERIAL.fullmatch(text):
            return self._epoch + timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))
        found = _WRITTEN.fullmatch(" ".join(text.lower().split()))
        if not found:
            raise ValueError(text)
        day = self._date(text, found["a"], found["b"], found["c"], found["mark"])
        hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
        if found["half"]:
            if not 1 <= hour <= 12:
                raise ValueError(text)
            hour = hour % 12 + 12 * (found["half"] == "pm")
        midnight = (hour, minute, second) == (24, 0, 0)
        moment = datetime.combine(day + timedelta(midnight), time(0 if midnight else hour, minute, second))
        zone = found["zone"]
        if not zone:
            return moment
        if zone[0] in "+-":
            return datetime.fromisoformat(moment.isoformat() + zone)
        marked = self.placer.marked(moment, zone)
        if len(set(readings(moment, marked))) > 1:
            raise ValueError(text)
        return moment.replace(tzinfo=marked)

    def _date(self, text: str, a: str, b: str, c: str, mark: str) -> date:
        if a.isalpha():
            return date(_year(c), _MONTHS[a], int(b))
        if len(a) == 4:
            return date(int(a), _MONTHS.get(b) or int(b), int(c))
        if b.isalpha():
            return date(_year(c), _MONTHS[b], int(a))
        order = self.dialect.dates
        if order == "day-first" or (order is None and mark == "."):
            return date(_year(c), int(b), int(a))
        if order is None and int(b) <= 12 < int(a) <= 31:
            setting = self.dialect.put('dates = "day-first"')
            hint, choices = f"If the day is first, {setting}.", self.dialect.choices("dates", "day-first")
            raise BadCell(Code.TIME, "is not a date with the month first", hint, choices)
        if int(b) > 12:
            self.found.month_is_first = True
        elif order is None and int(a) != int(b):
            self.found.either_way[text] = date(_year(c), int(a), int(b)), date(_year(c), int(b), int(a))
        return date(_year(c), int(a), int(b))


def _year(text: str) -> int:
    if len(text) not in (2, 4):
        raise ValueError(text)
    return int(text) if len(text) == 4 else int(text) + (1900 if int(text) >= YEARS.start % 100 else 2000)
