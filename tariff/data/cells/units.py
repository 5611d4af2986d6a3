"""Units as files write them, and the factor that brings each to the unit of a column."""

import re
from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from tariff.language.schema import Powers
from tariff.language.units import HOURS, Unit, combined

_DOLLARS: Powers = (("$", 1),)
_WATTS: Powers = (("W", 1),)
_WATT_HOURS = combined(_WATTS, HOURS, 1)
_CURRENCIES = ("€", "£", "¥", "eur", "gbp", "cad", "aud", "nzd", "mxn")
_FOREIGN = ("kva", "mva", "kvar", "mvar", "kvarh", "mvarh", "kv", "hz", "mj", "gj", "btu", "mmbtu", "therms")
_PREFIXES = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "t": 10**12}
_PREFIX_WORDS = {"": 1, "k": 10**3, "kilo": 10**3, "mega": 10**6, "giga": 10**9}


def _named(names: str, powers: Powers, scale: Fraction | int = 1) -> dict[str, Unit]:
    return dict.fromkeys(names.split(), Unit(powers, Fraction(scale)))


_KNOWN = {
    **{f"{prefix}w": Unit(_WATTS, Fraction(scale)) for prefix, scale in _PREFIXES.items()},
    **{
        f"{p}wh{r}": Unit(_WATT_HOURS, Fraction(scale))
        for p, scale in _PREFIXES.items()
        for r in ("", "r", "s")
    },
    **{f"{p}watt{s}": Unit(_WATTS, Fraction(scale)) for p, scale in _PREFIX_WORDS.items() for s in ("", "s")},
    **_named("$ usd dollar dollars", _DOLLARS),
    **_named("¢ cent cents", _DOLLARS, Fraction(1, 100)),
    **_named("mill mills", _DOLLARS, Fraction(1, 1000)),
    **_named("h hr hrs hour hours", HOURS),
    **_named("min mins minute minutes", HOURS, Fraction(1, 60)),
    **_named("sec secs second seconds", HOURS, Fraction(1, 3600)),
    **_named("day days", HOURS, 24),
    **_named("% pct percent", (), Fraction(1, 100)),
    **_named("number fraction ratio pu", ()),
    **_named("000 000s thousand thousands", (), 10**3),
    **_named("million millions", (), 10**6),
    **_named("kg", (("kg", 1),)),
    **_named("tonne tonnes", (("kg", 1),), 1000),
    **{name: Unit(((name, 1),)) for name in (*_CURRENCIES, *_FOREIGN)},
}
"""Any case is taken, so ``mw`` is a megawatt. Any other word is a unit of its own."""

_BESIDE_DOLLARS = {"k": 10**3, "m": 10**6, "mm": 10**6, "bn": 10**9}
_REMARKS = frozenset(
    re.findall(
        r"\w+",
        "in of x avg average mean net gross total max maximum minimum final actual forecast hourly daily "
        "monthly est estimated rounded adjusted real time ahead up down cleared metered nominal peak",
    )
)
_WORD = re.compile(r"[^\W\d_]+[23²³]?(?![0-9])|[^\W\d_]+|[0-9]+s?|[$¢%€£¥*/]")
_WIDE_BRACKETS = str.maketrans("\uff08\uff09\uff3b\uff3d", "()[]")
_BRACKET = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")
_IN_NAME = re.compile(
    r"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z])|(?=(?i:[kmg]wh?)$))"
    r"(?i:(?:us)?\$|[¢%€£]|c(?=/)|(?:per[ _]*)?[kmg]wh?|wh|(?:k|kilo|mega|giga)?watts?"
    r"|[km]va?r?(?<!v)|usd|eur|cents|pct|percent)"
    r"(?![a-z])"
)
_TIME_IN_NAME = re.compile(r"(?i)(?<=[a-z][ _])(hours|hrs|minutes|mins|seconds|secs|days)$")


def _words(text: str) -> list[str]:
    text = re.sub(r"(?i)(?<![a-z])per(?:\b|_|(?=[kmg]w))", "/", text.replace("US$", "$").replace("us$", "$"))
    text = re.sub(r"(?i)(?<![a-z])c(?= ?/)", "¢", text)
    # Beside a unit, capitals are the name of a market or a product: (RTD MW).
    text = (
        re.sub(r"\b[A-Z]{2,}\b(?! */)", lambda word: word[0] * (word[0].lower() in _KNOWN), text)
        if " " in text
        else text
    )
    return [word for word in _WORD.findall(text.lower()) if word not in _REMARKS]


