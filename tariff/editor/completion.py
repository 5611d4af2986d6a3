"""What could be typed at a place."""

import re
from dataclasses import replace
from pathlib import Path

from tariff.editor.context import Context, statement_before
from tariff.editor.navigation import span_of
from tariff.editor.symbols import Symbol, clause_id
from tariff.editor.workspace import Workspace
from tariff.errors import Span
from tariff.language.syntax.keywords import expected_after, keywords

_BEGUN = re.compile(r"(?<=amends )[\w.-]+$|(?<![\w.])[0-9][0-9.]*(\(\w*\)?)*$|\w*$")
_OPEN_STRING_OR_COMMENT = re.compile(r'"(?:[^"\\]|\\.)*("?)|#[^\n]*', re.DOTALL)
_NAMES = {"NAME", "UNIT", "CLAUSE", "SLUG"}


def completions(workspace: Workspace, path: Path, offset: int) -> tuple[list[Symbol], Span]:
    """The choices, likeliest first and named as they are typed, and the text that one would replace."""
    text = workspace.text(path)
    begun = _BEGUN.search(text[text.rfind("\n", 0, offset) + 1 : offset])
    start, end = offset - len(begun[0] if begun else ""), offset
    if prose := _prose_at(text, offset):
        start, end = prose.start(), offset + text.startswith('"', offset)
    before = statement_before(text, start)
    context = Context(workspace.view(path), before)
    expected = expected_after(before)
    named = (expected is None or expected & _NAMES) and not context.own()
    symbols = [_as_typed(each) for each in context.candidates()] if named else []
    if prose:
        symbols = [each for each in symbols if each.name[0] == prose[0][0]]
    elif not before.endswith("."):
        symbols += [Symbol(word, "keyword", None, "") for word in keywords(expected)]
    first: dict[str, Symbol] = {}
    for symbol in symbols:
        first.setdefault(symbol.name, symbol)
    return list(first.values()), span_of(path, text, start, end)


def _prose_at(text: str, offset: int) -> re.Match[str] | None:
    """The string or comment that an offset is inside, up to there."""
    found = _OPEN_STRING_OR_COMMENT.finditer(text, 0, offset)
    return next((each for each in found if each.end() == offset and not each[1]), None)


def _as_typed(symbol: Symbol) -> Symbol:
    return replace(symbol, name=clause_id(symbol.name)) if symbol.kind == "clause" else symbol
