"""Clause numbers such as ``7.2(b)(1)``: their order and their nesting."""

import re

STATUSES = ("encoded", "partial", "outside", "todo", "input", "procedure", "heading", "not_used")

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")


def lies_within(clause: str, outer: str) -> bool:
    """Whether a clause is ``outer`` itself or one of its paragraphs."""
    return clause == outer or clause.startswith((f"{outer}.", f"{outer}(", f"{outer}:"))


def reading_order(clause: str) -> tuple[tuple[int, int, str], ...]:
    """A sort key that puts clauses as a document has them, with named ones after the numbered."""
    key: list[tuple[int, int, str]] = []
    for bracketed, bare in re.findall(r"\((\w+)\)|(\w+)", clause):
        part = bracketed or bare
        if part.isdecimal():
            key.append((0 if bracketed else 1, int(part), ""))
        elif bracketed and part in _ROMAN and clause.index(f"({part})") > clause.index("("):
            key.append((0, _ROMAN.index(part), ""))
        else:
            key.append((0 if bracketed else 2, 0, part))
    return tuple(key)
