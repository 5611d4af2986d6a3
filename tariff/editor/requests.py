"""The requests that the language server answers."""

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from tariff.editor import navigation
from tariff.editor.completion import completions
from tariff.editor.documents import Documents, path_of
from tariff.editor.symbols import Symbol, markdown, parts
from tariff.editor.workspace import Workspace
from tariff.errors import TariffError
from tariff.language.formatting.formatter import format_text

_ICONS = {
    **dict.fromkeys(("rule", "charge", "check", "output", "optimize", "constraint"), "Function"),
    **dict.fromkeys(("dimension", "time", "reading"), "Enum"),
    **dict.fromkeys(("member", "option", "status"), "EnumMember"),
    **dict.fromkeys(("parameter", "unit"), "Constant"),
    "decision": "Variable",
    "table": "Struct",
    "column": "Field",
    "keyword": "Keyword",
}
"""Names of the protocol's kinds of symbol and of completion. Anything else is shown as a module."""


def answer_requests(server: LanguageServer, workspace: Workspace, documents: Documents) -> None:
    @server.feature(lsp.TEXT_DOCUMENT_HOVER)
    def hover(params: lsp.HoverParams) -> lsp.Hover | None:
        path, offset = documents.cursor(params.text_document, params.position)
        if not (found := navigation.symbol_at(workspace, path, offset)):
            return None
        text = markdown(found[0], workspace.view(path).edition)
        return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, text), documents.range(found[1]))

    @server.feature(lsp.TEXT_DOCUMENT_DEFINITION)
    def definition(params: lsp.DefinitionParams) -> lsp.Location | None:
        span = navigation.definition(workspace, *documents.cursor(params.text_document, params.position))
        return documents.location(span) if span else None

    @server.feature(lsp.TEXT_DOCUMENT_REFERENCES)
    def references(params: lsp.ReferenceParams) -> list[lsp.Location]:
        path, offset = documents.cursor(params.text_document, params.position)
        if not (found := navigation.symbol_at(workspace, path, offset)):
            return []
        unwanted = None if params.context.include_declaration else navigation.name_span(workspace, found[0])
        return [
            documents.location(s) for s in navigation.references(workspace, path, found[0]) if s != unwanted
        ]

    @server.feature(lsp.TEXT_DOCUMENT_COMPLETION, lsp.CompletionOptions(trigger_characters=[".", "["]))
    def completion(params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
        symbols, span = completions(workspace, *documents.cursor(params.text_document, params.position))
        place = documents.range(span)
        return [
            lsp.CompletionItem(
                label=symbol.name,
                kind=lsp.CompletionItemKind[_ICONS.get(symbol.kind, "Module")],
                detail=symbol.signature or None,
                documentation=symbol.description or None,
                sort_text=f"{rank:05}",
                text_edit=lsp.TextEdit(place, symbol.name),
            )
            for rank, symbol in enumerate(symbols)
            if span.line == span.end_line
        ]

    @server.feature(lsp.TEXT_DOCUMENT_FORMATTING)
    def formatting(params: lsp.DocumentFormattingParams) -> list[lsp.TextEdit] | None:
        path = path_of(params.text_document.uri)
        text = workspace.text(path)
        try:
            formatted = format_text(text, str(path))
        except TariffError as error:
            message = f"Not formatted: {error.diagnostics[0].message}."
            server.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Warning, message))
            return None
        if formatted == text:
            return []
        if "\r\n" in server.workspace.get_text_document(params.text_document.uri).source:
            formatted = formatted.replace("\n", "\r\n")
        return [lsp.TextEdit(documents.range(navigation.span_of(path, text, 0, len(text))), formatted)]

    def entries(symbols: list[Symbol], *, nested: bool = False) -> list[lsp.DocumentSymbol]:
        return [
            lsp.DocumentSymbol(
                name=symbol.name or '""',
                detail=symbol.signature,
                kind=lsp.SymbolKind[_ICONS.get(symbol.kind, "Module")],
                range=documents.range(symbol.span),
                selection_range=documents.range(navigation.name_span(workspace, symbol) or symbol.span),
                children=None if nested else entries(parts(symbol.owner), nested=True),
            )
            for symbol in symbols
            if symbol.span
        ]

    @server.feature(lsp.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    def document_symbols(params: lsp.DocumentSymbolParams) -> list[lsp.DocumentSymbol]:
        return entries(navigation.outline(workspace, path_of(params.text_document.uri)))
