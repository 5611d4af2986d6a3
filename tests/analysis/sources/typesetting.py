"""Writes small Word and PDF files directly, so that a test controls every mark in them."""

import re
import zipfile
from xml.sax.saxutils import escape

_TRANSITIONAL = {
    "w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main",
    "m": "http://schemas.openxmlformats.org/officeDocument/2006/math",
    "r": "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}
_STRICT = {
    key: re.sub(r".*org/(\w+)/2006", r"http://purl.oclc.org/ooxml/\1", it)
    for key, it in _TRANSITIONAL.items()
}
_STYLES = """
<w:style w:type="character" w:styleId="Gone"><w:name w:val="Gone"/><w:rPr><w:strike/></w:rPr></w:style>
<w:style w:type="character" w:styleId="Heir"><w:name w:val="Heir"/><w:basedOn w:val="Gone"/></w:style>
<w:style w:type="character" w:styleId="Veil"><w:name w:val="Veil"/><w:rPr><w:vanish/></w:rPr></w:style>
<w:style w:type="paragraph" w:styleId="Old"><w:name w:val="Old"/><w:rPr><w:strike/></w:rPr></w:style>
<w:style w:type="paragraph" w:styleId="V1"><w:name w:val="toc 1"/></w:style>"""
_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"


def run(text, look=""):
    return f'<w:r><w:rPr>{look}</w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'


def paragraph(*pieces, look=""):
    """A piece is text, or else XML."""
    runs = "".join(each if each.startswith("<") else run(each) for each in pieces)
    return f"<w:p><w:pPr>{look}</w:pPr>{runs}</w:p>"


def table(*rows):
    cells = ("".join(f"<w:tc>{c if c.startswith('<') else paragraph(c)}</w:tc>" for c in row) for row in rows)
    borders = "".join(f'<w:{side} w:val="single" w:sz="4"/>' for side in ("top", "left", "bottom", "right"))
    grid = f'<w:gridCol w:w="{9000 // len(rows[0])}"/>' * len(rows[0])
    head = f"<w:tblPr><w:tblBorders>{borders}</w:tblBorders></w:tblPr><w:tblGrid>{grid}</w:tblGrid>"
    return f"<w:tbl>{head}{''.join(f'<w:tr>{each}</w:tr>' for each in cells)}</w:tbl>"


def math(tag, *items, settings=None, **parts):
    """``items`` are its ``e`` parts, or the whole of an ``oMath``."""

    def row(item):
        pieces = item if isinstance(item, list) else [item]
        return "".join(e if e.startswith("<") else f"<m:r><m:t>{escape(e)}</m:t></m:r>" for e in pieces)

    own = "".join(f'<m:{key} m:val="{it}"/>' for key, it in (settings or {}).items())
    named = [f"<m:{key}>{row(it)}</m:{key}>" for key, it in parts.items()]
    if tag == "oMath":
        return f"<m:oMath>{row(list(items))}</m:oMath>"
    bases = [f"<m:e>{row(each)}</m:e>" for each in items]
    inner = "".join(bases + named if tag.startswith("sS") else named + bases)
    return f"<m:{tag}><m:{tag}Pr>{own}</m:{tag}Pr>{inner}</m:{tag}>"


FOOTNOTE = '<w:r><w:rPr><w:vertAlign w:val="superscript"/></w:rPr><w:footnoteReference w:id="2"/></w:r>'
PICTURE = '<w:r><w:pict><v:shape><v:imagedata r:id="image"/></v:shape></w:pict></w:r>'
OBJECT = '<w:r><w:object><o:OLEObject r:id="oleObject"/></w:object></w:r>'


def text_box(text):
    box = f"<v:textbox><w:txbxContent>{paragraph(text)}</w:txbxContent></v:textbox>"
    return f'<w:r><w:pict><v:rect style="width:300pt;height:30pt">{box}</v:rect></w:pict></w:r>'


def write_word(path, body, *, note="", numbering="", strict=False, **media):
    """``media`` gives the bytes of the parts that the body links to, by their role."""
    spaces = (_STRICT if strict else _TRANSITIONAL) | {
        "v": "urn:schemas-microsoft-com:vml",
        "o": "urn:schemas-microsoft-com:office:office",
    }
    declared = " ".join(f'xmlns:{key}="{it}"' for key, it in spaces.items())
    noted = paragraph("<w:r><w:footnoteRef/></w:r>", f" {note}")
    parts = {
        "document": f"<w:body>{''.join(body)}</w:body>",
        "styles": _STYLES,
        "numbering": numbering,
        "footnotes": f'<w:footnote w:id="2">{noted}</w:footnote>',
    }
    for id, kind in enumerate(("separator", "continuationSeparator")):
        line = f'<w:footnote w:id="{id}" w:type="{kind}">{paragraph(f"<w:r><w:{kind}/></w:r>")}</w:footnote>'
        parts["footnotes"] = line + parts["footnotes"]

    def links(targets):
        each = (f'<Relationship Id="{k}" Type="{spaces["r"]}/{k}" Target="{v}"/>' for k, v in targets.items())
        space = "http://schemas.openxmlformats.org/package/2006/relationships"
        return f'<Relationships xmlns="{space}">{"".join(each)}</Relationships>'

    types = "".join(
        f'<Override PartName="/word/{name}.xml"'
        f' ContentType="{_TYPE}.{name}{".main" * (name == "document")}+xml"/>'
        for name in parts
    )
    types += (
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    )
    with zipfile.ZipFile(path, "w") as file:
        space = "http://schemas.openxmlformats.org/package/2006/content-types"
        file.writestr("[Content_Types].xml", f'<Types xmlns="{space}">{types}</Types>')
        file.writestr("_rels/.rels", links({"officeDocument": "word/document.xml"}))
        targets = {name: f"{name}.xml" for name in list(parts)[1:]} | {name: f"{name}.bin" for name in media}
        file.writestr("word/_rels/document.xml.rels", links(targets))
        for name, xml in parts.items():
            file.writestr(f"word/{name}.xml", f"<w:{name} {declared}>{xml}</w:{name}>")
        for name, data in media.items():
            file.writestr(f"word/{name}.bin", data)
    return path


_MARK = re.compile(r"\{(\w+):([^}]*)\}")


class _Press:
    """Sets paragraphs in Courier, whose characters are all 0.6 of its size wide."""

    def __init__(self, size, columns, rows):
        self.size, self.columns, self.rows, self.step = size, columns, rows, 0.6 * size
        self.pages, self.row, self.notes = [], rows, 0

    def new_page(self):
        self.pages.append(page := {"marks": [], "annotations": [], "notes": 0})
        self.row = 0
        self.put(f"Sheet {len(self.pages)} of the Ferry Tariff", 60, 30, 8)
        self.put("Issued by the Ferry Office", 60, 765, 8)
        return page

    def put(self, text, x, y, size, font="F"):
        code = text.encode("cp1252").hex()
        self.pages[-1]["marks"].append(f"BT /{font} {size} Tf {x:.2f} {y:.2f} Td <{code}> Tj ET")

    def paragraph(self, text):
        self.column = self.columns + 1
        for at, piece in enumerate(_MARK.split(text)):
            if at % 3 == 0:
                for word in re.findall(r"\S+ ?| ", piece):
                    self.word("", word)
            elif at % 3 == 1:
                kind = piece
            else:
                for word in (
                    re.findall(r"\S+ ?", piece)
                    if kind in ("strike", "rect", "under", "pen", "cover")
                    else [piece]
                ):
                    self.word(kind, word)

    def word(self, kind, word):
        size, width = self.size, len(word) * self.step
        if kind in ("scan", "page"):
            page = self.new_page()
            page["marks"] = [f"q 500 0 0 700 50 50 cm {_image(word)} Q"] if kind == "scan" else page["marks"]
            self.row = self.rows if kind == "scan" else 0
            return
        if self.column + len(word) * (kind not in ("note", "raise")) > self.columns:
            if self.row >= self.rows:
                self.new_page()
            self.row, self.column = self.row + 1, 0
        page, x, y = self.pages[-1], 60 + self.column * self.step, 700 - self.row * 2 * size
        marks = page["marks"]
        self.column += len(word)
        if kind == "note":
            self.notes, page["notes"], self.column = (
                self.notes + 1,
                page["notes"] + 1,
                self.column - len(word) + 1,
            )
            self.put(str(self.notes), x, y + 0.4 * size, 0.6 * size)
            page["last"] = [*page.get("last", []), (f"{self.notes} {word}", 60, 130 - 10 * page["notes"], 7)]
        elif kind == "raise":
            self.put(word, x, y + 0.4 * size, 0.6 * size)
        elif kind == "over":
            top, bottom = word.split("/")
            width = max(len(top), len(bottom)) * self.step
            self.put(top, x + (width - len(top) * self.step) / 2, y + 0.7 * size, size)
            self.put(bottom, x + (width - len(bottom) * self.step) / 2, y - 0.7 * size, size)
            marks.append(f"{x} {y + 0.3 * size} m {x + width} {y + 0.3 * size} l S")
        elif kind == "picture":
            marks.append(f"q {width} 0 0 {size} {x} {y} cm {_image(word)} Q")
        elif kind == "outline":
            marks.append(f"{x} {y} m {x + width} {y} {x + width} {y + size} {x} {y + size} c f")
        elif kind == "typed":
            page["annotations"].append(
                f"/Subtype /FreeText /Rect [{x} {y} {x + width} {y + size}] /Contents ({word})"
            )
        else:
            self.put(word, x, y, size, "Z" if kind == "bullet" else "F")
        right, box = x + width, f"{x} {y - 2} {x + width} {y + size}"
        marks += {
            "strike": [f"{x} {y + 0.3 * size} m {right} {y + 0.3 * size} l S"],
            "rect": [f"{x} {y + 0.25 * size} {width} 0.6 re f"],
            "under": [f"{x} {y - 0.12 * size} m {right} {y - 0.12 * size} l S"],
            "cover": [f"q 1 g {x} {y - 2} {width} {size + 2} re f Q"],
        }.get(kind, [])
        page["annotations"] += [f"/Subtype /StrikeOut /Rect [{box}]"] * (kind == "pen")


def _image(seed):
    return f"BI /W {len(seed)} /H 1 /BPC 8 /CS /G /F /AHx ID {seed.encode().hex()}> EI"


def write_pdf(path, paragraphs, *, size=10, columns=80, rows=24, turned=False):
    """``{strike:words}`` in a paragraph marks them; ``_Press.word`` has the kinds."""
    press = _Press(size, columns, rows)
    for each in paragraphs:
        press.paragraph(each)
    fonts = "/F << /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding /WinAnsiEncoding >>"
    fonts += " /Z << /Type /Font /Subtype /Type1 /BaseFont /ZapfDingbats >>"
    kids = " ".join(f"{3 + 2 * at} 0 R" for at in range(len(press.pages)))
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        f"<< /Type /Pages /Kids [{kids}] /Count {len(press.pages)} >>",
    ]
    for page in list(press.pages):
        press.pages = [page]
        for each in page.get("last", []):
            press.put(*each)
        stream = "0 1 -1 0 792 0 cm\n" * turned + "\n".join(page["marks"])
        notes = " ".join(f"<< /Type /Annot {each} >>" for each in page["annotations"])
        frame = "[0 0 792 612] /Rotate 90" if turned else "[0 0 612 792]"
        objects += [
            f"<< /Type /Page /Parent 2 0 R /MediaBox {frame} /Annots [{notes}]"
            f" /Resources << /Font << {fonts} >> >> /Contents {len(objects) + 2} 0 R >>",
            f"<< /Length {len(stream)} >>\nstream\n{stream}\nendstream",
        ]
    text, places = "%PDF-1.4\n", ""
    for number, each in enumerate(objects, 1):
        places += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{each}\nendobj\n"
    count = len(objects) + 1
    trailer = f"trailer\n<< /Size {count} /Root 1 0 R >>\nstartxref\n{len(text)}\n%%EOF\n"
    path.write_bytes(f"{text}xref\n0 {count}\n0000000000 65535 f \n{places}{trailer}".encode())
    return path
