"""From a place in a file to the symbol named there, its definition and its uses."""

import re
from collections.abc import Iterator
from pathlib import Path

from tariff.editor.context import Context, statement_before
from tariff.editor.symbols import Symbol, declared
from tariff.editor.workspace import View, Workspace
from tariff.errors import Span
from tariff.language.syntax import declarations as d
from tariff.language.syntax.declarations import STRING_OR_COMMENT

_TOKEN = re.compile(
    rf"{STRING_OR_COMMENT.pattern}|(?<=amends )[\w.-]+|[0-9]+(?:\.[0-9]+)*(?:\(\w+\))*|[A-Za-z]\w*|[$%]"
)


def span_of(path: Path, text: str, start: int, end: int) -> Span:
    def place(offset: int) -> tuple[int, int]:
        return text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)

    return Span(str(path), *place(start), *place(end))


def symbol_at(workspace: Workspace, path: Path, offset: int) -> tuple[Symbol, Span] | None:
    """What the word that touches an offset names, and where that word is."""
    text = workspace.text(path)
    touching = [token for token in _TOKEN.finditer(text) if token.start() <= offset <= token.end()]
    if touching and (symbol := _named(workspace.view(path), path, touching[-1])):
        return symbol, span_of(path, text, *touching[-1].span())
    return None


def _named(view: View, path: Path, token: re.Match[str]) -> Symbol | None:
    before, name = statement_before(token.string, token.start()), token[0].strip('"')
    quoted = token[0].startswith('"')
    if quoted and before.strip() == "include":
        return Symbol(name, "include", Span(str(path.parent / name)), f"include {token[0]}")
    context = Context(view, before)
    stray = [] if before.endswith(".") else context.members()
    symbols = context.own() or [*context.candidates(), *stray]
    return next(
        (each for each in symbols if each.name == name and (not quoted or each.kind == "clause")), None
    )


def definition(workspace: Workspace, path: Path, offset: int) -> Span | None:
    """From a use to the version in force, and from a replacement to the version that it replaces."""
    if not (found := symbol_at(workspace, path, offset)):
        return None
    symbol, word = found
    if symbol.span and symbol.owner and (symbol.span.file, symbol.span.line) == (word.file, word.line):
        replaced = workspace.view(path).base.declarations.get(symbol.owner.key)
        if replaced and symbol.owner.action == "replace" and replaced.name == symbol.name:
            symbol = declared(replaced)
    return name_span(workspace, symbol)


def name_span(workspace: Workspace, symbol: Symbol) -> Span | None:
    """The name inside a symbol's declaration, or else the start of that."""
    if not (span := symbol.span) or not span.line:
        return span
    line = "".join(workspace.text(Path(span.file)).split("\n")[span.line - 1 : span.line])
    lead = "" if symbol.kind == "member" else rf'.*?\b{symbol.kind}\s+"?'
    name = re.compile(rf"{lead}({re.escape(symbol.name)})").match(line, span.column - 1)
    start, end = name.span(1) if name else (span.column - 1, span.column - 1)
    return Span(span.file, span.line, start + 1, span.line, end + 1)


def references(workspace: Workspace, path: Path, symbol: Symbol) -> Iterator[Span]:
    """Each place that names a symbol, in the file's edition and in those beneath it."""
    view = workspace.view(path)
    for file in dict.fromkeys(Path(each.path).resolve() for each in view.edition.files):
        text = workspace.text(file)
        for token in _TOKEN.finditer(text) if symbol.name in text else ():
            named = token[0].strip('"') == symbol.name and _named(view, file, token)
            if named and named.identity == symbol.identity:
                yield span_of(file, text, *token.span())


def outline(workspace: Workspace, path: Path) -> list[Symbol]:
    return [declared(each) for each in workspace.statements(path) if isinstance(each, d.Declaration)]
