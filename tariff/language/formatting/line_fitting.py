"""Fits text to a width, after Wadler's "A prettier printer": a group goes on one line or breaks whole."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

WIDTH = 110


@dataclass(frozen=True, slots=True)
class Break:
    """A new line, or ``flat`` where its group fits on one. A ``forced`` break never fits."""

    flat: str
    forced: bool = False


@dataclass(frozen=True, slots=True)
class Group:
    content: "Layout"


@dataclass(frozen=True, slots=True)
class Indent:
    """New lines inside start two columns further in or, if ``aligned``, where the content starts."""

    content: "Layout"
    aligned: bool = False


Layout: TypeAlias = "str | Break | Group | Indent | list[Layout]"
_Pending: TypeAlias = list[tuple[int, bool, Layout]]

SPACE = Break(" ")
SEAM = Break("")
NEWLINE = Break(" ", forced=True)
WRAP = Group(SPACE)
"""A space that breaks only if the next word would not fit."""


def group(*parts: Layout) -> Layout:
    return Group(list(parts))


def indent(*parts: Layout) -> Layout:
    return Indent(list(parts))


def align(*parts: Layout) -> Layout:
    return Indent(list(parts), aligned=True)


def joined(separator: Layout, items: Iterable[Layout]) -> Layout:
    return [part for item in items for part in (separator, item)][1:]


def lay_out(layout: Layout, one_line: bool = False) -> str:
    text: list[str] = []
    column = 0
    pending: _Pending = [(0, one_line, layout)]
    while pending:
        margin, flat, item = pending.pop()
        if isinstance(item, Break) and not flat:
            text.append("\n" + " " * margin)
            column = margin
        elif isinstance(item, str | Break):
            text.append(item if isinstance(item, str) else item.flat)
            column += len(text[-1])
        elif isinstance(item, Group):
            pending.append((margin, flat or _fits(item, pending, WIDTH - column), item.content))
        elif isinstance(item, Indent):
            pending.append((column if item.aligned else margin + 2, flat, item.content))
        else:
            pending += ((margin, flat, part) for part in reversed(item))
    return "".join(text)


def _fits(candidate: Group, following: _Pending, room: int) -> bool:
    """Whether a group, and what follows it up to the next possible break, fit in the rest of the line."""
    rest = reversed(following)
    flat = True
    pending = [candidate.content]
    while room >= 0:
        if pending:
            item = pending.pop()
        else:
            _, flat, item = next(rest, (0, False, NEWLINE))
        if isinstance(item, Break) and (item.forced or not flat):
            return not flat
        if isinstance(item, str | Break):
            room -= len(item if isinstance(item, str) else item.flat)
        else:
            pending += reversed(item) if isinstance(item, list) else [item.content]
    return False
