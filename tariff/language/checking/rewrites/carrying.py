"""Carried values and look-backs as core terms."""

from dataclasses import replace
from fractions import Fraction

from tariff.language.checking.rewrites.choices import looked_up
from tariff.language.checking.rewrites.dates import months_later
from tariff.language.checking.rewrites.operators import paired
from tariff.language.checking.typer import Typer, constant
from tariff.language.schema import RUN, Dimension, Grain
from tariff.language.syntax import expressions as e
from tariff.language.terms import Term
from tariff.language.units import DURATION, INSTANT, MONTHS, NUMBER, TRUTH

LONGEST_LOOK_BACK = 60
"""In intervals. Each is a term inside the last."""

_COMBINED = {"sum of": "add", "mean of": "add", "count of": "add", "max of": "max", "min of": "min"}
_CONNECTED = {"any of": "or", "all of": "and"}


def carried(typer: Typer, expr: e.Carried, member_of: str | None) -> Term:
    if expr.word != "previous":
        hint = "Write 'previous', or fill the last interval with 'otherwise'."
        typer.scope.fail("R034", "a value is carried only from an earlier interval", expr.span, hint)
    value, opening = typer.terms([expr.value, expr.opening], member_of)
    return _carry(typer, value, opening, _time_of(typer, value), 1, member_of)


def look_back(typer: Typer, expr: e.LookBack) -> Term:
    """Each earlier interval is the ``previous`` of the one after it, and opens with its own from history."""
    scope, function = typer.scope, expr.function
    value, length, opening = typer.terms([expr.value, expr.length, expr.opening])
    if function not in (*_COMBINED, *_CONNECTED):
        scope.fail("R033", f"'{function}' cannot look back", expr.span, "Use a sum, mean, max, min or count.")
    counts = function in ("count of", *_CONNECTED)
    timed = value.kind == INSTANT and function in ("max of", "min of")
    typer.require(
        value, "truth" if counts else "instant" if timed else "number", f"what follows '{function}'"
    )
    time = _time_of(typer, value)
    step = _length(time, 1)
    count = length.detail / step.detail
    if length.kind != step.kind or count % 1 or not 1 <= count <= LONGEST_LOOK_BACK:
        message = f"this value varies by {time.name}, so it looks back over 1 to {LONGEST_LOOK_BACK} of those"
        hint = "Give such a length, or first gather the value into a coarser time."
        scope.fail("R034", message, expr.length.span, hint)
    earlier = []
    for back in range(1, int(count) + 1):
        earlier.append(value := _carry(typer, value, opening, time, back))
    if function in _CONNECTED:
        return paired(typer, _CONNECTED[function], TRUTH, earlier)
    if counts:
        earlier = [typer.zero_unless(each, constant(1)) for each in earlier]
    found = paired(typer, _COMBINED[function], NUMBER if counts else value.kind, earlier)
    return typer.product("div", found, constant(count)) if function == "mean of" else found


def _carry(
    typer: Typer, value: Term, opening: Term, time: Dimension, back: int, member_of: str | None = None
) -> Term:
    scope = typer.scope
    pasts = (scope.dimensions[name] for name in opening.dims if name not in value.dims)
    if past := next((each for each in pasts if each.grain is time.grain and each.timeline != RUN), None):
        opening = _at(typer, opening, past.name, _before(typer, time, back))
    found = typer.choice("carry", [value, opening], member_of, detail=time.name)
    if time.name not in found.dims:
        hint = f"Give one opening value for the whole {time.name}."
        scope.fail("R031", f"the opening value is finer than {time.name}", typer.span, hint)
    return found


def _at(typer: Typer, opening: Term, past: str, instant: Term) -> Term:
    """History at an instant. An ``otherwise`` also stands in for a time that the history lacks."""
    if opening.op in ("fill", "given", "reading", "noting"):
        args = [_at(typer, arg, past, instant) for arg in opening.args]
        return replace(opening, args=tuple(args), dims=typer.joined(*args))
    return looked_up(typer, opening, {past: instant} if past in opening.dims else {})


def _before(typer: Typer, time: Dimension, back: int) -> Term:
    """An instant in the interval that lies so many before each one."""
    now, length = typer.make("index", INSTANT, detail=time.name), _length(time, back)
    if length.kind == MONTHS:
        return months_later(typer, now, length, -1)
    # Days differ in length, so aim for noon.
    return typer.make("sub", INSTANT, now, constant(length.detail - 12 * (time.grain is Grain.DAY), DURATION))


def _length(time: Dimension, intervals: int) -> Term:
    minutes = (time.grain or 0) * intervals
    if time.grain and time.grain >= Grain.MONTH:
        return constant(minutes // Grain.MONTH, MONTHS)
    return constant(Fraction(minutes, 60), DURATION)


def _time_of(typer: Typer, value: Term) -> Dimension:
    time = typer.scope.schema.time_of(value.dims)
    if time is None:
        hint = "Carry a rule that has a grain of time, such as a day or a month."
        typer.scope.fail("R034", "this value does not vary in the time being settled", typer.span, hint)
    return time
