"""What every page is given: the workbench's state, and the request."""

import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Final
from urllib.parse import quote

from starlette.datastructures import UploadFile
from starlette.responses import HTMLResponse, RedirectResponse, Response

from tariff.api.explore import OpenRun
from tariff.errors import Diagnostic, TariffError
from tariff.language.rulebook import Rulebook
from tariff.language.syntax.snippets import render
from tariff.reporting.office.workbook import Sheet, write_workbook
from tariff.reporting.pages import render_page
from tariff.runs import manifest
from tariff.runs.rule_choice import RuleChoice
from tariff.workbench.folder import SCRATCH, Folder
from tariff.workbench.guard import POLICY
from tariff.workbench.jobs import Jobs
from tariff.workbench.records import address

MOST_UPLOAD: Final = 2 << 30
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Ask:
    """The fields of an address and of a form, together."""

    def __init__(self, items: Sequence[tuple[str, str | UploadFile]]) -> None:
        self._items = items

    def __getitem__(self, name: str) -> str:
        """Empty if it was not given."""
        return next(reversed(self.all(name)), "")

    def all(self, name: str) -> list[str]:
        return [value for key, value in self._items if key == name and isinstance(value, str)]

    def group(self, prefix: str) -> dict[str, str]:
        """The fields ``prefix.NAME`` that are not empty, by name."""
        fields = ((*key.partition("."), value) for key, value in self._items if isinstance(value, str))
        return {name: value for first, _, name, value in fields if first == prefix and value}

    def number(self, name: str, default: int, most: int) -> int:
        text = self[name]
        return min(int(text), most) if text.isdecimal() and len(text) < 10 else default

    def files(self, name: str) -> list[UploadFile]:
        return [it for key, it in self._items if key == name and isinstance(it, UploadFile) and it.filename]


def grouped(prefix: str, fields: dict[str, str]) -> dict[str, str]:
    """What ``Ask.group`` reads."""
    return {f"{prefix}.{name}": value for name, value in fields.items()}


class Bench:
    def __init__(self, folder: Folder, rules: Path | None) -> None:
        self.folder, self.rules, self.jobs = folder, rules, Jobs(folder, rules)
        self.earlier_answers: dict[str, list[dict[Path, str | None]]] = {}
        """For each data set, its files of settings as they were before each answer."""
        self.reviewer = ""
        self._open: tuple[object, OpenRun] | None = None
        self._lock = threading.RLock()

    @contextmanager
    def run(self, name: str) -> Iterator[OpenRun]:
        """One run is open at a time, which bounds the memory, and one request at a time has it."""
        with self._lock:
            folder = self.folder.existing(name)
            file = folder / manifest.FILE
            stamp = (folder, file.stat().st_mtime_ns if file.is_file() else None)
            if not self._open or self._open[0] != stamp:
                self._close_run()
                self._open = stamp, OpenRun(folder, within=[self.folder.root, *filter(None, [self.rules])])
            yield self._open[1]

    def editions(self) -> list[str]:
        return list(RuleChoice(rules=self.rules).library.names())

    def rulebook(self, edition: str) -> Rulebook:
        """Without a name, the latest edition that has a date."""
        return RuleChoice(edition or None, rules=self.rules).load()

    def page(self, template: str, status: int = 200, /, **context: Any) -> Response:
        common = {"address": address, "grouped": grouped, "policy": POLICY, "described": self._described}
        limits = {"root": self.folder.root, "most_upload": MOST_UPLOAD}
        return HTMLResponse(render_page(f"workbench/{template}.html", **common, **limits, **context), status)

    def refusal(self, problems: Iterable[Diagnostic], status: int) -> Response:
        return self.page("refusal", status, problems=list(problems))

    def workbook(self, name: str, sheets: Iterable[Sheet]) -> Response:
        with tempfile.TemporaryDirectory(dir=self.folder.root / SCRATCH) as scratch:
            write_workbook(file := Path(scratch, "view.xlsx"), sheets, title=name)
            return attachment(file, name)

    def close(self) -> None:
        self.jobs.close()
        if self._lock.acquire(timeout=1):
            self._close_run()

    def _close_run(self) -> None:
        if self._open:
            self._open[1].close()
        self._open = None

    def _described(self, problem: Diagnostic) -> str:
        """The line of a rule file that a problem is about, underlined, if the file is in the folder."""
        try:
            if not (span := problem.span):
                return ""
            place = self.folder.path(span.file)
        except TariffError:
            return ""
        return render(Diagnostic(problem.code, "", replace(span, file=str(place)))).partition("\n")[2]


Handler = Callable[[Bench, Ask], Response]


def attachment(workbook: Path, name: str) -> Response:
    saved = {"Content-Disposition": f"attachment; filename*=utf-8''{quote(name, safe='')}.xlsx"}
    return Response(workbook.read_bytes(), media_type=_XLSX, headers=saved)


def see(page: str, /, **query: object) -> Response:
    return RedirectResponse(address(page, **query), 303)


def unanswered(message: str, hint: str | None = None) -> TariffError:
    return TariffError(Diagnostic("U195", message, hint=hint))
