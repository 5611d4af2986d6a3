"""The language server: keeps the workspace in step with the editor, and publishes its errors."""

import asyncio
from importlib.metadata import version

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from tariff.editor.documents import Documents, path_of
from tariff.editor.requests import answer_requests
from tariff.editor.workspace import Workspace
from tariff.errors import Diagnostic

_PAUSE = 0.15
"""Seconds without a keystroke before the rules are checked."""


def build() -> LanguageServer:
    # Whole documents are sent, since pygls counts lines at characters that the protocol does not.
    server = LanguageServer("tariff", version("tariff-rules"), lsp.TextDocumentSyncKind.Full)
    workspace = Workspace()
    documents = Documents(server, workspace)
    publisher = _Publisher(server, workspace, documents)
    answer_requests(server, workspace, documents)

    def take(uri: str) -> None:
        documents.uris[path_of(uri)] = uri
        workspace.edit(path_of(uri), server.workspace.get_text_document(uri).source)

    def survey() -> None:
        folders = [each.uri for each in server.workspace.folders.values()] or [server.workspace.root_uri]
        workspace.survey(path_of(uri) for uri in folders if uri)
        publisher.soon()

    @server.feature(lsp.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: lsp.DidOpenTextDocumentParams) -> None:
        take(params.text_document.uri)
        survey()

    @server.feature(lsp.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: lsp.DidChangeTextDocumentParams) -> None:
        take(params.text_document.uri)
        publisher.soon()

    @server.feature(lsp.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: lsp.DidCloseTextDocumentParams) -> None:
        documents.uris.pop(path := path_of(params.text_document.uri), None)
        workspace.close(path)
        survey()

    @server.feature(lsp.TEXT_DOCUMENT_DID_SAVE)
    def saved(params: lsp.DidSaveTextDocumentParams) -> None:
        survey()

    @server.feature(lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def changed_on_disk(params: lsp.DidChangeWatchedFilesParams) -> None:
        survey()

    return server


class _Publisher:
    def __init__(self, server: LanguageServer, workspace: Workspace, documents: Documents) -> None:
        self._server = server
        self._workspace = workspace
        self._documents = documents
        self._marked: set[str] = set()
        self._pending: asyncio.TimerHandle | None = None

    def soon(self) -> None:
        if self._pending:
            self._pending.cancel()
        self._pending = asyncio.get_running_loop().call_later(_PAUSE, self._publish)

    def _publish(self) -> None:
        """Tells of every open file, and of any other that has errors or had them."""
        found: dict[str, list[lsp.Diagnostic]] = {uri: [] for uri in sorted(self._marked)}
        found |= {uri: [] for uri in self._documents.uris.values()}
        for problem, (span, edition) in self._workspace.problems().items():
            place = self._documents.location(span)
            found.setdefault(place.uri, []).append(_diagnostic(problem, place.range, edition))
        self._marked = {uri for uri, problems in found.items() if problems}
        for uri, problems in found.items():
            document = self._server.workspace.get_text_document(uri)
            published = lsp.PublishDiagnosticsParams(uri, problems, document.version)
            self._server.text_document_publish_diagnostics(published)


def _diagnostic(problem: Diagnostic, place: lsp.Range, edition: str) -> lsp.Diagnostic:
    notes = {"clause": problem.clause, "hint": problem.hint}
    return lsp.Diagnostic(
        range=place,
        message="\n".join([problem.message, *(f"{label}: {text}" for label, text in notes.items() if text)]),
        severity=lsp.DiagnosticSeverity.Error,
        code=problem.code,
        source=f"tariff {edition}".strip(),
    )
