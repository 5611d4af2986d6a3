"""Observes a release from outside, in a form that can be stored and compared."""

import dataclasses
import inspect
import io
import json
import re
import shlex
from collections.abc import Mapping
from contextlib import redirect_stderr, redirect_stdout
from datetime import date
from decimal import Decimal
from pathlib import Path

import polars as pl

import tariff
from tariff.cli import main

RELEASE = Path(__file__).parent / "release-75cade9"

REWORDABLE = {"faults", "formula", "hint", "message", "notes", "remark", "text", "version", "working"}
"""Keys that hold the program's own prose or version. They must stay, and their text may change."""

GROWING = {"assumptions", "notes", "alternatives", "written"}
"""Keys of lists to which a later release may add."""


def stored(name):
    return json.loads((RELEASE / "expected" / f"{name}.json").read_text(encoding="utf-8"))


def commands():
    lines = (RELEASE / "commands.txt").read_text(encoding="utf-8").splitlines()
    return dict(line.split(": ", 1) for line in lines if line and not line.startswith("#"))


def call(*arguments):
    """The command's exit status, output and errors."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        try:
            main(list(arguments))
        except SystemExit as stop:
            return stop.code or 0, out.getvalue(), err.getvalue()
    raise AssertionError("the command did not exit")


def observe_command(line):
    line, _, keys = line.partition(" => ")
    before = _files()
    status, out, _ = call(*shlex.split(line))
    printed = json.loads(out) if "--json" in line else None
    if keys and status != 2:
        printed = {key: printed[key] for key in keys.split()}
    return plain({"json": printed, "status": status, "written": sorted(_files() - before)})


def observe_use(use):
    before = _files()
    return plain({"result": use(), "written": sorted(_files() - before)})


def _files():
    return {path.as_posix() for path in Path().rglob("*") if path.is_file()}


def plain(value):
    """As JSON holds it, without the working folder's name or the last bits of a float."""
    match value:
        case pl.DataFrame():
            return {each.name: [str(each.dtype.base_type()), plain(each.to_list())] for each in value}
        case Mapping():
            return {key: plain(each) for key, each in value.items()}
        case list() | tuple():
            return [plain(each) for each in value]
        case str() | Path():
            return str(value).replace(str(Path.cwd()), ".").replace("\\", "/")
        case float():
            return round(value, 9)
        case Decimal() | date():
            return str(value)
        case None | int():
            return value
    return {each.name: plain(getattr(value, each.name)) for each in dataclasses.fields(value)}


def breaks(released, today, key="", place=""):
    """Each way in which today's result fails a reader of the released one. New keys are no failure."""
    if isinstance(released, dict) and isinstance(today, dict):
        for name, value in released.items():
            if name in today:
                yield from breaks(value, today[name], name, f"{place}/{name}")
            else:
                yield f"{place}/{name} is gone"
    elif isinstance(released, list) and isinstance(today, list) and key in GROWING:
        for value in released:
            if all(any(breaks(value, other, key)) for other in today):
                yield f"{place} has lost {value!r}"
    elif isinstance(released, list) and isinstance(today, list) and len(released) == len(today):
        for index, pair in enumerate(zip(released, today, strict=True)):
            yield from breaks(*pair, key, f"{place}/{index}")
    elif key in REWORDABLE and isinstance(released, str | None) and isinstance(today, str):
        return
    elif released != today:
        yield f"{place} was {released!r}, and is {today!r}"


def signature(name):
    """Each parameter's kind and default, in order. Users receive a ``Run``, and never make one."""
    if name == "Run":
        return {}
    return {
        each.name: [each.kind.name.lower(), "required" if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(getattr(tariff, name)).parameters.values()
    }


def help_section(title, *command):
    """The entries under a title of ``--help``, each on one line."""
    status, out, err = call(*command, "--help")
    assert status == 0, err
    section = out.partition(f"\n{title}:\n")[2].partition("\n\n")[0]
    return re.split(r"\n(?=  \S)", section)


def flags(*command):
    """For each flag: whether it takes a value, and its default, or ``required``."""
    found = {}
    for entry in help_section("Options", *command):
        words = re.split(r"\s{2,}", entry.strip())[0].replace(",", "").split()
        default = re.search(r"\[(?:default: ([^];]+)|(required))", " ".join(entry.split()))
        takes = "switch" if words[-1].startswith("-") else "value"
        for flag in (word for word in words if word.startswith("-")):
            found[flag] = [takes, default and (default[1] or default[2])]
    return found
