"""Text to statements. A syntax error spoils only its own statement, so that all are reported."""

import os
from datetime import date
from functools import lru_cache
from hashlib import sha256
from pathlib import Path

from tariff.errors import Span
from tariff.language.syntax import declarations, expressions
from tariff.language.syntax.cache import cached, dataclasses_of, language_version, slot
from tariff.language.syntax.declarations import RuleFile
from tariff.resources import bundled

_TREE_CLASSES: list[type] = [Span, date, *dataclasses_of(declarations, expressions)]
_SHORT = 1_000
"""A user's file of fewer characters is parsed sooner than it is stored."""


@lru_cache(maxsize=256)
def parse(text: str, path: str) -> RuleFile:
    """Parse one rule file, or raise ``TariffError`` with every syntax error in it.

    Every command reads the rules, so their trees are cached.
    """
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    if Path(path).is_relative_to(bundled("rules")):
        name = f"rules-{sha256(os.fsencode(path)).hexdigest()[:16]}"
    elif len(text) < _SHORT:
        return _parsed(text, path)
    else:
        name = slot("own", os.path.abspath(path), 2_000)
    return cached(name, f"{language_version()}{path}\0{text}", _TREE_CLASSES, lambda: _parsed(text, path))


def _parsed(text: str, path: str) -> RuleFile:
    """Most commands find every tree cached, and need no Lark."""
    from tariff.language.syntax.reader import parsed

    return parsed(text, path)
