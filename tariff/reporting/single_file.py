"""Outputs that are one file, which appears whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tariff.errors import Diagnostic, Span, TariffError


def file_named(out: Path, name: str, spared: Iterable[Path]) -> Path:
    """``out`` itself if it ends as ``name`` does, and otherwise the file of that name in it.

    Refuses any file that is one of ``spared``, or inside one.
    """
    target = out if out.suffix.lower() == Path(name).suffix else out / name
    if target.exists() and any(target.resolve().is_relative_to(each.resolve()) for each in spared):
        message = "the output would replace a file of the run, or one that is being read"
        raise TariffError(Diagnostic("U153", message, Span(str(target)), "Choose another name."))
    return target


@contextmanager
def output_file(target: Path) -> Iterator[Path]:
    """Yield a path to write to. It becomes ``target`` only if the block succeeds."""
    draft = target.parent / f".{target.name}.tariff-{os.getpid()}"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(target)
    except OSError as error:
        hint = "Check the free space and your permissions, and close the file if it is open."
        message = f"cannot write the output: {error.strerror or error}"
        raise TariffError(Diagnostic("U105", message, Span(str(target)), hint)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_whole(path: Path, text: str) -> None:
    """A text file that keeps its permissions. A link stays a link."""
    target = Path(os.path.realpath(path)) if os.path.islink(path) else path
    with output_file(target) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")
        if target.is_file():
            draft.chmod(target.stat().st_mode)
