"""The first page: the four journeys, and all that the folder holds."""

from contextlib import suppress

from starlette.responses import FileResponse, Response

from tariff.errors import Diagnostic, TariffError
from tariff.runs.manifest import Manifest, read_manifest
from tariff.workbench.bench import Ask, Bench, Handler

_STORED_PAGE = (
    "sandbox allow-scripts allow-modals; default-src 'none'; style-src 'unsafe-inline';"
    " script-src 'unsafe-inline'; img-src data:"
)
"""A page in the folder may be anyone's, so it gets an origin of its own and no network."""


def home(bench: Bench, ask: Ask) -> Response:
    return bench.page("home", runs=past_runs(bench), jobs=bench.jobs.all())


def runs(bench: Bench, ask: Ask) -> Response:
    return bench.page("runs", runs=past_runs(bench))


def past_runs(bench: Bench) -> dict[str, Manifest | None]:
    """None for one that cannot be read, whose own page says why."""
    found: dict[str, Manifest | None] = dict.fromkeys(bench.folder.runs())
    for name in found:
        with suppress(TariffError):
            found[name] = read_manifest(bench.folder.existing(name))
    return found


def file(bench: Bench, ask: Ask) -> Response:
    if not (path := bench.folder.existing(ask["name"])).is_file():
        raise TariffError(Diagnostic("U191", f"'{ask['name']}' is not a file"))
    headers = {"Content-Security-Policy": _STORED_PAGE}
    if path.suffix == ".html":
        return FileResponse(path, headers=headers, media_type="text/html")
    return FileResponse(path, headers=headers, media_type="application/octet-stream", filename=path.name)


SHOWN: dict[str, Handler] = {"/": home, "/runs": runs, "/file": file}
DONE: dict[str, Handler] = {}
