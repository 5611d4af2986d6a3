"""``job.json``: what a job was asked, and what came of it, as its page shows it after any restart."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, Final, Literal
from urllib.parse import urlencode

from pydantic import BaseModel, ValidationError

from tariff.errors import Diagnostic, Span, TariffError
from tariff.reporting.amounts import money
from tariff.reporting.single_file import write_whole
from tariff.text import read_text

FILE: Final = "job.json"
MOST_ROWS: Final = 200


def address(page: str, /, **query: object) -> str:
    given = {name: value for name, value in query.items() if value not in (None, "")}
    return f"/{page}{'?' * bool(given)}{urlencode(given, doseq=True, safe='/:')}"


class Link(BaseModel):
    text: str
    to: str = ""
    """An address of the workbench. Without one, it is plain text."""
    number: bool = False

    @property
    def href(self) -> str:
        """Empty for anything else, since the file may have been edited."""
        return self.to if self.to[:1] == "/" and self.to[1:2].isalpha() else ""


class Table(BaseModel):
    title: str
    note: str = ""
    headings: list[str]
    rows: list[list[Link]]
    more: int = 0
    """How many rows are only in the files."""

    @classmethod
    def of(
        cls, title: str, headings: Sequence[str], rows: Sequence[Sequence[object]], note: str = ""
    ) -> "Table":
        shown = [list(map(_cell, row)) for row in rows[:MOST_ROWS]]
        return cls(title=title, note=note, headings=list(headings), rows=shown, more=len(rows) - len(shown))


class Touched(BaseModel):
    """A clause as a document has it."""

    clause: str
    state: str
    remark: str = ""
    before: str | None = None
    after: str | None = None
    rules: list[str] = []
    charges: dict[str, tuple[Decimal, Decimal] | None] = {}
    """Those that rest on its rules, each with what a run charged and paid under it."""


class Outcome(BaseModel):
    tone: Literal["good", "bad", "warn"]
    """Yes, no, or could not tell."""
    verdict: str
    first: list[str] = []
    """Doubts that come before the verdict."""
    details: list[str] = []
    doubts: list[str] = []
    tiles: dict[str, str] = {}
    links: list[Link] = []
    tables: list[Table] = []
    notes: list[str] = []
    clauses: list[Touched] = []
    then: Link | None = None
    """A page to show in place of this."""


class Record(BaseModel):
    format: Literal[1] = 1
    task: str
    title: str
    started: datetime
    arguments: dict[str, Any]
    back: str
    """The page that started it."""
    state: Literal["running", "done", "failed", "cancelled"] = "running"
    outcome: Outcome | None = None
    errors: list[Diagnostic] = []

    def write(self, folder: Path) -> None:
        write_whole(folder / FILE, self.model_dump_json(indent=2) + "\n")

    @classmethod
    def read(cls, folder: Path) -> "Record":
        try:
            return cls.model_validate_json(read_text(folder / FILE))
        except ValidationError:
            message = "this record is damaged, or is from a later release"
            raise TariffError(Diagnostic("U191", message, Span(f"{folder.name}/{FILE}"))) from None


def _cell(value: object) -> Link:
    if isinstance(value, Link):
        return value
    if isinstance(value, Decimal):
        return Link(text=money(value), number=True)
    return Link(text="" if value is None else str(value))
