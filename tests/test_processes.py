"""Work that goes to a copy of the process. Each case has a process of its own, since pytest's has threads."""

import os
import subprocess
import sys
import time
from textwrap import dedent

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

HEAD = "import os, sys, threading, time\nfrom tariff.processes import aside\nme = os.getpid()\n"


def started(script, processes="2"):
    settings = {**os.environ, "TARIFF_PROCESSES": processes, "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", HEAD + dedent(script)]
    return subprocess.Popen(
        command, env=settings, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    )


def printed(script, processes="2"):
    with started(script, processes) as process:
        try:
            return process.communicate(timeout=60)[0].split()
        finally:
            process.kill()


WHERE = """
    with aside(os.getpid) as result:
        print("here" if result() == me else "aside")
"""


def test_a_job_goes_aside_only_where_that_is_allowed_and_safe():
    assert printed(WHERE) == ["aside"]
    assert printed(WHERE, processes="1") == ["here"]
    thread = "\n    threading.Thread(target=time.sleep, args=(60,), daemon=True).start()"
    assert printed(thread + WHERE) == ["here"]


@pytest.mark.parametrize("failure", ["os._exit(1)", "1 / 0", "lambda: 'cannot be sent'"])
def test_a_job_that_fails_aside_is_done_here(failure):
    script = f"""
        with aside(lambda: "here" if os.getpid() == me else {failure}) as result:
            print(result())
    """
    assert printed(script) == ["here"]


def test_an_error_is_raised_once_and_here():
    script = """
        try:
            with aside(lambda: 1 / 0) as result:
                result()
        except ZeroDivisionError:
            print("raised")
    """
    assert printed(script) == ["raised"]


def test_a_copy_ends_when_its_parent_is_killed():
    script = """
        with aside(lambda: (print("started", flush=True), time.sleep(60))) as result:
            result()
    """
    with started(script) as process:
        assert process.stdout.readline() == "started\n"
        process.kill()
        began = time.monotonic()
        assert process.stdout.read() == ""  # The copy holds the pipe open for as long as it lives.
        assert time.monotonic() - began < 50


def test_forked_workers_give_the_results_of_one_process():
    script = """
        import tariff
        from tariff.processes import can_fork
        alone = tariff.test(edition="frc-eim", jobs=1)
        print(can_fork(), tariff.test(edition="frc-eim", jobs=2).as_json() == alone.as_json(), alone.passed)
    """
    assert printed(script) == ["True"] * 3


def test_a_process_that_may_have_no_children_does_all_the_work():
    script = """
        import multiprocessing, tariff
        multiprocessing.current_process().daemon = True
        with aside(os.getpid) as result:
            print(result() == me, tariff.test(edition="frc-eim", jobs=2).passed)
    """
    assert printed(script) == ["True"] * 2


def test_nothing_that_scenarios_or_a_report_import_stands_in_the_way_of_forking():
    script = """
        import tariff.api.report, tariff.api.testing, tariff.analysis.proof.claims
        from tariff.processes import can_fork
        print(can_fork())
    """
    assert printed(script) == ["True"]


def test_a_pool_that_starts_only_in_part_leaves_no_worker_waiting():
    script = """
        import tariff
        forks = [os.fork]
        def fork():
            if not forks:
                raise BlockingIOError
            return forks.pop()()
        os.fork = fork
        print(tariff.test(edition="frc-eim", jobs=3).passed, forks)
    """
    assert printed(script) == ["True", "[]"]
