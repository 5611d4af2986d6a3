"""A document as a run of words, and what the words round a number say about it."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from enum import Enum, auto

from tariff.analysis.sources.documents.details import Detail, Placed, lifted
from tariff.analysis.sources.documents.normal_form import BULLETS, DASHES, OMISSION

_WORD = re.compile(
    rf"{OMISSION}"
    rf"|(?<!\S)[{DASHES}{BULLETS}](?=[A-Z])"
    r"|\(\w{1,5}\)(?=[A-Za-z]{2}|\(\w{1,5}\))"
    r"|\d{1,4}(?:\.\d{1,4}){1,9}\.?(?=[A-Z][A-Za-z])"
    r"|[^\s\u2014]*\u2014|\S+"
)
_OMISSION = re.compile(OMISSION)
_CITING = re.compile(r"\(?(?:(?:sub)?(?:section|paragraph|clause|part)s?|articles?|items?|\u00a7+)")
_CITED = re.compile(r"(?:\d+(?:\.\d+)*)?(?:\(\w{1,5}\))*,?")
_JOINING = ("and", "or", "through", "to", "and/or")
_CLOSERS = "\"')\u2019\u201d"


class Lead(Enum):
    """What comes before a word."""

    OMISSION = auto()
    STOP = auto()
    """The end of a sentence, or of an item in a list."""
    COMMA = auto()
    TITLE = auto()
    PROSE = auto()
    LIST = auto()
    """A list of cross-references, which may or may not have ended."""
    CITATION = auto()


class Words:
    def __init__(self, text: str, details: Sequence[Detail] = (), *, in_paragraphs: bool = False) -> None:
        text, self.details = lifted(text, details)
        self.text = text
        self.in_paragraphs = in_paragraphs
        """Whether each line is known to be a paragraph."""
        found = list(_WORD.finditer(text))
        self.words = [each[0] for each in found]
        self._starts = [*(each.start() for each in found), len(text)]

    def __len__(self) -> int:
        return len(self.words)

    def __getitem__(self, place: int) -> str:
        """Nothing lies beyond either end."""
        return self.words[place] if 0 <= place < len(self.words) else ""

    def between(self, start: int, end: int) -> str:
        return " ".join(self.text[self._starts[start] : self._starts[max(start, end)]].split())

    def details_between(self, start: int, body: int, end: int) -> list[Placed]:
        """Those from the word ``start`` to the word ``end``, each at its offset in ``between(body, ...)``."""
        first, origin = self._starts[start], self._starts[body]
        last = self._starts[end] + (end == len(self))
        low, high = (bisect_left(self.details, at, key=lambda each: each[0]) for at in (first, last))
        return [(len(re.sub(r"\s+", " ", self.text[origin:at])), each) for at, each in self.details[low:high]]

    def starts_line(self, place: int) -> bool:
        return not 0 < place < len(self) or "\n" in self.text[self._starts[place - 1] : self._starts[place]]

    def is_omission(self, place: int) -> bool:
        return bool(_OMISSION.fullmatch(self[place]))

    def is_bullet(self, place: int) -> bool:
        return len(self[place]) == 1 and self[place] in DASHES + BULLETS

    def is_capital(self, place: int) -> bool:
        word = self[place].lstrip("\"'\u2018\u201c")
        return word[:1].isupper() or word[:1] == "["

    def plain(self, place: int) -> str:
        """In small letters, and without the hyphen of a line's end."""
        return self[place].lower().replace("-", "")

    def lead(self, place: int) -> Lead:
        if place == 0 or self.is_omission(place - 1):
            return Lead.OMISSION
        if _CITING.fullmatch(self.plain(place - 1)):
            return Lead.CITATION
        if self.in_paragraphs and self.starts_line(place):
            return Lead.STOP
        joined = self.plain(place - 1) in (*_JOINING, "plus", "minus", "less")
        before = self[place - 1 - joined]
        if self._is_cited(place - 1 - joined):
            return Lead.LIST if joined or before.endswith(",") else Lead.CITATION
        if before.rstrip(_CLOSERS).endswith((*".:;]", *DASHES, *BULLETS)):
            return Lead.STOP
        if before.endswith(","):
            return Lead.COMMA
        return Lead.PROSE if joined or before[:1].islower() else Lead.TITLE

    def _is_cited(self, place: int) -> bool:
        """Whether this word is a number in a run of them after a word such as "Section"."""
        if not (self[place] and _CITED.fullmatch(self[place])):
            return False
        for earlier in range(place, max(place - 30, -1), -1):
            word = self.plain(earlier)
            if _CITING.fullmatch(word) or re.fullmatch(r"[\d.]+\(\S+", word):
                return True
            if word not in _JOINING and not _CITED.fullmatch(word):
                break
        return False
