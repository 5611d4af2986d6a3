"""A tariff document, whatever kind of file it came from."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Literal

from tariff.analysis.sources.documents.contents import without_contents
from tariff.analysis.sources.documents.details import ANCHOR, Detail
from tariff.analysis.sources.documents.normal_form import phrases, tidied
from tariff.analysis.sources.documents.running_heads import without_furniture
from tariff.analysis.sources.documents.symbols import with_plain_bullets
from tariff.analysis.sources.documents.word_stream import Words

Kind = Literal["text", "word", "pdf"]

_MOST_BROKEN = 0.2
"""If a greater share of lines break in mid-sentence, they are not paragraphs."""


@dataclass(frozen=True)
class Document:
    path: Path
    text: str
    """With any marked changes accepted, and an anchor for each detail."""
    kind: Kind = "text"
    details: Sequence[Detail] = ()
    before: str | None = None
    """The text with its tracked and struck changes rejected, if it has any."""
    before_underlines: Sequence[str] = ()
    """The same, in each way that its underlined words may be insertions."""
    with_furniture: str | None = None
    """With the lines that were taken for headers and footers, if its reader has removed them."""
    read_flat: Callable[[], str] | None = None
    notes: Sequence[str] = ()
    """What its reader assumed."""
    is_flat: bool = False

    @cached_property
    def words(self) -> Words:
        return self.words_of(without_furniture(self.text) if self._is_paged else self.text)

    @cached_property
    def every_word(self) -> Words:
        """With the lines that look like headers and footers, in case they are not."""
        return self.words_of(self.with_furniture or self.text)

    @cached_property
    def paragraphs(self) -> Words | None:
        """Its words, if each line is known to be a paragraph."""
        return self.words_of(self.text, in_paragraphs=True) if self._has_paragraphs else None

    @cached_property
    def flat(self) -> "Document":
        """As words alone, without structure. Fingerprints of format 1 were taken from this."""
        return Document(self.path, self.read_flat() if self.read_flat else self.text, self.kind, is_flat=True)

    @cached_property
    def phrases(self) -> set[str]:
        return phrases(self.words.text)

    def words_of(self, text: str, *, in_paragraphs: bool = False) -> Words:
        text = text if self.is_flat else with_plain_bullets(without_contents(text))
        return Words(tidied(text), self.details, in_paragraphs=in_paragraphs)

    @property
    def _is_paged(self) -> bool:
        return self.kind == "text" or (self.kind == "pdf" and self.is_flat)

    @property
    def _has_paragraphs(self) -> bool:
        if self.kind == "text" or self.is_flat:
            return False
        lines = [line for each in ANCHOR.sub("", self.text).split("\n") if (line := each.strip())]
        broken = sum(bool(re.search(r"\w$", a)) and b[0].islower() for a, b in pairwise(lines))
        return broken <= _MOST_BROKEN * len(lines)
