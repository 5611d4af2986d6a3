"""Reads the text of a rule file with Lark, and says what is wrong in it."""

import re
from collections.abc import Iterator
from typing import Any

from lark import UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.syntax import trees
from tariff.language.syntax.declarations import STRING_OR_COMMENT, Comment, RuleFile, Statement
from tariff.language.syntax.grammar import grammar
from tariff.language.syntax.keywords import statement_start

_WORD = re.compile(r"\w+")
# Where one of these constructs cannot start, its first word is read as a name and the next is the error.
_NEEDS_BRACKETS = re.compile(
    r"\b(if|case|steps|allocate|unallocated|sum|mean|max|min|count|any|all|only|rank|ranked|percentile|running)"
    r"[ \t]+\Z"
)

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
    "REMARK": "a note",
    "BOUND": "'up to' or 'below'",
    "DEFAULT": "'(default)'",
    "CHECK_ROLE": "'guaranteed' or 'of the data'",
    "COMPLETE_DATA": "'on complete data'",
    "COLUMN_FLAG": "'optional' or 'not negative'",
}

_CONTINUATIONS = {
    *("PLUS", "MINUS", "TIMES", "DIVIDE", "ROUNDED", "ORDER", "IS", "IS_NOT", "ONE_OF", "_IS_WITHIN"),
    *("AND", "OR", "OTHERWISE", "NOTING", "LSQB", "DOT", "UNIT"),
}

_HABITS = {
    r'["“”\']': 'Text opens and closes with a plain " mark. Inside it, write \\" and \\\\ for " and \\.',
    r"[\u00d7\u00f7\u2212\u2013\u2264\u2265]": "Type the operators as + - * / <= and >=.",
    r"==|!=": "Compare with 'is' or 'is not'.",
    r"[$€£][0-9]": "The unit follows the number, as in 5 $.",
    r"(?<=[0-9]),[0-9]{3}": "Write numbers without separators, as in 1000.",
    r"(?<=[0-9)] )\[[0-9]\]": 'A number that a document repeats is written in quotes, as in "7.2 [2]".',
    r"(?<=\bmin)\(|(?<=\bmax)\(": "Write 'lesser of (a, b)' or 'greater of (a, b)'.",
    r"(?<=\babs)\(": "Write 'magnitude of a'.",
    r"starting\s+from\b": "Inside a larger formula, write (previous a starting from b) in brackets.",
    r"otherwise\b": "Put brackets around all that 'otherwise' stands in for, as in (max of ...) otherwise 0.",
    r"(?<=\breplace )\w|(?<=\badd )\w|(?<=\brepeal )[a-z]": "Say its kind first, as in 'rule NAME'.",
    r"\.[0-9]": "A number has digits on both sides of one point, as in 0.5.",
}


def parsed(text: str, path: str) -> RuleFile:
    try:
        return RuleFile(path, text, _statements(text, path), tuple(_comments(text, path)))
    except TariffError as whole:
        found: list[Diagnostic] = []
        lines_before = 0
        for piece in statement_start().split(text):
            try:
                _statements("\n" * lines_before + piece, path)
            except TariffError as error:
                found += error.diagnostics
            lines_before += piece.count("\n")
        raise TariffError(found or whole.diagnostics) from None


def _statements(text: str, path: str) -> tuple[Statement, ...]:
    parser: Any = grammar().parse_interactive(text)
    token = None
    try:
        for token in parser.iter_parse():
            # Lark alone would find a keyword at the start of a longer word, and read 'order' as 'or der'.
            if token[-1].isalpha() and _WORD.match(text, token.end_pos):
                raise UnexpectedCharacters(text, token.start_pos, token.line, token.column)  # type: ignore[no-untyped-call]
        tree = parser.feed_eof(token)
    except UnexpectedInput as error:
        raise TariffError(_syntax_error(error, parser.accepts(), text, path)) from None
    statements: tuple[Statement, ...] = trees.TreeReader(path).read(tree)
    return statements


def _comments(text: str, path: str) -> Iterator[Comment]:
    line, counted = 1, 0
    for match in STRING_OR_COMMENT.finditer(text):
        if match[0].startswith("#"):
            line, counted = line + text.count("\n", counted, match.start()), match.start()
            column = match.start() - text.rfind("\n", 0, match.start())
            yield Comment(match[0].rstrip(), Span(path, line, column, line, column + len(match[0])))


def _syntax_error(error: UnexpectedInput, expected: set[str], text: str, path: str) -> Diagnostic:
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        line, column = error.token.end_line or 1, error.token.end_column or 1
        span = Span(path, line, column, line, column + 1)
        return Diagnostic("R001", "this statement ends too soon", span, _expectation(expected))
    line, column, place = error.line, error.column, error.pos_in_stream or 0
    word = match[0] if (match := _WORD.match(text, place)) else text[place]
    hint = next((hint for habit, hint in _HABITS.items() if re.compile(habit).match(text, place)), None)
    if word == "=" and not hint and "IS" in expected:
        hint = "Compare with 'is' or 'is not'."
    if text[place] == '"' and STRING_OR_COMMENT.match(text, place):
        hint = None
    if _WORD.match(word) and (before := _NEEDS_BRACKETS.search(text, max(place - 40, 0), place)):
        hint = f"Inside a larger formula, '{before[1]} ...' needs brackets around it."
    span = Span(path, line, column, line, column + len(word))
    return Diagnostic("R001", f"did not expect {word!r} here", span, hint or _expectation(expected))


def _expectation(terminals: set[str]) -> str:
    if "FUNCTION" in terminals:
        return "Expected a value."
    if "ROLE" in terminals:
        return "Expected more of this statement, or a new one such as 'rule' or 'section'."
    spelled = set()
    if terminals & {"PLUS", "TIMES"}:
        spelled, terminals = {"an operator"}, terminals - _CONTINUATIONS
    for name in terminals - {"$END"}:
        pattern = grammar().get_terminal(name).pattern
        literal = pattern.value if pattern.type == "str" else name.strip("_").replace("_", " ").lower()
        spelled.add(_TERMINALS.get(name, f"'{literal}'"))
    return f"Expected {' or '.join(sorted(spelled))}." if spelled else "Remove or retype this character."
