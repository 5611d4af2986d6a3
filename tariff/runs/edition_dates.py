"""The file in which a user gives editions the dates that their rule files do not state."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Final

from tariff.errors import Diagnostic, Span, TariffError, did_you_mean
from tariff.language.editions.library import Library
from tariff.text import read_text

FORMAT: Final = 1

_EXAMPLE = "Write [effective], and under it a line such as my-edition = 2030-01-31 for each edition."


@dataclass(frozen=True)
class EditionDates:
    path: Path | None = None
    dates: Mapping[str, date] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.path.name if self.path else ""

    def effective(self, edition: str) -> date | None:
        return self.dates.get(edition)

    def check(self, library: Library) -> None:
        """Each name is an edition, and none comes before one that it amends."""
        for name, day in self.dates.items():
            if name not in library.entries:
                hint = (
                    did_you_mean(name, library.entries) or f"They are {', '.join(sorted(library.entries))}."
                )
                raise _refused(self.path, f"there is no edition '{name}'", hint)
            for parent in library.lineage(name)[:-1]:
                if (since := self.effective(parent.name) or parent.effective) and since > day:
                    message = f"{name} would take effect on {day}, and {parent.name}, beneath it, on {since}"
                    raise _refused(self.path, message, "Correct one of the two dates.")


def read_dates(path: Path) -> EditionDates:
    try:
        found = tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise _refused(path, f"this is not TOML: {error}", _EXAMPLE) from None
    if (stated := found.pop("format", FORMAT)) != FORMAT:
        raise _refused(
            path, f"this is format {stated}, and this release reads {FORMAT}", "Install a later one."
        )
    given = found.pop("effective", None)
    if found:
        raise _refused(path, f"'{next(iter(found))}' is not a setting of a file of dates", _EXAMPLE)
    if not (isinstance(given, dict) and given):
        raise _refused(path, "it gives no dates", _EXAMPLE)
    return EditionDates(path, {name: _day(path, name, value) for name, value in given.items()})


def _day(path: Path, name: str, value: object) -> date:
    if isinstance(value, dict):
        raise _refused(path, f"'{name}' is not given a date", "Put a name that has a dot in double quotes.")
    try:
        return date.fromisoformat(str(value))
    except ValueError:
        raise _refused(path, f"'{value}', for {name}, is not a date", "Write year-month-day.") from None


def _refused(path: Path | None, message: str, hint: str) -> TariffError:
    return TariffError(Diagnostic("U182", message, Span(str(path)), hint))
