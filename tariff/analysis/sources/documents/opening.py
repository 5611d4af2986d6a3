"""Opens a tariff document: text, Word or PDF, whatever its name."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tariff.analysis.sources.documents.details import ANCHOR
from tariff.analysis.sources.documents.document import Document
from tariff.analysis.sources.documents.legacy_encodings import decoded
from tariff.analysis.sources.documents.word.body import read_word
from tariff.errors import Diagnostic, Span, TariffError
from tariff.text import decode, marked_encoding

MOST_BYTES = 200 * 2**20
"""Of a file, or of the parts of a Word file once unpacked."""


def open_document(path: Path) -> Document:
    with _reading(path, "a file"), path.open("rb") as file:
        _limit(path, path.stat().st_size)
        raw = file.read()
    if raw.startswith(b"PK"):
        with _reading(path, "a Word file"), zipfile.ZipFile(path) as archive:
            _limit(path, sum(each.file_size for each in archive.infolist()))
            document = read_word(path, archive)
    elif raw.startswith(b"%PDF") or (b"%PDF-" in raw[:1024] and b"%%EOF" in raw[-1024:]):
        from tariff.analysis.sources.documents.pdf.reader import read_pdf

        with _reading(path, "a PDF file"):
            document = read_pdf(path, raw)
    elif raw.startswith((b"\xd0\xcf\x11\xe0", b"{\\rtf")):
        message = "is an older kind of Word file, or has a password"
        raise _refusal("T001", path, message, "Save it as .docx, without a password.")
    else:
        document = _read_text(path, raw)
    if not ANCHOR.sub("", document.text).strip():
        raise _refusal("T002", path, "holds no text", "A scan needs text recognition first.")
    return document


def _read_text(path: Path, raw: bytes) -> Document:
    if marked_encoding(raw) or not (legacy := decoded(raw)):
        return Document(path, decode(raw, str(path)))
    note = f"It is not Unicode, and was read as {legacy[1]}. If its signs look wrong, save it as UTF-8."
    text = decode(legacy[0].encode(), str(path))
    return Document(path, text, notes=[note], read_flat=lambda: raw.decode("cp1252", errors="replace"))


@contextmanager
def _reading(path: Path, kind: str) -> Iterator[None]:
    """A damaged file can make a parser fail in any way at all."""
    try:
        yield
    except TariffError:
        raise
    except Exception as error:
        if isinstance(error, OSError) and error.strerror:
            raise _refusal("U001", path, f"cannot be read: {error.strerror}", "Check the path.") from None
        message = f"cannot be read as {kind}: {str(error) or 'it has no text part'}"
        raise _refusal(
            "T001", path, message, "Save it again as .docx, PDF or text, without a password."
        ) from None


def _limit(path: Path, size: int) -> None:
    if size > MOST_BYTES:
        message = f"holds more than {MOST_BYTES // 2**20} MiB"
        raise _refusal("T003", path, message, "Save the sections that you need as a file of their own.")


def _refusal(code: str, path: Path, message: str, hint: str) -> TariffError:
    return TariffError(Diagnostic(code, message, Span(str(path)), hint))
