"""Numbers, truths and times as a scenario writes them, and back again."""

import re
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from math import floor
from zoneinfo import ZoneInfo

from tariff.data.calendar import Calendar, long_period
from tariff.language.schema import Column, Grain
from tariff.language.units import Units
from tariff.scenarios.reading.script import Mistake

Literal = Fraction | bool | str | None
"""A number in its column's unit (an instant is minutes since 1970), a truth, a member, or None for blank."""

_DIGITS = r"(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?"
_QUANTITY = re.compile(
    rf"(?P<sign>[-+]?)(?P<dollar>\$?)(?P<number>-?{_DIGITS}(?: ?[*/] ?{_DIGITS})*) ?(?P<unit>[^\d\s.,]\S*)?"
)
_WHOLE = re.compile("-?[0-9]{1,18}")
_TIME = re.compile(
    r"(?:(?P<day>\d{4}-\d\d-\d\d)[T ]?)?(?:(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?P<offset>Z|[-+]\d\d:\d\d)?)?"
)
_NUMBER_HINT = "Write it as 12.5, 5 * 130 / 12 or -$1,234.50. Work out a sum in the description."
_TRUTHS = {"yes": True, "true": True, "no": False, "false": False}


class Notation:
    def __init__(self, units: Units, calendar: Calendar, day: date) -> None:
        self.units, self.calendar, self.day = units, calendar, day

    def read(self, text: str, column: Column, needs_unit: bool = False) -> Literal:
        if text == "blank":
            return None
        match column.kind.category:
            case "number":
                return self._quantity(text, column, needs_unit)
            case "instant":
                return Fraction(self.time(text)[0])
            case "truth" if text.lower() in _TRUTHS:
                return _TRUTHS[text.lower()]
            case "truth":
                raise Mistake("F004", f"'{text}' is neither yes nor no", "Write yes or no.")
        return text.strip('"')

    def spell(self, value: Literal, column: Column) -> str:
        if value is None or isinstance(value, bool | str):
            return "blank" if value is None else "yes" if value is True else "no" if value is False else value
        if column.kind.category == "instant":
            return self.calendar.label(floor(value), Grain.FIVE)
        unit = "" if column.unit in ("", "number") else column.unit
        decimal = f"{(quotient := (Decimal(value.numerator) / value.denominator).normalize()):f}"
        exact = quotient.as_integer_ratio() == value.as_integer_ratio()
        digits = (decimal if exact else str(value)).lstrip("-")
        text = f"${digits}{unit[1:]}" if unit.startswith("$") else f"{digits} {unit}".strip()
        return ("-" if value < 0 else "") + text + ("" if exact else f" (about {float(value):.6g})")

    def _quantity(self, text: str, column: Column, needs_unit: bool) -> Fraction:
        if not needs_unit and _WHOLE.fullmatch(text):
            return Fraction(int(text))
        match = _QUANTITY.fullmatch(text.replace("\N{MINUS SIGN}", "-"))
        if not match or (match["sign"] and match["number"].startswith("-")):
            raise Mistake("F004", f"'{text}' is not a number", _NUMBER_HINT)
        value = Fraction(-1 if match["sign"] == "-" else 1)
        for operator, digits in re.findall(r"([*/]?) ?(-?[\d.]+)", match["number"].replace(",", "")):
            if operator == "/" and not Fraction(digits):
                raise Mistake("F004", f"'{text}' divides by zero")
            value = value / Fraction(digits) if operator == "/" else value * Fraction(digits)
        unit = match["dollar"] + (match["unit"] or "")
        if not unit and needs_unit and (column.kind.powers or column.scale != 1):
            raise Mistake("F004", f"'{text}' has no unit", f"Write '{text} {column.unit}'.")
        return value * self.factor(unit, column) if unit else value

    def factor(self, unit: str, column: Column) -> Fraction:
        """What turns a number in this unit into one in the column's."""
        try:
            found = self.units.parse(unit)
        except KeyError:
            found = None
        if found is None or found.powers != column.kind.powers:
            wanted = self.units.describe(column.kind)
            raise Mistake("F004", f"this value is in '{unit}', where {wanted} is needed", "Correct the unit.")
        return found.scale / column.scale

    def time(self, text: str) -> tuple[int, Grain | None]:
        """The minute, and the grain if the text is a whole day, month, quarter or year."""
        if period := long_period(text):
            return self.calendar.midnight(period[0]), period[1]
        month = re.fullmatch(r"\d{4}-\d\d", text)
        match = _TIME.fullmatch(f"{text}-01" if month else text)
        try:
            if (
                not match
                or not text
                or (match["hour"] and (int(match["hour"]), match["minute"]) > (24, "00"))
            ):
                raise ValueError(text)
            day = date.fromisoformat(match["day"]) if match["day"] else self.day
            if not match["hour"]:
                return self.calendar.midnight(day), Grain.MONTH if month else Grain.DAY
            clock = datetime(day.year, day.month, day.day)
            clock += timedelta(hours=int(match["hour"]), minutes=int(match["minute"]))
            if match["offset"]:
                return int(
                    datetime.fromisoformat(clock.isoformat() + match["offset"]).timestamp()
                ) // 60, None
            return self._on_the_clock(clock, text), None
        except (ValueError, OverflowError):
            hint = "Write 10:05, 2017-07-31 10:05, 2017-07-31 or 2017-07."
            raise Mistake("F004", f"'{text}' is not a time", hint) from None

    def _on_the_clock(self, clock: datetime, text: str) -> int:
        zone = ZoneInfo(self.calendar.time_zone)
        first, second = (int(clock.replace(tzinfo=zone, fold=fold).timestamp()) // 60 for fold in (0, 1))
        if first > second:
            raise Mistake("F004", f"the clock skips {text} on {clock.date()}", "Use a time that it shows.")
        if first < second:
            both = " or ".join(self.calendar.label(each, Grain.FIVE) for each in (first, second))
            raise Mistake("F004", f"the clock shows {text} twice on {clock.date()}", f"Write {both}.")
        return first


def to_places(value: Fraction, places: int) -> Fraction:
    """Half away from zero, as a statement rounds."""
    size = Fraction(floor(abs(value) * 10**places + Fraction(1, 2)), 10**places)
    return -size if value < 0 else size
