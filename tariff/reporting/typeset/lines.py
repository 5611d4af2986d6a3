"""Typeset text in a form that any writer can render: indented lines of styled runs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

Style = Literal["plain", "keyword", "name", "member", "figure", "operator", "remark"]


@dataclass(frozen=True, slots=True)
class Run:
    text: str
    style: Style = "plain"
    target: str | None = None
    """The key of the declaration that it links to."""


@dataclass(frozen=True, slots=True)
class Line:
    indent: int
    runs: tuple[Run, ...]

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)


Lines = list[Line]
Piece = str | Run | Lines


def flow(*pieces: Piece) -> Lines:
    """Pieces one after another, each continuing the last line of the one before."""
    lines: Lines = []
    indent, runs = 0, list[Run]()
    for piece in pieces:
        if not piece:
            continue
        if isinstance(piece, str | Run):
            runs.append(Run(piece) if isinstance(piece, str) else piece)
            continue
        first, *rest = piece
        runs += first.runs
        if rest:
            *whole, last = indented(rest, indent)
            lines += [Line(indent, tuple(runs)), *whole]
            indent, runs = last.indent, list(last.runs)
    return [*lines, Line(indent, tuple(runs))]


def indented(lines: Iterable[Line], by: int = 1) -> Lines:
    return [Line(line.indent + by, line.runs) for line in lines]


def under(head: Piece, body: Lines) -> Lines:
    """A body of one line follows its head, and a longer one stands beneath it."""
    return flow(head, " ", body) if len(body) == 1 else [*flow(head), *indented(body)]


def series(items: Sequence[Piece], last: str = "and") -> Lines:
    """``a, b and c``."""
    gaps = ["", *[", "] * (len(items) - 2), f" {last} "]
    return flow(*(piece for pair in zip(gaps, items, strict=False) for piece in pair))


def keyword(text: str) -> Run:
    return Run(text, "keyword")


def plain_text(lines: Iterable[Line]) -> str:
    return "\n".join("  " * line.indent + line.text for line in lines)
