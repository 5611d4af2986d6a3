import pytest

from tariff.api.diff import diff
from tests.analysis.diff import tolls


@pytest.fixture
def rules(tmp_path):
    return tolls.write(tmp_path)


@pytest.fixture
def amendment(tmp_path):
    def write(text, name="change"):
        path = tmp_path / f"{name}.tariff"
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def compare(rules, amendment):
    """The diff from the tolls to an amendment of them."""

    def call(text, data=None, out=None, scenarios=False, **options):
        return diff("tolls", amendment(text), data, out, rules=rules, scenarios=scenarios, **options)

    return call
