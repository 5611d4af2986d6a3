"""Progress shows on a terminal alone, and Ctrl-C leaves nothing behind."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.cli.water import write_meters, write_rules

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and terminals")

DAYS = [f"2020-03-{day:02}" for day in range(1, 29)]

# The command, with one step made to announce itself, and then to wait until the work has been told to stop.
HELD = """
import os, sys, time
from tariff.cli import main
from tariff.data.tables.coded import CodedTable
from tariff.engine.evaluator import Evaluator

def hold(owner, name, stopping):
    original = getattr(owner, name)
    def held(*args):
        time.sleep(0.2)  # By now the main thread is waiting too.
        os.write(1, b"held\\n")
        if not stopping(*args).wait(20):
            os._exit(99)
        return original(*args)
    setattr(owner, name, held)

if sys.argv.pop(1) == "reading":
    hold(CodedTable, "load", lambda table, cancelled, meter: cancelled)
else:
    hold(Evaluator, "_day", lambda evaluator, *_: evaluator._stop)
main()
"""


@pytest.fixture
def arguments(tmp_path):
    data = write_meters(tmp_path / "data", *(f"A,{day},10" for day in DAYS))
    rules = write_rules(tmp_path / "rules")
    return ["run", data, "--rules", rules, "--edition", "water-2020", "-o", tmp_path / "out", "--jobs", "2"]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("step", ["reading", "settling"])
def test_ctrl_c_stops_the_work_and_keeps_the_previous_output(tariff, tmp_path, arguments, step):
    assert tariff(*arguments, "--reading", "price=high").status == 0
    before = contents(tmp_path), set(tmp_path.iterdir())
    with subprocess.Popen(
        [sys.executable, "-c", HELD, step, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job ignores it.
    ) as process:
        assert process.stdout.readline() == b"held\n"
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert (process.returncode, err.strip()) == (130, b"")
    assert out.count(b"held") < len(DAYS) / 2
    assert (contents(tmp_path), set(tmp_path.iterdir())) == before


def test_bars_show_on_a_terminal_alone(tariff, arguments):
    assert tariff(*arguments).err == ""
    ours, theirs = os.openpty()
    command = [sys.executable, "-c", "from tariff.cli import main; main()", *arguments]
    shown = b""
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    ):
        os.close(theirs)
        with open(ours, "rb", buffering=0) as terminal, suppress(OSError):
            while text := terminal.read(4096):
                shown += text
    assert shown.index(b"Reading") < shown.rindex(b"Settling")
    assert b"100%" in shown
