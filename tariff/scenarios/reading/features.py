"""Reads feature files into scenarios, with backgrounds put in and outlines expanded."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path
from textwrap import dedent
from typing import TYPE_CHECKING, Any

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.syntax.cache import cached
from tariff.resources import bundled
from tariff.scenarios.reading.locations import SUFFIX
from tariff.text import files_in, read_text

if TYPE_CHECKING:
    from gherkin.errors import ParserException


@dataclass(frozen=True)
class Row:
    cells: tuple[str, ...]
    line: int


@dataclass(frozen=True)
class Step:
    keyword: str
    text: str
    line: int
    asserts: bool
    """Whether it is a Then, or an And or But after one."""
    table: tuple[Row, ...] = ()
    background: bool = False


@dataclass(frozen=True)
class Feature:
    name: str
    description: str
    path: Path


@dataclass(frozen=True, eq=False)
class Scenario:
    """One scenario, or one row of an outline."""

    id: str
    """``folder/file/scenario-name``, and the number of an outline's row. Moving lines does not change it."""
    feature: Feature
    name: str
    description: str
    line: int
    tags: Mapping[str, int]
    """Its own tags and those around it, without ``@``, each with its line."""
    steps: tuple[Step, ...]
    example: Mapping[str, str]
    """The row of an outline, by heading."""

    def span(self, line: int = 0) -> Span:
        return Span(str(self.feature.path), line or self.line)

    def tagged(self, kind: str) -> list[str]:
        """What follows the colon in each tag such as ``@kind:value``."""
        return [tag.partition(":")[2] for tag in self.tags if tag.startswith(f"{kind}:")]

    @property
    def erratum(self) -> bool:
        return "erratum" in self.tags


_CLASSES = (Row, Step, Feature, Scenario, type(Path()))


def feature_files(paths: Iterable[Path]) -> list[Path]:
    """The files named, and the feature files beneath the folders named, each once."""
    found: dict[Path, Path] = {}
    for path in paths:
        files = files_in(path, SUFFIX) if path.is_dir() else [path]
        if not files:
            raise TariffError(
                Diagnostic("F001", f"holds no {SUFFIX} file", Span(str(path)), "Check the path.")
            )
        for file in files:
            found.setdefault(file.resolve(), file)
    return list(found.values())


def read_feature(path: Path) -> list[Scenario]:
    """The bundled features take longer to parse than a few take to run, so they are cached."""
    text = read_text(path)
    if not path.is_relative_to(bundled("features")):
        return _scenarios(path, text)
    name = f"feature-{sha256(os.fsencode(path)).hexdigest()[:16]}"
    return cached(name, _version() + text, _CLASSES, lambda: _scenarios(path, text))


@cache
def _version() -> str:
    return sha256(Path(__file__).read_bytes()).hexdigest()


def _scenarios(path: Path, text: str) -> list[Scenario]:
    from gherkin.errors import CompositeParserException
    from gherkin.parser import Parser
    from gherkin.pickles.compiler import Compiler

    try:
        document: Any = Parser().parse(text)
    except CompositeParserException as errors:
        raise TariffError(_syntax_error(path, errors.errors[0])) from None
    nodes = {node["id"]: node for node in _nodes(document)}
    pickles: list[Any] = Compiler().compile({**document, "uri": str(path)})  # type: ignore[typeddict-item]
    if not pickles:
        raise TariffError(Diagnostic("F001", "holds no scenario", Span(str(path)), "Add a 'Scenario:'."))
    feature = Feature(document["feature"]["name"], _prose(document["feature"]), path)
    used = {pickle["astNodeIds"][0] for pickle in pickles}
    slugs: dict[str, int] = {}
    for node in (each for each in nodes.values() if "examples" in each):
        line = node["location"]["line"]
        if node["id"] not in used:
            raise TariffError(Diagnostic("F001", "this outline has no example row", Span(str(path), line)))
        if (first := slugs.setdefault(_slug(node["name"]), line)) != line:
            message = f"the scenario on line {first} has the same name"
            raise TariffError(Diagnostic("F001", message, Span(str(path), line), "Rename one of them."))
    return [_scenario(feature, pickle, nodes) for pickle in pickles]


def _syntax_error(path: Path, error: "ParserException") -> Diagnostic:
    cause = re.sub(r"^\(\d+:\d+\): ", "", str(error))
    if found := re.search(r", got ('.*')$", cause):
        cause = f"{found[1]} does not belong here"
    hint = "A file has one 'Feature:'. Each 'Scenario:' has steps that start with Given, Then or And."
    return Diagnostic("F001", f"not valid Gherkin: {cause}", Span(str(path), error.location["line"]), hint)


def _nodes(tree: Any) -> Iterator[Any]:
    if isinstance(tree, dict) and "id" in tree:
        yield tree
    for inner in tree.values() if isinstance(tree, dict) else tree:
        if isinstance(inner, dict | list):
            yield from _nodes(inner)


def _slug(name: str) -> str:
    return "-".join(re.findall(r"\w+", name.lower())) or "scenario"


def _prose(node: Any) -> str:
    return dedent(node["description"]).strip()


def _scenario(feature: Feature, pickle: Any, nodes: Mapping[str, Any]) -> Scenario:
    node, *row = (nodes[each] for each in pickle["astNodeIds"])
    name = f"{feature.path.resolve().parent.name}/{feature.path.stem}/{_slug(node['name'])}"
    rows = [(each["tableHeader"], body) for each in node["examples"] for body in each["tableBody"]]
    example: dict[str, str] = {}
    for number, (header, body) in enumerate(rows, 1):
        if body is row[0]:
            name, example = f"{name}/{number}", dict(zip(_cells(header), _cells(body), strict=True))
    own = {step["id"] for step in node["steps"]}
    steps = tuple(_step(each, nodes[each["astNodeIds"][0]], own) for each in pickle["steps"])
    tags = {tag["name"][1:]: nodes[tag["astNodeId"]]["location"]["line"] for tag in pickle["tags"]}
    return Scenario(
        name, feature, pickle["name"], _prose(node), node["location"]["line"], tags, steps, example
    )


def _cells(row: Any) -> tuple[str, ...]:
    return tuple(cell["value"] for cell in row["cells"])


def _step(step: Any, node: Any, own: set[str]) -> Step:
    rows = step.get("argument", {}).get("dataTable", {}).get("rows", [])
    table = tuple(
        Row(_cells(row), written["location"]["line"])
        for row, written in zip(rows, node.get("dataTable", {}).get("rows", []), strict=True)
    )
    line, asserts = node["location"]["line"], step["type"] == "Outcome"
    return Step(node["keyword"].strip(), step["text"], line, asserts, table, node["id"] not in own)
