"""Sets aside text that is boxed because it is not yet in force, as some ISOs print a pending revision."""

import re
from collections.abc import Iterable
from itertools import groupby

from tariff.analysis.sources.documents.details import ANCHOR, Anchors
from tariff.analysis.sources.documents.redlines import without_underlines

_WHEN = r"upon|effective|implementation|in force|takes? effect|future|pending"
_NOTICE = re.compile(
    rf"\W*\[.{{0,200}}\b(?:replace|insert|delete|{_WHEN})\b"
    r"|(?![\d(]).{0,60}\b(?:replace|insert|delete|following (?:text|language|wording))\b"
    rf".{{0,200}}\b(?:{_WHEN})\b"
    r"|\W*(?:future|pending) (?:text|language|wording|revision)\b",
    re.IGNORECASE,
)


def is_notice(text: str) -> bool:
    return bool(_NOTICE.match(without_underlines(ANCHOR.sub("", text)).strip()))


def with_future_text_aside(lines: Iterable[tuple[str, bool]], anchors: Anchors) -> list[str]:
    """Takes each line with whether it is in a box. From its notice on, a box is a detail of what precedes."""
    kept: list[str] = []
    for is_boxed, group in groupby(lines, key=lambda each: each[1]):
        texts = [text for text, _ in group]
        notices = (at for at, text in enumerate(texts) if is_notice(text))
        start = next(notices, len(texts)) if is_boxed else len(texts)
        kept += texts[:start]
        if start < len(texts):
            kept.append(anchors.passage("future text", without_underlines("\n".join(texts[start:]))))
    return kept
