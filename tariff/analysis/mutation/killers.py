"""Which scenario killed each mutant last time. It is tried first, so the file can change no verdict."""

import json
from collections.abc import Iterable, Mapping, Set
from pathlib import Path
from typing import Literal
from zlib import crc32

from pydantic import BaseModel, ValidationError

from tariff.analysis.mutation.results import Fate
from tariff.errors import Diagnostic, Span, TariffError
from tariff.text import read_text

Killers = Mapping[str, Set[str]]
"""For each declaration, the ``mark`` of each kill."""


class _File(BaseModel):
    format: Literal[1]
    kills: dict[str, str]


def mark(change: str, scenario: str) -> str:
    """Short, since two that clash cost only a wasted trial."""
    return f"{crc32(f'{change} {scenario}'.encode()) & 0xFFFFF:05x}"


def read_killers(path: Path) -> Killers:
    if not path.exists():
        return {}
    try:
        kills = _File.model_validate_json(read_text(path)).kills
    except ValidationError:
        hint = "Name a new file, or delete this one. It only saves time."
        message = "is not a killers file of format 1"
        raise TariffError(Diagnostic("F010", message, Span(str(path)), hint)) from None
    return {name: frozenset(marks.split()) for name, marks in kills.items()}


def killers_text(fates: Iterable[Fate]) -> str:
    marks: dict[str, set[str]] = {}
    for fate in fates:
        if fate.killed_by:
            marks.setdefault(fate.rule, set()).add(mark(fate.change, fate.killed_by))
    kills = {name: " ".join(sorted(marks[name])) for name in sorted(marks)}
    return json.dumps({"format": 1, "kills": kills}, indent=0) + "\n"
