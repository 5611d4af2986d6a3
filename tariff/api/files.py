"""Writes single files."""

import os
from contextlib import suppress
from pathlib import Path

from tariff.errors import Diagnostic, Span, TariffError


def write_whole(path: Path, text: str) -> None:
    """The file is either as it was or complete. It keeps its permissions, and a link stays a link."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{target.name}.{os.getpid()}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(text, encoding="utf-8", newline="\n")
        if target.is_file():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        message = f"cannot be written: {error.strerror}"
        raise TariffError(Diagnostic("U105", message, Span(str(path)), "Check the path.")) from None
    finally:
        with suppress(OSError):
            draft.unlink()
