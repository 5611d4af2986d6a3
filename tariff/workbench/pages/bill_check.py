"""Check a bill: take in files, show what they were taken for, settle each doubt, and start the job."""

from contextlib import suppress
from pathlib import PurePosixPath
from tempfile import TemporaryDirectory

from starlette.responses import Response

from tariff.api import sampling
from tariff.data.dialect import SETTINGS_FILE
from tariff.runs.required_tables import BILL, still_needed
from tariff.text import read_text
from tariff.workbench.bench import Ask, Bench, Handler, attachment, see, unanswered
from tariff.workbench.folder import INPUTS, REMOVED, RUNS, SCRATCH
from tariff.workbench.pages.doubts import as_field, bills_beside, read
from tariff.workbench.records import address


def start(bench: Bench, ask: Ask) -> Response:
    sets = bench.folder.data_sets()
    answered = [
        name
        for name in sets
        if any(bench.folder.path(it, SETTINGS_FILE).is_file() for it in (name, bills_beside(name)))
    ]
    return bench.page("bills", data_sets=sets, answered=answered)


def template(bench: Bench, ask: Ask) -> Response:
    with TemporaryDirectory(dir=bench.folder.root / SCRATCH) as scratch:
        (file,) = sampling.sample(scratch, rules=bench.rules, job=BILL)
        return attachment(file, file.stem)


def sample(bench: Bench, ask: Ask) -> Response:
    name = bench.folder.fresh(INPUTS, "sample")
    return see(
        "result",
        name=bench.jobs.start("sample", "Make the sample", "/bills", data=name, bills=bills_beside(name)),
    )


def new(bench: Bench, ask: Ask) -> Response:
    if not ask.files("files"):
        raise unanswered("no data file was chosen", "Go back, and drop in at least one.")
    name = bench.folder.fresh(INPUTS, ask["title"] or "my-data")
    if like := ask["like"]:
        for old, fresh in ((like, name), (bills_beside(like), bills_beside(name))):
            with suppress(FileNotFoundError), bench.folder.path(old, SETTINGS_FILE).open("rb") as answers:
                bench.folder.store(fresh, SETTINGS_FILE, answers)
    return _stored(bench, ask, name)


def add(bench: Bench, ask: Ask) -> Response:
    bench.folder.existing(ask["name"])
    return _stored(bench, ask, ask["name"])


def _stored(bench: Bench, ask: Ask, name: str) -> Response:
    for field, folder in (("files", name), ("bill", bills_beside(name))):
        for each in ask.files(field):
            bench.folder.store(folder, each.filename or "", each.file, replace=True)
    return see("data", name=name, edition=ask["edition"])


def remove(bench: Bench, ask: Ask) -> Response:
    bench.folder.set_aside(ask["file"])
    return see("data", name=ask["name"], edition=ask["edition"])


def data(bench: Bench, ask: Ask) -> Response:
    name, book = ask["name"], bench.rulebook(ask["edition"])
    bill_folder = bills_beside(name)
    intake = read(bench, name, book)
    places = [f"{each}/{SETTINGS_FILE}" for each in (name, bill_folder)]
    return bench.page(
        "data",
        name=name,
        edition=ask["edition"],
        editions=bench.editions(),
        intake=intake,
        on_disk=[it for it in bench.folder.listed(name) if it not in places],
        as_field=as_field,
        wanted=[book.schema.tables[each] for each in still_needed(book, [*intake.tables, *intake.needless])],
        key_columns=lambda table: book.schema.key_columns(key.dimension for key in table.keys),
        bills=[each for each in bench.folder.listed(bill_folder) if each not in places],
        answers={it: read_text(path) for it in places if (path := bench.folder.path(it)).is_file()},
        can_undo=bool(bench.earlier_answers.get(name)),
        removed=REMOVED,
    )


def check(bench: Bench, ask: Ask) -> Response:
    name, settling = ask["name"], ask["only"] == "settle"
    bill, previous = ("", "") if settling else (ask["bill"], ask["previous"])
    if not (bill or settling):
        raise unanswered("there is no bill to check", "Go back, and drop one in.")
    for each in filter(None, (name, bill, previous)):
        bench.folder.existing(each)
    job = bench.jobs.start(
        "check_bill",
        f"Check {PurePosixPath(bill).name}" if bill else f"Settle {PurePosixPath(name).name}",
        address("data", name=name, edition=ask["edition"]),
        data=name,
        out=bench.folder.fresh(RUNS, PurePosixPath(name).name),
        edition=ask["edition"] or None,
        part=bool(ask["part"]),
        bill=bill or None,
        previous=previous or None,
    )
    return see("result", name=job)


SHOWN: dict[str, Handler] = {"/bills": start, "/template": template, "/data": data}
DONE: dict[str, Handler] = {
    "/sample": sample,
    "/data/new": new,
    "/data/add": add,
    "/data/remove": remove,
    "/data/check": check,
}
