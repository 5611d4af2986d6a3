"""Finds editions in folders of rule files, and gathers each one's files."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, lru_cache
from pathlib import Path

from tariff.errors import Diagnostic, Span, TariffError, did_you_mean
from tariff.language.editions.amend import Edition, amend
from tariff.language.syntax import declarations as d
from tariff.language.syntax.declarations import STRING_OR_COMMENT
from tariff.language.syntax.parser import parse
from tariff.resources import bundled
from tariff.text import files_in, read_text

SUFFIX = ".tariff"

_HEADER = re.compile(r"^[ \t]*edition\s+(\w[\w.-]*)(?:\s+amends\s+([\w.-]+))?", re.MULTILINE)
_EFFECTIVE = re.compile(r"effective\s+[\d#]")
_OVERRIDES: ContextVar[Mapping[Path, str] | None] = ContextVar("overrides", default=None)


@dataclass(frozen=True)
class Entry:
    """Where an edition is: all the rule files in the folder of the file that holds its header."""

    name: str
    amends: str | None
    header: Path
    root: Path

    @property
    def folder(self) -> Path:
        return self.header.parent

    @cached_property
    def effective(self) -> date | None:
        dated = (path for path in _rule_files(self.folder) if _EFFECTIVE.search(rule_text(path)))
        return next(filter(None, (effective_of(read_rules(path)) for path in dated)), None)


@contextmanager
def overriding(texts: Mapping[Path, str]) -> Iterator[None]:
    """Inside this, each of these resolved paths holds its text, whether or not it has been saved."""
    token = _OVERRIDES.set(texts)
    try:
        yield
    finally:
        _OVERRIDES.reset(token)


def rule_text(path: Path) -> str:
    texts = _OVERRIDES.get()
    return texts[real] if texts and (real := path.resolve()) in texts else read_text(path)


def read_rules(path: Path) -> d.RuleFile:
    return parse(rule_text(path), str(path))


def _rule_files(folder: Path, *, deep: bool = False) -> list[Path]:
    found = set(files_in(folder, SUFFIX, deep=deep))
    for path in _OVERRIDES.get() or ():
        if path.suffix == SUFFIX and (path.parent == folder or (deep and folder in path.parents)):
            found.add(path)
    return sorted(found)


class Library:
    """The bundled editions and, if ``rules`` names a folder, a user's own, which may amend them.

    ``release`` is a folder that stands for the bundled ones: a past run's copy of them.
    """

    def __init__(self, rules: Path | None = None, release: Path | None = None) -> None:
        self.release = release
        self.entries = _editions_in(self.shipped("rules"))
        self.own = self.entries if rules is None else _editions_in(rules)
        if not self.own:
            hint = f"One {SUFFIX} file in it must have a line such as 'edition my-tariff'."
            raise TariffError(Diagnostic("U002", "holds no edition", Span(str(rules)), hint))
        self.entries = {**self.entries, **self.own}

    def shipped(self, folder: str) -> Path:
        """Where the bundled ``rules`` or ``features`` are."""
        return self.release / folder if self.release else bundled(folder)

    def names(self) -> list[str]:
        """The user's editions, or else the bundled ones, each after the one that it amends."""
        return sorted(self.own, key=lambda name: [entry.name for entry in self.lineage(name)])

    def entry(self, name: str, asked_at: Span | None = None) -> Entry:
        if name not in self.entries:
            hint = did_you_mean(name, self.entries) or f"The editions are {', '.join(sorted(self.entries))}."
            raise TariffError(Diagnostic("U003", f"there is no edition '{name}'", asked_at, hint))
        return self.entries[name]

    def edition(self, name: str, amendments: Sequence[Path], problems: list[Diagnostic]) -> Edition:
        """Stack an edition and any amendment files. Syntax errors are raised, and others collected."""
        layers = [(e.name, _rule_files(e.folder), e.root) for e in self.lineage(name)]
        layers += [("", [path], path.parent) for path in amendments]
        syntax: list[Diagnostic] = []
        parsed = [(title, _with_includes(paths, root, syntax)) for title, paths, root in layers]
        if syntax:
            raise TariffError(syntax)
        edition = Edition()
        for title, files in parsed:
            edition = amend(edition, title or _amendment_name(files[0]), files, problems)
        return replace(edition, name="+".join(edition.lineage[-len(amendments) - 1 :]))

    def lineage(self, name: str) -> list[Entry]:
        """The editions beneath one, oldest first, and then that one."""
        chain = [self.entry(name)]
        while parent := chain[0].amends:
            where = Span(str(chain[0].header))
            if any(entry.name == parent for entry in chain):
                hint = "Give the new edition a name of its own."
                raise TariffError(Diagnostic("R013", f"edition '{parent}' amends itself", where, hint))
            chain.insert(0, self.entry(parent, where))
        return chain


def header_of(file: d.RuleFile) -> d.Header | None:
    return next((each for each in file.statements if isinstance(each, d.Header)), None)


def effective_of(file: d.RuleFile) -> date | None:
    return next((each.day for each in file.statements if isinstance(each, d.Effective)), None)


def _amendment_name(file: d.RuleFile) -> str:
    header = header_of(file)
    return header.name if header else Path(file.path).stem


def _editions_in(root: Path) -> dict[str, Entry]:
    found: dict[str, Entry] = {}
    for path in _rule_files(root, deep=True):
        if header := _header_in(rule_text(path)):
            if header[1] in found:
                message = f"edition '{header[1]}' is also declared in {found[header[1]].header}"
                raise TariffError(Diagnostic("R010", message, Span(str(path)), "Rename one of them."))
            found[header[1]] = Entry(header[1], header[2], path, root)
    return found


@lru_cache(maxsize=1024)
def _header_in(text: str) -> re.Match[str] | None:
    return _HEADER.search(STRING_OR_COMMENT.sub(" ", text)) if "edition" in text else None


def _with_includes(paths: Iterable[Path], root: Path, problems: list[Diagnostic]) -> list[d.RuleFile]:
    files: list[d.RuleFile] = []
    pending = list(paths)
    seen = {path.resolve() for path in pending}
    for path in pending:
        try:
            file = read_rules(path)
        except TariffError as error:
            problems += error.diagnostics
            continue
        files.append(file)
        for include in (each for each in file.statements if isinstance(each, d.Include)):
            target = Path(os.path.realpath(path.parent / include.path))
            if not (
                target.is_relative_to(root.resolve()) and target.suffix == SUFFIX and os.path.isfile(target)
            ):
                message = f"'{include.path}' is not a rule file of this rulebook"
                hint = f"Name a {SUFFIX} file inside {root}, relative to this file."
                problems.append(Diagnostic("R004", message, include.span, hint))
            elif target not in seen:
                seen.add(target)
                pending.append(target)
    return files
