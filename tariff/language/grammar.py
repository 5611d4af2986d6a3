"""The Lark parser. Its tables take most of a second to build, so they are kept in the user's cache folder."""

import io
import os
import pickle
import sys
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import lark

from tariff.resources import bundled

_OPTIONS: dict[str, Any] = {"parser": "lalr", "propagate_positions": True, "maybe_placeholders": True}


@cache
def grammar() -> lark.Lark:
    """A cache that is absent, damaged or unwritable costs time and nothing else."""
    text = (bundled("grammar") / "tariff.lark").read_text(encoding="utf-8")
    key = f"{text}{_OPTIONS}{lark.__version__}{sys.version_info[:2]}".encode()
    name = f"grammar-{sha256(key).hexdigest()[:16]}"
    with suppress(Exception):
        return _load(_cache_folder() / name)
    parser = lark.Lark(text, **_OPTIONS)
    with suppress(OSError, RuntimeError):
        _store(parser, _cache_folder() / name)
    return parser


def _cache_folder() -> Path:
    chosen = Path(os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or "")
    return (chosen if chosen.is_absolute() else Path.home() / ".cache") / "tariff"


class _PlainData(pickle.Unpickler):
    """Lark saves its tables as a pickle. This reads one without letting it import or call anything else."""

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) != ("lark.lexer", "Token"):
            raise pickle.UnpicklingError(f"{module}.{name} is not part of a grammar")
        return lark.Token


def _load(path: Path) -> lark.Lark:
    stored = path.read_bytes()
    digest, tables = stored[:32], stored[32:]
    if sha256(tables).digest() != digest:
        raise ValueError(f"{path} is damaged")
    return lark.Lark.load(_PlainData(io.BytesIO(tables)).load())


def _store(parser: lark.Lark, path: Path) -> None:
    tables = io.BytesIO()
    parser.save(tables)
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}")
    try:
        draft.write_bytes(sha256(tables.getvalue()).digest() + tables.getvalue())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
