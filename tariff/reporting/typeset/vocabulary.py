"""Names as words, spelt as the rulebook's own prose spells them."""

import re
from collections import Counter
from functools import lru_cache

from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.reporting.amounts import capital


@lru_cache(maxsize=8)
def _acronyms(prose: str) -> dict[str, str]:
    seen = Counter(re.findall(r"\b[A-Za-z]{2,}\b", prose))
    return {w.lower(): w for w in seen if w.isupper() and seen[w] > seen[w.lower()]}


class Vocabulary:
    """A word is an abbreviation if it is a unit, or if descriptions mostly write it in capitals.

    A dimension named by the initials of a term in its description is called by that term.
    """

    def __init__(self, rulebook: Rulebook) -> None:
        self.declarations = rulebook.declarations
        prose = " ".join(each.description for each in self.declarations.values())
        self._spelling = dict(_acronyms(prose))
        self._spelling |= {unit.name.lower(): unit.name for unit in rulebook.all(d.Unit)}
        self._terms: dict[str, str] = {}
        for dimension in rulebook.all(d.Dimension):
            name = dimension.name
            initials = " ".join(f"{re.escape(letter.upper())}[a-z]+" for letter in name)
            if len(name) > 1 and name not in self._spelling:
                term = re.search(initials, dimension.description)
                if term:
                    self._terms[name], self._spelling[name] = term[0], name.upper()

    def words(self, name: str) -> str:
        return self._terms.get(name) or " ".join(self._spelling.get(w, w) for w in name.split("_") if w)

    def title(self, name: str) -> str:
        return capital(self.words(name))
