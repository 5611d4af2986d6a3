"""Reads the body of a Word file, with its automatic numbers, as it is with or without its tracked changes."""

import re
import zipfile
from collections.abc import Iterator
from typing import Literal
from xml.etree.ElementTree import Element, fromstring

from tariff.analysis.sources.documents.numerals import lettered, roman

View = Literal["before", "after"]

_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_NS = {"w": _W[1:-1]}
_LEFT_OUT = {"after": ("del", "moveFrom"), "before": ("ins", "moveTo")}
_SKIPPED = ("pPr", "rPr", "txbxContent", "instrText", "delInstrText")
_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}


class WordFile:
    """Headers, footers, footnotes, comments and text boxes are not part of the body."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        def part(name: str) -> Element:
            return fromstring(archive.read(name)) if name in archive.namelist() else Element("absent")

        main = next(
            each.get("Target", "").lstrip("/")
            for each in part("_rels/.rels")
            if each.get("Type", "").endswith("/officeDocument")
        )
        self._document = part(main)
        if self._document.tag != f"{_W}document":
            raise ValueError("it is not a Word document")
        numbering = part("word/numbering.xml")
        self._styles = _by(part("word/styles.xml"), "w:style", "styleId")
        self._lists = _by(numbering, "w:num", "numId")
        self._schemes = _by(numbering, "w:abstractNum", "abstractNumId")

    def text(self, view: View) -> str:
        counts: dict[str, dict[int, int]] = {}
        begun: set[tuple[str, int]] = set()
        lines, carried = [], ""
        for paragraph in _paragraphs(self._document, view):
            carried += "".join(_characters(paragraph, view))
            # A paragraph whose mark is struck runs on into the next, and takes no number.
            if any(paragraph.find(f"w:pPr/w:rPr/w:{tag}", _NS) is not None for tag in _LEFT_OUT[view]):
                continue
            earlier = paragraph.find("w:pPr/w:pPrChange", _NS) if view == "before" else None
            holder = paragraph if earlier is None else earlier
            if not re.fullmatch(r"(TOC|Contents)\d", _value(holder, "w:pPr/w:pStyle") or ""):
                lines.append(f"{self._label(holder, counts, begun)} {carried}")
            carried = ""
        return "\n".join([*lines, carried])

    def _label(
        self, paragraph: Element, counts: dict[str, dict[int, int]], begun: set[tuple[str, int]]
    ) -> str:
        holders = [paragraph, *self._style_chain(_value(paragraph, "w:pPr/w:pStyle"))]
        name, level = (
            next((found for each in holders if (found := _value(each, f"w:pPr/w:numPr/w:{tag}"))), "0")
            for tag in ("numId", "ilvl")
        )
        if name not in self._lists:
            return ""
        own, depth = self._lists[name], int(level)
        scheme = self._scheme(own)
        levels = _by(self._schemes.get(scheme, own), "w:lvl", "ilvl") | _by(
            own, "w:lvlOverride/w:lvl", "ilvl"
        )
        if level not in levels:
            return ""

        def start(at: int) -> int:
            return int(_value(levels.get(str(at), own), "w:start") or 0)

        count = counts.setdefault(scheme, {})
        restart = _value(_by(own, "w:lvlOverride", "ilvl").get(level, own), "w:startOverride")
        if restart and (name, depth) not in begun:
            count[depth] = int(restart) - 1
        begun.add((name, depth))
        count[depth] = count.get(depth, start(depth) - 1) + 1
        for deeper in [each for each in count if each > depth]:
            if depth < int(_value(levels.get(str(deeper), own), "w:lvlRestart") or deeper):
                del count[deeper]

        def numeral(match: re.Match[str]) -> str:
            at = int(match[1]) - 1
            style = None if _is_on(levels[level], "w:isLgl") else _value(levels.get(str(at), own), "w:numFmt")
            return _written(count.setdefault(at, start(at)), style or "decimal")

        if _value(levels[level], "w:numFmt") == "bullet":
            return "\u2022"
        return re.sub("%([1-9])", numeral, _value(levels[level], "w:lvlText") or "")

    def _scheme(self, numbered: Element) -> str:
        """Lists that share a scheme share its count. A scheme may stand for that of a list style."""
        name = _value(numbered, "w:abstractNumId") or ""
        link = _value(self._schemes.get(name, numbered), "w:numStyleLink")
        linked = (key for key, each in self._schemes.items() if link and _value(each, "w:styleLink") == link)
        return next(linked, name)

    def _style_chain(self, name: str | None) -> list[Element]:
        chain: list[Element] = []
        while name in self._styles and self._styles[name] not in chain:
            chain.append(self._styles[name])
            name = _value(chain[-1], "w:basedOn")
        return chain


def _by(parent: Element, path: str, key: str) -> dict[str, Element]:
    return {each.get(f"{_W}{key}", ""): each for each in parent.iterfind(path, _NS)}


def _value(parent: Element, path: str) -> str | None:
    found = parent.find(path, _NS)
    return None if found is None else found.get(f"{_W}val", "true")


def _is_on(parent: Element, path: str) -> bool:
    return _value(parent, path) in ("true", "1", "on")


def _written(value: int, style: str) -> str:
    if style.endswith(("Letter", "Roman")) and 0 < value < 4000:
        text = lettered(value) if style.endswith("Letter") else roman(value)
        return text.upper() if style.startswith("upper") else text
    return {"none": "", "decimalZero": f"{value:02}"}.get(style, str(value))


def _children(parent: Element, view: View) -> Iterator[tuple[str, Element]]:
    for child in parent:
        tag = child.tag.rpartition("}")[2]
        if tag not in (*_SKIPPED, *_LEFT_OUT[view]):
            yield tag, child


def _paragraphs(parent: Element, view: View) -> Iterator[Element]:
    for tag, child in _children(parent, view):
        yield from [child] if tag == "p" else _paragraphs(child, view)


def _characters(parent: Element, view: View) -> Iterator[str]:
    """Hidden text is never read, and text that is struck through counts as deleted."""
    struck = _is_on(parent, "w:rPr/w:strike") or _is_on(parent, "w:rPr/w:dstrike")
    if _is_on(parent, "w:rPr/w:vanish") or (struck and view == "after"):
        return
    for tag, child in _children(parent, view):
        if tag in ("t", "delText"):
            yield child.text or ""
        elif tag == "sym":
            yield chr(int(child.get(f"{_W}char", "20"), 16))
        else:
            yield from _CHARACTERS.get(tag) or _characters(child, view)
