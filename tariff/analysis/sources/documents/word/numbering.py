"""The automatic numbers of a Word file's paragraphs."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from tariff.analysis.sources.documents.numerals import lettered, roman
from tariff.analysis.sources.documents.word.parts import by, is_on, value


class Numbering:
    """Counts as it is asked, so it serves for one pass through a document."""

    def __init__(self, part: Element) -> None:
        self._lists = by(part, "num", "numId")
        self._schemes = by(part, "abstractNum", "abstractNumId")
        self._counts: dict[str, dict[int, int]] = {}
        self._begun: set[tuple[str, int]] = set()

    def label(self, holders: Sequence[Element]) -> tuple[str, bool]:
        """Of a paragraph, given with its styles; and whether that is a bullet."""
        name, level = (
            next((found for each in holders if (found := value(each, f"pPr/numPr/{tag}"))), None)
            for tag in ("numId", "ilvl")
        )
        if name not in self._lists:
            return "", False
        own = self._lists[name]
        scheme = self._scheme(own)
        levels = by(self._schemes.get(scheme, own), "lvl", "ilvl") | by(own, "lvlOverride/lvl", "ilvl")
        styles = [each.get("styleId") for each in holders[1:]]
        level = level or next(
            (at for s in styles for at, it in levels.items() if value(it, "pStyle") == s), "0"
        )
        if level not in levels:
            return "", False
        depth, count = int(level), self._counts.setdefault(scheme, {})
        overrides = by(own, "lvlOverride", "ilvl")

        def override(at: int) -> str | None:
            return value(overrides.get(str(at), own), "startOverride")

        def start(at: int) -> int:
            return int(override(at) or value(levels.get(str(at), own), "start") or 0)

        if override(depth) and (name, depth) not in self._begun:
            count.pop(depth, None)
        count[depth] = count.get(depth, start(depth) - 1) + 1
        for skipped in (at for at in range(min(depth, 9)) if at not in count):
            count[skipped] = start(skipped)
            self._begun.add((name, skipped))
        self._begun.add((name, depth))
        for deeper in [each for each in count if each > depth]:
            if depth < int(value(levels.get(str(deeper), own), "lvlRestart") or deeper):
                del count[deeper]

        def numeral(match: re.Match[str]) -> str:
            at = int(match[1]) - 1
            style = (
                None if is_on(value(levels[level], "isLgl")) else value(levels.get(str(at), own), ".//numFmt")
            )
            return _written(count.get(at, start(at)), style or "decimal")

        text = value(levels[level], "lvlText") or ""
        return re.sub("%([1-9])", numeral, text), value(levels[level], "numFmt") == "bullet"

    def _scheme(self, numbered: Element) -> str:
        """Lists that share a scheme share its count. A scheme may stand for that of a list style."""
        name = value(numbered, "abstractNumId") or ""
        link = value(self._schemes.get(name, numbered), "numStyleLink")
        linked = (key for key, each in self._schemes.items() if link and value(each, "styleLink") == link)
        return next(linked, name)


def _written(number: int, style: str) -> str:
    if style.endswith(("Letter", "Roman")) and 0 < number < 4000:
        text = lettered(number) if style.endswith("Letter") else roman(number)
        return text.upper() if style.startswith("upper") else text
    return {"none": "", "decimalZero": f"{number:02}"}.get(style, str(number))
