"""What counts as the same wording, and its hash.

Stored fingerprints depend on ``normalised``. A change to it needs a new version of their format.
"""

import re
import unicodedata
import zlib
from hashlib import sha256

DASHES = "-\u2010\u2011\u2012\u2013\u2014\u2015\u2212"
BULLETS = "\u2022\u00b7\u25aa\u25cf\u25e6\uf0b7"
OMISSION = r"\*(?:\s*\*){2,}|(?<!\S)(?:\u2026|\.{3})(?!\S)"

_QUOTES = '"`\u00ab\u00bb\u2018\u2019\u201a\u201c\u201d\u201e\u2032'
_PLAIN = str.maketrans(dict.fromkeys(DASHES, "-") | dict.fromkeys(_QUOTES, "'"))
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
_UNSEEN = re.compile(r"\u00ad\s*|[\u200b-\u200f\u2060\ufeff]")
_MARKUP = (
    (re.compile(r"~~[^~]{1,5000}~~|</?(?:u|b|i|ins)>"), ""),
    (re.compile(r"\[([^\[\]]*)\]\s*\(#\)"), r"\1"),
    (re.compile(r"(?<![\w*])\*\*(?=[\w(])([^*]+)\*\*"), r"\1"),
    (re.compile(r"^#{1,6} (?=[\dA-Z])", re.MULTILINE), ""),
    (re.compile(r"\\\s*([$()*])"), r"\1"),
)
_LANDMARKS = 32


def tidied(text: str) -> str:
    """Without Markdown, struck text, ligatures or unseen characters, and with broken words on one line."""
    text = _UNSEEN.sub("", text).translate(_LIGATURES)
    for pattern, replacement in _MARKUP:
        text = pattern.sub(replacement, text)
    return re.sub(r"(?<=[^\W\d])[-\u2010][ \t]*\n\s*(?=[^\W\d])", "-", text)


def normalised(text: str) -> str:
    """Spaces count only between digits, and hyphens only outside words. Capitals and punctuation count."""
    text = re.sub(f"{OMISSION}|(?<!\\S)[{BULLETS}]", " ", text)
    text = " ".join(unicodedata.normalize("NFKC", text).translate(_PLAIN).split())
    text = re.sub("'+", "'", re.sub("-+", "-", text))
    text = re.sub(r"(?<=[^\W\d])- ?(?=[^\W\d])", "", text)
    return re.sub(r"(?<!\d) | (?!\d)", "", text)


def digest(text: str) -> str:
    return sha256(normalised(text).encode(errors="replace")).hexdigest()[:32]


def phrases(text: str) -> set[str]:
    """A short checksum of each long phrase. Two versions of one document share most of them."""
    pieces = (piece for piece in re.split("[.,;:]", normalised(text)) if len(piece) >= 20)
    return {f"{zlib.crc32(piece.encode(errors='replace')):08x}" for piece in pieces}


def landmarks(text: str) -> str:
    """An even sample of a document's phrases, by which to know it again."""
    return " ".join(sorted(phrases(text))[:_LANDMARKS])
