"""What a Windows terminal does otherwise: its code page, and wildcards that no shell expands."""

import io
import sys

import pytest

from tariff import cli
from tariff.cli.console import say


def test_a_minus_sign_survives_a_code_page_that_lacks_it(monkeypatch):
    monkeypatch.setattr(sys, "stdout", stream := io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
    say("\N{MINUS SIGN}$5.00 ≤ 3 ÷ 2 東")
    assert stream.buffer.getvalue().decode("cp1252").strip() == "-$5.00 <= 3 ÷ 2 ?"


def test_wildcards_are_expanded(tmp_path, monkeypatch):
    (folder := tmp_path / "draft [2]").mkdir()
    for name in ("b.tariff", "a.tariff", "c.txt"):
        (folder / name).touch()
    given = []
    monkeypatch.setattr(cli, "tune", lambda: None)
    monkeypatch.setattr(cli, "build", lambda _: lambda arguments, **_: sys.exit(given.extend(arguments)))
    monkeypatch.setattr(sys, "argv", ["tariff", "fmt", str(folder / "*.tariff"), "sc=*"])
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(SystemExit):
        cli.main()
    assert given == ["fmt", str(folder / "a.tariff"), str(folder / "b.tariff"), "sc=*"]
