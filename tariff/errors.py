"""The one kind of failure that a user sees: a list of diagnostics, each saying where and why."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Span:
    """A stretch of a file. Lines and columns count from 1, and 0 means unknown.

    In a data file, ``line`` is the row as a spreadsheet would number it.
    """

    file: str
    line: int = 0
    column: int = 0
    end_line: int = 0
    end_column: int = 0

    def __str__(self) -> str:
        return ":".join([self.file, *(str(n) for n in (self.line, self.column) if n)])


@dataclass(frozen=True, slots=True)
class Choice:
    """One answer to a doubt about the data: a line for the section of ``table`` in ``bundle.toml``."""

    table: str
    setting: tuple[str, ...]
    """Its key, such as ``("decimal",)`` or ``("columns", "binding_mw")``."""
    value: str | int | tuple[str, ...]
    label: str
    """What a person who chooses it says of the file."""
    also: tuple["Choice", ...] = ()
    """Further lines that the same answer needs, as a sheet needs its file."""


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """One problem. Its code is stable.

    R is for rules, D for data, E for evaluation, F for features, T for tariff documents and U for usage.
    """

    code: str
    message: str
    span: Span | None = None
    hint: str | None = None
    clause: str | None = None
    choices: tuple[Choice, ...] = ()
    """The settings that would settle it, of which at most one is true. The hint puts them in words."""

    def __str__(self) -> str:
        place = f"{self.span}: " if self.span else ""
        lines = [f"{place}error {self.code}: {self.message}"]
        if self.clause:
            lines.append(f"  clause: {self.clause}")
        if self.hint:
            lines.append(f"  hint: {self.hint}")
        return "\n".join(lines)


class TariffError(Exception):
    """Bad usage, rules or data. Carries every problem found, not only the first."""

    def __init__(self, diagnostics: Diagnostic | Iterable[Diagnostic]) -> None:
        self.diagnostics = (diagnostics,) if isinstance(diagnostics, Diagnostic) else tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    """A hint that names the closest known spelling, if any is close."""
    by_lower = {candidate.lower(): candidate for candidate in known}
    close = get_close_matches(name.lower(), by_lower, n=1)
    return f"Did you mean '{by_lower[close[0]]}'?" if close else None
