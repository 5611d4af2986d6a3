"""Finds the amounts and percentages in a clause that none of its rules uses."""

import re
from collections.abc import Iterator
from dataclasses import fields
from fractions import Fraction

from tariff.analysis.sources.documents.normal_form import DASHES
from tariff.language.editions.clauses import lies_within
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.syntax.expressions import Expr, Quantity, walk

_SMALL = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen"
_TEENS = "sixteen seventeen eighteen nineteen"
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_UNITS = f"{_SMALL} {_TEENS}".split()
NUMBER_WORDS = {word: value for value, word in enumerate(_UNITS)} | {
    tens + (_UNITS[unit] if unit else ""): 20 + 10 * place + unit
    for place, tens in enumerate(_TENS.split())
    for unit in range(10)
}
"""Without their hyphens, as in ``seventyfive``."""
NUMBER_WORDS |= {"hundred": 100, "onehundred": 100}

_SCALES = {"thousand": 10**3, "million": 10**6, "billion": 10**9}
_DIGITS = r"(?:\d{1,12}(?:,\d{3}){0,5}(?:\.\d{1,12})?|\.\d{1,12})"
_SPELT = rf"(?:(?:{_TENS.replace(' ', '|')}|one)[ {DASHES}])?[a-z]{{3,12}}"
_FIGURE = re.compile(
    rf"[$\u20ac\u00a3] ?(?P<money>{_DIGITS})(?: (?P<scale>{'|'.join(_SCALES)}))?"
    rf"|(?<![\d.,])\(?(?P<dollars>{_DIGITS})\)? dollars?\b"
    rf"|(?<![\d.,])\(?(?P<percent>{_DIGITS})(?:st|nd|rd|th)?\)? ?(?:%\)?|per[ -]?cent(?:ile)?\b)"
    rf"|\b(?P<spelt>{_SPELT}) per[ -]?cent\b",
    re.IGNORECASE | re.ASCII,
)


def cited_by(declaration: d.Declaration) -> list[str]:
    if isinstance(declaration, d.Clause):
        return []
    cites = (note.text for note in d.notes_of(declaration) if note.kind == "cites" and not note.source)
    return [*([declaration.clause] if declaration.clause else []), *cites]


def unused_figures(book: Rulebook, clause: str, text: str) -> list[str]:
    """A figure counts as used by the rules of the clause and its paragraphs, and by all that those rest on.

    Signs are not compared, since a formula may subtract what the text calls negative.
    """
    if not (stated := list(_figures(text))):
        return []
    own = (e.key for e in book.declarations.values() if any(lies_within(c, clause) for c in cited_by(e)))
    used = set()
    for quantity in (each for key in book.upstream(own) for each in _quantities(book.declarations[key])):
        value, unit = abs(Fraction(quantity.number.replace(",", ""))), book.units.parse(quantity.unit)
        used |= {(bool(unit.powers), value * unit.scale), *([(True, value)] if unit.powers else [])}
    return list(dict.fromkeys(written for written, money, value in stated if (money, value) not in used))


def _figures(text: str) -> Iterator[tuple[str, bool, Fraction]]:
    """Each figure as written, whether it is money, and its value."""
    for match in _FIGURE.finditer(text):
        if amount := match["money"] or match["dollars"]:
            scale = _SCALES.get((match["scale"] or "").lower(), 1)
            yield match[0], True, Fraction(amount.replace(",", "")) * scale
        elif match["percent"]:
            yield re.sub("[()]", "", match[0]), False, Fraction(match["percent"].replace(",", "")) / 100
        elif (word := re.sub(r"\W", "", match["spelt"].lower())) in NUMBER_WORDS:
            yield match[0], False, Fraction(NUMBER_WORDS[word], 100)


def _quantities(declaration: d.Declaration) -> Iterator[Quantity]:
    parts = [getattr(declaration, field.name) for field in fields(declaration)]
    parts += [column.body for column in declaration.columns] if isinstance(declaration, d.Output) else []
    for part in parts:
        yield from (e for e in walk(part) if isinstance(e, Quantity)) if isinstance(part, Expr) else ()
