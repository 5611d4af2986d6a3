"""A hash that was begun early is the hash of the file that is read."""

import os
from hashlib import sha256

import pytest

from tariff.data import hashes
from tariff.data.hashes import hashing_ahead


@pytest.fixture
def hashed(monkeypatch):
    seen, real = [], hashes._hash

    def counting(path, stop):
        found = real(path, stop)
        seen.append(path.name)
        return found

    monkeypatch.setattr(hashes, "_hash", counting)
    monkeypatch.setattr(hashes, "_BLOCK", 7)
    return seen


@pytest.mark.parametrize("replaced", [False, True])
def test_a_file_is_hashed_again_only_if_it_has_changed(tmp_path, hashed, replaced):
    (path := tmp_path / "a.csv").write_text("the first contents")
    with hashing_ahead(tmp_path):
        taken = hashes.hashes()
        assert taken.of([path])[path].result() == sha256(b"the first contents").hexdigest()
        if replaced:  # With the same size and the same time, as some copying leaves it.
            (other := tmp_path / "other").write_text("the other contents")
            os.utime(other, ns=(path.stat().st_atime_ns, path.stat().st_mtime_ns))
            other.replace(path)
        assert taken.of([path])[path].result() == sha256(path.read_bytes()).hexdigest()
    assert hashed == ["a.csv"] * (1 + replaced)


def test_each_bundle_has_hashes_of_its_own(tmp_path):
    with hashing_ahead(tmp_path):
        assert hashes.hashes() is not hashes.hashes()


def test_a_folder_that_is_not_there_is_left_to_the_reader(tmp_path):
    with hashing_ahead(path := tmp_path / "absent"), pytest.raises(FileNotFoundError):
        hashes.hashes().of([path])[path].result()
