"""Marks what was struck and what was inserted between two typeset texts, line by line and word by word."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from typing import Literal

from tariff.reporting.typeset.lines import Line, Run

Mark = Literal["same", "inserted", "deleted"]

_WORD = re.compile(r"\s+|\w+(?:[.,]\d+)*|.")
_ALIKE = 0.5
"""The share of their words that two lines must have in common to be shown as one that was edited."""


@dataclass(frozen=True, slots=True)
class MarkedLine:
    indent: int
    runs: tuple[tuple[Mark, Run], ...]
    mark: Mark = "same"
    """``same`` if both texts have this line, even with other words."""


def redline(old: Sequence[Line], new: Sequence[Line]) -> list[MarkedLine]:
    """Without its insertions the result reads as ``old``, and without its deletions as ``new``."""
    marked: list[MarkedLine] = []
    matcher = SequenceMatcher(None, [x.text for x in old], [x.text for x in new], autojunk=False)
    for tag, start, end, new_start, new_end in matcher.get_opcodes():
        if tag == "equal":
            marked += _whole(new[new_start:new_end], "same")
        else:
            marked += _block(old[start:end], new[new_start:new_end])
    return marked


def _whole(lines: Iterable[Line], mark: Mark) -> list[MarkedLine]:
    return [MarkedLine(line.indent, tuple((mark, run) for run in line.runs), mark) for line in lines]


def _block(old: Sequence[Line], new: Sequence[Line]) -> list[MarkedLine]:
    """Pairs the two lines that are most alike, and then does the same above and below them."""
    pairs = ((_likeness(a, b), -i, -j) for i, a in enumerate(old) for j, b in enumerate(new))
    likeness, i, j = max(pairs, default=(0.0, 0, 0))
    if likeness < _ALIKE and not len(old) == len(new) == 1:
        return [*_whole(old, "deleted"), *_whole(new, "inserted")]
    i, j = -i, -j
    edited = MarkedLine(new[j].indent, tuple(_edits(_words(old[i]), _words(new[j]))))
    return [*_block(old[:i], new[:j]), edited, *_block(old[i + 1 :], new[j + 1 :])]


def _likeness(old: Line, new: Line) -> float:
    return SequenceMatcher(None, old.text.split(), new.text.split(), autojunk=False).ratio()


def _words(line: Line) -> list[Run]:
    """A name or a figure is one word, so that it is struck whole."""
    return [
        replace(run, text=text)
        for run in line.runs
        for text in ([run.text] if run.style in ("name", "figure", "member") else _WORD.findall(run.text))
    ]


def _edits(old: list[Run], new: list[Run]) -> Iterator[tuple[Mark, Run]]:
    """Edits with only a space between them are shown as one."""
    struck: list[Run] = []
    added: list[Run] = []
    matcher = SequenceMatcher(None, [x.text for x in old], [x.text for x in new], autojunk=False)
    for tag, start, end, new_start, new_end in [*matcher.get_opcodes(), ("equal", 0, 0, 0, 0)]:
        words = new[new_start:new_end]
        if tag != "equal" or (struck and added and "".join(word.text for word in words).isspace()):
            struck, added = struck + old[start:end], added + words
        else:
            yield from (*_joined("deleted", struck), *_joined("inserted", added), *_joined("same", words))
            struck, added = [], []


def _joined(mark: Mark, words: Iterable[Run]) -> list[tuple[Mark, Run]]:
    runs: list[Run] = []
    for word in words:
        if runs and (runs[-1].style, runs[-1].target) == (word.style, word.target):
            runs[-1] = replace(word, text=runs[-1].text + word.text)
        else:
            runs.append(word)
    return [(mark, run) for run in runs]
