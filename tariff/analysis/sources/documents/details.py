"""What a document holds besides its running words, and the anchors that keep its place among them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

Sort = Literal[
    "equation", "footnote", "text box", "picture", "future text", "script", "cells", "print", "white"
]
"""``picture`` is whatever cannot be read. ``script`` is raised or lowered text, ``cells`` the pattern of
blanks in a table's row, and ``print`` what only a printed page spells out, such as capitals set by a font.
``white`` is a word in white, which may or may not be seen."""

WHOLE_PAGE = "a page without text"

ANCHOR = re.compile("[\U000f0000-\U000fffff][\U00100000-\U0010ffff]")
"""Two private characters that together give a place in the list of details."""

_PRIVATE = re.compile("[\U000f0000-\U0010ffff]")
_HIGH, _LOW, _BASE = 0xF0000, 0x100000, 0x10000
_ORDINAL = re.compile(r"st|nd|rd|th|\W*")


@dataclass(frozen=True)
class Detail:
    sort: Sort
    content: str
    """What is hashed. Of a picture that the file only links to, nothing."""
    shown: str = ""
    """Its words or, of a picture, what it is."""
    place: str = ""
    replaces: int = 0
    """How many of the following characters it stands for in print."""


Placed = tuple[int, Detail]
"""With its offset in a text."""


class Anchors:
    """Gives each distinct detail an anchor, so that two readings of a file that agree are equal texts."""

    def __init__(self) -> None:
        self._places: dict[Detail, int] = {}
        self.details: list[Detail] = []

    def of(self, detail: Detail) -> str:
        if detail not in self._places:
            self._places[detail] = len(self.details)
            self.details.append(detail)
        high, low = divmod(self._places[detail], _BASE)
        return chr(_HIGH + high) + chr(_LOW + low)

    def passage(self, sort: Sort, text: str) -> str:
        """The anchor of words set apart, which take in their own details. Their pictures stay in view."""
        words, inner = lifted(text, self.details)
        pictures = "".join(self.of(each) for _, each in inner if each.sort == "picture")
        inner = [(at, each) for at, each in inner if each.sort != "picture"]
        exact = "".join(each.content for _, each in inner if each.sort == "equation")
        shown = " ".join(spelt_out(words, inner).split())
        return (self.of(Detail(sort, shown + exact, shown)) if shown else "") + pictures

    def white(self, text: str) -> str:
        return re.sub(r"\w+", lambda word: word[0] + self.of(Detail("white", word[0])), text)

    def script(self, before: str, text: str, *, is_raised: bool) -> str:
        """Raised or lowered text. A digit above a digit is a power, which changes the amount."""
        if _ORDINAL.fullmatch(word := text.strip()):
            return text
        mark = "^" if is_raised else "_"
        if is_raised and before[-1:].isdigit() and word.lstrip("-\u2212").isdigit():
            return self.of(Detail("equation", mark + word, mark + word))
        return self.of(Detail("script", mark + word)) + text


def own_characters(text: str) -> str:
    """A file's text, without what could be taken for an anchor."""
    return _PRIVATE.sub("\ufffd", text)


def lifted(text: str, details: Sequence[Detail]) -> tuple[str, list[Placed]]:
    """The text without its anchors, and where in it each detail stood."""
    if not details:
        return text, []
    placed = [
        (each.start() - 2 * count, details[(ord(each[0][0]) - _HIGH) * _BASE + ord(each[0][1]) - _LOW])
        for count, each in enumerate(ANCHOR.finditer(text))
    ]
    return ANCHOR.sub("", text), placed


def spelt_out(text: str, placed: Sequence[Placed]) -> str:
    """For people to read: each equation in its place, and what is set apart in brackets."""

    def written(detail: Detail) -> str:
        if detail.sort in ("footnote", "text box"):
            return f" [{detail.sort.capitalize()}: {detail.shown}]"
        return {"picture": f" [{detail.shown}]", "equation": detail.shown}.get(detail.sort, "")

    return "".join(_woven(text, [(at, written(each), 0) for at, each in placed]))


def as_printed(text: str, placed: Sequence[Placed]) -> str:
    """As a file without structure would have it, but for footnotes."""
    inline = ("equation", "print")
    body = _woven(text, [(at, each.shown, each.replaces) for at, each in placed if each.sort in inline])
    return " ".join(["".join(body), *(each.shown for _, each in placed if each.sort == "text box")])


def _woven(text: str, insertions: Sequence[tuple[int, str, int]]) -> Iterator[str]:
    done = 0
    for at, written, replaces in insertions:
        yield text[done:at] + written
        done = max(done, at + replaces)
    yield text[done:]
