"""Finds the headings of numbered sections, of parts such as "Appendix B", and of defined terms."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from tariff.analysis.sources.documents.word_stream import Lead, Words
from tariff.language.editions.clauses import reading_order

_NUMBER = re.compile(r"([1-9]\d{0,3}(?:\.\d{1,4}){0,9})(\.?)", re.ASCII)
_PARTS = ("appendix", "schedule", "attachment", "exhibit", "annex")
_NAMING = ("section", "article", "\u00a7")
_UNIT = re.compile(r"[MGT][WV](h|A|AR|ar)?s?\b")
_ENDED = (Lead.STOP, Lead.OMISSION)
_LONGEST_TERM = 12


@dataclass(frozen=True)
class Heading:
    number: str
    start: int
    body: int
    """The place of the first word after it."""
    merged: str = ""
    """The label as written, where a struck number and an inserted one run together in it."""


def headings(words: Words, expected: Collection[str], *, by_line: bool) -> list[Heading]:
    names = {each for each in expected if not each[:1].isdigit()}
    parts = {name.partition(":")[0] for name in names}
    found: list[Heading] = []
    for heading in sorted(
        [*_sections(words, expected, by_line), *_parts(words, parts)], key=lambda h: h.start
    ):
        if not found or heading.start >= found[-1].body:
            found.append(heading)
    terms: list[Heading] = []
    for heading, end in zip(found, [*(each.start for each in found[1:]), len(words)], strict=False):
        if heading.number in parts:
            terms += _terms(words, heading.number, range(heading.body, end), names, by_line)
    # An excerpt may end with definitions and leave out the heading of their part.
    for part in sorted(parts - {each.number for each in found}):
        start = max((each.body for each in found + terms), default=0)
        start = next(
            (place for place in range(start + 1, len(words)) if words.lead(place) in _ENDED), len(words)
        )
        trailing = _terms(words, part, range(start, len(words)), names, by_line)
        terms += trailing if any(each.number in names for each in trailing) else []
    return sorted(found + terms, key=lambda heading: heading.start)


def _sections(words: Words, expected: Collection[str], by_line: bool) -> Iterator[Heading]:
    last = ""
    seen: set[str] = set()
    opening = _opening_paragraphs(words)
    for place, word in enumerate(words.words):
        if not (match := _NUMBER.fullmatch(word)):
            continue
        number, start, lead = match[1], place, words.lead(place)
        due = _successors(last)
        wanted = number in expected and number not in seen
        titled = words.is_capital(place + 1) and not _UNIT.match(words[place + 1])
        if words.plain(place - 1) in _NAMING and not words[place - 1].islower():
            start, lead = place - 1, words.lead(place - 1)
            fits = titled and (wanted or number in due or not last) and lead in (*_ENDED, Lead.TITLE)
            fits = fits and not (match[2] and lead is Lead.TITLE)
        elif lead is Lead.CITATION and _NUMBER.fullmatch(words[place - 1]):
            fits = titled and "." in number
        elif lead in (Lead.CITATION, Lead.LIST, Lead.COMMA):
            fits = False
        elif "." not in number:
            fits = titled and _opens_chapter(words, place, wanted, number in due, first=not last)
        elif wanted and (number in due or lead in _ENDED):
            opens = words[place + 1].lower() in ("(a)", "(1)", "(i)") or words.is_omission(place + 1)
            fits = titled or opens or lead is Lead.OMISSION or (number in due and lead is Lead.STOP)
        elif by_line and words.starts_line(place):
            fits = titled
        elif lead is Lead.PROSE:
            fits = titled and (number in due or (wanted and number.count(".") > 1))
        else:
            onward = reading_order(number) > reading_order(last)
            fits = titled and (lead in _ENDED or wanted or number in due or number.count(".") > 1 or onward)
        if words.in_paragraphs and not (wanted and words.starts_line(start)):
            if words.starts_line(start):  # A figure alone in a table's cell has no title beside it.
                fits = fits and (number in due or not words.starts_line(place + 1))
            else:
                fits = fits and number not in opening and (wanted or (number in due and lead in _ENDED))
        if not fits:
            continue
        merged = ""
        if not wanted and number not in due and lead is not Lead.OMISSION:
            stem, _, tail = number.rpartition(".")
            halves = [f"{stem}.{half}" for half in tail] if len(tail) == 2 else []
            if half := next((each for each in halves if each in due[1:]), ""):
                number, merged = half, word
        last = number
        seen.add(number)
        yield Heading(number, start, place + 1, merged)


def _opening_paragraphs(words: Words) -> set[str]:
    """The numbers that start a real paragraph as a heading would. Anywhere else they are cross-references."""
    starts = (place for place in range(len(words)) if words.in_paragraphs and words.starts_line(place))
    places = (place + (words.plain(place) in _NAMING) for place in starts)
    return {match[1] for at in places if (match := _NUMBER.fullmatch(words[at])) and words.is_capital(at + 1)}


def _opens_chapter(words: Words, place: int, wanted: bool, due: bool, *, first: bool) -> bool:
    """A whole number is far more often a figure than a heading."""
    number, lead = words[place].rstrip("."), words.lead(place)
    dotted = words[place].endswith(".")
    if lead in _ENDED:
        return wanted or lead is Lead.OMISSION or (due and dotted)
    if first and wanted:
        return lead is Lead.TITLE or dotted
    opened = any(words[place + step].rstrip(".") == f"{number}.1" for step in range(2, 10))
    return (opened and (wanted or due)) or (wanted and dotted and lead is Lead.TITLE)


def _successors(number: str) -> list[str]:
    """The numbers that can follow this one: its first subsection, then the next at each level."""
    parts = number.split(".") if number else []
    later = (".".join([*parts[:depth], str(int(parts[depth]) + 1)]) for depth in range(len(parts)))
    return [".".join([*parts, "1"]), *later]


def _letters(text: str) -> str:
    return re.sub(r"\W", "", text).lower()


def _parts(words: Words, expected: Collection[str]) -> Iterator[Heading]:
    known = {_letters(name): name for name in sorted(expected)}
    openers = {*_PARTS, *(_letters(name.split()[0]) for name in expected if name.strip())}
    for place, word in enumerate(words.words):
        if not word[0].isupper() or _letters(word) not in openers:
            continue
        name, body = _named(words, place, known)
        if not name and words.plain(place) in _PARTS and re.fullmatch(r"[A-Z]{1,2}|\d+", words[place + 1]):
            name, body = f"{words.plain(place).title()} {words[place + 1]}", place + 2
        lead = words.lead(place)
        apart = lead in _ENDED or (lead is Lead.TITLE and (name in expected or word.isupper()))
        if name and apart and not words[body][:1].islower() and not words[body - 1].endswith((",", ";", ")")):
            yield Heading(name, place, body)


def _named(words: Words, place: int, known: dict[str, str]) -> tuple[str, int]:
    """The longest known name that starts here, and where it ends."""
    found, letters = ("", place), ""
    for end in range(place, min(place + _LONGEST_TERM, len(words))):
        letters += (more := _letters(words[end]))
        if more and letters in known:
            found = known[letters], end + 1
    return found


def _terms(words: Words, part: str, places: range, names: Collection[str], by_line: bool) -> list[Heading]:
    """A known term opens a sentence. Any other needs a bullet or, ``by_line``, a line to itself."""
    known = {_letters(name[len(part) :]): name for name in sorted(names) if name.startswith(f"{part}:")}
    if not known:
        return []
    found: list[Heading] = []
    for place in (each for each in places if words.is_capital(each)):
        if found and place <= found[-1].body:
            continue
        start = place - 1 if place > places.start and words.is_bullet(place - 1) else place
        opening = not found and start - places.start < _LONGEST_TERM and words.lead(start) is Lead.TITLE
        if not opening and (words.lead(start) not in _ENDED or words[start - 1].endswith(":")):
            continue
        name, body = _named(words, place, known)
        ends = range(place + 1, min(place + _LONGEST_TERM + 1, places.stop))
        line = next((end for end in ends if words.starts_line(end)), place)
        alone = place < line and not words[line - 1].endswith((".", ",", ";"))
        defined = not words[body][:1].islower() or words[body] in ("means", "shall", "has") or start < place
        if by_line and alone and words.starts_line(start) and body < line and words[body][:1] != "(":
            name = ""
        if name and defined and all(each.number != name for each in found):
            found.append(Heading(name, start, body))
        elif start < place and (renamed := _renamed(words, start, known)):
            found.append(renamed)
        elif start < place or (
            by_line and alone and words.starts_line(place) and _is_title(words, place, line)
        ):
            end = line if alone else place + 1
            found.append(Heading(f"{part}: {words.between(place, end)}", start, end))
    return found


def _renamed(words: Words, bullet: int, known: dict[str, str]) -> Heading | None:
    """A known term with one more word inside it, as a redline leaves a term that it renames."""
    letters = [_letters(words[bullet + step]) for step in range(1, _LONGEST_TERM)]
    for size in range(3, len(letters)):
        for extra in range(1, size - 1):
            if name := known.get("".join(letters[:extra] + letters[extra + 1 : size])):
                return Heading(name, bullet, bullet + 1 + size, words.between(bullet + 1, bullet + 1 + size))
    return None


def _is_title(words: Words, start: int, end: int) -> bool:
    return all(len(words[place]) < 4 or not words[place].islower() for place in range(start, end)) and (
        words.is_capital(end)
    )
