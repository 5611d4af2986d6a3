"""``tariff.toml``: the rules, features and data that a project's commands use unless told otherwise."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Final

from tariff.errors import Diagnostic, Span, TariffError, did_you_mean
from tariff.text import read_text

FILE: Final = "tariff.toml"
FORMAT: Final = 1
_SETTINGS = ("format", "rules", "features", "data", "approvals")


@dataclass(frozen=True)
class Project:
    file: Path
    rules: Path | None
    features: tuple[Path, ...]
    data: Path | None
    approvals: Path | None = None


def find_project(start: Path) -> Project | None:
    """The nearest one in this folder or above it."""
    start = start.resolve()
    return next((_read(each / FILE) for each in (start, *start.parents) if (each / FILE).is_file()), None)


def features_of(rules: Path | None) -> tuple[Path, ...]:
    """The folders of features that a project keeps for these rules."""
    project = find_project(rules) if rules else None
    ours = project and rules and project.rules == rules.resolve()
    return project.features if project and ours else ()


def _read(file: Path) -> Project:
    def refuse(message: str, hint: str | None = None) -> TariffError:
        return TariffError(Diagnostic("U145", message, Span(str(file)), hint))

    def place(setting: str, value: object) -> Path:
        if not isinstance(value, str) or "\0" in value:
            raise refuse(f"'{setting}' must be a path in quotes", f"Write it relative to {FILE}.")
        return (file.parent / value.replace("\\", "/")).resolve()

    try:
        document = tomllib.loads(read_text(file))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise refuse(f"not valid TOML: {error}") from None
    if document.get("format") != FORMAT:
        raise refuse(f"this release reads format {FORMAT}", f"Make 'format = {FORMAT}' the first line.")
    for name in sorted(document.keys() - _SETTINGS):
        hint = did_you_mean(name, _SETTINGS) or f"The settings are {', '.join(_SETTINGS)}."
        raise refuse(f"'{name}' is not a setting", hint)
    rules, data, approvals = (
        place(name, document[name]) if name in document else None for name in ("rules", "data", "approvals")
    )
    listed = document.get("features", [])
    features = tuple(place("features", each) for each in (listed if isinstance(listed, list) else [listed]))
    if features and not rules:
        raise refuse("'features' needs 'rules'", "Name the folder of the rules that they test.")
    for missing in (each for each in (rules, *features) if each and not each.exists()):
        raise refuse(f"there is no {missing}", f"Write each path relative to {FILE}.")
    return Project(file, rules, features, data, approvals)
