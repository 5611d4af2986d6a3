"""Collect what is wrong with the data, so that it is reported at once, grouped and counted."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import islice

from tariff.errors import Choice, Diagnostic, Span, TariffError

SHOWN = 3
"""How many examples of one kind of problem are spelt out."""

WARNING = "warning: "
"""After the file's name, this starts a note on something that may well be wrong."""


class Code(StrEnum):
    FILE = "D001"
    SETTINGS = "D002"
    COLUMN = "D003"
    MALFORMED = "D004"
    BLANK = "D005"
    VALUE = "D006"
    NEGATIVE = "D007"
    TIME = "D008"
    UNKNOWN_ID = "D009"
    STRAY_ID = "D010"
    STRAY_DATE = "D011"
    MISSING = "D012"
    CONFLICT = "D013"
    TOO_LARGE = "D014"
    DOWNLOAD = "D015"
    DOUBTFUL = "D016"
    UNIT = "D018"


def problem(
    code: Code,
    message: str,
    span: Span | None = None,
    hint: str | None = None,
    choices: Iterable[Choice] = (),
) -> Diagnostic:
    return Diagnostic(code.value, message, span, hint, choices=tuple(choices))


def unreadable(name: str, error: BaseException, hint: str | None = None) -> TariffError:
    cause = error.strerror if isinstance(error, OSError) and error.strerror else str(error).split("\n")[0]
    return TariffError(problem(Code.FILE, f"cannot be read: {cause}", Span(name), hint))


class BadCell(Exception):
    """Why a cell cannot be read, worded to follow the column's name and the cell's text."""

    def __init__(
        self, code: Code, cause: str, hint: str | None = None, choices: Iterable[Choice] = ()
    ) -> None:
        self.code, self.cause, self.hint, self.choices = code, cause, hint, tuple(choices)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quoted(text: object) -> str:
    """A user's text, made short and printable."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


@dataclass
class _Group:
    examples: list[Diagnostic] = field(default_factory=list)
    count: int = 0


class Problems:
    def __init__(self) -> None:
        self._groups: dict[tuple[str, str], _Group] = {}

    def add(self, code: Code, subject: str, examples: Iterable[Diagnostic], count: int = 1) -> None:
        """Record ``count`` problems. Only the examples that will be shown are drawn from the iterable."""
        group = self._groups.setdefault((code.value, subject), _Group())
        group.examples += islice(examples, SHOWN - len(group.examples))
        group.count += count

    def take(self, other: "Problems", reworded: Callable[[Diagnostic], Diagnostic]) -> None:
        for (code, subject), group in other._groups.items():
            self.add(Code(code), subject, map(reworded, group.examples), group.count)

    def include(self, diagnostics: Iterable[Diagnostic]) -> None:
        """Record problems that stand alone."""
        for diagnostic in diagnostics:
            self._groups[diagnostic.code, str(diagnostic)] = _Group([diagnostic], 1)

    def diagnostics(self) -> list[Diagnostic]:
        found = []
        for (code, subject), group in self._groups.items():
            found += group.examples
            if more := group.count - len(group.examples):
                span = group.examples[-1].span
                message = f"and {more:,} more like this in {subject} ({group.count:,} in all)"
                found.append(Diagnostic(code, message, Span(span.file) if span else None))
        return found

    def raise_if_any(self) -> None:
        if self._groups:
            raise TariffError(self.diagnostics())
