"""Counts, lists and the order of names as a person gives them, for messages and reports of every layer."""

import re
from collections.abc import Sequence
from datetime import date

_DIGITS = re.compile(r"([0-9]+)")


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def in_words(items: Sequence[str], last: str = "and") -> str:
    """``a, b and c``."""
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def span_of(days: Sequence[date]) -> str:
    dates = " to ".join(map(str, dict.fromkeys([*days[:1], *days[-1:]])))
    return f"{counted(len(days), 'day')}, {dates}" if days else "this data"


def natural(text: str) -> tuple[list[str | tuple[int, str]], str]:
    """A sort key that puts R2 before R10."""
    pieces = _DIGITS.split(text)
    return [(len(p.lstrip("0")), p.lstrip("0")) if n % 2 else p for n, p in enumerate(pieces)], text
