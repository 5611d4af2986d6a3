"""Opens a tariff document: text, Word or PDF, whatever its name."""

import logging
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from tariff.analysis.sources.documents.normal_form import phrases, tidied
from tariff.analysis.sources.documents.running_heads import without_furniture
from tariff.analysis.sources.documents.word_files import WordFile
from tariff.analysis.sources.documents.word_stream import Words
from tariff.errors import Diagnostic, Span, TariffError
from tariff.text import read_text

MOST_BYTES = 200 * 2**20
"""Of a file, or of the text parts of a Word file once unpacked."""


@dataclass(frozen=True)
class Document:
    path: Path
    text: str
    """With any tracked changes accepted."""
    paged: bool = True
    """Whether headers and footers may be mixed into the text."""
    before: str | None = None
    """The text with its tracked changes rejected, if it has any."""

    @cached_property
    def words(self) -> Words:
        return Words(tidied(without_furniture(self.text))) if self.paged else self.every_word

    @cached_property
    def every_word(self) -> Words:
        """With the lines that look like headers and footers, in case they are not."""
        return Words(tidied(self.text))

    @cached_property
    def phrases(self) -> set[str]:
        return phrases(self.words.text)


def open_document(path: Path) -> Document:
    with _reading(path, "a file"), path.open("rb") as file:
        head = file.read(8)
        _limit(path, path.stat().st_size)
    if head.startswith(b"%PDF"):
        document = Document(path, _pdf_text(path))
    elif head.startswith(b"PK"):
        with _reading(path, "a Word file"), zipfile.ZipFile(path) as archive:
            _limit(
                path, sum(e.file_size for e in archive.infolist() if e.filename.endswith((".xml", ".rels")))
            )
            word = WordFile(archive)
            before, after = word.text("before"), word.text("after")
        document = Document(path, after, paged=False, before=before if before != after else None)
    elif head.startswith((b"\xd0\xcf\x11\xe0", b"{\\rtf")):
        message = "is an older kind of Word file, or has a password"
        raise _refusal("T001", path, message, "Save it as .docx, without a password.")
    else:
        document = Document(path, read_text(path))
    if not document.text.strip():
        raise _refusal("T002", path, "holds no text", "A scan needs text recognition first.")
    return document


def _pdf_text(path: Path) -> str:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    with _reading(path, "a PDF file"):
        return "\f".join(page.extract_text() for page in PdfReader(path).pages)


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
