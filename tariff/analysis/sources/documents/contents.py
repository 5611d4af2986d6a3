"""Removes a table of contents, whose entries would be taken for the headings that they list.

A table of rates has leaders and figures too. What marks a table of contents is that its entries are headings
elsewhere, without the figure.
"""

import re

from tariff.analysis.sources.documents.details import ANCHOR

_PAGE = r"(?:(?:[A-Z]{1,3}|\d{1,3})[-\u2013])?(?:\d{1,4}|[ivxl]{1,6})"
_ENTRY = re.compile(rf"(?:(?P<leader>[.\u00b7_\u2026] ?[.\u00b7_\u2026] ?[.\u00b7_\u2026]) ?|\s){_PAGE}$")
_TITLE = re.compile(r"(?:table of )?contents", re.IGNORECASE)
_NUMBERED = re.compile(r"(?:(?:section|article|appendix|attachment) )?(?:\d+|[A-Z](?=[. ]))[\d.]* ", re.I)
_LONGEST_GAP = 3
"""Lines without a page number: a long title's first part, a caption, or the page's header."""
_OPENING = 24


def ends_in_page_number(line: str) -> bool:
    return bool(_ENTRY.search(line.rstrip()[-40:]))


def without_contents(text: str) -> str:
    raw = text.split("\n")
    filled = [
        (place, line) for place, each in enumerate(raw) if (line := " ".join(ANCHOR.sub("", each).split()))
    ]
    lines = [line for _, line in filled]
    headings = (
        (at, _letters(line))
        for at, line in enumerate(lines)
        if _NUMBERED.match(line) and not ends_in_page_number(line)
    )
    openings = {letters[:size]: at for at, letters in headings for size in range(3, _OPENING + 1)}
    start = 0
    while start < len(lines):
        if end := _end_of_contents(lines, start, openings):
            titled = start > 0 and bool(_TITLE.fullmatch(lines[start - 1]))
            for place, _ in filled[start - titled : end]:
                raw[place] = ""
        start = end or start + 1
    return "\n".join(raw)


def _letters(line: str) -> str:
    return re.sub(r"[\W_]", "", line[:200]).lower()


def _end_of_contents(lines: list[str], start: int, openings: dict[str, int]) -> int:
    """Of a table that starts with a numbered entry at this line, or else 0."""
    titles: list[str] = []
    end = 0
    for at in range(start, len(lines)):
        line, entry = lines[at], _ENTRY.search(lines[at][-40:])
        title = _letters(line[: len(line) - len(entry[0])] if entry else line)[:_OPENING]
        listed = entry and title in openings and (openings[title] > at or entry["leader"])
        if listed:
            titles.append(title)
        elif not titles or at - end >= _LONGEST_GAP or (not entry and title.startswith(tuple(titles))):
            break
        if listed or (entry and entry["leader"]):
            end = at + 1
    return end if len(titles) > 1 else 0
