"""The ids of things on a page. People bookmark them, so they never change, and no two names share one."""

import re
from functools import lru_cache


def clause_anchor(clause: str) -> str:
    """``7.2(b)(1)`` is ``clause-7.2-b-1``, and ``Schedule A`` is ``clause-Schedule_A``."""

    def plain(found: re.Match[str]) -> str:
        return f"-{found[1]}" if found[1] else "_" if found[0] == " " else _coded(found)

    return "clause-" + re.sub(r"\(([A-Za-z0-9]+)\)(?![A-Za-z0-9])|[^A-Za-z0-9.]", plain, clause)


def anchor(kind: str, name: str) -> str:
    """An id for any text, such as the name of a party or a scenario."""
    return f"{kind}-" + re.sub(r"[^A-Za-z0-9_.-]", _coded, name)


@lru_cache(maxsize=4096)
def key_anchor(key: str) -> str:
    """The id of a declaration, by its key. All that share one set of names are ``rule-NAME``."""
    keyword, _, name = key.partition(" ")
    if not name:
        return anchor("rule", key)
    return clause_anchor(name) if keyword == "clause" else anchor(keyword, name)


def _coded(found: re.Match[str]) -> str:
    return "".join(f"~{byte:02x}" for byte in found[0].encode())
