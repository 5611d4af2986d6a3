"""The views of a redline, in which struck words are deletions and underlined words may be insertions."""

import re
from typing import Literal

View = Literal["after", "before"]

UNDER, END_UNDER = "\ufdd0", "\ufdd1"
"""A reader's ``before`` view has these round each stretch of underlined words."""

_UNDERLINED = re.compile(f"{UNDER}[^{END_UNDER}]*{END_UNDER}")
_MARKS = {ord(UNDER): None, ord(END_UNDER): None}
_TITLE = re.compile(
    rf"(?m)^(\s*(?:\(\w+\)|[\d.]+)?\s*){UNDER}([^{END_UNDER}]{{1,120}}){END_UNDER}(?=[.:]?\s+[^\s{UNDER}])"
)
"""Underlined words that open a paragraph and are followed by plain ones."""


def underlined(text: str) -> str:
    return "\n".join(f"{UNDER}{line}{END_UNDER}" if line.strip() else line for line in text.split("\n"))


def without_underlines(text: str) -> str:
    return text.translate(_MARKS)


def earlier_texts(marked: str, after: str) -> tuple[str | None, list[str]]:
    """The text before its changes, if it differs. Then without its underlined words, titles kept or not."""
    marked = re.sub(f"{END_UNDER}([ \t]*){UNDER}", r"\1", marked)
    before = without_underlines(marked)
    ways = [_TITLE.sub(r"\1\2", marked), marked] if UNDER in marked else []
    dropped = dict.fromkeys(_UNDERLINED.sub("", each) for each in ways)
    return before if before != after else None, [each for each in dropped if each != before]
