import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tariff.errors import Diagnostic, Span, TariffError
from tariff.reporting.folder import MARKER, output_folder


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def write(out, files, then=None):
    with output_folder(out) as folder:
        fill(folder, files)
        if then:
            raise then


def contents(out):
    files = (path for path in out.rglob("*") if path.is_file() and path.name != MARKER)
    return {path.relative_to(out).as_posix(): path.read_text() for path in files}


@pytest.fixture
def out(tmp_path):
    write(tmp_path / "out", {"a": "first", "sub/b": "first"})
    return tmp_path / "out"


def test_nothing_appears_until_the_end(tmp_path):
    out = tmp_path / "deep" / "out"
    with output_folder(out) as folder:
        fill(folder, {"a": "1"})
        assert not out.exists()
    assert contents(out) == {"a": "1"}
    assert os.listdir(out.parent) == ["out"]


def test_an_empty_folder_is_used(tmp_path):
    write(tmp_path, {"a": "1"})
    assert contents(tmp_path) == {"a": "1"}


def test_our_old_files_go_and_the_users_stay(out):
    fill(out, {"notes": "mine", "sub/notes": "mine"})
    (out / "empty").mkdir()
    for text in ("second", "third"):
        write(out, {"c": text})
        assert contents(out) == {"c": text, "notes": "mine", "sub/notes": "mine"}
        assert (out / "empty").is_dir()


def test_a_users_file_is_not_overwritten(out):
    fill(out, {"c": "mine"})
    with pytest.raises(TariffError, match="U103"):
        write(out, {"a": "second", "c": "second"})
    assert contents(out) == {"a": "first", "sub/b": "first", "c": "mine"}


@pytest.mark.parametrize("marker", [None, "{", "[]", '{"format": 2, "written": ["a"]}'])
def test_a_folder_that_is_not_ours_is_refused_before_any_work(tmp_path, marker):
    fill(tmp_path / "out", {"a": "mine"} | ({MARKER: marker} if marker else {}))
    with pytest.raises(TariffError, match="U102"):
        write(tmp_path / "out", {}, then=AssertionError())
    assert contents(tmp_path) == {"out/a": "mine"}


@pytest.mark.parametrize(("name", "code"), [("a", "U102"), ("a/below", "U105")])
def test_a_file_in_the_way_is_refused(out, name, code):
    with pytest.raises(TariffError, match=code):
        write(out / name, {})
    assert (out / "a").read_text() == "first"


def test_the_current_folder_is_refused(out, monkeypatch):
    monkeypatch.chdir(out)
    with pytest.raises(TariffError, match="U101"):
        write(Path(), {})


@pytest.mark.parametrize(
    ("failure", "seen"),
    [(OSError(errno.ENOSPC, "Disk full"), TariffError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failure_leaves_the_previous_output(out, failure, seen):
    with pytest.raises(seen):
        write(out, {"a": "second"}, then=failure)
    assert contents(out.parent) == {"out/a": "first", "out/sub/b": "first"}


def test_a_failed_swap_is_undone(out, monkeypatch):
    rename = Path.rename

    def failing(source, target):
        if source.name.endswith("-new"):
            raise PermissionError(errno.EACCES, "In use")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", failing)
    with pytest.raises(TariffError, match="In use"):
        write(out, {"a": "second"})
    assert contents(out.parent) == {"out/a": "first", "out/sub/b": "first"}


def test_a_second_writer_is_refused(out):
    with output_folder(out) as folder:
        fill(folder, {"a": "second"})
        with pytest.raises(TariffError, match="U104"):
            write(out, {"a": "third"})
    assert contents(out) == {"a": "second"}


@pytest.mark.skipif(os.name == "nt", reason="links need special rights on Windows")
def test_links_stay_links(out, tmp_path):
    fill(tmp_path, {"elsewhere/x": "mine"})
    (out / "data").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "latest").symlink_to(out)
    write(tmp_path / "latest", {"a": "second"})
    assert (tmp_path / "latest").is_symlink()
    assert (out / "data").is_symlink()
    assert (out / "data" / "x").read_text() == "mine"
    assert (out / "a").read_text() == "second"


DIES_AT_A_RENAME = """
import os, sys
from pathlib import Path
from tariff.reporting.folder import output_folder

left, rename = iter(range(int(sys.argv[2]))), Path.rename
Path.rename = lambda *paths: os._exit(9) if next(left, None) is None else rename(*paths)
with output_folder(Path(sys.argv[1])) as folder:
    (folder / "a").write_text("second")
"""


@pytest.mark.parametrize("renames", [0, 1, 2])
def test_the_next_call_recovers_from_a_kill(out, renames):
    fill(out, {"notes": "mine"})
    assert subprocess.run([sys.executable, "-c", DIES_AT_A_RENAME, out, str(renames)]).returncode == 9
    with pytest.raises(ZeroDivisionError):
        write(out, {}, then=ZeroDivisionError())
    whole = {"a": "second"} if renames == 2 else {"a": "first", "sub/b": "first"}
    assert contents(out) == whole | {"notes": "mine"}
    assert os.listdir(out.parent) == ["out"]


def test_an_error_names_a_file_by_where_it_was_to_go(tmp_path):
    with pytest.raises(TariffError) as caught, output_folder(tmp_path / "out") as folder:
        raise TariffError(Diagnostic("U105", "cannot write", Span(str(folder / "a.xlsx"))))
    assert [each.span for each in caught.value.diagnostics] == [Span(str(tmp_path / "out" / "a.xlsx"))]
