"""Results kept in the user's cache folder. One that is absent, damaged or unwritable costs only time."""

import io
import os
import pickle
import sys
import threading
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

from tariff import errors
from tariff.resources import bundled

_T = TypeVar("_T")


def cached(name: str, key: str, classes: Collection[type], make: Callable[[], _T]) -> _T:
    """What ``make`` gave for this ``key``, if that is still what is kept under ``name``.

    It is stored as a pickle, which is read without letting it import or call anything but ``classes``.
    """
    found: _T | None = recall(name, key, classes)
    if found is None:
        store(name, key, found := make())
    return found


def recall(name: str, key: str, classes: Collection[type]) -> Any:
    """None unless something is kept under ``name`` for this ``key``."""
    with suppress(Exception):
        stored = (_folder() / name).read_bytes()
        if _seal(key, stored[32:]) == stored[:32]:
            return _Restricted(stored[32:], classes).load()
    return None


def store(name: str, key: str, value: object) -> None:
    with suppress(OSError, RuntimeError):
        _Pickler(stream := io.BytesIO()).dump(value)
        data = stream.getvalue()
        (folder := _folder()).mkdir(mode=0o700, parents=True, exist_ok=True)
        replace_file(folder / name, _seal(key, data) + data)


def _seal(key: str, data: bytes) -> bytes:
    return sha256(f"{key}{sys.version_info[:2]}".encode(errors="surrogatepass") + data).digest()


def slot(kind: str, what: str, slots: int) -> str:
    """One of so many names, so that the cache cannot grow for ever. A clash costs only time."""
    return f"{kind}-{int.from_bytes(sha256(os.fsencode(what)).digest()) % slots}"


def dataclasses_of(*modules: ModuleType) -> list[type]:
    return [
        it for module in modules for it in vars(module).values() if isinstance(it, type) and is_dataclass(it)
    ]


@cache
def language_version() -> str:
    """Changes with anything that decides how rules are parsed or checked."""
    code = sorted(Path(__file__).parents[1].rglob("*.py"))
    files = [bundled("grammar") / "tariff.lark", Path(errors.__file__), *code]
    return sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def _folder() -> Path:
    chosen = Path(os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or "")
    return (chosen if chosen.is_absolute() else Path.home() / ".cache") / "tariff"


class _Pickler(pickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        """A dataclass with slots is made again by calling it, which is far quicker than its own way."""
        kind: Any = type(obj)
        names = _arguments(kind)
        return NotImplemented if names is None else (kind, tuple([getattr(obj, name) for name in names]))


@cache
def _arguments(kind: Any) -> list[str] | None:
    plain = (
        is_dataclass(kind)
        and "__slots__" in vars(kind)
        and all(it.init and not it.kw_only for it in fields(kind))
    )
    return [each.name for each in fields(kind)] if plain else None


class _Restricted(pickle.Unpickler):
    def __init__(self, data: bytes, classes: Collection[type]) -> None:
        super().__init__(io.BytesIO(data))
        self._classes = {(each.__module__, each.__name__): each for each in classes}

    def find_class(self, module: str, name: str) -> Any:
        return self._classes[module, name]


def replace_file(path: Path, data: bytes) -> None:
    """No reader ever sees half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.getpid()}.{threading.get_ident()}")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
