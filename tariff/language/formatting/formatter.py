"""Rewrites a rule file in the canonical layout, keeping its meaning and its comments."""

import re
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.formatting.printer import print_statement
from tariff.language.syntax import declarations as d
from tariff.language.syntax.parser import parse

# Brackets are left out, since the printer may drop them: the other words keep their places in the count.
_WORD = re.compile(r'"(?:[^"\\]|\\["\\])*"|#[^\n]*|[A-Za-z_]\w*|[0-9]+|[^\s()]')

_SET_APART = (d.Section, d.Table, d.Reading, d.Indexed)


@dataclass(frozen=True)
class _Piece:
    """A statement with the comments inside it, or a comment on a line of its own between statements."""

    text: str
    span: Span
    statement: d.Statement | None = None


def format_text(text: str, path: str) -> str:
    """The canonical text of a rule file, with LF line ends and no byte-order mark.

    Raises ``TariffError`` if the file does not parse, or if the result would not say the same.
    """
    file = parse(text, path)
    result = _spaced(list(_pieces(file)))
    try:
        same = _meaning(parse(result, path)) == _meaning(file)
    except TariffError:
        same = False
    if not same:
        hint = "Look for a name that is also a word of the language, and rename it."
        raise TariffError(Diagnostic("R005", "formatting would change this file's meaning", Span(path), hint))
    return result


def _meaning(file: d.RuleFile) -> tuple[object, ...]:
    actions = [each.action for each in file.statements if isinstance(each, d.Declaration)]
    return file.statements, actions, [comment.text for comment in file.comments]


def _pieces(file: d.RuleFile) -> Iterator[_Piece]:
    lines = file.text.split("\n")
    comments = deque(file.comments)
    starts = [statement.span.line for statement in file.statements]
    for statement, next_start in zip(file.statements, [*starts, len(lines) + 1][1:], strict=True):
        span = statement.span
        while comments and comments[0].span.line < span.line:
            yield _Piece(comments[0].text, comments.popleft().span)
        inside = []
        while comments and comments[0].span.line <= min(span.end_line, next_start - 1):
            inside.append(comments.popleft())
        printed = print_statement(statement)
        yield _Piece(_with_comments(printed, span, inside, lines) if inside else printed, span, statement)
    yield from (_Piece(comment.text, comment.span) for comment in comments)


def _with_comments(printed: str, span: Span, comments: Sequence[d.Comment], source: Sequence[str]) -> str:
    """A comment stays at the end of the line of the word before it, or above the line of the word after."""
    lines = _lines_outside_strings(printed)
    line_of_word = [number for number, line in enumerate(lines) for _ in _WORD.findall(line)]
    written = "\n".join(source[span.line - 1 : span.end_line])[span.column - 1 :]
    marks = [place for place, word in enumerate(_WORD.findall(written)) if word.startswith("#")]
    # Slot 2n is above line n, and slot 2n + 1 is its end.
    slots: list[int] = []
    for count, (mark, comment) in enumerate(zip(marks, comments, strict=False)):
        alone = not source[comment.span.line - 1][: comment.span.column - 1].strip()
        word = min(mark - count - (not alone), len(line_of_word) - 1)
        slot = 2 * line_of_word[word] + (not alone)
        slots.append(max(slot, slots[-1] if slots else 1))
    # Where several comments want the end of one line, the last has it and the others go above.
    slots = [s - 1 if s % 2 and s == later else s for s, later in zip(slots, [*slots[1:], -1], strict=True)]
    result = []
    for number, line in enumerate(lines):
        first, last, end = (bisect_left(slots, 2 * number + step) for step in range(3))
        margin = " " * (len(line) - len(line.lstrip()))
        result += [margin + comment.text for comment in comments[first:last]]
        result.append("  ".join([line, *(comment.text for comment in comments[last:end])]))
    return "\n".join(result)


def _lines_outside_strings(printed: str) -> list[str]:
    return re.findall(r'(?:"(?:[^"\\]|\\["\\])*"|[^"\n])+', printed)


def _spaced(pieces: Sequence[_Piece]) -> str:
    """Blank lines stay where the author left them, one at most, and always surround the larger statements."""
    gaps = [False] * len(pieces)
    for number in range(1, len(pieces)):
        before, piece = pieces[number - 1], pieces[number]
        gaps[number] = piece.span.line > before.span.end_line + 1 or isinstance(before.statement, _SET_APART)
        if isinstance(piece.statement, _SET_APART):
            top = number
            while top and not gaps[top] and pieces[top - 1].statement is None:
                top -= 1
            gaps[top] = top > 0
    return "".join("\n" * gap + piece.text + "\n" for gap, piece in zip(gaps, pieces, strict=True))
