"""Dates, the calendar and lengths of time in months, as core terms."""

from datetime import datetime, time
from fractions import Fraction
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from tariff.language.checking.scope import Invalid
from tariff.language.checking.typer import Typer, constant, figure_of
from tariff.language.syntax import expressions as e
from tariff.language.terms import Term
from tariff.language.units import DURATION, INSTANT, MONTHS, NUMBER, TRUTH

_YEARS = range(1970, 2900)


def date(typer: Typer, expr: e.Date) -> Term:
    """The midnight at which a day starts, in the edition's time zone."""
    scope = typer.scope
    if scope.edition.time_zone is None:
        hint = 'Write, for example, time zone "Europe/Paris".'
        scope.fail("R023", "an edition with a date in a formula needs a time zone", expr.span, hint)
    if expr.day.year not in _YEARS:
        hint = f"Give a year from {_YEARS[0]} to {_YEARS[-1]}."
        scope.fail("R023", f"{expr.day} is too far off", expr.span, hint)
    try:
        zone = ZoneInfo(scope.schema.time_zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise Invalid from None
    return constant(Fraction(int(datetime.combine(expr.day, time(), zone).timestamp()), 3600), INSTANT)


def months_later(typer: Typer, instant: Term, months: Term, sign: int = 1) -> Term:
    typer.require(instant, "instant", "this")
    if (figure_of(months) or 0) % 1:
        hint = "Months differ in length, so give the rest in days."
        typer.scope.fail("R033", "a time can move only by whole months", typer.span, hint)
    signed = months if sign > 0 else typer.make("mul", MONTHS, months, constant(sign))
    return typer.make("later", INSTANT, instant, signed)


def whole_months(typer: Typer, earlier: Term, later: Term) -> Term:
    """A month is whole once the earlier date's day of the month has come round again."""

    def difference(function: str) -> Term:
        times = (typer.require(time, "instant", "this") for time in (later, earlier))
        return typer.make("sub", NUMBER, *(typer.make("calendar", NUMBER, t, detail=function) for t in times))

    short = typer.make("lt", TRUTH, difference("day number"), constant(0))
    return typer.make("sub", NUMBER, difference("months"), typer.zero_unless(short, constant(1)))


def by_the_clock(typer: Typer, instant: Term, function: str) -> Term:
    return typer.make("calendar", DURATION, typer.require(instant, "instant", "this"), detail=function)
