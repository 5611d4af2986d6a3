"""Writes the single files that commands leave beside their output."""

import os
from contextlib import suppress
from pathlib import Path

from tariff.errors import Diagnostic, Span, TariffError


def write_whole(path: Path, text: str) -> None:
    """The file is either as it was or complete."""
    draft = path.parent / f".{path.name}.{os.getpid()}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(text, encoding="utf-8", newline="\n")
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        message = f"cannot be written: {error.strerror}"
        raise TariffError(Diagnostic("F008", message, Span(str(path)), "Check the path.")) from None
