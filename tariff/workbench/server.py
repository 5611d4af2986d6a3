"""Listens on loopback, and serves the pages until it is interrupted."""

import os
import secrets
import socket
import tempfile
import traceback
from collections.abc import Awaitable, Callable
from contextlib import closing
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route

from tariff.errors import Diagnostic, Span, TariffError
from tariff.workbench.bench import MOST_UPLOAD, Ask, Bench, Handler
from tariff.workbench.folder import SCRATCH, Folder, OutsideError
from tariff.workbench.guard import HOST, Guard
from tariff.workbench.jobs import LOG, fault
from tariff.workbench.pages import bill_check, derivations, doubts, home, pivots, results, review, what_if

_MOST_FIELDS = 10_000


class Workbench:
    """It has its port, and so its address, from the start. ``port`` 0 takes any that is free."""

    def __init__(self, folder: Path, port: int = 0, rules: Path | None = None) -> None:
        try:
            (folder / SCRATCH).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            message = f"cannot write in this folder: {error.strerror}"
            raise TariffError(Diagnostic("U105", message, Span(str(folder)))) from None
        self.bench = Bench(Folder(folder), rules.resolve() if rules else None)
        try:
            self._socket = socket.create_server((HOST, port))
        except OSError as error:
            message = f"cannot listen on port {port}: {os.strerror(error.errno or 0)}"
            raise TariffError(
                Diagnostic("U192", message, hint="Leave out --port to take a free one.")
            ) from None
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{HOST}:{port}/?token={token}"
        app = Guard(_application(self.bench), port, token)
        quiet = uvicorn.Config(
            app,
            ws="none",
            lifespan="off",
            log_level="critical",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        self._server = uvicorn.Server(quiet)

    def confine_process(self) -> None:
        """Keep temporary files and caches in the folder too, for this process and for its jobs."""
        scratch = tempfile.tempdir = str(self.bench.folder.root / SCRATCH)
        os.environ.update(dict.fromkeys(("TMPDIR", "XDG_CACHE_HOME"), scratch))

    def serve(self) -> None:
        with self._socket, closing(self.bench):
            self._server.run([self._socket])

    def stop(self) -> None:
        self._server.should_exit = True


def _application(bench: Bench) -> Starlette:
    routes = [
        Route(path, _endpoint(bench, handler), methods=[method])
        for module in (home, bill_check, doubts, results, pivots, derivations, what_if, review)
        for method, handlers in (("GET", module.SHOWN), ("POST", module.DONE))
        for path, handler in handlers.items()
    ]

    def absent(request: Request, error: Exception) -> Response:
        return bench.refusal([Diagnostic("U191", "there is no such page")], 404)

    return Starlette(routes=routes, exception_handlers={404: absent, 405: absent})


def _endpoint(bench: Bench, handler: Handler) -> Callable[[Request], Awaitable[Response]]:
    async def answer(request: Request) -> Response:
        size = request.headers.get("content-length", "" if request.method == "POST" else "0")
        if not size.isdecimal() or int(size) > MOST_UPLOAD:
            message = f"one upload may hold {MOST_UPLOAD >> 30} GiB at most, and must state its size"
            hint = f"Send fewer files at a time, or copy them into {bench.folder.root}."
            return bench.refusal([Diagnostic("U194", message, hint=hint)], 413)
        try:
            async with request.form(max_fields=_MOST_FIELDS) as form:
                ask = Ask([*request.query_params.multi_items(), *form.multi_items()])
                return await run_in_threadpool(handler, bench, ask)
        except TariffError as error:
            return bench.refusal(error.diagnostics, 403 if isinstance(error, OutsideError) else 400)
        except (HTTPException, ClientDisconnect):
            return bench.refusal([Diagnostic("U194", "the form did not arrive whole")], 400)
        except OSError as error:
            return bench.refusal([Diagnostic("U105", f"a file cannot be used: {error.strerror}")], 400)
        except Exception as error:
            with (bench.folder.root / LOG).open("a", encoding="utf-8") as log:
                traceback.print_exc(file=log)
            return bench.refusal([fault(f"this page could not be made: {type(error).__name__}")], 500)

    return answer
