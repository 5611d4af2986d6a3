"""Between the protocol's URIs and positions and our paths and spans."""

import re
from pathlib import Path
from urllib.parse import quote

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from tariff.editor.workspace import Workspace
from tariff.errors import Span


def path_of(uri: str) -> Path:
    """A document that is no file, such as an untitled one, is given a folder of its own."""
    return Path(to_fs_path(uri) or f"/unsaved/{quote(uri, safe='')}/untitled.tariff").resolve()


class Documents:
    """Columns are counted in the encoding that the client chose, and in UTF-16 if it chose none."""

    def __init__(self, server: LanguageServer, workspace: Workspace) -> None:
        self._server = server
        self._workspace = workspace
        self.uris: dict[Path, str] = {}
        """How the client spells each open file."""

    def cursor(self, document: lsp.TextDocumentIdentifier, position: lsp.Position) -> tuple[Path, int]:
        """A file and an offset in its text. A position beyond the end of a line means that end."""
        path = path_of(document.uri)
        lines = self._lines(path)
        offset, units = sum(len(line) + 1 for line in lines[: position.line]), 0
        for character in "".join(lines[position.line : position.line + 1]):
            units += self._units(character)
            offset += units <= position.character
        return path, min(offset, len(self._workspace.text(path)))

    def range(self, span: Span) -> lsp.Range:
        """A span without a line stands for the first, and one without an end runs to its line's."""
        lines = self._lines(Path(span.file).resolve())

        def position(line: int, column: int | None) -> lsp.Position:
            row = min(max(line, 1), len(lines)) - 1
            return lsp.Position(row, self._units(lines[row][: column and column - 1]))

        end = position(span.end_line or span.line, span.end_column or None)
        return lsp.Range(position(span.line, span.column), end)

    def location(self, span: Span) -> lsp.Location:
        path = Path(span.file).resolve()
        return lsp.Location(self.uris.get(path) or path.as_uri(), self.range(span))

    def _lines(self, path: Path) -> list[str]:
        """As the client has them: tidying keeps the count of characters, but not of bytes."""
        if path in self.uris:
            return re.split(r"\r\n?|\n", self._server.workspace.get_text_document(self.uris[path]).source)
        return self._workspace.text(path).split("\n")

    def _units(self, text: str) -> int:
        return int(self._server.workspace.position_codec.client_num_units(text))
