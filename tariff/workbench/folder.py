"""The workbench's folder, which holds all of its state as files that the commands can use too."""

import os
import re
import shutil
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path, PureWindowsPath
from typing import BinaryIO, Final

from tariff.errors import Diagnostic, Span, TariffError
from tariff.reporting.single_file import output_file
from tariff.runs import manifest

INPUTS, BILLS, RUNS, AMENDMENTS = "inputs", "bills", "runs", "amendments"
DOCUMENTS, RESULTS, REMOVED = "documents", "results", "removed"
APPROVALS: Final = "approvals.json"
SCRATCH: Final = ".workbench"
"""Temporary files and caches. It can be deleted whenever the workbench is not running."""

_DEPTH, _LONGEST = 3, 100
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


class OutsideError(TariffError):
    def __init__(self, path: object) -> None:
        hint = "Copy it into the folder. The workbench follows no link that leads out."
        super().__init__(Diagnostic("U190", "this is outside the workbench's folder", Span(str(path)), hint))


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()

    def path(self, *parts: str) -> Path:
        """A place that a request names. It may not exist, but neither it nor a link may lead outside."""
        name = "/".join(parts)
        place = PureWindowsPath(name)
        if "\0" in name or place.anchor or any(part.startswith(".") for part in place.parts):
            raise OutsideError(name)
        if not (found := Path(os.path.realpath(self.root / name))).is_relative_to(self.root):
            raise OutsideError(name)
        return found

    def existing(self, name: str) -> Path:
        """As ``path``, for what is about to be read: a file, or a folder with all that is in it."""
        if not (name and os.path.exists(found := self.path(name))):
            hint = "It may have been moved or deleted."
            raise TariffError(Diagnostic("U191", f"the folder has no '{name}'", hint=hint))
        for parent, folders, files in os.walk(found):
            for each in (Path(parent, entry) for entry in (*folders, *files)):
                if each.is_symlink() and not Path(os.path.realpath(each)).is_relative_to(self.root):
                    raise OutsideError(self.name_of(each))
        return found

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def listed(self, kind: str) -> list[str]:
        """What is in one of the subfolders, the newest first."""
        return [self.name_of(each) for each in _newest_first(_entries(self.path(kind)))]

    def data_sets(self) -> list[str]:
        """Each folder in ``inputs``, and then ``data``, as ``tariff demo`` and ``tariff new`` leave it."""
        return [name for name in (*self.listed(INPUTS), "data") if (self.root / name).is_dir()]

    def runs(self) -> list[str]:
        """Wherever in the folder they are, and whichever front door made them."""

        def within(folder: Path, depth: int) -> Iterator[Path]:
            for each in filter(Path.is_dir, _entries(folder)):
                if (each / manifest.FILE).is_file():
                    yield each
                elif depth > 1:
                    yield from within(each, depth - 1)

        return [self.name_of(each) for each in _newest_first(within(self.root, _DEPTH))]

    def fresh(self, kind: str, wanted: str, suffix: str = "") -> str:
        """A name in one of the subfolders that nothing has yet."""
        stem = re.sub(r"\W+", "-", wanted.lower()).strip("-")[:60] or kind
        stem += "-1" * bool(_DEVICES.match(stem))
        names = (f"{kind}/{stem}{f'-{n}' * (n > 1)}{suffix}" for n in count(1))
        return next(name for name in names if not os.path.lexists(self.root / name))

    def store(self, folder: str, name: str, content: BinaryIO, *, replace: bool = False) -> str:
        """An uploaded file, whole or not at all. Unless it may ``replace`` a namesake, it gets a number."""
        plain = re.sub(r'[\x00-\x1f<>:"|?*]', "_", PureWindowsPath(name).name).strip(". ") or "file"
        given = Path("_" * bool(_DEVICES.match(plain)) + plain)
        stem, suffix = given.stem[:_LONGEST], given.suffix[:20]
        names = (f"{stem}{f' ({n})' * (n > 1)}{suffix}" for n in count(1))
        target = next(it for it in (self.path(folder, each) for each in names) if replace or not it.exists())
        with output_file(target) as draft:
            with draft.open("wb") as file:
                shutil.copyfileobj(content, file)
            if target.exists():
                self.set_aside(self.name_of(target))
        return self.name_of(target)

    def set_aside(self, name: str) -> None:
        """The workbench deletes nothing of the user's."""
        path = self.existing(name)
        (target := self.path(self.fresh(REMOVED, path.stem, path.suffix))).parent.mkdir(exist_ok=True)
        path.rename(target)


def _entries(folder: Path) -> list[Path]:
    try:
        return [each for each in folder.iterdir() if not (each.name.startswith(".") or each.is_symlink())]
    except OSError:
        return []


def _newest_first(paths: Iterable[Path]) -> list[Path]:
    return sorted(paths, key=lambda each: (-each.stat().st_mtime, each.name))
