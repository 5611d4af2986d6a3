"""The statements of a rule file, as they were written."""

import re
from dataclasses import dataclass, field
from datetime import date
from typing import ClassVar

from tariff.errors import Span
from tariff.language.syntax.expressions import Expr, Name, Quantity, Text

STRING_OR_COMMENT = re.compile(r'"(?:[^"\\]|\\["\\])*"|#[^\n]*')


@dataclass(frozen=True)
class Note:
    """A line of evidence or comment that reports show.

    ``cites`` has a clause as its text or, with a ``source``, a place in that document. ``assumes`` is
    listed by every run that uses the declaration. ``note`` and ``erratum`` record findings, and
    ``refuses`` the data on which a rule ends blank by design.
    """

    kind: str
    text: str
    source: str | None
    span: Span = field(compare=False, repr=False)


@dataclass(frozen=True)
class TypeName:
    text: str
    may_be_blank: bool
    span: Span = field(compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Statement:
    span: Span = field(compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Language(Statement):
    version: str


@dataclass(frozen=True, kw_only=True)
class Header(Statement):
    word: str
    name: str
    amends: str | None
    title: str


@dataclass(frozen=True, kw_only=True)
class Effective(Statement):
    day: date


@dataclass(frozen=True, kw_only=True)
class NotCurrent(Statement):
    """From this day, the text is known not to be the one in force."""

    day: date
    reason: str
    notes: tuple[Note, ...]


@dataclass(frozen=True, kw_only=True)
class TimeZone(Statement):
    name: str


@dataclass(frozen=True, kw_only=True)
class StatementBy(Statement):
    dims: tuple[Name, ...]


@dataclass(frozen=True, kw_only=True)
class Include(Statement):
    path: str


@dataclass(frozen=True, kw_only=True)
class Section(Statement):
    clause: str


@dataclass(frozen=True, kw_only=True)
class Repeal(Statement):
    keyword: str
    name: str


@dataclass(frozen=True, kw_only=True)
class Renumber(Statement):
    old: str
    new: str


@dataclass(frozen=True, kw_only=True)
class Move(Statement):
    """Puts an inherited declaration under the current section, unchanged but for added notes."""

    keyword: str
    name: str
    notes: tuple[Note, ...]
    clause: str | None = None


def key_of(keyword: str, name: str) -> str:
    """Units, sources, clauses and charge codes have names of their own; all else shares one set of names."""
    return f"{keyword} {name}" if keyword in ("unit", "source", "clause", "charge code") else name


@dataclass(frozen=True, kw_only=True)
class Declaration(Statement):
    """Anything with a name. ``clause`` is the section that it stands under."""

    KEYWORD: ClassVar[str]

    name: str
    description: str = ""
    notes: tuple[Note, ...] = ()
    clause: str | None = None
    action: str | None = field(default=None, compare=False)
    """``add`` or ``replace``, where written."""
    edition: str = field(default="", compare=False)
    """The edition that wrote this version."""

    @property
    def keyword(self) -> str:
        return self.KEYWORD

    @property
    def key(self) -> str:
        return key_of(self.keyword, self.name)


@dataclass(frozen=True, kw_only=True)
class Source(Declaration):
    KEYWORD = "source"


@dataclass(frozen=True, kw_only=True)
class Clause(Declaration):
    """An entry of the clause register: its name is its number and its description a paraphrase."""

    KEYWORD = "clause"
    status: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Unit(Declaration):
    KEYWORD = "unit"
    equals: Quantity | None


@dataclass(frozen=True, kw_only=True)
class Dimension(Declaration):
    KEYWORD = "dimension"
    members: tuple[Name, ...]
    includes: tuple[Name | Text, ...]
    listed_in: tuple[Name, ...]


@dataclass(frozen=True, kw_only=True)
class Time(Declaration):
    KEYWORD = "time"
    length: Quantity
    history: str | None


@dataclass(frozen=True)
class Key:
    column: str
    dimension: Name


@dataclass(frozen=True)
class Column:
    name: str
    type: TypeName
    flags: tuple[str, ...]
    description: str
    span: Span = field(compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Table(Declaration):
    KEYWORD = "table"
    sparse: bool
    keys: tuple[Key, ...]
    columns: tuple[Column, ...]


@dataclass(frozen=True)
class Option:
    name: str
    default: bool
    description: str
    notes: tuple[Note, ...]
    span: Span = field(compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Reading(Declaration):
    KEYWORD = "reading"
    options: tuple[Option, ...]

    @property
    def default(self) -> str:
        return next(option.name for option in self.options if option.default)


@dataclass(frozen=True, kw_only=True)
class Indexed(Declaration):
    """A declaration with one value, or one condition, for each combination of its dimensions."""

    dims: tuple[Name, ...]


@dataclass(frozen=True, kw_only=True)
class Formula(Indexed):
    """A ``rule``, ``parameter`` or ``charge``."""

    role: str
    type: TypeName
    body: Expr

    @property
    def keyword(self) -> str:
        return self.role


@dataclass(frozen=True, kw_only=True)
class ChargeCode(Declaration):
    """What a bill calls a sum of charges. Nothing is computed from it."""

    KEYWORD = "charge code"
    body: Expr


@dataclass(frozen=True, kw_only=True)
class Check(Indexed):
    KEYWORD = "check"
    needs_complete_data: bool
    body: Expr
    marking: str | None = None
    """``guaranteed`` or ``of the data``. A check with neither counts as guaranteed."""

    @property
    def is_condition(self) -> bool:
        return self.marking == "of the data"


@dataclass(frozen=True)
class OutputColumn:
    name: str
    body: Expr
    span: Span = field(compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Output(Indexed):
    KEYWORD = "output"
    file: str
    columns: tuple[OutputColumn, ...]


@dataclass(frozen=True, kw_only=True)
class Optimize(Indexed):
    """One problem for each combination of ``dims``. Its own value is the best objective."""

    KEYWORD = "optimize"
    type: TypeName
    precision: str | None
    sense: str
    body: Expr


@dataclass(frozen=True, kw_only=True)
class Decision(Indexed):
    KEYWORD = "decision"
    type: TypeName
    block: Name
    at_least: Expr | None
    at_most: Expr | None


@dataclass(frozen=True, kw_only=True)
class Constraint(Indexed):
    KEYWORD = "constraint"
    block: Name
    body: Expr
    where: Expr | None


@dataclass(frozen=True)
class Comment:
    text: str
    span: Span


@dataclass(frozen=True)
class RuleFile:
    path: str
    text: str
    statements: tuple[Statement, ...]
    comments: tuple[Comment, ...]


def notes_of(declaration: Declaration) -> tuple[Note, ...]:
    """A declaration's notes, with those of its options."""
    options = declaration.options if isinstance(declaration, Reading) else ()
    return (*declaration.notes, *(note for option in options for note in option.notes))
