"""The parts of a Word file, as XML without namespaces, which differ between Transitional and Strict."""

import posixpath
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from urllib.parse import unquote
from xml.etree.ElementTree import Element, fromstring

MATH = "m-"
"""Starts the tag of an equation's element."""
LINK = "r-"
"""Starts the name of an attribute that refers to another part."""


@dataclass(frozen=True)
class Link:
    role: str
    target: str | None
    """``None`` if it is outside the file."""


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        self._links: dict[str, dict[str, Link]] = {}

    def xml(self, name: str | None) -> Element:
        if not name or name.lower() not in self._names:
            return Element("absent")
        root = fromstring(self._archive.read(self._names[name.lower()]))
        for each in root.iter():
            each.tag = _short(each.tag, "/math", MATH)
            each.attrib = {_short(key, "/relationships", LINK): text for key, text in each.attrib.items()}
        return root

    def links(self, name: str) -> dict[str, Link]:
        if name not in self._links:
            folder, file = posixpath.split(name)
            self._links[name] = {
                each.get("Id", ""): Link(
                    each.get("Type", "").rpartition("/")[2],
                    None
                    if each.get("TargetMode") == "External"
                    else posixpath.normpath(posixpath.join(folder, unquote(each.get("Target", "")))).lstrip(
                        "/"
                    ),
                )
                for each in self.xml(posixpath.join(folder, "_rels", f"{file}.rels"))
            }
        return self._links[name]

    def linked(self, name: str, role: str) -> str | None:
        return next((each.target for each in self.links(name).values() if each.role == role), None)

    def digest(self, name: str | None) -> str:
        """Of a part and those that it refers to. Nothing, if the file does not hold it."""
        if not name or name.lower() not in self._names:
            return ""
        whole = sha256()
        for part in (name, *sorted(each.target or "" for each in self.links(name).values())):
            if part.lower() in self._names:
                with self._archive.open(self._names[part.lower()]) as file:
                    while block := file.read(1 << 20):
                        whole.update(block)
        return whole.hexdigest()


def _short(name: str, ending: str, prefix: str) -> str:
    space, _, local = name.rpartition("}")
    return prefix + local if space.endswith(ending) and "officeDocument" in space else local


def by(parent: Element, path: str, key: str) -> dict[str, Element]:
    return {each.get(key, ""): each for each in parent.iterfind(path)}


def value(parent: Element, path: str) -> str | None:
    found = parent.find(path)
    return None if found is None else found.get("val", "true")


def is_on(setting: str | None) -> bool:
    return setting not in (None, "0", "false", "off", "none")


def shown_children(parent: Element, *, is_before: bool) -> Iterator[Element]:
    """Without what is tracked as gone in this view, and with one of each set of alternatives."""
    gone = ("ins", "moveTo") if is_before else ("del", "moveFrom")
    for child in parent[:1] if parent.tag == "AlternateContent" else parent:
        marks = {"tr": f"trPr/{gone[0]}", "tc": f"tcPr/cell{gone[0].title()}"}.get(child.tag)
        if child.tag not in gone and not (marks and child.find(marks) is not None):
            yield child
