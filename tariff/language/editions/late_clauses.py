"""Lets an amendment keep a clause that it added before the bundled register had it."""

import tomllib
from functools import cache
from pathlib import Path

from tariff.language.syntax import declarations as d


@cache
def _late() -> dict[str, list[str]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def gives_way(inherited: d.Declaration) -> bool:
    """Whether adding this again replaces it, where for anything else it is an error."""
    return isinstance(inherited, d.Clause) and inherited.name in _late().get(inherited.edition, ())
