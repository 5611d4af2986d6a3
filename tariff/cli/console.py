"""What commands print with: errors, JSON, tables and progress."""

import codecs
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, is_dataclass
from decimal import Decimal
from functools import partial
from textwrap import TextWrapper
from typing import Any

from tariff.errors import TariffError

_WIDTH = 110
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_PLAINER = "tariff-plainer"
_ASCII = {
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"),
    **dict.fromkeys("\u2018\u2019", "'"),
    **dict.fromkeys("“”", '"'),
    **{"\u00d7": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!=", "→": "->", "…": "...", "\u00a0": " "},
}


def say(text: str = "", *, error: bool = False) -> None:
    """Print a line. Users' text cannot steer the terminal, and no character is beyond its encoding."""
    stream = sys.stderr if error else sys.stdout
    encoding = stream.encoding or "utf-8"
    print(_CONTROL.sub("?", text).encode(encoding, _PLAINER).decode(encoding), file=stream)


def _plainer(error: UnicodeError) -> tuple[str, int]:
    """A sign that an encoding lacks is spelt in ASCII, since ?5.00 would hide that an amount is negative."""
    assert isinstance(error, UnicodeEncodeError)
    return "".join(_ASCII.get(each, "?") for each in error.object[error.start : error.end]), error.end


codecs.register_error(_PLAINER, _plainer)


def wrapped(text: str, indent: int = 0, hang: int = 0) -> None:
    """Print a paragraph, if there is one. Its later lines stand ``hang`` further in."""
    if text:
        first, later = " " * indent, " " * (indent + hang)
        lines = TextWrapper(_WIDTH, first, later, break_long_words=False, break_on_hyphens=False)
        say(lines.fill(text))


def show_json(value: Any) -> None:
    def plain(item: Any) -> Any:
        return asdict(item) if is_dataclass(item) and not isinstance(item, type) else str(item)

    print(json.dumps(value, indent=2, default=plain))


def show_error(error: TariffError, *, as_json: bool) -> None:
    from tariff.language.syntax.snippets import render

    if as_json:
        show_json({"errors": error.diagnostics})
    say("\n\n".join(map(render, error.diagnostics)), error=True)
    if len(error.diagnostics) > 1:
        say(f"\n{len(error.diagnostics)} errors", error=True)


def show_table(header: Sequence[str], rows: Iterable[Sequence[str | Decimal | int]]) -> None:
    """Text is set to the left, and numbers to the right."""
    body = [list(row) for row in rows]
    right = [bool(body) and not isinstance(body[0][n], str) for n in range(len(header))]
    lines = [
        list(header),
        *([cell if isinstance(cell, str) else f"{cell:,}" for cell in row] for row in body),
    ]
    widths = [max(len(line[n]) for line in lines) for n in range(len(header))]
    for line in lines:
        cells = (
            cell.rjust(w) if r else cell.ljust(w) for cell, w, r in zip(line, widths, right, strict=True)
        )
        say(f"  {'  '.join(cells)}".rstrip())


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int], None] | None]:
    """On a terminal, a bar for any reading of data and then for the work, which goes when that is done."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    from tariff.data.progress import watching_reads

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=None)

        def show(step: str, done: int, total: int | None) -> None:
            nonlocal task
            if step != bar.tasks[0].description:
                bar.remove_task(task)
                task = bar.add_task(step, total=total)
            bar.update(task, completed=done, total=total)

        def reading(done: int, total: int) -> None:
            show(*(("Reading", done, total) if done < total else (title, 0, None)))

        with watching_reads(reading):
            yield partial(show, title)


def say_lapse(message: str | None) -> None:
    """That a text is known not to be current. It comes before all else."""
    if message:
        say(f"WARNING: {message}\n")
