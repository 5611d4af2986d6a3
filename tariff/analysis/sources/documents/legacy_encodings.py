"""Decodes a text file that is not Unicode, in whichever older encoding makes the best sense of it."""

import re
from contextlib import suppress

_NAMES = {
    "cp1252": "Windows-1252",
    "mac_roman": "Mac OS Roman",
    "cp850": "DOS code page 850",
    "cp437": "DOS code page 437",
    "cp932": "Shift JIS",
    "gb18030": "GB 18030",
}
_USUAL = re.compile(
    "[\u2018\u201c](?=\\w)(?<!\\w.)|(?<=\\S)[\u2019\u201d]"
    "|(?<!\\w)[\u00a7\u00b6\u2022\u00a3\u20ac\u00b1\u2264\u2265\u00d7\u00f7]"
    "|[\u2013\u2014\u2015\u2026\u00a0]|(?<=\\d)[\u00a2\u00b0\u00bc-\u00be]"
    "|(?<=[a-z])[\u00e0\u00e7-\u00ea\u00f1\u00f3\u00f4\u00f6\u00fc](?!s\\b)"
)
"""Characters beyond ASCII, where a tariff in English would have them."""


def decoded(raw: bytes) -> tuple[str, str] | None:
    """The text and its encoding's name. ``None`` if it is UTF-8, or is no text at all."""
    with suppress(UnicodeDecodeError):
        raw.decode()
        return None
    readings = []
    for codec, name in _NAMES.items() if b"\0" not in raw else ():
        with suppress(UnicodeDecodeError):
            readings.append((raw.decode(codec), name))
    return min(readings, key=lambda each: _oddities(each[0]), default=None)


def _oddities(text: str) -> int:
    return len(re.findall(r"[^\x00-\x7f]", text)) - 2 * len(_USUAL.findall(text))
