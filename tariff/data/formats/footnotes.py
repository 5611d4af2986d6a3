"""Tell the notes under a table from its last rows. A row that could be data is never taken for a note."""

import re
from collections.abc import Sequence

from tariff.data.problems import quoted
from tariff.wording import counted

LONGEST = 50
"""How many rows of notes are looked for."""

_LABEL = re.compile(
    r"(data )?(notes?|sources?|footnotes?|remarks?|disclaimer|legend|nb)( ?[0-9]+)? ?:"
    r"|(report )?(generated|created|exported|printed|prepared|published|run|last updated)( (on|at|by)\b|:)"
    r"|(notes|footnotes|disclaimer|confidential)$|©|\(c\) |copyright |\W*end of (report|data|file)"
    r"|page [0-9]+ of|\(?[0-9]+ (?-i:rows?|records|lines)\b"
    r"|[*†‡]+ [a-z]|(#+ |// ?|\*|[(\[][0-9a-z][)\]] )\S+ \S",
    re.IGNORECASE,
)
_VALUE = re.compile(r"[-+($ ]*[0-9][-+0-9.,:/TZ %)]*")


def _plain_words(text: str) -> int:
    """Names are capitalised, and sentences are not."""
    return len(re.findall(r"(?<= )[a-z]{2,}\b", text))


def opens_notes(cells: Sequence[str], after_gap: bool, width: int) -> bool:
    """``cells`` are those that hold anything, and ``width`` is that of the header."""
    first, words = cells[0], _plain_words(cells[0])
    if len(cells) == 1:
        wordy = words >= (1 if after_gap or first.endswith(".") else 3)
        ruled = re.fullmatch(r"[-=_*~`]{3,}", first)
        return bool(_LABEL.match(first)) or (width > 1 and bool(wordy or ruled))
    if any(map(_VALUE.fullmatch, cells[1:])):
        return bool(_LABEL.match(first)) and len(cells) < width and (words > 0 or first.endswith(":"))
    # What is left may be a sentence that its commas have split.
    runs_on = all(re.match(r"[a-z]+\b", cell) for cell in cells[1:]) and len(cells) != width
    return (runs_on or words > 1 or ":" in first) if _LABEL.match(first) else (runs_on and words > 2)


def notes_start(rows: Sequence[Sequence[str]], width: int) -> int:
    """The position of the first row of the notes that these rows end with, or else their number."""
    filled = [[cell.strip() for cell in row if cell.strip()] for row in rows]
    start = len(rows)
    for at in reversed(range(len(rows))):
        if not filled[at]:
            continue
        if opens_notes(filled[at], at > 0 and not filled[at - 1], width):
            start = at
        elif not (
            len(filled[at]) == 1 < width and " " in filled[at][0] and not _VALUE.fullmatch(filled[at][0])
        ):
            break
    return start


def noted(file: str, row: int, texts: Sequence[str]) -> str:
    rows = counted(len(texts), "row")
    return f"{file}: ignored {rows} of notes under the table, from row {row}: {quoted(texts[0])}."
