"""``rules.zip``: the rule text that made a run, with its fingerprints and scenarios.

It is an archive rather than a folder so that no search for rule files or features takes it for live ones.
Editions that the run does not rest on are left out, since a run's folder may go to the other side of a
dispute.
"""

import os
import re
import shutil
import tarfile
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Final, Literal

from pydantic import BaseModel, ValidationError

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.rulebook import Rulebook
from tariff.project import features_of
from tariff.runs.rule_choice import RuleChoice
from tariff.scenarios.reading.locations import SUFFIX, own_features, shipped_features
from tariff.text import files_in, read_text

FILE: Final = "rules.zip"

Texts = Mapping[str, str]
"""The text of each file, by its path in the archive."""

_INDEX, _BUNDLED = "index.json", "bundled"
_RECORDS = ("fingerprints.json", "approvals.json")
_MOST_BYTES = 1 << 28
_EDITION_STEP = re.compile(r"^\s*(?:Given|And|But|\*)\s+edition\s+([\w.-]+)", re.MULTILINE | re.IGNORECASE)
_FIRST_RELEASE = Path(__file__).with_name("releases") / "75cade9.tar.xz"
"""The bundled rules and features of the one release whose runs kept only hashes."""


class _Index(BaseModel, frozen=True):
    format: Literal[1] = 1
    own: str | None
    """The folder that stands for ``--rules``."""
    amendments: list[str]


def gather(choice: RuleChoice, rulebook: Rulebook) -> Texts:
    """All that is needed to load ``rulebook`` again, and to report on it."""
    shipped = choice.library.shipped
    roots = {choice.rules.resolve(): f"own/{choice.rules.resolve().name}"} if choice.rules else {}
    for number, path in enumerate(features_of(choice.rules), 1):
        folder = path if path.is_dir() else path.parent
        roots.setdefault(folder, f"{next(iter(roots.values()))}/features-{number}/{folder.name}")
    for name in ("rules", "features"):
        roots.setdefault(shipped(name).resolve(), f"{_BUNDLED}/{name}")
    for number, path in enumerate(choice.amendments, 1):
        roots.setdefault(path.parent.resolve(), f"amendments/{number}/{path.parent.resolve().name}")

    def member(path: Path) -> str:
        real = path.parent.resolve() / path.name
        root = next(each for each in roots if real.is_relative_to(each))
        return PurePosixPath(roots[root], *real.relative_to(root).parts).as_posix()

    texts = {member(Path(file.path)): file.text for file in rulebook.edition.files}
    texts |= {member(path): text for path, text in _companions(choice, rulebook)}
    own = roots[choice.rules.resolve()] if choice.rules else None
    index = _Index(own=own, amendments=[member(path) for path in choice.amendments])
    return {_INDEX: index.model_dump_json(indent=2), **dict(sorted(texts.items()))}


def _companions(choice: RuleChoice, rulebook: Rulebook) -> Iterator[tuple[Path, str]]:
    """The records beside the rules, and the features that name their editions or amendments."""
    lineage = rulebook.edition.lineage
    editions = lineage[: len(lineage) - len(choice.amendments)]
    earlier = (name for text in rulebook.texts for name in text.rulebook.edition.lineage)
    others = [name for name in earlier if name in choice.library.entries and name not in lineage]
    editions = (*dict.fromkeys(others), *editions)
    records = [choice.library.entry(name).folder / file for name in editions for file in _RECORDS]
    records += [path.with_name(f"{path.stem}.{file}") for path in choice.amendments for file in _RECORDS]
    own, shipped = own_features(choice.rules), shipped_features(choice.library, choice.rules, editions[-1])
    beside = [each for path in choice.amendments for each in files_in(path.parent, SUFFIX, deep=False)]
    for path in dict.fromkeys([*records, *own, *shipped, *beside]):
        with suppress(TariffError):  # A file that is absent or is not text has no bearing on the amounts.
            text = read_text(path)
            named = set(_EDITION_STEP.findall(text))
            if (
                path in records
                or any(each.name in text for each in choice.amendments)
                or (path in own and not named and ".tariff" not in text)
                or ((path in own or path in shipped) and not named.isdisjoint(editions))
            ):
                yield path, text


def write(texts: Texts, folder: Path) -> None:
    with zipfile.ZipFile(folder / FILE, "w") as archive:
        for name, text in texts.items():
            entry = zipfile.ZipInfo(name)  # With no time of its own, so that equal rules give equal bytes.
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED, 1)


def read(folder: Path) -> Texts | None:
    """None if the run kept no copy."""
    if not (path := folder / FILE).is_file():
        return None
    try:
        with zipfile.ZipFile(path) as archive:
            entries = [each for each in archive.infolist() if not each.is_dir()]
            if sum(each.file_size for each in entries) > _MOST_BYTES:
                raise ValueError("it is too large")
            texts = {each.filename: archive.read(each).decode() for each in entries}
        index = _Index.model_validate_json(texts[_INDEX])
        for name in (*texts, *index.amendments, index.own or _INDEX):
            if (place := PureWindowsPath(name)).anchor or ".." in place.parts:
                raise ValueError(f"'{name}' lies outside it")
    except ValidationError:
        why = "its index is not one that this release reads"
    except (OSError, ValueError, KeyError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        why = str(error)
    else:
        return texts
    hint = "Restore it from a backup, or remove it to use the rule files that the run was given."
    raise TariffError(Diagnostic("U007", f"the run's rules cannot be read: {why}", Span(str(path)), hint))


class Unpacked:
    """Texts as files in a temporary folder, which goes when this object does."""

    def __init__(self, texts: Texts) -> None:
        self._texts = texts
        try:
            self._root = Path(tempfile.mkdtemp(prefix="tariff-rules-")).resolve()
            weakref.finalize(self, _remove, self._root, os.getpid())
            self.release = self._root / _BUNDLED
            for name, text in texts.items():
                (self._root / name).parent.mkdir(parents=True, exist_ok=True)
                (self._root / name).write_bytes(text.encode())
        except OSError as error:
            message = f"cannot unpack the run's rules: {error.strerror or error}"
            raise TariffError(Diagnostic("U105", message, hint="Check the free space in TMPDIR.")) from None

    def choice(self, edition: str) -> RuleChoice:
        index = _Index.model_validate_json(self._texts[_INDEX])
        own = self._root / index.own if index.own else None
        own = own if own and files_in(own, ".tariff") else None
        return RuleChoice(edition, [self._root / each for each in index.amendments], own, self.release)


def first_release() -> Unpacked:
    with tarfile.open(_FIRST_RELEASE) as archive:
        files = ((each.name, archive.extractfile(each)) for each in archive)
        return Unpacked({name: file.read().decode() for name, file in files if file})


def _remove(folder: Path, maker: int) -> None:
    if os.getpid() == maker:  # Not in a forked worker.
        shutil.rmtree(folder, ignore_errors=True)
