"""Characters that mean something else in the Symbol font, and the shapes that serve as bullets."""

import re

BULLET = "\u2022"
SHAPES = (
    "\u2023\u2043\u2219\u25a0\u25a1\u25ab\u25b6\u25b8\u25ba"
    "\u25c6\u25c7\u25cb\u2666\u2713\u2714\u2756\u27a2\u27a4"
)
PICTORIAL_FONT = re.compile("wingding|webding|dingbat", re.IGNORECASE)

_GREEK = (
    "\u0391\u0392\u03a7\u0394\u0395\u03a6\u0393\u0397\u0399\u03d1\u039a\u039b\u039c"
    "\u039d\u039f\u03a0\u0398\u03a1\u03a3\u03a4\u03a5\u03c2\u03a9\u039e\u03a8\u0396"
    "\u03b1\u03b2\u03c7\u03b4\u03b5\u03c6\u03b3\u03b7\u03b9\u03d5\u03ba\u03bb\u03bc"
    "\u03bd\u03bf\u03c0\u03b8\u03c1\u03c3\u03c4\u03c5\u03d6\u03c9\u03be\u03c8\u03b6"
)
_SIGNS = {
    **{0x22: 0x2200, 0x24: 0x2203, 0x2D: 0x2212, 0x40: 0x2245, 0xA2: 0x2032, 0xA3: 0x2264, 0xA5: 0x221E},
    **{0xAC: 0x2190, 0xAE: 0x2192, 0xB3: 0x2265, 0xB4: 0xD7, 0xB6: 0x2202, 0xB7: 0x2022, 0xB8: 0xF7},
    **{0xB9: 0x2260, 0xBA: 0x2261, 0xBB: 0x2248, 0xBE: 0x2014, 0xC7: 0x2229, 0xC8: 0x222A, 0xCE: 0x2208},
    **{0xCF: 0x2209, 0xD2: 0xAE, 0xD3: 0xA9, 0xD5: 0x220F, 0xD6: 0x221A, 0xD7: 0x22C5, 0xE5: 0x2211},
}
_SYMBOL = _SIGNS | dict(zip([*range(65, 91), *range(97, 123)], map(ord, _GREEK), strict=True))
_ALIKE = {*range(0x20, 0x7F), 0xB0, 0xB1}
_PRIVATE = 0xF000
"""Word keeps a symbol font's characters this far along."""


def from_symbol_font(text: str) -> str:
    """One that has no entry here keeps its code, which still tells it from every other."""

    def meant(code: int) -> int:
        low = code - _PRIVATE if 0 <= code - _PRIVATE < 0x100 else code
        return _SYMBOL.get(low, low if low in _ALIKE else code)

    return "".join(chr(meant(ord(each))) for each in text)


def with_plain_bullets(text: str) -> str:
    return re.sub(f"(?m)^([ \t\f]*)[{SHAPES}\x7f\uf0a7\uf0d8\uf0fc\uf076](?=[ \t]+\\S)", rf"\1{BULLET}", text)
