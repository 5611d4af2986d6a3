"""Check and format rule files."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.editions.library import SUFFIX
from tariff.language.formatting.formatter import format_text
from tariff.language.syntax import declarations as d
from tariff.reporting.single_file import write_whole
from tariff.runs.rule_choice import RuleChoice, StrPath
from tariff.text import files_in, read_text


@dataclass(frozen=True)
class Checked:
    """An edition with no static error, and how much is in it."""

    edition: str
    rules: int
    charges: int
    checks: int
    readings: int
    clauses: int


def check(
    *, edition: str | None = None, amend: StrPath | Iterable[StrPath] = (), rules: StrPath | None = None
) -> list[Checked]:
    """Check one edition, or all. Raises ``TariffError`` with every error found."""
    return [
        Checked(
            book.name,
            rules=len(book.all(d.Formula)) - len(book.charges()),
            charges=len(book.charges()),
            checks=len(book.all(d.Check)),
            readings=len(book.all(d.Reading)),
            clauses=len(book.all(d.Clause)),
        )
        for book in RuleChoice(edition, amend, rules).load_all()
    ]


def fmt(*paths: StrPath, write: bool = True) -> list[Path]:
    """Lay out rule files, or those under folders. Returns the files whose layout was not already right.

    If any file has a syntax error, none is written.
    """
    changed: dict[Path, str] = {}
    problems: list[Diagnostic] = []
    for path in _rule_files(map(Path, paths)):
        try:
            text = read_text(path)
            if (formatted := format_text(text, str(path))) != text:
                changed[path] = formatted
        except TariffError as error:
            problems += error.diagnostics
    if problems:
        raise TariffError(problems)
    for path, text in changed.items() if write else ():
        write_whole(path, text)
    return list(changed)


def _rule_files(paths: Iterable[Path]) -> list[Path]:
    files = []
    for path in paths:
        if not (found := files_in(path, SUFFIX) if path.is_dir() else [path]):
            raise TariffError(Diagnostic("U002", f"holds no {SUFFIX} file", Span(str(path))))
        files += found
    return files
