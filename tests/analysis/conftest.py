import pytest

from tariff.api.running import run
from tests import dairy


@pytest.fixture
def settle(tmp_path):
    """Settles the dairy, and gives the run's folder."""
    dairy.write(tmp_path)
    return lambda **options: (
        run(tmp_path / "data", tmp_path / "out", rules=tmp_path / "rules", **options).folder
    )


@pytest.fixture
def out(settle):
    return settle()
