"""Bring a text file of any encoding and line ending to UTF-8."""

import io
import re
from typing import IO, Any

from tariff.text import marked_encoding

_SAMPLE = 1 << 16


class _Recoded(io.RawIOBase):
    def __init__(self, file: IO[bytes], source: str, target: str) -> None:
        self._text, self._target = io.TextIOWrapper(file, source), target
        self._ready = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._ready = self._ready or self._text.read(_SAMPLE).encode(self._target)
        count = min(len(buffer), len(self._ready))
        buffer[:count], self._ready = self._ready[:count], self._ready[count:]
        return count


def recoded(file: IO[bytes], declared: str | None) -> IO[bytes]:
    """A stream whose rows end in a line feed. It is UTF-8 if the encoding is marked or declared."""
    start = file.read(_SAMPLE)
    file.seek(0)
    if encoding := marked_encoding(start) or declared:
        if not (encoding == "utf-8-sig" and b"\n" in start):
            return io.BufferedReader(_Recoded(file, encoding, "utf-8"))
    elif b"\r" in start and b"\n" not in start:
        return io.BufferedReader(_Recoded(file, "latin-1", "latin-1"))
    return file


def as_western(block: bytes) -> str | None:
    """Bytes that are not UTF-8 as Windows-1252, unless they look like another alphabet or a mixture."""
    if re.search(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]", block):
        return None
    try:
        text = block.decode("cp1252")
    except UnicodeDecodeError:
        return None
    # The accented letters of the DOS and Macintosh code pages fall on these.
    return (
        None
        if re.search(r"[\u201a\u0192\u201e\u2020\u2021\u02c6\u2030\u2039]|[a-z][\u017d\u0160]", text)
        else text
    )


def as_legible(line: bytes) -> str:
    """For showing a row, whatever is wrong with it."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        return as_western(line) or line.decode(errors="replace")
