"""Hashes what a Word file draws or embeds, none of which is read."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from tariff.analysis.sources.documents.details import Detail
from tariff.analysis.sources.documents.word.parts import LINK, Link, Package

_NAMES = {
    "image": "a picture",
    "chart": "a chart",
    "diagramData": "a diagram",
    "oleObject": "an embedded object",
    "package": "an embedded object",
    "aFChunk": "an embedded document",
    "subDocument": "a subdocument",
}
_SHAPES = ("prstGeom", "custGeom", "shape", "line", "rect", "roundrect", "oval", "polyline", "curve", "arc")
_CROPS = ("l", "t", "r", "b", "cropleft", "croptop", "cropright", "cropbottom")


def unread(drawing: Element, package: Package, part: str, *, has_text: bool) -> Detail | None:
    """Nothing, if it is only the frame of a text box, or a rule across the page."""
    inner = list(_outside_text(drawing))
    names = (name for each in inner for key, name in each.attrib.items() if key.startswith(LINK) and name)
    found = (package.links(part).get(name, Link("image", None)) for name in names)
    links = [link for link in found if link.role != "hyperlink"]
    if links:
        what = next(
            (_NAMES[each.role] for each in reversed(links) if each.role in _NAMES), "an embedded object"
        )
        digests = [each for link in links if (each := package.digest(link.target))]
        if not digests:
            return Detail("picture", "", f"{what} that is linked, and not in the file")
        cropped = (each for each in inner if each.tag in ("srcRect", "imagedata"))
        crops = [f"{key}{each.get(key)}" for each in cropped for key in _CROPS if each.get(key, "0") != "0"]
        return Detail("picture", " ".join([*digests, *crops]), what)
    shapes = [each for each in inner if each.tag in _SHAPES]
    labels = [each.text or "" for each in inner if each.tag == "t"]
    if not labels and len(shapes) <= 1 and (has_text or any(each.get("hr") for each in shapes)):
        return None
    outlines = (
        f"{it.tag}{it.get('prst', '')}{it.get('path', '')}{it.get('x', '')},{it.get('y', '')}"
        for each in shapes
        for it in each.iter()
        if it is each or it.tag == "pt"
    )
    return Detail("picture", " ".join([drawing.tag, *outlines, *labels]), "a drawing")


def _outside_text(element: Element) -> Iterator[Element]:
    yield element
    for child in element:
        if child.tag != "txbxContent":
            yield from _outside_text(child)
