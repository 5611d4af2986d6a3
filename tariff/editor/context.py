"""What may be named at a place, going by the text before it. Completion and hover both rest on this.

It reads words and not a parse tree, since the statement at the cursor is seldom whole.
"""

import re

from tariff.editor.symbols import Symbol, declared, parts
from tariff.editor.workspace import View
from tariff.errors import Span
from tariff.language.editions.amend import Edition
from tariff.language.editions.clauses import STATUSES
from tariff.language.syntax import declarations as d
from tariff.language.syntax.declarations import STRING_OR_COMMENT
from tariff.language.syntax.expressions import Name
from tariff.language.syntax.keywords import statement_start
from tariff.language.units import Units

_HEAD = re.compile(r"\s*(?:(?:add|replace|sparse) )*(\w+) (\w+)")
_VALUE = r"([A-Za-z][\w.]*) ?(?:\[[^\[\]]*\] ?)?"
_LIST = r"(?:\w+ ?, ?)*$"
_VALUES = ("rule", "parameter", "charge", "decision", "optimize", "dimension", "time", "table")


def statement_before(text: str, offset: int) -> str:
    """The statement so far, on one line, with its comments dropped and its strings emptied."""
    bare = STRING_OR_COMMENT.sub(lambda found: '""' if found[0][0] == '"' else "", text[:offset])
    return re.sub(r"\s+", " ", statement_start().split(bare)[-1])


class Context:
    def __init__(self, view: View, before: str) -> None:
        self._view = view
        self._before = before
        self._declarations = view.edition.declarations
        head = _HEAD.match(before)
        self._keyword, self._name = head.groups() if head else ("", "")

    def candidates(self) -> list[Symbol]:
        """Where two have one name, the first is meant."""
        found = self._in_a_heading()
        return self._in_a_formula() if found is None else found

    def own(self) -> list[Symbol]:
        """What the word here declares, if it is a new name."""
        if found := self._after(r"^ ?(?:(?:add|sparse) )*(\w+) $"):
            return self._all(found[1])
        if self._after(rf"\b(column|option) $|\bdimension \w+ ?: ?{_LIST}"):
            return parts(self._declarations.get(self._name))
        return []

    def members(self) -> list[Symbol]:
        """Those of every dimension."""
        return [m for each in self._declarations.values() if each.keyword == "dimension" for m in parts(each)]

    def _after(self, pattern: str) -> re.Match[str] | None:
        return re.search(pattern, self._before)

    def _all(self, *keywords: str, edition: Edition | None = None) -> list[Symbol]:
        declarations = (edition or self._view.edition).declarations.values()
        return [declared(each) for each in declarations if each.keyword in keywords]

    def _in_a_heading(self) -> list[Symbol] | None:
        base = self._view.base
        if self._after(r"\bamends $"):
            headers = self._view.headers.items()
            return [Symbol(name, "edition", Span(str(path)), f"edition {name}") for name, path in headers]
        if self._after(r"\b(repeal|renumber) $"):
            return self._all("clause", edition=base)
        if found := self._after(r"\brepeal (\w+) $"):
            return self._all(found[1], edition=base)
        if found := self._after(r"\b(?:replace|move) (?:sparse )?(\w+) $"):
            inherited = self._all(found[1])
            return [
                s for s in inherited if s.kind == "clause" or d.key_of(s.kind, s.name) in base.declarations
            ]
        if self._after(r"\bsection $|\brenumber \S+ as $"):
            return self._all("clause")
        if self._after(r"\bcites $"):
            return self._all("clause", "source")
        if self._after(r"^ ?(add |replace )?clause \S+ $"):
            return [Symbol(status, "status", None, status) for status in STATUSES]
        if self._after(rf"\blisted in {_LIST}"):
            return self._all("table")
        if self._after(rf"\b(over|along|statement by|includes) {_LIST}"):
            return self._all("dimension", "time")
        head = _HEAD.match(self._before)
        rest = self._before[head.end() :] if head else "?"
        if re.fullmatch(r" ?\[[^\]]*", rest):
            return self._all("dimension", "time")
        if self._keyword in ("decision", "constraint") and re.fullmatch(
            r' ?(\[.*\] ?)?(: ?[^"]+)? of ', rest
        ):
            return self._all("optimize")
        typed = self._keyword != "dimension" and re.fullmatch(r" ?(\[[^\]]*\] ?)?: ?(\S+[*/])?", rest)
        if typed or self._after(r"\bcolumn \w+ ?: ?(\S+[*/])?$"):
            return [*self._units("yes/no", "time"), *self._all("dimension")]
        return self._units() if self._after(r"(?<![\w.])[0-9.]+ ?([^\s()]+[*/])?$") else None

    def _units(self, *others: str) -> list[Symbol]:
        built_in = [Symbol(name, "unit", None, f"unit {name}") for name in (*Units().known, *others)]
        return [*self._all("unit"), *built_in]

    def _in_a_formula(self) -> list[Symbol]:
        if found := self._after(r"(\w+)\.$"):
            return self._columns(found[1])
        if self._after(r"\bshadow price of $"):
            return self._all("constraint")
        if self._after(r"\bcase $"):
            return self._all("reading", *_VALUES)
        if self._after(rf"\bwhen {_LIST}"):
            subjects = re.findall(rf"\bcase {_VALUE}", _without_closed_brackets(self._before))
            subject = self._value(subjects[-1] if subjects else "")
            if subject and subject.kind == "reading":
                return parts(subject.owner)
            return self._members_of(subject.type) if subject else self.members()
        return [
            *(m for name in self._expected_dimensions() for m in self._members_of(name)),
            *self._all(*_VALUES),
        ]

    def _expected_dimensions(self) -> tuple[str | None, ...]:
        if found := self._after(rf"{_VALUE} is (?:not )?(?:one of ?\( ?{_LIST}|$)"):
            value = self._value(found[1])
            return (value.type,) if value else ()
        if found := self._after(r"([\w.]+) ?\[(?:[^\[\]]*,)? ?(?:(\w+) ?: ?)?$"):
            value = self._value(found[1])
            return (found[2],) if found[2] else value.dims if value else ()
        own = self._value(self._name)
        return (own.type,) if own else ()

    def _value(self, written: str) -> Symbol | None:
        owner, dot, name = written.partition(".")
        if dot:
            return next((each for each in self._columns(owner) if each.name == name), None)
        return declared(self._declarations[owner]) if owner in self._declarations else None

    def _columns(self, owner: str) -> list[Symbol]:
        """Those of a table, or of every table that is keyed by a dimension alone."""
        tables = [each for each in self._all("table") if each.name == owner or each.dims == (owner,)]
        return [column for table in tables for column in parts(table.owner)]

    def _members_of(self, name: str | None) -> list[Symbol]:
        found: list[Symbol] = []
        names = [name or ""]
        for each in names:
            if isinstance(dimension := self._declarations.get(each), d.Dimension):
                found += parts(dimension)
                names += [i.name for i in dimension.includes if isinstance(i, Name) and i.name not in names]
        return found


def _without_closed_brackets(text: str) -> str:
    count = 1
    while count:
        text, count = re.subn(r"\([^()]*\)", "?", text)
    return text
