#!/usr/bin/env python3
"""Set up a virtual environment in .venv if need be, then run a task in it.

  python3 dev.py serve [ARGS]  open the workbench in a browser; ARGS go to `tariff serve`
  python3 dev.py demo [ARGS]   settle the bundled example; ARGS go to `tariff demo`
  python3 dev.py test [ARGS]   run the tests; ARGS go to pytest
  python3 dev.py lint          check style, formatting, types and layers

It needs only Python 3.11 or later, and installs again only when pyproject.toml changes.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
STAMP = VENV / "installed-from"


def run(*command: object, cwd: Path = ROOT) -> int:
    path = os.pathsep.join([str(SCRIPTS), os.environ.get("PATH", os.defpath)])
    return subprocess.call([str(part) for part in command], cwd=cwd, env={**os.environ, "PATH": path})


def create_environment() -> None:
    if run(sys.executable, "-m", "venv", "--clear", "--without-pip", VENV):
        sys.exit(f"Could not create {VENV}.")


def pip() -> "list[object]":
    """The command for a pip that installs into the environment. Debian's Python comes without ensurepip."""
    if subprocess.run([PYTHON, "-m", "ensurepip"], capture_output=True).returncode == 0:
        return [PYTHON, "-m", "pip"]
    outside: list[object] = [sys.executable, "-m", "pip", "--python", PYTHON]
    if subprocess.run([*map(str, outside), "--version"], capture_output=True).returncode:
        sys.exit("This Python has no pip. On Debian or Ubuntu, run: sudo apt install python3-venv")
    return outside


def set_up() -> None:
    # An editable install holds the checkout's path, so a moved checkout needs a new environment.
    place = f"{ROOT}\n"
    wanted = place + hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    found = STAMP.read_text(encoding="utf-8") if STAMP.is_file() and PYTHON.exists() else ""
    if found == wanted:
        return
    print(f"Installing into {VENV}. The first time takes a minute or two.", file=sys.stderr)
    if not found.startswith(place):
        create_environment()
    if run(*pip(), "install", "--quiet", "--disable-pip-version-check", "--editable", ".[dev]"):
        sys.exit("The installation failed. Fix what pip reports above, then run this command again.")
    STAMP.write_text(wanted, encoding="utf-8")


def tariff(*arguments: str) -> int:
    return run(SCRIPTS / "tariff", *arguments, cwd=Path.cwd())


def test(*arguments: str) -> int:
    workers = min(max(os.cpu_count() or 2, 2), 8)
    return run(PYTHON, "-m", "pytest", f"--numprocesses={workers}", "--dist=worksteal", *arguments)


def lint() -> int:
    """Run every check, even after one fails."""
    checks = [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports", "--no-logo"]]
    failed = [" ".join(check) for check in checks if run(SCRIPTS / check[0], *check[1:])]
    if failed:
        print("Failed:", ", ".join(failed), file=sys.stderr)
    return 1 if failed else 0


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Python 3.11 or later is needed, and this is {sys.version.split()[0]}.")
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if arguments[:1] not in (["serve"], ["demo"], ["test"]) and arguments != ["lint"]:
        print(__doc__, file=sys.stderr)
        return 2
    set_up()
    task, *rest = arguments
    return test(*rest) if task == "test" else lint() if task == "lint" else tariff(*arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
