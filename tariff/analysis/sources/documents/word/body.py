"""Reads a Word file, with or without its changes. Headers, footers and comments are not wording."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Literal
from xml.etree.ElementTree import Element

from tariff.analysis.sources.documents.boxes import is_notice, with_future_text_aside
from tariff.analysis.sources.documents.contents import ends_in_page_number
from tariff.analysis.sources.documents.details import ANCHOR, Anchors, Detail, own_characters
from tariff.analysis.sources.documents.document import Document
from tariff.analysis.sources.documents.normal_form import DASHES
from tariff.analysis.sources.documents.redlines import View, earlier_texts, underlined, without_underlines
from tariff.analysis.sources.documents.symbols import BULLET, PICTORIAL_FONT, from_symbol_font
from tariff.analysis.sources.documents.word.drawings import unread
from tariff.analysis.sources.documents.word.equations import equation
from tariff.analysis.sources.documents.word.numbering import Numbering
from tariff.analysis.sources.documents.word.parts import MATH, Package, by, is_on, shown_children, value
from tariff.analysis.sources.documents.word.styles import Look, Styles

_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_DRAWN = ("drawing", "pict", "object", "altChunk", "subDoc", "contentPart")
_NOTES = ("footnote", "endnote")
_CONTENTS = re.compile(r"(?:TOC|Contents) ?\d", re.IGNORECASE)
_UNPRINTED_FIELD = re.compile(r"\s*(EQ|SYMBOL|LISTNUM|AUTONUM\w*)\b", re.IGNORECASE)
"""Word draws these from their instructions, and keeps no result."""
_MID_SENTENCE = re.compile(r"(?<=[^\s.;:])[ \t]*\n(?!\n)")


def read_word(path: Path, archive: zipfile.ZipFile) -> Document:
    file = _File(Package(archive))
    after, flat = _Reader(file, "after").text(), _Reader(file, "flat").text()
    before, others = earlier_texts(_Reader(file, "before").text(), after)
    return Document(path, after, "word", file.anchors.details, before, others, read_flat=lambda: flat)


class _File:
    def __init__(self, package: Package) -> None:
        self.package, self.anchors = package, Anchors()
        self.main = package.linked("", "officeDocument") or ""
        self.document = package.xml(self.main)
        if self.document.tag != "document":
            raise ValueError("it is not a Word document")
        self.names = {
            role: package.linked(self.main, role) or f"word/{role}.xml"
            for role in ("styles", "numbering", "footnotes", "endnotes")
        }
        self.styles = Styles(package.xml(self.names["styles"]))
        self.numbering = package.xml(self.names["numbering"])
        self.notes = {kind: by(package.xml(self.names[f"{kind}s"]), kind, "id") for kind in _NOTES}


@dataclass(frozen=True)
class _Setting:
    """What surrounds a run."""

    part: str
    paragraph_style: str | None = None
    table_style: str | None = None
    is_boxed: bool = False


class _Reader:
    """One pass through the file. ``flat`` gives the body's characters alone, as format 1 hashed them."""

    def __init__(self, file: _File, view: View | Literal["flat"]) -> None:
        self._file, self._anchors = file, file.anchors
        self._is_before, self._is_flat = view == "before", view == "flat"
        self._numbering = Numbering(file.numbering)
        self._instructions: list[str] = []

    def text(self) -> str:
        lines = list(self._lines(self._file.document, _Setting(self._file.main)))
        if self._is_flat:
            return "\n".join(text for text, _ in lines)
        return "\n".join(with_future_text_aside(lines, self._anchors))

    def _children(self, parent: Element) -> Iterator[Element]:
        return (
            each for each in shown_children(parent, is_before=self._is_before) if not each.tag.endswith("Pr")
        )

    def _blocks(self, parent: Element, at: _Setting) -> Iterator[tuple[Element | str, _Setting]]:
        """Each paragraph, and the anchor of whatever stands between them."""
        for child in self._children(parent):
            if child.tag in ("p", f"{MATH}oMathPara", f"{MATH}oMath", *_DRAWN):
                yield child if child.tag == "p" else self._special(child, at), at
            elif child.tag == "tbl":
                is_box = at.is_boxed or all(len(row.findall("tc")) == 1 for row in child.iterfind("tr"))
                style = value(child, "tblPr/tblStyle")
                yield from self._blocks(child, replace(at, table_style=style, is_boxed=is_box))
            else:
                yield from self._blocks(child, at)
                if child.tag == "tr" and not self._is_flat and "-" in (blanks := _blanks(child)):
                    yield self._anchors.of(Detail("cells", blanks)), at

    def _lines(self, parent: Element, around: _Setting) -> Iterator[tuple[str, bool]]:
        """Each paragraph's text, and whether it is in a box."""
        carried, gone = "", ("ins", "moveTo") if self._is_before else ("del", "moveFrom")
        for paragraph, at in self._blocks(parent, around):
            if isinstance(paragraph, str):
                yield from [(paragraph, at.is_boxed)] if paragraph else []
                continue
            earlier = paragraph.find("pPr/pPrChange") if self._is_before else None
            holder = paragraph if earlier is None else earlier
            at = replace(at, paragraph_style=value(holder, "pPr/pStyle"))
            carried += self._paragraph(paragraph, at)
            # A paragraph whose mark is struck runs on into the next, and takes no number.
            if any(paragraph.find(f"pPr/rPr/{tag}") is not None for tag in gone):
                continue
            text, carried = carried, ""
            listed = _CONTENTS.fullmatch(self._file.styles.name(at.paragraph_style))
            if not (listed and (self._is_flat or ends_in_page_number(text))):
                holders = [holder, *self._file.styles.chain(at.paragraph_style)]
                yield f"{self._label(holders, at, text)} {text}", at.is_boxed or any(map(_has_box, holders))
        yield from [(carried, False)] if carried else []

    def _label(self, holders: list[Element], at: _Setting, text: str) -> str:
        """The number of a paragraph that is struck or hidden goes with it."""
        mark = holders[0].find("pPr")
        look = self._look(Element("pPr") if mark is None else mark, at)
        if look.hidden and not text.strip() and not self._is_flat:
            return ""
        label, is_bullet = self._numbering.label(holders)
        if not text.strip() and not self._is_flat and (look.struck or _has_untracked_text(holders[0])):
            return ""
        if is_bullet:
            is_dash = len(label) == 1 and label in DASHES and not self._is_flat
            return (self._anchors.of(Detail("print", label, label)) if is_dash else "") + BULLET
        return underlined(label) if self._is_before and look.underlined else label

    def _look(self, holder: Element, at: _Setting) -> Look:
        earlier = holder.find("rPr/rPrChange") if self._is_before else None
        return self._file.styles.look(
            holder if earlier is None else earlier, at.paragraph_style, at.table_style
        )

    def _paragraph(self, paragraph: Element, at: _Setting) -> str:
        text = ""
        for look, pieces in groupby(self._pieces(paragraph, at, None), key=lambda each: each[1]):
            piece = "".join(each for each, _ in pieces)
            if look and not self._is_flat:
                if look.script and not ANCHOR.search(piece):
                    piece = self._anchors.script(text, piece, is_raised=look.script == "superscript")
                elif look.capitals and piece != (upper := piece.upper()) and not ANCHOR.search(piece):
                    piece = self._anchors.of(Detail("print", upper, upper, replaces=len(piece))) + piece
                elif look.white:
                    piece = self._anchors.white(piece)
                if self._is_before and look.underlined and not look.struck:
                    piece = underlined(piece)
            text += piece
        return text if self._is_flat else _MID_SENTENCE.sub(" ", text)

    def _pieces(self, parent: Element, at: _Setting, look: Look | None) -> Iterator[tuple[str, Look | None]]:
        """Hidden text is never read, and text that is struck through counts as deleted."""
        if parent.tag in ("r", f"{MATH}r"):
            look = self._look(parent, at)
            if look.hidden or (look.struck and not self._is_before):
                return
        for child in self._children(parent):
            tag = child.tag.removeprefix(MATH)
            if tag in ("t", "delText"):
                yield self._decoded(child.text or "", look.font if look else ""), look
            elif tag == "sym":
                yield self._decoded(chr(int(child.get("char", "20"), 16)), child.get("font", "")), look
            elif tag in _CHARACTERS:
                yield _CHARACTERS[tag], look
            elif tag in ("instrText", "delInstrText", "fldChar"):
                yield self._field(child), None
            elif (
                tag in _DRAWN
                or tag.removesuffix("Reference") in _NOTES
                or (tag.startswith("oMath") and not self._is_flat)
            ):
                yield self._special(child, at), look
            else:
                if tag == "fldSimple" and not any(child.itertext()):
                    yield self._unprinted(child.get("instr", "")), None
                is_link = tag == "hyperlink"
                for piece, inner in self._pieces(child, at, look):
                    yield piece, replace(inner, underlined=False) if inner and is_link else inner

    def _decoded(self, text: str, font: str) -> str:
        if self._is_flat:
            return text
        if PICTORIAL_FONT.search(font) and text.strip():
            return self._anchors.of(Detail("script", f"{font} {text}")) + BULLET
        return from_symbol_font(text) if font.lower() == "symbol" else own_characters(text)

    def _field(self, element: Element) -> str:
        """Fields nest, and an instruction may be spread over several runs."""
        stage, open_fields = element.get("fldCharType"), self._instructions
        if stage == "begin":
            open_fields.append("")
            form = (
                f"{it.tag}={it.get('val')}"
                for each in element.iterfind("ffData/*")
                if each.tag in ("checkBox", "ddList")
                for it in each
            )
            if (state := " ".join(form)) and not self._is_flat:
                return self._anchors.of(Detail("picture", state, "a form field"))
        elif open_fields and stage == "end":
            return self._unprinted(open_fields.pop())
        elif open_fields and not stage:
            open_fields[-1] += element.text or ""
        return ""

    def _unprinted(self, instruction: str) -> str:
        if self._is_flat or not (field := _UNPRINTED_FIELD.match(instruction)):
            return ""
        return self._anchors.of(
            Detail("picture", " ".join(instruction.split()), f"a field of type {field[1]}")
        )

    def _special(self, element: Element, at: _Setting) -> str:
        """The anchors of an equation, a note or a drawing."""
        if self._is_flat:
            return ""
        if element.tag.startswith(MATH):
            found = equation(
                element,
                lambda run: "".join(e for e, _ in self._pieces(run, at, None)),
                is_before=self._is_before,
            )
            return self._anchors.of(found) if found.content.strip("{}/;") else ""
        if (kind := element.tag.removesuffix("Reference")) in _NOTES:
            note = self._file.notes[kind].get(element.get("id", ""), Element("absent"))
            return self._apart("footnote", [note], self._file.names[f"{kind}s"])
        boxes = list(self._text_boxes(element))
        art = " ".join(each.get("string", "") for each in element.iter("textpath"))
        picture = unread(element, self._file.package, at.part, has_text=bool(boxes or art.strip()))
        words = self._apart("text box", boxes, at.part) + self._anchors.passage("text box", art)
        return words + (self._anchors.of(picture) if picture else "")

    def _text_boxes(self, parent: Element) -> Iterator[Element]:
        for child in self._children(parent):
            yield from [child] if child.tag == "txbxContent" else self._text_boxes(child)

    def _apart(self, sort: Literal["footnote", "text box"], holders: list[Element], part: str) -> str:
        """These count their own numbers, and have no view in which underlined words are gone."""
        reader = _Reader(self._file, "before" if self._is_before else "after")
        lines = [each for holder in holders for each, _ in reader._lines(holder, _Setting(part))]
        text = without_underlines("\n".join(lines))
        is_future = sort == "text box" and is_notice(text)
        return self._anchors.passage("future text" if is_future else sort, text)


def _has_box(holder: Element) -> bool:
    shaded = any(
        each.get("fill", "auto").lower() not in ("auto", "ffffff") for each in holder.iterfind("pPr/shd")
    )
    return shaded or any(
        is_on(each.get("val")) and each.get("val") != "nil" for each in holder.iterfind("pPr/pBdr/*")
    )


def _has_untracked_text(paragraph: Element) -> bool:
    return any((each.text or "").strip() for each in paragraph.iterfind("r/t"))


def _blanks(row: Element) -> str:
    return "".join("x" if "".join(cell.itertext()).strip() else "-" for cell in row.iterfind("tc"))
