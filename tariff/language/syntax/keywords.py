"""The words of the language, read from its grammar, and which of them may come next."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from lark import UnexpectedInput

from tariff.language.syntax.grammar import grammar

_INNERMOST_GROUP = re.compile(r"\(([^()]*)\)(\??)")


@cache
def phrases(terminal: str) -> tuple[str, ...]:
    """Each spelling of a terminal that is made of words, such as ``sum of``. Any other has none."""
    pattern = grammar().get_terminal(terminal).pattern
    if pattern.type == "str":
        return (pattern.value,) if re.search("[a-z]", pattern.value) else ()
    plain = pattern.value.partition(r"\b")[0].replace(r"\s+", " ")
    return tuple(dict.fromkeys(_spellings(plain))) if re.fullmatch(r"[a-z(][a-z ()|?]*", plain) else ()


def _spellings(pattern: str) -> list[str]:
    if not (group := _INNERMOST_GROUP.search(pattern)):
        return [pattern]
    before, after = pattern[: group.start()], pattern[group.end() :]
    choices = group[1].split("|") + [""] * len(group[2])
    return [spelling for choice in choices for spelling in _spellings(before + choice + after)]


def keywords(terminals: Iterable[str] | None = None) -> list[str]:
    """The phrases of these terminals, or of all."""
    names = [each.name for each in grammar().terminals] if terminals is None else terminals
    return sorted({phrase for name in names if name != "$END" for phrase in phrases(name)})


def expected_after(text: str) -> set[str] | None:
    """The terminals that may follow the start of a statement, or None if it has gone wrong already."""
    parser: Any = grammar().parse_interactive(text)
    try:
        parser.exhaust_lexer()
    except UnexpectedInput:
        return None
    return set(parser.accepts())


@cache
def statement_start() -> re.Pattern[str]:
    """Matches at the margin, before a word that opens a statement."""
    return re.compile(rf"^(?=(?:{'|'.join(keywords(expected_after('')))})\s)", re.MULTILINE)
