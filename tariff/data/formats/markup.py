"""Stream XML without a document type, so that no entity is expanded and nothing is fetched."""

from collections.abc import Callable, Iterator
from xml.parsers import expat

from tariff.data.formats.entries import Entry
from tariff.data.problems import Code, problem
from tariff.errors import Span, TariffError

_CHUNK = 1 << 16

Attributes = dict[str, str]


def stream(
    entry: Entry,
    start: Callable[[str, Attributes], None],
    end: Callable[[str, str], None],
    text: Callable[[str], None] | None = None,
) -> Iterator[None]:
    """Call ``start`` and ``end`` with each tag, less its prefix, and pause after each chunk.

    ``end`` also gets the text since the last tag. Where text and tags are mixed, ``text`` gets each piece.
    """
    parser = expat.ParserCreate()
    texts: list[str] = []

    def opened(tag: str, attributes: Attributes) -> None:
        texts.clear()
        start(tag.rpartition(":")[2] if ":" in tag else tag, attributes)

    def closed(tag: str) -> None:
        end(tag.rpartition(":")[2] if ":" in tag else tag, "".join(texts))
        texts.clear()

    def refuse(*_: object) -> None:
        message = "the file declares a document type, as a web page does and a table does not"
        raise TariffError(problem(Code.MALFORMED, message, Span(entry.name), "Download or save it again."))

    def written(piece: str) -> None:
        texts.append(piece)
        if text:
            text(piece)

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = written if text else texts.append, refuse
    with entry.open() as file:
        try:
            while chunk := file.read(_CHUNK):
                parser.Parse(chunk)
                yield
            parser.Parse(b"", True)
        except (expat.ExpatError, LookupError, ValueError, OverflowError) as error:
            hint = "Download or save it again."
            raise TariffError(
                problem(Code.MALFORMED, f"the file is damaged: {error}", Span(entry.name), hint)
            ) from error
    yield


def elements(entry: Entry) -> list[tuple[str, Attributes]]:
    """Each tag of a small document, with its attributes."""
    found: list[tuple[str, Attributes]] = []
    for _ in stream(entry, lambda tag, attributes: found.append((tag, attributes)), lambda *_: None):
        pass
    return found
