"""Start an amendment or a rulebook."""

import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Literal

from tariff.errors import Diagnostic, Span, TariffError
from tariff.runs.rule_choice import RuleChoice, StrPath
from tariff.starter.scaffold import amendment_files, rulebook_files

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*([.-][A-Za-z0-9_]+)*")


def new(
    kind: Literal["amendment", "rulebook"],
    folder: StrPath,
    *,
    edition: str | None = None,
    replace: str | Sequence[str] = (),
    rules: StrPath | None = None,
) -> list[Path]:
    """Write its first files in a new or empty folder, after which it is named. Gives their paths.

    An amendment amends ``edition``, and starts with a copy of each declaration named in ``replace``.
    """
    target = Path(folder)
    name = target.absolute().name
    if kind not in ("amendment", "rulebook"):
        raise _refusal("U141", f"cannot start a '{kind}'", None, "Ask for an amendment or a rulebook.")
    if kind == "rulebook" and (edition or replace or rules):
        hint = "Leave out --edition, --replace and --rules, or start an amendment."
        raise _refusal("U141", "a new rulebook is not built on other rules", None, hint)
    choice = RuleChoice(edition, (), rules)
    if not _NAME.fullmatch(name) or name.endswith(".tariff"):
        hint = "Name the folder with letters, digits and hyphens, starting with a letter."
        raise _refusal("U142", f"'{name}' cannot be the name of the new {kind}", target, hint)
    if name in choice.library.entries:
        raise _refusal("U142", f"there is already an edition '{name}'", target, "Choose another name.")
    wanted = [replace] if isinstance(replace, str) else replace
    files = rulebook_files(name) if kind == "rulebook" else amendment_files(name, choice.load(), wanted)
    _write(target, files)
    return [target / each for each in files]


def _write(target: Path, files: Mapping[str, str]) -> None:
    """These files are the user's from now on, so they are not listed as an output that may be replaced."""
    made: list[Path] = []
    try:
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise _refusal("U102", "this is not an empty folder", target, "Choose a new folder.")
        for name, text in files.items():
            path = target / name
            made += [each for each in path.parents if not each.exists()][-1:]
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("x", encoding="utf-8", newline="\n") as file:
                made.append(path)
                file.write(text)
    except OSError as error:
        for path in reversed(made):
            if path.is_file():
                path.unlink()
            else:
                shutil.rmtree(path, ignore_errors=True)
        hint = "Check the path, the free space and your permissions."
        raise _refusal("U105", f"cannot be written: {error.strerror}", target, hint) from error


def _refusal(code: str, message: str, path: Path | None, hint: str) -> TariffError:
    return TariffError(Diagnostic(code, message, Span(str(path)) if path else None, hint))
