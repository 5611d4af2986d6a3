"""The file of fingerprints beside each edition's rules, and how later editions inherit it."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, StringConstraints, ValidationError

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.editions.amend import renumbered
from tariff.language.editions.clauses import lies_within, reading_order
from tariff.language.editions.library import SUFFIX
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.runs.rule_choice import RuleChoice
from tariff.text import files_in, read_text

FILE_NAME = "fingerprints.json"

_Model = TypeVar("_Model", bound=BaseModel)
_Digest = Annotated[str, StringConstraints(pattern="^[0-9a-f]{32}$")]


class _Stored(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Record(_Stored):
    """The clauses taken from one document, numbered as it numbers them."""

    kind: Literal["text", "word", "pdf"] = "text"
    words: int
    landmarks: str
    clauses: dict[str, _Digest] = {}
    details: dict[str, dict[str, str]] = {}
    """For a clause that holds more than words, a hash of each sort of thing: its equations, its pictures."""
    folded: dict[str, list[str]] = {}
    """Paragraphs that the register does not list, by the clause whose fingerprint takes them in."""
    beside: list[str] = []
    """Sections, paragraphs and definitions that stood beside the registered ones, and are not followed."""
    pictures: list[str] = []
    """The hashes of those that stood outside every registered clause."""
    marked: list[str] = []
    """Clauses in whose fingerprints struck and inserted words may run together."""
    format_1: list[str] = []
    """Clauses whose fingerprints date from that format, which took no account of ``details``."""

    def whole(self, clause: str) -> str:
        """One hash for all of a clause's live wording, which is that of its words if it has nothing more."""
        details = self.details.get(clause, {})
        more = [
            details[each]
            for each in ("equation", "footnote", "text box", "picture", "script")
            if each in details
        ]
        return (
            sha256(" ".join([self.clauses[clause], *more]).encode()).hexdigest()[:32]
            if more
            else self.clauses[clause]
        )


class FingerprintFile(_Stored):
    format: Literal[1, 2]
    documents: dict[str, Record]

    def enter(self, name: str, taken: Record, clauses: Collection[str], register: Collection[str]) -> None:
        """Take these clauses from the document ``name``, and forget any that are no longer registered."""
        for record in self.documents.values():
            record.clauses = {k: v for k, v in record.clauses.items() if k in register and k not in clauses}
        record = self.documents.setdefault(name, Record(words=0, landmarks=""))
        if not record.clauses:
            record.words, record.landmarks = taken.words, taken.landmarks
        record.kind, record.beside, record.pictures = taken.kind, taken.beside, taken.pictures
        record.format_1 = [each for each in record.format_1 if each not in clauses]
        record.marked = [each for each in record.marked if each not in clauses]
        record.marked += [each for each in taken.marked if each in clauses]
        for clause in clauses:
            record.clauses[clause] = taken.clauses[clause]
            record.folded[clause] = taken.folded.get(clause, [])
            record.details[clause] = taken.details.get(clause, {})

    def as_text(self) -> str:
        self.format = 2
        for record in self.documents.values():
            names = sorted(record.clauses, key=reading_order)
            record.clauses = {name: record.clauses[name] for name in names}
            record.folded = {name: record.folded[name] for name in names if record.folded.get(name)}
            record.details = {name: record.details[name] for name in names if record.details.get(name)}
            record.marked = [name for name in names if name in record.marked]
            record.format_1 = [name for name in names if name in record.format_1]
        self.documents = {name: each for name, each in sorted(self.documents.items()) if each.clauses}
        return self.model_dump_json(indent=2, exclude_defaults=True) + "\n"


@dataclass(frozen=True, eq=False)
class Origin:
    """A fingerprinted document, as a later edition sees it."""

    name: str
    record: Record
    held: Mapping[str, str]
    """The document's number and the edition's, of each clause that still takes its fingerprint from it."""


def read_stored(model: type[_Model], path: Path, code: str, what: str, hint: str) -> _Model:
    try:
        return model.model_validate_json(read_text(path))
    except ValidationError as error:
        first = error.errors()[0]
        message = f"is not {what}: {''.join(f'{part}: ' for part in first['loc'])}{first['msg']}"
        hint += " A later format needs a later release."
        raise TariffError(Diagnostic(code, message, Span(str(path)), hint)) from None


def read_file(path: Path) -> FingerprintFile:
    if not path.exists():
        return FingerprintFile(format=2, documents={})
    hint = "Restore it, or delete it and run 'tariff fingerprint'."
    stored = read_stored(FingerprintFile, path, "T004", "a fingerprint file of format 1 or 2", hint)
    for name, record in stored.documents.items() if stored.format == 1 else ():
        suffix = Path(name).suffix.lower()
        record.kind = "pdf" if suffix == ".pdf" else "word" if suffix.startswith(".do") else "text"
        record.format_1 = list(record.clauses)
    return stored


def own_file(choice: RuleChoice, book: Rulebook) -> Path:
    """Where the fingerprints of the last amendment, or else of the edition, are kept."""
    return list(layers(choice, book))[-1][0]


def origins(choice: RuleChoice, book: Rulebook) -> list[Origin]:
    """Oldest first. A fingerprint follows its clause's number until it is repealed or taken afresh."""
    found: list[Origin] = []
    for path, statements in layers(choice, book):
        own = read_file(path).documents
        afresh = {name for record in own.values() for name in record.clauses}
        for place, origin in enumerate(found):
            numbers = now_numbered(origin.held.values(), statements)
            held = {
                old: numbers[it]
                for old, it in origin.held.items()
                if it in numbers and numbers[it] not in afresh
            }
            found[place] = replace(origin, held=held)
        found += [Origin(name, each, {c: c for c in each.clauses}) for name, each in own.items()]
    register = {clause.name for clause in book.all(d.Clause)}
    found = [replace(o, held={old: new for old, new in o.held.items() if new in register}) for o in found]
    return [origin for origin in found if origin.held]


def now_numbered(clauses: Iterable[str], statements: Sequence[d.Statement]) -> dict[str, str]:
    """The number that an amendment's statements leave to each clause that they do not repeal."""
    struck = [each.name for each in statements if isinstance(each, d.Repeal) and each.keyword == "clause"]
    moves = {each.old: each.new for each in statements if isinstance(each, d.Renumber)}
    return {it: renumbered(it, moves) for it in clauses if not any(lies_within(it, each) for each in struck)}


def layers(
    choice: RuleChoice, book: Rulebook, name: str = FILE_NAME
) -> Iterator[tuple[Path, list[d.Statement]]]:
    """Each edition and amendment file in the lineage: the file of this name beside it, and its statements."""
    lineage, files = book.edition.lineage, book.edition.files
    entries = [choice.library.entry(each) for each in lineage[: len(lineage) - len(choice.amendments)]]
    firsts = [*(files_in(entry.folder, SUFFIX, deep=False)[0] for entry in entries), *choice.amendments]
    paths = [entry.folder / name for entry in entries]
    paths += [each.with_name(f"{each.stem}.{name}") for each in choice.amendments]
    starts, loaded = [-1], [Path(file.path).resolve() for file in files]
    for first in firsts:
        starts.append(loaded.index(first.resolve(), starts[-1] + 1))
    for path, (start, end) in zip(paths, pairwise([*starts[1:], len(files)]), strict=True):
        yield path, [statement for file in files[start:end] for statement in file.statements]
