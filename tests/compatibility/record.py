"""Stores what a release gives: ``python -m tests.compatibility.record``, with that release installed.

It adds what is not yet stored, and never changes what is.
"""

import json
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

import tariff
from tests.compatibility import observe
from tests.compatibility.names import names_in
from tests.compatibility.program import USES

EXPECTED = observe.RELEASE / "expected"


def in_copy(action, argument):
    with tempfile.TemporaryDirectory() as top, chdir(shutil.copytree(observe.RELEASE, Path(top, "audit"))):
        return action(argument)


def add(name, found):
    path = EXPECTED / f"{name}.json"
    entries = found | (observe.stored(name) if path.exists() else {})
    lines = [f'"{key}":{json.dumps(value, separators=(",", ":"))}' for key, value in entries.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")


def names_by_editions():
    editions = {each.edition: names_in(each.edition) for each in tariff.check()}
    groups = {}
    for name in sorted(set().union(*editions.values())):
        groups.setdefault(" ".join(each for each in editions if name in editions[each]), []).append(name)
    return "\n".join(f"[{heading}]\n" + "\n".join(names) + "\n" for heading, names in sorted(groups.items()))


def record():
    EXPECTED.mkdir(exist_ok=True)
    commands = [entry.split()[0] for entry in observe.help_section("Commands")]
    add("flags", {"": observe.flags(), **{name: observe.flags(name) for name in commands}})
    add("signatures", {name: observe.signature(name) for name in tariff.__all__})
    add(
        "commands",
        {name: in_copy(observe.observe_command, line) for name, line in observe.commands().items()},
    )
    add("program", {name: in_copy(observe.observe_use, use) for name, use in USES.items()})
    if not (path := EXPECTED / "names.txt").exists():
        path.write_text(names_by_editions(), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    record()
