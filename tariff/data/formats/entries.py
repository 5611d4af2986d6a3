"""Files and folders, on disk, compressed or inside a zip archive. Nothing is ever unpacked to disk."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO, Any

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

COMPRESSIONS: dict[str, Callable[[IO[bytes]], Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}

_DAMAGED = (
    OSError,
    EOFError,
    RuntimeError,
    UnicodeDecodeError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)


class _Bounded(io.RawIOBase):
    """A stream that is being decompressed, whose size is known only once it has been read."""

    def __init__(self, file: IO[bytes], limit: int, refusal: TariffError) -> None:
        self._file, self._limit, self._refusal = file, limit, refusal

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._file.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        block = self._file.read(len(buffer))
        if self._file.tell() > self._limit:
            raise self._refusal
        buffer[: len(block)] = block
        return len(block)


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
        """That of its format, which comes before that of any compression."""
        name = PurePosixPath(self.base.stem) if self.compression else self.base
        # A compressed file that names no format is nearly always CSV.
        return "" if self.is_folder else name.suffix.lower() or (".csv" if self.compression else "")

    @property
    def compression(self) -> str | None:
        return suffix if (suffix := self.base.suffix.lower()) in COMPRESSIONS else None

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
                if self.compression:
                    limit = min(MAX_UNPACKED, max(SMALL, MAX_RATIO * self.size()))
                    refusal = self._too_large(
                        f"it unpacks to more than {limit:,} bytes, the limit for this file"
                    )
                    yield io.BufferedReader(_Bounded(COMPRESSIONS[self.compression](file), limit, refusal))
                else:
                    yield file
        except _DAMAGED as error:
            hint = (
                "Check that the archive is whole and has no password."
                if self.archive or self.compression
                else None
            )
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
            content = bytearray()
            while len(content) <= MAX_IN_MEMORY and self.compression and (block := file.read(SMALL)):
                content += block
            if len(content) > MAX_IN_MEMORY:
                raise self._too_large(f"it unpacks to more than {MAX_IN_MEMORY:,} bytes")
            return bytes(content) or file.read()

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
