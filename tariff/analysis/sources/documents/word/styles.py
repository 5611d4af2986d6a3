"""How a run of text looks, once its own settings and those of its styles are put together."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from tariff.analysis.sources.documents.word.parts import by, is_on, value


@dataclass(frozen=True)
class Look:
    hidden: bool
    struck: bool
    underlined: bool
    capitals: bool
    script: str | None
    font: str
    white: bool


class Styles:
    def __init__(self, part: Element) -> None:
        self._styles = by(part, "style", "styleId")
        self._defaults = part.findall("docDefaults/rPrDefault")
        usual = (
            k for k, it in self._styles.items() if it.get("type") == "paragraph" and is_on(it.get("default"))
        )
        self._usual = next(usual, None)
        self._looks: dict[object, Look] = {}

    def chain(self, name: str | None) -> list[Element]:
        """A style, then those that it is based on."""
        chain: list[Element] = []
        while name in self._styles and self._styles[name] not in chain:
            chain.append(self._styles[name])
            name = value(chain[-1], "basedOn")
        return chain

    def name(self, style: str | None) -> str:
        return next((value(each, "name") for each in self.chain(style)), None) or style or ""

    def look(self, holder: Element, paragraph_style: str | None, table_style: str | None) -> Look:
        """``holder`` is what has the ``rPr``."""
        own = [(each.tag, *each.attrib.items()) for each in holder.iterfind("rPr/*")]
        if (key := (paragraph_style, table_style, *own)) not in self._looks:
            names = (value(holder, "rPr/rStyle"), paragraph_style or self._usual, table_style)
            self._looks[key] = self._resolved(holder, [self.chain(each) for each in names])
        return self._looks[key]

    def _resolved(self, holder: Element, chains: list[list[Element]]) -> Look:
        def first(holders: list[Element], tag: str) -> str | None:
            return next((found for each in holders if (found := value(each, f"rPr/{tag}"))), None)

        def toggled(tag: str) -> bool:
            """Set in two kinds of style, such a setting cancels itself."""
            if own := first([holder], tag):
                return is_on(own)
            return is_on(first(self._defaults, tag)) or sum(is_on(first(c, tag)) for c in chains) % 2 == 1

        nearest = [holder, *(style for chain in chains for style in chain), *self._defaults]
        fonts = (font.get("ascii") for each in nearest for font in each.iterfind("rPr/rFonts"))
        script = first(nearest, "vertAlign")
        return Look(
            hidden=toggled("vanish"),
            struck=toggled("strike") or is_on(first(nearest, "dstrike")),
            underlined=is_on(first(nearest, "u")),
            capitals=toggled("caps") or toggled("smallCaps"),
            script=None if script == "baseline" else script,
            font=next(filter(None, fonts), ""),
            white=bool(re.fullmatch("(?i)(f[0-9a-f]){3}", first(nearest, "color") or "")),
        )
