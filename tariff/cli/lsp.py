"""``tariff lsp``."""

from typing import Annotated

import typer


def lsp(
    stdio: Annotated[bool, typer.Option("--stdio", hidden=True, help="Some editors always pass it.")] = True,
) -> None:
    """Serve an editor over the Language Server Protocol, on standard input and output."""
    from tariff.editor.server import build

    build().start_io()
