from types import SimpleNamespace

import pytest

from tariff.api.sources import check_source, fingerprint
from tests.analysis.sources.harbour import TEXT, write_rules


@pytest.fixture
def harbour(tmp_path):
    """The invented rules, fingerprinted from their document."""
    rules = write_rules(tmp_path / "rules" / "harbour").parent

    def write(text, name="supplied.txt"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    def drift(source, **options):
        source = write(source) if isinstance(source, str) else source
        return {each.clause: each.state for each in check_source(source, rules=rules, **options).drifted}

    source = write(TEXT, "harbour.txt")
    fingerprint(source, rules=rules)
    return SimpleNamespace(rules=rules, source=source, write=write, drift=drift)
