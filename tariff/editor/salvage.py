"""Keeps what can be kept of a file with syntax errors, so that its names stay known while it is typed."""

import re

from tariff.errors import TariffError
from tariff.language.syntax.keywords import statement_start
from tariff.language.syntax.parser import parse

_ENDINGS = ("", " = blank", " require yes", " minimize 0", " require 0 >= 0")
"""What turns the head of a declaration into a whole one."""

_LINES_TRIED = 40


def salvaged(text: str) -> str:
    """Text that parses, in which each statement that remains is where it was."""
    return "".join(map(_salvaged_statement, statement_start().split(text)))


def _salvaged_statement(text: str) -> str:
    line = _first_error(text)
    if line is None:
        return text
    lines = text.split("\n")
    heads = ["\n".join(lines[:count]) for count in range(min(line, _LINES_TRIED), 0, -1)]
    heads.append(re.split(r'[="#]| amends\b', lines[0])[0])
    whole = (head + ending for head in heads for ending in _ENDINGS)
    kept = next((each for each in whole if _first_error(each) is None), "")
    return kept + ("\n" * (text.count("\n") - kept.count("\n")) or " ")


def _first_error(text: str) -> int | None:
    try:
        parse.__wrapped__(text, "")  # Fragments would crowd whole files out of the cache.
    except TariffError as error:
        span = error.diagnostics[0].span
        return max(span.line, 1) if span else 1
    return None
