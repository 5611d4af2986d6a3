"""Today's functions, flags and bundled names include the release's."""

import json
import os
import re
import subprocess
import sys

import pytest

import tariff
from tests.compatibility.names import names_in, read_names
from tests.compatibility.observe import RELEASE, commands, flags, signature, stored

NAMES = read_names(RELEASE / "expected" / "names.txt")


def positional(parameters):
    return [name for name, (kind, _) in parameters.items() if kind != "keyword_only"]


@pytest.mark.parametrize("name", stored("signatures"))
def test_a_signature_keeps_its_arguments_with_their_order_and_defaults(name):
    assert name in tariff.__all__
    released, today = stored("signatures")[name], signature(name)
    assert [each for each in today if each in released] == list(released)
    assert positional(today)[: len(positional(released))] == positional(released)
    for argument, (kind, default) in today.items():
        if argument in released:
            assert kind in (released[argument][0], "positional_or_keyword"), argument
            assert released[argument][1] in (default, "required"), argument
        else:
            assert default != "required" or kind.startswith("var_"), argument


@pytest.mark.parametrize("command", stored("flags"))
def test_a_command_keeps_its_flags_with_their_order_and_defaults(command):
    released, today = stored("flags")[command], flags(*command.split())
    assert [each for each in today if each in released] == list(released)
    for flag, (takes, default) in today.items():
        if flag in released:
            assert takes == released[flag][0], flag
            assert released[flag][1] in (default, "required"), flag
        else:
            assert default != "required", flag


def test_the_stored_commands_use_every_released_flag():
    lines = [line.split() for line in commands().values()]
    for command, released in stored("flags").items():
        used = {word for words in lines if command in ("", words[0]) for word in words}
        assert set(released) - used - {"--help", "--out"} == set(), command  # --out is -o.


@pytest.mark.parametrize("edition", NAMES)
def test_a_bundled_edition_keeps_every_name(edition):
    assert NAMES[edition] - names_in(edition) == set()


def test_the_language_server_starts_as_editors_start_it():
    messages = [
        {"id": 1, "method": "initialize", "params": {"capabilities": {}}},
        {"id": 2, "method": "shutdown"},
        {"method": "exit"},
    ]
    bodies = [json.dumps({"jsonrpc": "2.0", **each}) for each in messages]
    sent = "".join(f"Content-Length: {len(body)}\r\n\r\n{body}" for body in bodies).encode()
    command = [sys.executable, "-m", "tariff", "lsp", "--stdio"]
    done = subprocess.run(command, input=sent, capture_output=True, timeout=120)
    assert b'"capabilities"' in done.stdout, done.stderr


SESSIONS = """
import pytest

common = ["-q", "-p", "pytest_bdd.plugin", "-p", "tariff.scenarios.plugin"]
assert not pytest.main([*common, "--tariff-rules", "water", "--tariff-edition", "drought", "test_one.py"])
assert not pytest.main([*common, "-otariff_rules=water", "-m", 'clause(name="Schedule_A")', "test_two.py"])
"""


def test_the_pytest_plugin(audit):
    (audit / "pytest.ini").write_text("[pytest]\n", encoding="utf-8")
    test = 'from pytest_bdd import scenarios\n\nscenarios("water/features/statistics.feature")\n'
    for name in ("test_one.py", "test_two.py"):
        (audit / name).write_text(test, encoding="utf-8")
    alone = {**os.environ, "PYTEST_ADDOPTS": "", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-c", SESSIONS]
    done = subprocess.run(command, capture_output=True, text=True, env=alone, timeout=120)
    assert done.returncode == 0, done.stdout + done.stderr
    assert re.findall(r"(\d+) passed", done.stdout) == ["4", "2"]
