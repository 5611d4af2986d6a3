"""The project cites and paraphrases the filings. It does not quote them."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
RUN = 9
"""This many words in a row are a quotation."""


def runs(text):
    """Whatever the case, punctuation and wrapping. A section number is one word."""
    words = re.findall(r"\d+(?:\.\d+)+|[^\W_]+", text.casefold())
    return zip(*(words[start:] for start in range(RUN)), strict=False)


def quotations(text, filed):
    """A run of bare figures is no sentence."""
    return sorted(" ".join(run) for run in filed.intersection(runs(text)) if any(map(str.isalpha, run)))


def test_a_quotation_is_found_however_it_is_set():
    filed = set(runs("Dues fall due at noon, on the first day of each month. 1 2 3 4 5 6 7 8 9"))
    assert quotations('"DUES fall due\n  # at noon on the first-day"', filed) == [
        "dues fall due at noon on the first day"
    ]
    assert not quotations("Dues fall due at noon on the first Monday. 1 2 3 4 5 6 7 8 9", filed)


def test_no_tracked_file_quotes_a_filing(shared):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("needs a git checkout, to know which files are the project's")
    filed = set()
    for path in (shared / "sources").iterdir():
        text = path.read_text(encoding="utf-8")
        filed.update(runs(text), runs(re.sub(r"-\s*\n\s*", "", text)))
    names = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")
    texts = {
        name: (ROOT / name).read_bytes().decode(errors="replace") for name in names if (ROOT / name).is_file()
    }
    assert filed
    assert "README.md" in texts
    assert {name: found for name, text in texts.items() if (found := quotations(text, filed))} == {}
