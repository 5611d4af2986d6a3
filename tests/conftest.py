import gc
import os
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parent.parent

# As for the command: rules are many small objects that are slow to search for cycles, and idle threads spin.
gc.set_threshold(100_000, 20, 20)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def shared():
    """The folder of filings and golden cases that is kept beside the checkout."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("needs the filings and golden cases in ../shared, which is absent")
    return folder


def pytest_configure(config):
    """Every run of the tests starts with an empty cache, which its workers share."""
    if not hasattr(config, "workerinput"):
        folder = tempfile.TemporaryDirectory(prefix="tariff-tests-")
        os.environ["XDG_CACHE_HOME"] = folder.name
        config.add_cleanup(folder.cleanup)


def pytest_collection_modifyitems(items):
    """The bundled scenarios go first, for other tests to recall, and then the longest test."""
    first = [ROOT / "tests/caiso/test_features.py", ROOT / "tests/caiso/test_mutants.py"]
    items.sort(key=lambda item: first.index(item.path) if item.path in first else len(first))


@pytest.fixture(scope="module")
def recalling():
    """As on the command line, a scenario that has passed on the same rules and code is not run again."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TARIFF_RESULT_CACHE", "1")
        yield


@pytest.fixture
def tariff(capsys):
    """Runs the command in this process. Returns its exit status, output and errors."""
    from tariff.cli import main

    def call(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as exit_:
            main([str(argument) for argument in arguments])
        return SimpleNamespace(status=exit_.value.code or 0, **capsys.readouterr()._asdict())

    return call
