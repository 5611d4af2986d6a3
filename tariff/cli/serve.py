"""``tariff serve``."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from tariff.cli import options
from tariff.cli.console import say
from tariff.cli.defaults import say_rulebook


def serve(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="Where it keeps data, runs and results.")
    ] = Path("tariff-workbench"),
    port: Annotated[
        int, typer.Option("--port", min=0, max=65535, metavar="N", help="Default: any that is free.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    rules: options.Rules = None,
) -> None:
    """Open the workbench in a browser: check a bill, explore a run, ask what if, review a redline."""
    import threading
    import webbrowser

    from tariff.workbench.server import Workbench

    workbench = Workbench(folder, port, rules)
    say(f"The workbench is at {workbench.address}")
    say(f"Its files are in {folder.resolve()}")
    say_rulebook(rules)
    say("Press Ctrl-C to stop it.")
    sys.stdout.flush()
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=(workbench.address,), daemon=True).start()
    workbench.confine_process()
    with suppress(KeyboardInterrupt):
        workbench.serve()
