"""Runs cases through pytest-bdd, apart from any project, configuration or cache of the user's."""

import io
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tariff.scenarios import plugin
from tariff.scenarios.results import Result, Results
from tariff.scenarios.runner import Case
from tariff.text import read_text

_MODULE = 'from pytest_bdd import scenarios\n\nscenarios(".")\n'
_OPTIONS = (
    *("--disable-plugin-autoload", "--noconftest", "--assert=plain", "--import-mode=importlib"),
    *("--capture=no", "--tb=no", "-q", "-W", "ignore", "-p", "pytest_bdd.plugin"),
    *(f"-pno:{name}" for name in ("cacheprovider", "faulthandler", "logging", "unraisableexception")),
)


class _Session:
    def __init__(self) -> None:
        self.cases: dict[tuple[str, int], list[Case]] = {}
        self.results: dict[Case, Result] = {}

    @pytest.hookimpl(tryfirst=True)
    def pytest_configure(self, config: pytest.Config) -> None:
        config.stash[plugin.CASES] = lambda path, line: self.cases.get((path.name, line), [])
        config.stash[plugin.RESULTS] = self.results


def run_with_pytest(cases: Sequence[Case]) -> Results:
    """Inherited cases run directly, at half the cost. pytest-bdd reads only UTF-8, so it is given copies."""
    session, copies = _Session(), dict[Path, str]()
    for case in (each for each in cases if each.at_home):
        copy = copies.setdefault(case.scenario.feature.path, f"{len(copies)}.feature")
        session.cases.setdefault((copy, case.scenario.line), []).append(case)
    with TemporaryDirectory(prefix="tariff-") as name, redirect_stdout(io.StringIO()):
        folder = Path(name)
        for path, copy in copies.items():
            (folder / copy).write_text(read_text(path), encoding="utf-8")
        (folder / "pytest.ini").write_text("[pytest]\n")
        (module := folder / f"test_{folder.name.replace('-', '_')}.py").write_text(_MODULE)
        status = pytest.main([str(module), "-c", str(folder / "pytest.ini"), *_OPTIONS], [plugin, session])
        sys.modules.pop(module.stem, None)
    if status == pytest.ExitCode.INTERRUPTED and session.results:
        raise KeyboardInterrupt
    # pytest-bdd refuses a little valid Gherkin and leaves alone what names no edition. Those run directly.
    return Results(tuple(session.results.get(case) or case.run() for case in cases))
