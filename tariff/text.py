"""Reads the text files that people write by hand, however their editor saved them."""

import codecs
from pathlib import Path

from tariff.errors import Diagnostic, Span, TariffError


def read_text(path: Path) -> str:
    """UTF-8, UTF-16 with its mark, or else Windows-1252; any line ends become ``\\n``."""
    try:
        raw = path.read_bytes()
    except OSError as error:
        problem = Diagnostic("U001", f"cannot be read: {error.strerror}", Span(str(path)), "Check the path.")
        raise TariffError(problem) from None
    marked = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if marked else ("utf-8-sig", "cp1252"):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise TariffError(Diagnostic("U001", "is not a text file", Span(str(path)), "Save it as UTF-8."))
