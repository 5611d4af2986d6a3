"""``tariff demo``."""

from pathlib import Path

from tariff.cli import options
from tariff.cli.console import progress_bar, say
from tariff.cli.run import finish


def demo(out: options.Out = Path("tariff-demo"), as_json: options.Json = False) -> None:
    """Settle a synthetic market, and say where the report is."""
    from tariff.api import sampling

    with progress_bar("Settling") as progress:
        done = sampling.demo(out, progress=progress)
    if not as_json:
        say(f"Made a synthetic market in {out / 'data'}.")
    finish(done, as_json)
