"""Files and folders, on disk or inside a zip archive. Nothing is ever unpacked to disk."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO

from tariff.data.problems import Code, problem, unreadable
from tariff.errors import Span, TariffError

MAX_UNPACKED = 8 << 30
MAX_IN_MEMORY = 1 << 30
"""For a workbook, and for whatever in an archive cannot be read as a stream."""
MAX_RATIO = 250
"""Market data packs about twentyfold. The ratio counts only past ``SMALL`` bytes."""
SMALL = 16 << 20
MAX_MEMBERS = 10_000
MAX_DEPTH = 2

_DAMAGED = (
    OSError,
    EOFError,
    RuntimeError,
    UnicodeDecodeError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)


@dataclass(frozen=True)
class Entry:
    name: str
    """What diagnostics call it: its path within the bundle."""
    path: Path
    """The file on disk that it is, or that holds it."""
    archive: zipfile.ZipFile | None = None
    member: str = ""
    """Its name in the archive. A folder's is empty or ends in a slash."""
    depth: int = 0

    @property
    def base(self) -> PurePosixPath:
        return PurePosixPath(PurePosixPath(self.member).name if self.archive else self.path.name)

    @property
    def suffix(self) -> str:
        return "" if self.is_folder else self.base.suffix.lower()

    @property
    def is_folder(self) -> bool:
        return self.member[-1:] in ("", "/") if self.archive else self.path.is_dir()

    def children(self) -> list["Entry"]:
        """By name, without dot files, the lock files of open workbooks and what file managers leave."""
        prefix = f"{self.name}/" if self.name else ""
        if self.archive:
            inside = (
                n.removeprefix(self.member) for n in self.archive.namelist() if n.startswith(self.member)
            )
            names = sorted({"".join(rest.partition("/")[:2]) for rest in inside if rest})
            found = [replace(self, name=prefix + n.rstrip("/"), member=self.member + n) for n in names]
        else:
            try:
                found = [Entry(prefix + path.name, path) for path in sorted(self.path.iterdir())]
            except OSError as error:
                raise unreadable(self.name or str(self.path), error) from error
        litter = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")
        return [entry for entry in found if not entry.base.name.startswith(litter)]

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        try:
            if self.archive is None and self.path.exists() and not self.path.is_file():
                raise OSError("it is not an ordinary file")
            with self._open() as file:
                yield file
        except _DAMAGED as error:
            hint = "Check that the archive is whole and has no password." if self.archive else None
            raise unreadable(self.name, error, hint) from error

    def _open(self) -> IO[bytes]:
        try:
            return self.archive.open(self.member) if self.archive else self.path.open("rb")
        except (KeyError, ValueError) as error:
            raise OSError(f"it lacks the part {self.member}") from error

    def size(self) -> int:
        return self.archive.getinfo(self.member).file_size if self.archive else self.path.stat().st_size

    def read(self) -> bytes:
        with self.open() as file:
            if (size := self.size()) > MAX_IN_MEMORY:
                raise self._too_large(f"it holds {size:,} bytes, and the limit is {MAX_IN_MEMORY:,}")
            return file.read()

    def unpacked(self, limit: int | None = None) -> "Entry":
        """This zip file as a folder. Its declared sizes can be trusted: ``zipfile`` reads no further."""
        if self.depth >= MAX_DEPTH + (limit is not None):
            raise self._too_large(f"archives are nested more than {MAX_DEPTH} deep")
        packed = self.read()
        try:
            archive = zipfile.ZipFile(io.BytesIO(packed))
        except (*_DAMAGED, ValueError) as error:
            hint = "Check that it is whole and has no password. A download may have been cut short."
            raise unreadable(self.name, error, hint) from error
        size = sum(member.file_size for member in archive.infolist())
        limit = min(limit or MAX_UNPACKED, max(SMALL, MAX_RATIO * len(packed)))
        if size > limit:
            raise self._too_large(f"it unpacks to {size:,} bytes, and the limit for this file is {limit:,}")
        if len(archive.infolist()) > MAX_MEMBERS:
            raise self._too_large(f"it holds more than {MAX_MEMBERS:,} files")
        return Entry(self.name, self.path, archive, "", self.depth + 1)

    def _too_large(self, why: str) -> TariffError:
        hint = "Give its tables as CSV or Parquet files in a folder."
        return TariffError(problem(Code.TOO_LARGE, f"the file is refused: {why}", Span(self.name), hint))
