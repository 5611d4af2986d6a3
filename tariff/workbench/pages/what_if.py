"""Ask what if: a form or a dropped file becomes an amendment, which is then compared with its edition."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from starlette.responses import Response

from tariff.errors import Diagnostic, TariffError
from tariff.language.editions.library import SUFFIX
from tariff.language.syntax import declarations as d
from tariff.reporting.single_file import write_whole
from tariff.reporting.typeset.vocabulary import Vocabulary
from tariff.runs.rule_choice import RuleChoice
from tariff.starter.adjustment import adjustment, settings
from tariff.workbench.bench import Ask, Bench, Handler, see, unanswered
from tariff.workbench.folder import AMENDMENTS
from tariff.workbench.records import address


def form(bench: Bench, ask: Ask, problems: Sequence[Diagnostic] = ()) -> Response:
    book = bench.rulebook(ask["edition"])
    return bench.page(
        "what_if",
        400 if problems else 200,
        ask=ask,
        problems=problems,
        edition=book.name,
        editions=bench.editions(),
        data_sets=bench.folder.data_sets(),
        amendments=[each for each in bench.folder.listed(AMENDMENTS) if each.endswith(SUFFIX)],
        settings=settings(book),
        readings=book.all(d.Reading),
        title_of=Vocabulary(book).title,
    )


def adjust(bench: Bench, ask: Ask) -> Response:
    wanted = "".join(filter(str.isascii, ask["title"])).strip()
    wanted = wanted if wanted[:1].isalpha() and wanted not in bench.editions() else f"change {wanted}"
    name = bench.folder.fresh(AMENDMENTS, wanted, SUFFIX)
    path, book = bench.folder.path(name), bench.rulebook(ask["edition"])
    try:
        write_whole(path, adjustment(path.stem, book, ask.group("value"), ask.group("reading")))
        RuleChoice(book.name, path, bench.rules).load()
    except TariffError as error:
        path.unlink(missing_ok=True)
        return form(bench, ask, [Diagnostic(it.code, it.message, hint=it.hint) for it in error.diagnostics])
    return _compare(bench, ask, name)


def amend(bench: Bench, ask: Ask) -> Response:
    if files := ask.files("files"):
        kinds = [PurePosixPath(each.filename or "").suffix for each in files]
        if kinds.count(SUFFIX) != 1 or set(kinds) - {SUFFIX, ".feature"}:
            raise unanswered(f"an amendment is one {SUFFIX} file, with any .feature files that test it")
        stored = [bench.folder.store(AMENDMENTS, it.filename or "", it.file) for it in files]
        return _compare(bench, ask, stored[kinds.index(SUFFIX)])
    if not ask["amendment"]:
        raise unanswered("no amendment was chosen", "Go back, and drop one in.")
    return _compare(bench, ask, ask["amendment"])


def _compare(bench: Bench, ask: Ask, amendment: str) -> Response:
    for each in filter(None, (amendment, ask["data"])):
        bench.folder.existing(each)
    edition = bench.rulebook(ask["edition"]).name
    job = bench.jobs.start(
        "compare",
        f"What if: {PurePosixPath(amendment).stem}",
        address("what-if", edition=edition, data=ask["data"]),
        edition=edition,
        amendment=amendment,
        data=ask["data"] or None,
        prove=bool(ask["prove"]),
    )
    return see("result", name=job)


SHOWN: dict[str, Handler] = {"/what-if": form}
DONE: dict[str, Handler] = {"/what-if/adjust": adjust, "/what-if/amend": amend}
