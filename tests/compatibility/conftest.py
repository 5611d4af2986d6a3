import shutil

import pytest

from tests.compatibility.observe import RELEASE

collect_ignore_glob = ["release-*"]


@pytest.fixture
def audit(tmp_path, monkeypatch):
    """Works in a copy of the stored folder, so a run finds its data and rules only by relative paths."""
    folder = shutil.copytree(RELEASE, tmp_path.resolve() / "audit")
    monkeypatch.chdir(folder)
    return folder
