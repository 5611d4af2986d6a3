"""A job's page: its progress while it runs, and then its verdict or its diagnostics."""

from starlette.responses import JSONResponse, RedirectResponse, Response

from tariff.workbench.bench import Ask, Bench, Handler, see
from tariff.workbench.pages.doubts import as_field, doubts_of_job


def result(bench: Bench, ask: Ask) -> Response:
    record = bench.jobs.record(name := ask["name"])
    if record.outcome and record.outcome.then and record.outcome.then.href:
        return RedirectResponse(record.outcome.then.href, 303)
    data, edition = (str(record.arguments.get(each) or "") for each in ("data", "edition"))
    return bench.page(
        "result",
        name=name,
        record=record,
        progress=bench.jobs.progress(name),
        data=data,
        edition=edition,
        doubts=doubts_of_job(bench, data, edition, record.errors) if record.errors else [],
        as_field=as_field,
    )


def progress(bench: Bench, ask: Ask) -> Response:
    return JSONResponse(bench.jobs.progress(ask["name"]))


def cancel(bench: Bench, ask: Ask) -> Response:
    bench.jobs.cancel(ask["name"])
    return see("result", name=ask["name"])


SHOWN: dict[str, Handler] = {"/result": result, "/progress": progress}
DONE: dict[str, Handler] = {"/cancel": cancel}
