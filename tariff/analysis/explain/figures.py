"""Values in their units, as a derivation shows them."""

from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

from tariff.data.calendar import Calendar
from tariff.engine.inspector import Scalar
from tariff.language.schema import Column, Grain, Kind
from tariff.language.units import Units

PLACES = 6
"""The decimals shown of a computed number, or its digits if it is smaller than they can show."""

MINUS = "\N{MINUS SIGN}"
_INPUT_DIGITS = 15
_FLOAT_NOISE = 1e-10

Figure = tuple[Decimal | bool | str | None, str, str]
"""A value, its unit, and the two as text."""


class Figures:
    def __init__(self, units: Units, calendar: Calendar) -> None:
        self._units, self._calendar = units, calendar

    def of(self, value: Scalar, kind: Kind, column: Column | None = None, *, whole: bool = False) -> Figure:
        """In the unit of ``column``, or else in base units. An input is shown ``whole``."""
        if value is None:
            return None, "", "blank"
        if isinstance(value, bool):
            return value, "", "yes" if value else "no"
        if isinstance(value, str):
            return value, "", value
        if kind.category == "instant":
            moment = self._calendar.label(round(value * 60), Grain.FIVE)
            return moment, "", moment
        unit = column.unit if column else self._units.spell(kind.powers)
        unit = "" if unit == "number" else unit
        if isinstance(value, float) and abs(value) < _FLOAT_NOISE and not whole:
            value = 0.0
        number = _decimal(Fraction(value) / (column.scale if column else 1), whole)
        return number, unit, with_unit(number, unit)


def with_unit(number: Decimal, unit: str) -> str:
    sign, (digits, _, decimals) = MINUS if number < 0 else "", f"{number.copy_abs():,f}".partition(".")
    decimals = decimals.rstrip("0")
    if unit[:1] in ("$", "€", "£") and unit[1:2] in ("", "/"):
        return f"{sign}{unit[0]}{digits}.{decimals:0<2}{unit[1:]}"
    return f"{sign}{digits}{'.' if decimals else ''}{decimals}{'' if unit in ('', '%') else ' '}{unit}"


def _decimal(number: Fraction, whole: bool) -> Decimal:
    if whole or abs(number) * 10**PLACES < 1:
        rounded = Context(_INPUT_DIGITS if whole else PLACES, ROUND_HALF_UP).divide(
            *number.as_integer_ratio()
        )
    else:
        rounded = Decimal(f"{'-' if number < 0 else ''}{(abs(number) * 10**PLACES * 2 + 1) // 2}E-{PLACES}")
    text = f"{rounded:f}"
    return Decimal(text.rstrip("0").removesuffix(".") if "." in text else text)
