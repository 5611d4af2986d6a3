"""The Lark parser. Its tables take most of a second to build, so they are cached."""

import io
import pickle
from functools import cache
from typing import Any

import lark

from tariff.language.syntax.cache import cached
from tariff.resources import bundled

_OPTIONS: dict[str, Any] = {"parser": "lalr", "propagate_positions": True, "maybe_placeholders": True}


def grammar_text() -> str:
    return (bundled("grammar") / "tariff.lark").read_text(encoding="utf-8")


@cache
def grammar() -> lark.Lark:
    text = grammar_text()

    def tables() -> Any:
        saved = io.BytesIO()
        lark.Lark(text, **_OPTIONS).save(saved)
        return pickle.loads(saved.getvalue())

    return lark.Lark.load(cached("grammar", f"{text}{_OPTIONS}{lark.__version__}", [lark.Token], tables))
