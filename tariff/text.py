"""Reads the text files that people write by hand, however their editor saved them."""

import codecs
import os
from pathlib import Path

from tariff.errors import Diagnostic, Span, TariffError

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_INSTALLED = ("node_modules", "site-packages")


def marked_encoding(start: bytes) -> str | None:
    """The encoding that a file's first bytes show: by a byte-order mark, or the zero bytes of UTF-16."""
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0:8:2], start[1:8:2]
    if len(odd) == 4 and not any(odd) and all(even):
        return "utf-16-le"
    return "utf-16-be" if len(odd) == 4 and not any(even) and all(odd) else None


def decode(raw: bytes, name: str) -> str:
    """Unicode, or else Windows-1252. Any line end becomes ``\\n``, and a no-break space a plain one."""
    marked = marked_encoding(raw)
    for encoding in (marked,) if marked else ("utf-8", "cp1252"):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            text = text.removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
            return text.replace("\u00a0", " ").replace("\ufeff", "")
    raise TariffError(Diagnostic("U001", "is not a text file", Span(name), "Save it as UTF-8."))


def read_text(path: Path) -> str:
    try:
        return decode(path.read_bytes(), str(path))
    except OSError as error:
        problem = Diagnostic("U001", f"cannot be read: {error.strerror}", Span(str(path)), "Check the path.")
        raise TariffError(problem) from None


def files_in(folder: Path, suffix: str, *, deep: bool = True) -> list[Path]:
    """The files with a suffix, in any case, leaving out what is hidden and installed packages."""
    found: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if deep and name[0] != "." and name not in _INSTALLED]
        found += [Path(parent, name) for name in names if name.lower().endswith(suffix) and name[0] != "."]
    return sorted(found)
