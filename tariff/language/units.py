"""Units of measure. Values are held in base units: hours, dollars, and any that an edition declares."""

import re
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass
from fractions import Fraction

from tariff.language.schema import Kind, Powers

HOURS: Powers = (("h", 1),)

NUMBER = Kind("number")
DURATION = Kind("number", HOURS)
MONTHS = Kind("number", (("month", 1),))
"""Months of the calendar, which have no length in hours."""
TRUTH = Kind("truth")
INSTANT = Kind("instant")


@dataclass(frozen=True, slots=True)
class Unit:
    powers: Powers
    scale: Fraction = Fraction(1)


_BUILT_IN = {
    "number": Unit(()),
    "%": Unit((), Fraction(1, 100)),
    "$": Unit((("$", 1),)),
    **dict.fromkeys(("h", "hour", "hours"), Unit(HOURS)),
    **dict.fromkeys(("min", "minute", "minutes"), Unit(HOURS, Fraction(1, 60))),
    **dict.fromkeys(("second", "seconds"), Unit(HOURS, Fraction(1, 3600))),
    **dict.fromkeys(("day", "days"), Unit(HOURS, Fraction(24))),
}
_CALENDAR = {
    **dict.fromkeys(("month", "months"), Unit(MONTHS.powers)),
    **dict.fromkeys(("year", "years"), Unit(MONTHS.powers, Fraction(12))),
}


def combined(left: Powers, right: Powers, sign: int) -> Powers:
    """The powers of a product (``sign`` 1) or a quotient (-1)."""
    total = Counter(dict(left))
    total.update({name: sign * power for name, power in right})
    return tuple(sorted((name, power) for name, power in total.items() if power))


class Units:
    def __init__(self, declared: Container[str] = ()) -> None:
        """Months and years are built in, except under a name that the edition has ``declared`` itself."""
        self.known = _BUILT_IN | {name: unit for name, unit in _CALENDAR.items() if name not in declared}
        self._parsed: dict[str | None, Unit] = {}

    def parse(self, text: str | None) -> Unit:
        """A unit such as ``$/m3``. Raises ``KeyError`` with the first part that is not declared."""
        if text in self._parsed:
            return self._parsed[text]
        powers: Powers = ()
        scale = Fraction(1)
        for operator, name in re.findall(r"([*/]?)([^*/]+)", (text or "").removeprefix("1")):
            sign = -1 if operator == "/" else 1
            powers = combined(powers, self.known[name].powers, sign)
            scale *= self.known[name].scale ** sign
        return self._parsed.setdefault(text, Unit(powers, scale))

    def spell(self, powers: Powers) -> str:
        """The name of a unit of scale 1, in the edition's own words where it has them."""
        plain = {unit.powers: name for name, unit in reversed(self.known.items()) if unit.scale == 1}
        if powers in plain:
            return plain[powers]
        for below, name in plain.items():
            if above := plain.get(combined(powers, below, 1)):
                return f"{'1' if above == 'number' else above}/{name}"
        top = "*".join(name for name, power in powers for _ in range(power)) or "1"
        return "/".join([top, *(name for name, power in powers for _ in range(-power))])

    def describe(self, kind: Kind) -> str:
        if kind.category == "number":
            return self.spell(kind.powers) if kind.powers else "a plain number"
        if kind.category == "member":
            return f"a member of {kind.dimension}" if kind.dimension else "text"
        return "yes/no" if kind.category == "truth" else "a time"
