"""The zip of linked parts that .xlsx and .xlsb have in common."""

import posixpath
from dataclasses import replace

from tariff.data.formats.entries import Entry
from tariff.data.formats.markup import elements
from tariff.data.formats.workbooks.book import Workbook


class PackagedWorkbook(Workbook):
    def __init__(self, entry: Entry, root: Entry, index: str) -> None:
        super().__init__(entry)
        self._root = root
        self._index = replace(root, member=f"xl/{index}")
        self._targets: dict[str, Entry] = {}
        self._kinds: dict[str, Entry] = {}
        self._links: dict[str, str] = {}
        for _, link in elements(replace(root, member=f"xl/_rels/{index}.rels")):
            member = posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/")
            kind = link.get("Type", "").rpartition("/")[2]
            self._targets[link.get("Id", "")] = self._kinds[kind] = replace(root, member=member)

    def _list(self, sheet: str, link: str, hidden: bool) -> None:
        self.sheets.append(sheet)
        self._links[sheet] = link
        if hidden:
            self.hidden.add(sheet)

    def _part(self, sheet: str) -> Entry:
        if not self._links[sheet] or self._links[sheet] not in self._targets:
            raise self.damaged(f"it lacks sheet {sheet}")
        return self._targets[self._links[sheet]]
