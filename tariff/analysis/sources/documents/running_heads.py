"""Removes what a printer adds to pages: headers, footers and page numbers."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

_EDGE = 5
"""The most lines in a header or a footer."""
_SHORTEST_PAGE, _LONGEST_PAGE = 8, 130
_PAGE_NUMBER = re.compile(r"Page \d+(?: of \d+)?|([-\u2013\u2014]) ?\d+ ?\1")
_NUMBERED = re.compile(r"\(?\d+(\.\d|[.)])")

_Placed = tuple[int, int, str]
"""An end of the page, a distance from it, and a line without its digits."""


def without_furniture(text: str) -> str:
    """Pages end at form feeds. Text without any is paged by the lines that recur as a page's would."""
    pages = [
        [line for each in page.split("\n") if (line := " ".join(each.split()))] for page in text.split("\f")
    ]
    if len(pages) == 1:
        pages = _paged(pages[0])
    return "\n".join(line for page, body in zip(pages, bodies(pages), strict=True) for line in page[body])


def bodies(pages: list[list[str]]) -> list[slice]:
    """Which of each page's lines are neither header nor footer."""
    counts = Counter(each for page in pages for end in (0, -1) for each in _edge(page, end))
    # Two fifths, so that odd and even pages may differ.
    running = {each for each, count in counts.items() if count >= max(2, sum(map(bool, pages)) * 0.4)}
    return [_body(page, running) for page in pages]


def _shape(line: str) -> str:
    return line if _NUMBERED.match(line) else re.sub(r"\d+", "#", line)


def _edge(page: list[str], end: int) -> list[_Placed]:
    """The lines at the top (0) or the bottom (-1), from the outside in."""
    lines = page[:_EDGE] if end == 0 else page[: -_EDGE - 1 : -1]
    return [(end, depth, _shape(line)) for depth, line in enumerate(lines)]


def _body(page: list[str], running: set[_Placed]) -> slice:
    rest, cut = list(page), {0: 0, -1: 0}
    for end in (-1, 0):
        for placed in _edge(rest, end):
            if placed not in running and not _PAGE_NUMBER.fullmatch(rest[end]):
                break
            rest.pop(end)
            cut[end] += 1
    return slice(cut[0], len(page) - cut[-1])


def _paged(lines: list[str]) -> list[list[str]]:
    places = defaultdict(list)
    for place, line in enumerate(lines):
        places[_shape(line)].append(place)
    breaks = {place for place, line in enumerate(lines) if _PAGE_NUMBER.fullmatch(line)}
    for found in (each for each in places.values() if len(each) > 1):
        for run in (found, *_counting(lines, found)):
            if _is_regular(run, len(lines)) and (run is not found or len({lines[p] for p in run}) == 1):
                breaks.update(run)
    edges = [-1, *sorted(breaks), len(lines)]
    return [lines[start + 1 : end] for start, end in pairwise(edges)]


def _counting(lines: list[str], places: list[int]) -> Iterator[list[int]]:
    """The longest run of these lines in which one number goes up by one each time."""
    numbers = [[int(each[:9]) for each in re.findall(r"\d+", lines[place])] for place in places]
    for column in range(min(map(len, numbers))):
        runs: dict[int, list[int]] = {}
        for place, row in zip(places, numbers, strict=True):
            run = runs.pop(row[column] - 1, [])
            run.append(place)
            runs[row[column]] = max(run, runs.get(row[column], []), key=len)
        yield max(runs.values(), key=len)


def _is_regular(places: list[int], length: int) -> bool:
    """Whether these lines are about a page apart, all through the text."""
    if len(places) < 3:
        return False
    gaps = sorted(later - earlier for earlier, later in pairwise(places))
    page = gaps[len(gaps) // 2]
    inner = gaps[1:] if len(gaps) > 3 else gaps  # The last page may be short.
    even = max(_SHORTEST_PAGE, page * 0.6) <= inner[0] and gaps[-1] <= page * 1.6
    return even and page <= _LONGEST_PAGE and max(places[0], length - places[-1]) <= page * 1.6
