"""Matches the names and codes of a bill to the lines of a statement."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from tariff.data.billed import CHARGE, CODE
from tariff.data.dialect import SETTINGS_FILE, normal
from tariff.data.problems import Code, problem, quoted
from tariff.errors import Span, TariffError, did_you_mean
from tariff.language.charge_codes import Portion, portion
from tariff.language.rulebook import Rulebook

Codes = Mapping[str, Sequence[Portion]]

_DRESSING = re.compile(r"(?i)^(cc|(charge\s*)?code)[\s_-]*|\.0$")
"""What may stand round a code: a word, or the decimal of a column that was saved as floats."""


@dataclass(frozen=True)
class Heading:
    """What a row of a bill is for, apart from its party, its time and its item."""

    portions: tuple[Portion, ...]
    code: str | None = None
    unknown: str | None = None
    """The bill's own text, if it names no charge of the rules."""


class Spellings:
    """Finds a name whatever its case and spacing, unless two names differ only in those."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)
        self._loose: dict[str, str | None] = {}
        for name in self._exact:
            self._loose[normal(name)] = None if normal(name) in self._loose else name

    def __call__(self, text: str) -> str | None:
        return text if text in self._exact else self._loose.get(normal(text))


def overridden(rulebook: Rulebook, codes: Codes, own: Mapping[str, Sequence[str]]) -> Codes:
    """With the codes of ``bundle.toml``, whose charges leave any other code that has them whole."""
    charges = [each.name for each in rulebook.charges()]

    def read(code: str, text: str) -> Portion:
        name, *members = re.findall(r"\w+", text) or [""]
        if name in charges and (found := portion(rulebook.schema, name, members)):
            return found
        hint = (name not in charges and did_you_mean(name, charges)) or 'Write "charge" or "charge[member]".'
        message = f"charge code {code} names {quoted(text)}, which is no line of {rulebook.name}"
        raise TariffError(problem(Code.SETTINGS, message, Span(SETTINGS_FILE), hint))

    given = {code: [read(code, text) for text in texts] for code, texts in own.items()}
    taken = [each for portions in given.values() for each in portions]
    kept = {
        code: [p for p in each if not any(p.meet(it) == p for it in taken)] for code, each in codes.items()
    }
    return {**kept, **given}


class Vocabulary:
    def __init__(self, rulebook: Rulebook, codes: Codes, members: Mapping[str, Iterable[str]]) -> None:
        """``members`` are those that the run has, of each of the statement's dimensions."""
        self._rulebook, self.codes = rulebook, {code: each for code, each in codes.items() if each}
        self._charge, self._code = Spellings(each.name for each in rulebook.charges()), Spellings(self.codes)
        dimensions = rulebook.schema.dimensions
        self._members = {name: Spellings([*dimensions[name].members, *ids]) for name, ids in members.items()}

    def member(self, dimension: str, text: str, place: Span) -> str:
        declared = self._rulebook.schema.dimensions[dimension]
        if (found := self._members[dimension](text)) or not declared.fixed:
            return found or text
        hint = did_you_mean(text, declared.members) or f"Write one of {', '.join(declared.members)}."
        raise TariffError(problem(Code.UNKNOWN_ID, f"there is no {dimension} {quoted(text)}", place, hint))

    def heading(self, texts: Mapping[str, str], place: Span) -> Heading:
        """A charge's name counts for more than a code, and a blank member stands for all."""
        others = [name for name in self._rulebook.statement_dims[1:] if name in texts]
        members = {name: self.member(name, texts[name], place) for name in others}
        name, written = texts.get(CHARGE, ""), texts.get(CODE) or texts[CHARGE]
        code = self._code(written) or self._code(_DRESSING.sub("", written))
        covered = self.codes[code] if code else ()
        if charge := self._charge(name):
            covered = [each for each in covered if each.charge == charge] or [Portion(charge)]
        if covered:
            wanted = [self._portion(each.charge, members) for each in covered]
            found = [both for one, other in zip(covered, wanted, strict=True) if (both := one.meet(other))]
            return Heading(tuple(sorted(found or wanted)), None if charge else code)
        if CODE in texts or re.fullmatch(r"(?i)(cc)?\s*\d+", written):
            return Heading((Portion(f"code {written}"),), written, name or written)
        # Another edition may have it.
        stranger = Portion(re.sub(r"[\s-]+", "_", name.lower()), tuple(sorted(members.items())))
        return Heading((stranger,), unknown=name)

    def _portion(self, charge: str, members: Mapping[str, str]) -> Portion:
        dims = self._rulebook.dims(charge)
        return Portion(charge, tuple(sorted(pair for pair in members.items() if pair[0] in dims)))
