"""Works out how a file would be checked: the ``--rules``, ``--edition`` and ``--amend`` that reach it."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from tariff.errors import TariffError
from tariff.language.editions.library import SUFFIX, rule_text
from tariff.language.syntax.declarations import STRING_OR_COMMENT
from tariff.resources import bundled

_HEADER = re.compile(r"^[ \t]*(edition|amendment)\s+(\w[\w.-]*)(?:\s+amends\s+([\w.-]+))?", re.MULTILINE)
_INCLUDE = re.compile(r'^[ \t]*include\s+"([^"\n\0]*)"', re.MULTILINE)


@dataclass(frozen=True)
class Project:
    edition: str | None
    amendments: tuple[Path, ...]
    rules: Path | None


@dataclass(frozen=True)
class _Head:
    """What a file says of its place. It is found without parsing, since the rest may be half typed."""

    word: str = ""
    name: str = ""
    amends: str | None = None
    includes: tuple[str, ...] = ()


def project_of(path: Path, known: Iterable[Path]) -> Project:
    """Other files are looked for among those ``known``, and in the folders beside the file's own."""
    near = {path, *known, *path.parent.glob(f"*{SUFFIX}")}
    with suppress(OSError):
        near.update(path.parent.parent.glob(f"[!.]*/*{SUFFIX}"))
    return _Neighbourhood(path, near).project(path)


class _Neighbourhood:
    def __init__(self, centre: Path, paths: Iterable[Path]) -> None:
        nearest_first = sorted(paths, key=lambda p: (-len(set(p.parents) & set(centre.parents)), p))
        self._heads: dict[Path, _Head] = {}
        for path in nearest_first:
            with suppress(TariffError):
                self._heads[path] = _head(rule_text(path))

    def project(self, path: Path, passed: tuple[Path, ...] = ()) -> Project:
        if header := self._edition_beside(path):
            return Project(self._heads[header].name, (), self._root(header))
        head, passed = self._heads.get(path, _Head()), (*passed, path)
        others = [each for each in self._heads if each not in passed]
        if not head.word and (includer := next((p for p in others if path in self._included(p)), None)):
            return self.project(includer, passed)
        if amended := next((p for p in others if self._heads[p].name == head.amends), None):
            base = self.project(amended, passed)
            return Project(base.edition, (*base.amendments, path), base.rules)
        return Project(head.amends, (path,), None)

    def _edition_beside(self, path: Path) -> Path | None:
        beside = (p for p in (path, *self._heads) if p.parent == path.parent and p in self._heads)
        return next((p for p in beside if self._heads[p].word == "edition"), None)

    def _included(self, path: Path) -> list[Path]:
        targets = (Path(os.path.realpath(path.parent / name)) for name in self._heads[path].includes)
        return [target for target in targets if target.suffix == SUFFIX and os.path.isfile(target)]

    def _root(self, header: Path) -> Path | None:
        """The smallest folder that holds an edition, what it includes, and the own editions beneath it."""
        shipped = bundled("rules").resolve()
        if shipped in header.parents:
            return None
        own = {p: head for p, head in self._heads.items() if shipped not in p.parents}
        reached = [header]
        for path in reached:
            if not (head := own.get(path)):
                continue
            found = self._included(path)
            if head.word == "edition":
                found += [p for p in own if p.parent == path.parent]
                found += [p for p, h in own.items() if (h.word, h.name) == ("edition", head.amends)][:1]
            reached += [each for each in found if each not in reached]
        return Path(os.path.commonpath([each.parent for each in reached]))


@lru_cache(maxsize=1024)
def _head(text: str) -> _Head:
    includes = tuple(_INCLUDE.findall(text))
    header = _HEADER.search(STRING_OR_COMMENT.sub(" ", text))
    return _Head(header[1], header[2], header[3], includes) if header else _Head(includes=includes)
