"""What a number format says of a cell: that it is a date, a percentage or a padded id, and in what unit."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

BUILT_IN = (
    {9: "%", 10: "%", 17: "mmm-yy"}
    | dict.fromkeys([14, 15, 16, 22, *range(27, 37), *range(50, 59)], "d")
    | dict.fromkeys([18, 19, 20, 21, 45, 46, 47], "h")
)
"""Codes that mean as much as those which Excel leaves out of a file."""

_PIECE = re.compile(
    r'"(?P<a>[^"]*)"|\\(?P<b>.)|\[\$(?P<c>[^\]-]*)[^\]]*\]|[_*].|\[(?![hms]+\])[^\]]*\]|general', re.I
)
_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])+')
_CURRENCIES = "¢£¥€"


def _figure(value: str) -> str:
    """Excel stores 17 digits and means 15."""
    return f"{float(value):.15g}" if len(value) > 15 else value.removesuffix(".0")


@dataclass(frozen=True, slots=True)
class NumberFormat:
    show: Callable[[str], str] = _figure
    unit: str | None = None
    dated: bool = False


GENERAL = NumberFormat()


def number_format(code: str, epoch: datetime) -> NumberFormat:
    sections = _SECTION.findall(code) or [""]
    bare = _PIECE.sub("", sections[0]).lower()
    if not re.search("[0#]", re.sub("s[.,]0+", "s", bare)) and re.search("[dmyhs]", bare):
        return NumberFormat(partial(_moment, epoch, "y" in bare and not re.search("[dh]", bare)), dated=True)
    if "%" in bare:
        return NumberFormat(lambda value: f"{float(value) * 100:.15g}%")
    unit = next(filter(None, map(_unit, sections[:2])), None)
    if re.fullmatch("00+", bare):
        return NumberFormat(partial(_padded, len(bare)), unit)
    return NumberFormat(_figure, unit)


def _unit(section: str) -> str | None:
    """The words round the figure. Each comma that ends the figure shows it a thousand times smaller."""
    words = _PIECE.sub(
        lambda piece: (piece["a"] or piece["b"] or piece["c"] or "").replace("0", "\0"), section
    )
    words = re.sub(r"[0#?][0#?,.]*([Ee][+-]0+|/[?0-9]+)?|@", " ", words).replace("\0", "0")
    words = " ".join(words.split()).strip(" ()+-")
    thousands = re.search(r"[0#](,+)(?![0#?,])", _PIECE.sub("", section))
    if not any(letter.isalpha() or letter in _CURRENCIES + "%" for letter in words):
        return None
    if thousands and words.lower().strip("$ ") in ("k", "m", "mm", "b", "bn"):
        return None
    return f"{words}/{1000 ** len(thousands[1])}" if thousands else words


def _padded(width: int, value: str) -> str:
    return figure.zfill(width) if (figure := _figure(value)).isdigit() else figure


def _moment(epoch: datetime, month: bool, value: str) -> str:
    days = float(value)
    if not 0 <= days < 1_000_000:
        return value
    seconds = round(days * 86_400)
    if days < 2:
        return f"{seconds // 3600}:{seconds // 60 % 60:02}"
    text = (epoch + timedelta(seconds=seconds)).isoformat(" ")
    return text.removesuffix("-01 00:00:00") if month else text


def written_moment(text: str, style: NumberFormat, epoch: datetime) -> str:
    """A date, time or duration in the form of ISO 8601. A cell has no zone, though some writers add a Z."""
    text = text.strip().removesuffix("Z")
    if found := re.fullmatch(
        r"P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?|()T?(\d\d):(\d\d):?([\d.]*)", text
    ):
        parts = found.groups()[4:] if found[6] else found.groups()[:4]
        days = sum(float(part or 0) / each for part, each in zip(parts, (1, 24, 1440, 86_400), strict=True))
    elif (moment := datetime.fromisoformat(text)).tzinfo:
        return text
    else:
        days = (moment - epoch) / timedelta(days=1)
    if days < 0:
        return text
    return style.show(repr(days)) if style.dated else _moment(epoch, False, repr(days))
