"""Shows a diagnostic with the line that it is about."""

from pathlib import Path
from unicodedata import combining, east_asian_width

from tariff.errors import Diagnostic, Span, TariffError
from tariff.text import read_text

_SUFFIXES = (".tariff", ".feature")
_LONGEST = 120


def render(diagnostic: Diagnostic) -> str:
    """The diagnostic's text and, if it points into a readable rule or feature file, that line underlined."""
    plain, span = str(diagnostic), diagnostic.span
    line = _line_at(span) if span else ""
    if span is None or not line.strip():
        return plain
    start = min(span.column - 1, len(line)) if span.column else len(line) - len(line.lstrip())
    end = span.end_column - 1 if span.end_line == span.line and span.end_column else len(line)
    before, marked, after = line[:start], line[start:end], line[max(start, end) :]
    if len(line) > _LONGEST:
        before = before if len(before) <= 43 else "..." + before[-40:]
        room = _LONGEST - len(before)
        if len(marked + after) > room:
            marked, after = marked[:room], after[: max(room - len(marked), 0)] + "..."
    heading = str(Diagnostic(diagnostic.code, diagnostic.message, span))
    number = f"  {span.line}"
    quote = f"{number} | {before}{marked}{after}"
    underline = f"{' ' * len(number)} | {' ' * _width(before)}{'^' * max(_width(marked), 1)}"
    return f"{heading}\n{quote}\n{underline}{plain.removeprefix(heading)}"


def _line_at(span: Span) -> str:
    """One printable character for each of the line's, so that columns hold; empty if there is no line."""
    path = Path(span.file)
    try:
        lines = read_text(path).split("\n") if path.suffix in _SUFFIXES and path.is_file() else []
    except (TariffError, OSError):
        return ""
    line = lines[span.line - 1] if 0 < span.line <= len(lines) else ""
    return "".join(char if char.isprintable() else " " for char in line).rstrip()


def _width(text: str) -> int:
    return sum(2 if east_asian_width(char) in "WF" else 1 for char in text if not combining(char))
