"""Output folders that appear whole or not at all, and never cost a user a file of their own.

Work goes to a hidden sibling folder. On success the previous folder is renamed aside and the new one takes
its name. If the process dies between those two renames, the next call puts the previous folder back.
"""

import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from tariff.errors import Diagnostic, Span, TariffError

MARKER = ".tariff-output.json"
"""Lists what we wrote, which is all that a later call may remove."""

FORMAT = 1
_FILE_MANAGER_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}
_ELSEWHERE = "Choose a new or empty folder."


@contextmanager
def output_folder(path: Path) -> Iterator[Path]:
    """Yield an empty folder to write in. It becomes ``path`` only if the block succeeds.

    Anything that a user added to an earlier output is kept.
    """
    try:
        target = Path(os.path.realpath(path))
        if target == target.parent or Path.cwd().is_relative_to(target):
            raise _error("U101", path, "the output cannot replace a folder that you are in", _ELSEWHERE)
        target.parent.mkdir(parents=True, exist_ok=True)
        new, old, lock = (target.with_name(f".{target.name}.tariff-{end}") for end in ("new", "old", "lock"))
        with _locked(lock, path):
            _recover(target, new, old)
            _written_in(target)
            new.mkdir()
            try:
                yield new
                marker = {"format": FORMAT, "written": list(_entries(new))}
                (new / MARKER).write_text(json.dumps(marker, indent=2) + "\n", encoding="utf-8")
                _keep_additions(target, new)
                _swap(target, new, old)
            except TariffError as error:
                named = tuple(_as_named(each, new, path) for each in error.diagnostics)
                if named == error.diagnostics:
                    raise
                raise TariffError(named) from error
            finally:
                shutil.rmtree(new, ignore_errors=True)
    except OSError as error:
        hint = "Check the free space and your permissions, and close any of its files that are open."
        about = f" ({error.filename})" if error.filename else ""
        raise _error(
            "U105", path, f"cannot write the output: {error.strerror or error}{about}", hint
        ) from error


def _as_named(problem: Diagnostic, new: Path, path: Path) -> Diagnostic:
    """A file that was being written is named by where it was to go."""
    if not (problem.span and Path(problem.span.file).is_relative_to(new)):
        return problem
    return replace(
        problem, span=replace(problem.span, file=str(path / Path(problem.span.file).relative_to(new)))
    )


def _error(code: str, path: Path, message: str, hint: str) -> TariffError:
    return TariffError(Diagnostic(code, message, Span(str(path)), hint))


@contextmanager
def _locked(lock: Path, path: Path) -> Iterator[None]:
    """Keep a second process out. The system drops the lock if this one is killed."""
    with lock.open("ab") as file:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            held = os.path.samestat(os.fstat(file.fileno()), lock.stat())
        except (BlockingIOError, PermissionError, FileNotFoundError):
            held = False
        if not held:
            hint = "Wait for it to finish, or choose another folder."
            raise _error("U104", path, "another command is writing this folder", hint)
        try:
            yield
        finally:
            if sys.platform == "win32":  # An open file cannot be removed there.
                file.close()
            with suppress(OSError):
                lock.unlink()


def _recover(target: Path, new: Path, old: Path) -> None:
    """Clear what a killed process left."""
    if new.exists():
        shutil.rmtree(new)
    if not old.exists():
        return
    if (target / MARKER).exists():
        old.rename(new)
        shutil.rmtree(new)
        return
    with suppress(OSError):
        target.rmdir()
    if not target.exists():
        old.rename(target)


def _entries(folder: Path) -> Iterator[str]:
    """Every file, link and subfolder, parents first. Links are not followed."""
    for entry in sorted(folder.iterdir()):
        yield entry.name
        if _is_folder(entry):
            yield from (f"{entry.name}/{name}" for name in _entries(entry))


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()


def _written_in(target: Path) -> set[str]:
    """What we wrote in a folder. Refuses one that is someone else's."""
    if not target.exists():
        return set()
    if not target.is_dir():
        raise _error("U102", target, "this is a file, and the output is a folder", _ELSEWHERE)
    if all(entry.name in _FILE_MANAGER_LITTER for entry in target.iterdir()):
        return set()
    if not (target / MARKER).is_file():
        raise _error("U102", target, "this folder is not empty, and tariff did not write it", _ELSEWHERE)
    with suppress(ValueError):
        match json.loads((target / MARKER).read_bytes()):
            case {"format": version, "written": list(names)} if version == FORMAT:
                return {MARKER, *map(str, names)}
    raise _error("U102", target / MARKER, "this list is damaged, or is from a newer version", _ELSEWHERE)


def _keep_additions(target: Path, new: Path) -> None:
    """Give the new folder whatever a user added to the previous one, which is left as it is."""
    if not target.exists():
        return
    ours = _written_in(target)
    for name in _entries(target):
        source, copy = target / name, new / name
        if name in ours or (_is_folder(source) and _is_folder(copy)):
            continue
        if os.path.lexists(copy):
            hint = "Rename or move it, or choose another folder."
            raise _error(
                "U103", source, "tariff did not write this, and the new output would replace it", hint
            )
        copy.parent.mkdir(parents=True, exist_ok=True)
        if source.is_symlink():
            copy.symlink_to(source.readlink(), source.is_dir())
        elif source.is_dir():
            copy.mkdir()
            shutil.copymode(source, copy)
        else:
            try:
                copy.hardlink_to(source)
            except OSError:
                shutil.copy2(source, copy)
    shutil.copymode(target, new)


def _swap(target: Path, new: Path, old: Path) -> None:
    try:
        if target.exists():
            target.rename(old)
        new.rename(target)
    finally:
        if old.exists():
            # The old folder changes its name before it is deleted, so half of one is never restored.
            if new.exists():
                old.rename(target)
            else:
                with suppress(OSError):
                    old.rename(new)
