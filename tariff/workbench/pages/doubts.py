"""What the readers cannot tell by themselves, as questions whose answers go to ``bundle.toml``."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePosixPath

from pydantic import TypeAdapter, ValidationError
from starlette.responses import Response

from tariff.api.data_setup import choose
from tariff.data import billed
from tariff.data.bundle import open_bundle
from tariff.data.dialect import SETTINGS_FILE, Dialect
from tariff.data.survey import Preview, survey
from tariff.errors import Choice, Diagnostic, TariffError
from tariff.language.rulebook import Rulebook
from tariff.reporting.single_file import write_whole
from tariff.workbench.bench import Ask, Bench, Handler, see, unanswered
from tariff.workbench.folder import BILLS

_QUICK_BYTES = 10 << 20
"""The cells of larger data are first read by the job, which can be cancelled."""

_ASSUMED = ("dates", "decimal")
_CHOICE = TypeAdapter(Choice)


@dataclass(frozen=True)
class Doubt:
    problem: Diagnostic
    preview: Preview | None


def bills_beside(data: str) -> str:
    return f"{BILLS}/{PurePosixPath(data).name}"


def as_field(choice: Choice) -> str:
    return _CHOICE.dump_json(choice).decode()


@dataclass(frozen=True)
class Intake:
    """What came of reading a data set."""

    files: Sequence[Preview]
    doubts: list[Doubt]
    notes: list[str] | None = None
    """What was assumed or ignored. None unless the cells were read too, and not only the headers."""
    needless: Sequence[str] = ()
    """The tables that can have no row, since the data has nothing for them to be about."""

    @property
    def tables(self) -> list[str]:
        return list(dict.fromkeys(table for each in self.files for table in each.tables))

    @property
    def conventions(self) -> list[Choice]:
        """What the reader assumes unless it is told, or the cells show otherwise."""
        return [it for table in self.tables for name in _ASSUMED for it in Dialect(table).choices(name)]


def read(bench: Bench, name: str, book: Rulebook) -> Intake:
    folder, notes, needless = bench.folder.existing(name), None, list[str]()
    try:
        found = survey(folder, book.schema)
    except TariffError as error:
        return Intake((), [Doubt(each, None) for each in error.diagnostics])
    problems = [*found.problems, *(problem for each in found.files for problem in each.problems)]
    small = sum(each.stat().st_size for each in folder.rglob("*") if each.is_file()) <= _QUICK_BYTES
    if small and not problems and any(each.tables for each in found.files):
        try:
            with open_bundle(folder, book.schema) as bundle:
                notes, tables = bundle.notes, book.schema.tables.values()
                given = (it.name for it in tables if any(bundle.gives(it.name, c.name) for c in it.columns))
                needless = [each for each in given if not bundle.locate(each)]
        except TariffError as error:
            problems = list(error.diagnostics)
    return Intake(found.files, _beside_previews(problems, found.files), notes, needless)


def doubts_of_job(bench: Bench, name: str, edition: str, problems: Iterable[Diagnostic]) -> list[Doubt]:
    previews: list[Preview] = []
    for each in filter(None, (name, name and bills_beside(name))):
        with suppress(TariffError):
            previews += survey(bench.folder.existing(each), bench.rulebook(edition).schema).files
    return _beside_previews(problems, previews)


def _beside_previews(problems: Iterable[Diagnostic], previews: Iterable[Preview]) -> list[Doubt]:
    named = {each.name: each for each in previews}
    return [Doubt(it, named.get(it.span.file) if it.span else None) for it in dict.fromkeys(problems)]


def answer(bench: Bench, ask: Ask) -> Response:
    name = ask["name"]
    try:
        choices = [_CHOICE.validate_json(text) for text in ask.group("answer").values()]
    except ValidationError:
        raise unanswered("the answer cannot be read", "Go back, reload the page, and choose again.") from None
    if not choices:
        raise unanswered("no answer was chosen", "Go back, and choose one.")
    before = {}
    for folder, of_bill in ((name, False), (bills_beside(name), True)):
        if own := [each for each in choices if (each.table == billed.TABLE) == of_bill]:
            file = bench.folder.path(folder, SETTINGS_FILE)
            before[file] = file.read_text(encoding="utf-8") if file.is_file() else None
            choose(bench.folder.existing(folder), *own)
    bench.earlier_answers.setdefault(name, []).append(before)
    return see("data", name=name, edition=ask["edition"])


def undo(bench: Bench, ask: Ask) -> Response:
    earlier = bench.earlier_answers.get(ask["name"])
    for file, text in earlier.pop().items() if earlier else ():
        file.unlink(missing_ok=True) if text is None else write_whole(file, text)
    return see("data", name=ask["name"], edition=ask["edition"])


SHOWN: dict[str, Handler] = {}
DONE: dict[str, Handler] = {"/data/answer": answer, "/data/undo": undo}
