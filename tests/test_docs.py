"""Runs the commands of the README and the docs, page by page, beside a copy of ``examples/``.

A command is a ``$`` line in a ``console`` block. It must exit 0, or as its comment says (``# exits 1``).
Each line shown beneath it must be in its output, where ``...`` stands for anything. Just before a block,
``<!-- test: ARGS -->`` gives arguments that make its commands quick, ``<!-- test -->`` runs Python, and
``<!-- file: PATH -->`` saves the block there.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *sorted(ROOT.glob("examples/**/*.md"))]
BLOCK = re.compile(r"(?:<!-- (test|file):?(.*?) -->\n+)?^```(\w*)\n((?s:.*?))^```$", re.MULTILINE)


def name(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page):
    found = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [
        ("file" if mark == "file" else kind, text, extra)
        for mark, extra, kind, text in found
        if kind == "console" or mark
    ]


def links(page):
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    return [((page.parent / target).resolve() if target else page, anchor) for target, anchor in found]


def anchors(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.*)", prose, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def commands(text):
    for piece in re.split(r"^\$ ", text.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, *shown = piece.splitlines()
        status = re.search(r"#.*exits (\d)", command)
        yield re.sub(r"\s+#.*", "", command), int(status[1]) if status else 0, shown


def execute(command, tariff):
    words = shlex.split(command)
    if words[0] == "tariff" and not re.search(r"[|<>*&]", command):
        done = tariff(*words[1:])
        return done.status, done.out + done.err
    if words[0] == "cd":
        os.chdir(words[1])
        return 0, ""
    if words[:2] == ["python3", "dev.py"]:
        if Path(sys.prefix) != ROOT / ".venv":
            return None  # It would first install a second environment.
        command = command.replace("dev.py", shlex.quote(str(ROOT / "dev.py")), 1)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    outside = {key: value for key, value in os.environ.items() if not key.startswith("PYTEST")}
    done = subprocess.run(command, shell=True, capture_output=True, text=True, env={**outside, "PATH": path})
    return done.returncode, done.stdout + done.stderr


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=name)
def test_commands_do_what_the_page_says(page, tariff, tmp_path, monkeypatch, request, recalling):
    work = tmp_path / "checkout"
    shutil.copytree(ROOT / "examples", work / "examples")
    said = " ".join(text for _, text, _ in blocks(page))
    for folder in (each for each in ("rules", "features", "benchmarks") if each in said):
        shutil.copytree(ROOT / folder, work / folder, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    if any("../shared" in text for _, text, _ in blocks(page)):
        (tmp_path / "shared").symlink_to(request.getfixturevalue("shared"))
    monkeypatch.chdir(work)
    names = {}
    for kind, text, extra in blocks(page):
        if kind == "file":
            Path(extra.strip()).write_text(text, encoding="utf-8")
            continue
        if kind == "python":
            exec(text, names)
            continue
        for command, status, shown in commands(text):
            if not (done := execute(command + extra, tariff)):
                continue
            assert done[0] == status, f"$ {command}\n{done[1]}"
            output = " ".join(done[1].split())
            for line in shown:
                for part in " ".join(line.split()).split("..."):
                    assert part.strip() in output, f"$ {command}\n{done[1]}"


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_no_command_hides_in_another_kind_of_block(page):
    for _, _, kind, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        assert kind == "console" or not re.search(r"^(\$ |tariff [a-z]+ |python3? )", text, re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    for target, anchor in links(page):
        assert target.exists(), target
        assert not anchor or anchor in anchors(target), f"{name(target)} has no heading #{anchor}"


def test_the_index_lists_every_page():
    index = ROOT / "docs" / "README.md"
    listed = {index, *(target for target, _ in links(index))}
    assert [name(page) for page in ROOT.glob("docs/**/*.md") if page not in listed] == []


def test_the_list_of_errors_has_each_code_of_the_source_once_and_in_order():
    page = (ROOT / "docs" / "reference" / "errors.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| ([A-Z]\d{3}) \| \S", page, re.MULTILINE)
    source = "\n".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tariff/**/*.py"))
    raised = set(re.findall(r"""["']([A-Z]\d{3})["']""", source))
    assert sorted(raised - set(listed)) == [], "raised, but not in docs/reference/errors.md"
    assert sorted(set(listed) - raised) == [], "in docs/reference/errors.md, but never raised"
    assert listed == sorted(raised), "one row a code, sorted"


@pytest.mark.parametrize("page", [page for page in PAGES if page.name != "errors.md"], ids=name)
def test_no_other_page_lists_error_codes(page):
    assert not re.findall(r"^\| `?[A-Z]\d{3}\b", page.read_text(encoding="utf-8"), re.MULTILINE)
