"""The files in which approvals are recorded. An entry is never altered: a withdrawal is a further entry."""

import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict

from tariff.analysis.review.basis import Basis
from tariff.analysis.sources.fingerprints import layers, read_stored
from tariff.language.rulebook import Rulebook
from tariff.project import find_project
from tariff.runs.rule_choice import RuleChoice

FILE_NAME = "approvals.json"
LOOSE_FILE_NAME = "tariff-approvals.json"
"""For rules that are not the user's own, and so have no folder in which to keep it."""


class Entry(BaseModel, frozen=True):
    model_config = ConfigDict(extra="forbid")

    edition: str
    clause: str
    """As that edition or amendment numbers it."""
    by: str
    at: AwareDatetime
    note: str = ""
    against: Basis | None
    """``None`` withdraws the clause's earlier approvals."""


class _File(BaseModel):
    model_config = ConfigDict(extra="forbid")

    format: Literal[1]
    approvals: list[Entry]


def read_entries(path: Path) -> list[Entry]:
    if not path.exists():
        return []
    return read_stored(_File, path, "T010", "a file of approvals of format 1", "Restore it.").approvals


def as_text(entries: Sequence[Entry]) -> str:
    """One entry a line, so that two people's additions merge."""
    lines = (
        json.dumps(each.model_dump(mode="json", exclude_defaults=True), ensure_ascii=False)
        for each in entries
    )
    return '{"format": 1, "approvals": [\n' + ",\n".join(lines) + "\n]}\n"


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """While one reviewer adds to a file, another waits, where the system can see to that."""
    folder = None
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):
            fcntl.flock(folder := os.open(path.parent, os.O_RDONLY), fcntl.LOCK_EX)
    try:
        yield
    finally:
        if folder is not None:
            os.close(folder)


def files_of(choice: RuleChoice, book: Rulebook, chosen: Path | None) -> list[Path]:
    """Every file whose entries count: that beside each edition and amendment beneath, and the user's own."""
    beside = [path for path, _ in layers(choice, book, FILE_NAME)]
    return list(dict.fromkeys(each.resolve() for each in (*beside, chosen or _configured() or _loose())))


def file_for(choice: RuleChoice, book: Rulebook, chosen: Path | None) -> Path:
    """Where a new entry goes. What is installed with the program is not written to."""
    beside = list(layers(choice, book, FILE_NAME))[-1][0]
    is_bundled = beside.resolve().is_relative_to(choice.library.shipped("rules").resolve())
    return chosen or _configured() or (_loose() if is_bundled else beside)


def _configured() -> Path | None:
    project = find_project(Path.cwd())
    return project.approvals if project else None


def _loose() -> Path:
    project = find_project(Path.cwd())
    return project.file.with_name(LOOSE_FILE_NAME) if project else Path(LOOSE_FILE_NAME)
