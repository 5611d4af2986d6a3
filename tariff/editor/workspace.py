"""The files that an editor has open, and the editions that they make as they now stand."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from tariff.editor.projects import Project, project_of
from tariff.editor.salvage import salvaged
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.editions.amend import Edition, amend
from tariff.language.editions.library import SUFFIX, Library, overriding
from tariff.language.syntax import declarations as d
from tariff.language.syntax.parser import parse
from tariff.runs.rule_choice import RuleChoice
from tariff.text import files_in, read_text


@dataclass(frozen=True)
class View:
    """All that is declared for a file, whatever errors there are."""

    edition: Edition
    base: Edition = field(default_factory=Edition)
    """What the edition amends."""
    headers: Mapping[str, Path] = field(default_factory=dict)
    """The file that names each edition."""


class Workspace:
    """Paths are resolved ones."""

    def __init__(self) -> None:
        self._buffers: dict[Path, str] = {}
        self._saved: list[Path] = []
        self._views: dict[Path, View] = {}

    def survey(self, folders: Iterable[Path]) -> None:
        """Look again at what is on disk."""
        self._saved = [path for folder in folders for path in files_in(folder, SUFFIX)]
        self._views.clear()

    def edit(self, path: Path, text: str) -> None:
        """The text is tidied as a saved file's is, but no character changes its line or column."""
        self._buffers[path] = re.sub("[\u00a0\ufeff]", " ", re.sub(r"\r\n?", "\n", text))
        self._views.clear()

    def close(self, path: Path) -> None:
        self._buffers.pop(path, None)
        self._views.clear()

    def text(self, path: Path) -> str:
        with suppress(TariffError):
            return self._buffers[path] if path in self._buffers else read_text(path)
        return ""

    def problems(self) -> dict[Diagnostic, tuple[Span, str]]:
        """What ``tariff check`` would say for each open file, with its place and the edition it is in."""
        found: dict[Diagnostic, tuple[Span, str]] = {}
        with overriding(self._buffers):
            projects = {self._project(path): path for path in self._buffers}
            for project, path in sorted(projects.items(), key=lambda each: len(each[0].amendments)):
                name = project.amendments[-1].stem if project.amendments else project.edition or ""
                try:
                    RuleChoice(project.edition, project.amendments, project.rules).load()
                except TariffError as error:
                    for problem in error.diagnostics:
                        placed = problem.span and not Path(problem.span.file).is_dir()
                        span = problem.span if problem.span and placed else Span(str(path))
                        found.setdefault(problem, (span, name))
        return found

    def statements(self, path: Path) -> tuple[d.Statement, ...]:
        return self._file(path).statements

    def view(self, path: Path) -> View:
        if path not in self._views:
            self._views[path] = self._view(path)
        return self._views[path]

    def _project(self, path: Path) -> Project:
        return project_of(path, [*self._saved, *self._buffers])

    def _file(self, path: Path) -> d.RuleFile:
        text = self.text(path)
        with suppress(TariffError):
            return parse(text, str(path))
        with suppress(TariffError):
            return parse(salvaged(text), str(path))
        return parse("", str(path))

    def _view(self, path: Path) -> View:
        """Salvages each file that stops the edition being read. Failing that, the file stands alone."""
        texts = dict(self._buffers)
        with overriding(texts):
            project = self._project(path)
            mended: set[Path] = set()
            while True:
                try:
                    return _stacked(project)
                except TariffError as error:
                    broken = {Path(each.span.file).resolve() for each in error.diagnostics if each.span}
                if broken <= mended:
                    break
                texts |= {each: self._file(each).text for each in broken - mended if not each.is_dir()}
                mended |= broken
        headers = {name: entry.header for name, entry in Library().entries.items()}
        return View(amend(Edition(), path.stem, [self._file(path)], []), headers=headers)


def _stacked(project: Project) -> View:
    choice = RuleChoice(project.edition, project.amendments, project.rules)
    library, name = choice.library, choice.named or choice.dated()[-1][1]
    parent = name if project.amendments else library.entry(name).amends
    return View(
        library.edition(name, project.amendments, []),
        library.edition(parent, project.amendments[:-1], []) if parent else Edition(),
        {each.name: each.header for each in library.entries.values()},
    )
