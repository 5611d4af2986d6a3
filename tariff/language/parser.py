"""Text to statements. A syntax error spoils only its own statement, so that all are reported."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from lark import Lark, UnexpectedInput, UnexpectedToken

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.declarations import Comment, RuleFile, Statement
from tariff.language.trees import TreeReader
from tariff.resources import bundled

_STATEMENT_START = re.compile(
    r"^(?=(?:language|edition|amendment|effective|time|statement|include|section|add|replace|repeal|renumber"
    r"|move|source|clause|unit|dimension|sparse|table|reading|rule|parameter|charge|check|output|optimize"
    r"|decision|constraint)\s)",
    re.MULTILINE,
)
_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\]|\\["\\])*"|#[^\n]*')

_TERMINALS = {
    "NAME": "a name",
    "NUMBER": "a number",
    "STRING": "text in double quotes",
    "UNIT": "a unit",
    "CLAUSE": "a clause number",
    "SLUG": "an edition's name",
    "DATE": "a date such as 2030-01-31",
    "KEYWORD": "a kind of declaration such as 'rule'",
    "SENSE": "'minimize' or 'maximize'",
    "COLUMN_FLAG": "'optional' or 'not negative'",
}


@cache
def _grammar() -> Lark:
    text = (bundled("grammar") / "tariff.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", propagate_positions=True, maybe_placeholders=True)


@lru_cache(maxsize=256)
def parse(text: str, path: str) -> RuleFile:
    """Parse one rule file, or raise ``TariffError`` with every syntax error in it."""
    try:
        return RuleFile(path, text, _statements(text, path), tuple(_comments(text, path)))
    except TariffError as whole:
        found: list[Diagnostic] = []
        lines_before = 0
        for piece in _STATEMENT_START.split(text):
            try:
                _statements("\n" * lines_before + piece, path)
            except TariffError as error:
                found += error.diagnostics
            lines_before += piece.count("\n")
        raise TariffError(found or whole.diagnostics) from None


def _statements(text: str, path: str) -> tuple[Statement, ...]:
    try:
        statements: tuple[Statement, ...] = TreeReader(path).read(_grammar().parse(text))
    except UnexpectedInput as error:
        raise TariffError(_syntax_error(error, text, path)) from None
    return statements


def _comments(text: str, path: str) -> Iterator[Comment]:
    for match in _STRING_OR_COMMENT.finditer(text):
        if match[0].startswith("#"):
            line = text.count("\n", 0, match.start()) + 1
            column = match.start() - text.rfind("\n", 0, match.start())
            yield Comment(match[0].rstrip(), Span(path, line, column, line, column + len(match[0])))


def _syntax_error(error: UnexpectedInput, text: str, path: str) -> Diagnostic:
    line, column = max(error.line or 1, 1), max(error.column or 1, 1)
    expected = error.accepts or error.expected if isinstance(error, UnexpectedToken) else ()
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        span = Span(path, line, column, line, column + len(error.token) + 1)
        return Diagnostic("R001", "this statement ends too soon", span, _expectation(set(expected)))
    rest = text[error.pos_in_stream or 0 :]
    word = match[0] if (match := re.match(r"\w+|.", rest, re.DOTALL)) else ""
    hint = _expectation(set(expected))
    if word in ('"', "“", "”"):
        hint = 'Text opens and closes with a plain " mark, and follows the name and unit.'
    elif re.match(r"(if|case|allocate|(sum|mean|max|min|count|any|all) +of)\b", rest):
        hint = "Inside a larger formula, this needs brackets around it."
    span = Span(path, line, column, line, column + len(word))
    return Diagnostic("R001", f"did not expect {word!r} here", span, hint)


def _expectation(terminals: set[str]) -> str:
    if "FUNCTION" in terminals:
        return "Expected a value."
    if "ROLE" in terminals:
        return "Expected more of this statement, or a new one such as 'rule' or 'section'."
    spelled = set()
    for name in terminals - {"$END"}:
        pattern = _grammar().get_terminal(name).pattern
        literal = pattern.value if pattern.type == "str" else name.strip("_").replace("_", " ").lower()
        spelled.add(_TERMINALS.get(name, f"'{literal}'"))
    return f"Expected {' or '.join(sorted(spelled))}." if spelled else "Remove or retype this character."
