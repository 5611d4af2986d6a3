"""What each day hands to its month, kept in a file, so that one monthly line does not cost the whole month.

It is a cache. Whatever is absent from it, or cannot be read, is worked out again.
"""

import threading
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property, partial
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from typing import Final

import numpy as np

from tariff.data.bundle import Bundle
from tariff.engine.axes import Axes
from tariff.engine.lowering.graph import Graph
from tariff.engine.nodes import Node, Stage, in_order
from tariff.engine.values import Value

FILE: Final = "days.zip"
FORMAT: Final = 1

_UNNAMED = {"solve", "price", "answer", "digest", "carried", "dated", "refusal", "lacks", "unknown"}
"""The operations whose detail is no plain data, and so has no name that another process would give it."""
_MOST_CELLS = 200_000


class DayResults:
    """An entry is named after all that its node rests on. The file is sealed with the hashes of the data."""

    def __init__(self, folder: Path, data: Bundle) -> None:
        self._data = data
        self._path, self._lock = folder / FILE, threading.Lock()
        self._archive: zipfile.ZipFile | None = None
        self._names: dict[Node, str | None] = {}
        self._salt = f"{FORMAT} {version('tariff-rules')}"
        self.used = False

    def keepers(self, graph: Graph, targets: Iterable[Node], axes: Axes) -> list[Node]:
        """Nodes that write, as they are evaluated, each daily value that a month beneath these gathers."""
        monthly = (node for node in in_order(targets) if node.stage is Stage.MONTHLY)
        daily = dict.fromkeys(arg for node in monthly for arg in node.args if arg.stage is Stage.DAILY)
        small = (node for node in daily if axes.size(node.dims) <= _MOST_CELLS and not axes.roster)
        named = ((node, self._name(node)) for node in small)
        return [graph.digest(partial(self._write, name), (), node) for node, name in named if name]

    def recall(self, node: Node, axes: Axes) -> Value | None:
        if axes.roster or not (name := self._name(node)):
            return None
        with suppress(Exception):
            self._archive = self._archive or zipfile.ZipFile(self._path)
            if self._archive.comment != self._seal:
                return None
            stored, data = self._archive.read(_entry(name, axes)), np.zeros(axes.shape(node.dims))
            marks = -(-data.size // 8)
            present = np.unpackbits(np.frombuffer(stored, np.uint8, marks), count=data.size).view(np.bool_)
            data.reshape(-1)[present] = np.frombuffer(stored, "<f8", offset=marks)
            self.used = True
            return Value(node.dims, data)
        return None

    def close(self) -> None:
        if self._archive:
            with self._archive:
                if self._archive.mode == "w":
                    self._archive.comment = self._seal

    @cached_property
    def _seal(self) -> bytes:
        return sha256(repr(self._data.files()).encode()).hexdigest().encode()

    def _write(self, name: str, axes: Axes, value: Value) -> None:
        """A bit for each cell, and then those that are not zero."""
        if value.gaps is None and value.data.dtype == np.float64:
            present = (data := value.data.ravel()) != 0
            stored = np.packbits(present).tobytes() + data[present].astype("<f8").tobytes()
            with self._lock:
                self._archive = self._archive or zipfile.ZipFile(self._path, "w")
                self._archive.writestr(zipfile.ZipInfo(_entry(name, axes)), stored)

    def _name(self, node: Node) -> str | None:
        for each in in_order([node], lambda it: it not in self._names):
            beneath = [self._names[arg] for arg in each.args]
            nameless = each.op in _UNNAMED or None in beneath
            text = "" if nameless else repr((self._salt, each.op, each.detail, each.dims, beneath))
            self._names[each] = None if nameless else sha256(text.encode()).hexdigest()[:32]
        return self._names[node]


def _entry(name: str, axes: Axes) -> str:
    assert axes.window is not None
    return f"{axes.window.date}/{name}"