@cache
def parse(text: str) -> Unit:
    """A rate such as ``per kWh`` is taken to be in dollars."""
    words = _words(text)
    powers, scale, sign = _DOLLARS if words[:1] == ["/"] else (), Fraction(1), 1
    for word in words:
        if word in "*/":
            sign = 1 if word == "*" else -1
            continue
        if word in _KNOWN:
            unit = _KNOWN[word]
        elif word.isascii() and word.isdigit() and len(word) < 16 and int(word):
            unit = Unit((), Fraction(word))
        elif word in _BESIDE_DOLLARS and sign > 0 and {"$", "usd"} & set(words):
            unit = Unit((), Fraction(_BESIDE_DOLLARS[word]))
        else:
            unit = Unit(((word, 1),))
        powers, scale = combined(powers, unit.powers, sign), scale * unit.scale**sign
    return Unit(powers, scale)


def is_known(text: str) -> bool:
    return any(word in _KNOWN for word in _words(text)) or parse(text).scale in (10**3, 10**6)


def is_whole(text: str) -> bool:
    """Whether it is a unit and nothing else, unlike ``MW 2``, ``W1`` or a lone letter."""
    words = [word for word in _words(text) if word not in "*/"]
    return (
        is_known(text) and all(word in _KNOWN | _BESIDE_DOLLARS for word in words) and text not in ("W", "H")
    )


def is_money(text: str) -> bool:
    return any(name in ("$", *_CURRENCIES) for name, _ in parse(text).powers)


def is_remark(text: str, wanted: str) -> bool:
    """Whether words in brackets, or in a cell's format, say something other than a unit: (RTD), (5 min)."""
    if is_known(text):
        return parse(text).powers == HOURS and parse(wanted).powers != HOURS
    return parse(text) != parse(wanted) and (not parse(text).powers or (text.isupper() and len(text) > 1))


def in_name(name: str, wanted: str = "") -> tuple[str, str | None]:
    """A column's name without its unit, and the unit: ``Binding (kW)``, ``price_usd_per_mwh``."""
    name = name.translate(_WIDE_BRACKETS)
    for bracket in _BRACKET.finditer(name):
        for text in map(str.strip, re.split("[,;] ", bracket[1])):
            if not is_remark(text, wanted):
                return name[: bracket.start()] + name[bracket.end() :], text
    name = _BRACKET.sub(lambda bracket: bracket[0] * (not is_known(bracket[1])), name)
    if found := _IN_NAME.search(name) or (
        _TIME_IN_NAME.search(name) if parse(wanted).powers == HOURS else None
    ):
        # It goes on for as long as it is divided: kW per min, but not kW minimum.
        rest = re.match(
            r"(?i)[ _]?(?:000s?|k|mm?|hours?)?(?![a-z])(?:[ _]*(?:/|per)[ _]*[0-9]*[ _-]?[a-z]+)*",
            name[found.end() :],
        )
        end = found.end() + (rest.end() if rest else 0)
        stem = re.sub(r"(?i)([ _,]+in)?[ _,]*$", "", name[: found.start()]) + name[end:]
        return stem, name[found.start() : end].replace("_", " ").strip()
    return name, None


def factor(given: str, wanted: str, hourly: bool = False) -> Fraction | None:
    """What to multiply by, if the one can be turned into the other and a decimal stays a decimal."""
    have, want = parse(given), parse(wanted)
    lacks = combined(want.powers, have.powers, -1)
    # Over one hour, a megawatt is a megawatt hour.
    if not lacks or (hourly and "W" in dict(have.powers) and lacks in (HOURS, (("h", -1),))):
        ratio = have.scale / want.scale
        return ratio if 10**18 % ratio.denominator == 0 and ratio < 10**18 else None
    # A price may be headed by just its currency, or by just what it is the price of.
    halves = [parse(half) for half in wanted.split("/")]
    return Fraction(1) if len(halves) > 1 and halves[0].powers == _DOLLARS and have in halves else None


def converted(values: NDArray[np.float64], by: Fraction) -> NDArray[np.float64]:
    """The float nearest to each decimal product, which a plain multiplication often misses by a hair."""
    if by == 1:
        return values
    with np.errstate(all="ignore"):
        product = values * by.numerator / by.denominator
        places = 14 - np.floor(np.log10(np.abs(product)))
        tens = 10.0 ** np.where((places >= 0) & (places <= 22), places, np.nan)
        return np.where(np.isnan(tens), product, np.rint(product * tens) / tens)
