"""The package works when installed away from the checkout, from a wheel and from a git URL."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "PYTEST", "GIT_"))}

pytestmark = pytest.mark.skipif(
    not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs git and a git checkout"
)


def run(*command, cwd):
    done = subprocess.run(
        [*map(str, command)],
        cwd=cwd,
        env=ENVIRONMENT,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def copy_of_checkout(folder):
    """The working tree as it would be committed."""
    names = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in names.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    return folder


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def wheel(source):
    """Built by way of the source distribution, so that is tested too."""
    run(sys.executable, "-m", "build", "--no-isolation", cwd=source)
    return next((source / "dist").glob("*.whl"))


def git_url(source):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", *identity, "commit", "--message", "Test", cwd=source)
    return f"git+{source.as_uri()}"


def environment_with_dependencies(folder):
    """A new environment that borrows this one's libraries. Returns its folder of scripts.

    Python does not follow the .pth files of a borrowed folder, so the editable checkout stays out of sight.
    """
    venv.create(folder, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": str(folder), "platbase": str(folder)})
    borrowed = {sysconfig.get_path("purelib"), sysconfig.get_path("platlib")}
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(borrowed), encoding="utf-8")
    return Path(paths["scripts"])


@pytest.mark.parametrize("package", [wheel, git_url], ids=["wheel", "git"])
def test_demo_and_scenarios_run_when_installed(tmp_path, package):
    scripts = environment_with_dependencies(tmp_path / "venv")
    python, tariff = scripts / "python", scripts / "tariff"
    work = tmp_path / "work"
    work.mkdir()
    unseen = subprocess.run(
        [python, "-c", "import tariff.errors"], cwd=work, env=ENVIRONMENT, capture_output=True
    )
    assert b"ModuleNotFoundError" in unseen.stderr

    source = copy_of_checkout(tmp_path / "source")
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir", "--ignore-installed"]
    run(python, "-m", "pip", "install", *options, package(source), cwd=work)
    source.rename(tmp_path / "moved")
    for folder in ("grammar", "rules", "features", "reports"):
        found = run(
            python, "-c", f"from tariff.resources import bundled; print(bundled({folder!r}))", cwd=work
        )
        assert Path(found.strip()).is_relative_to((tmp_path / "venv").resolve())
        assert contents(Path(found.strip())) == contents(tmp_path / "moved" / folder)
    installed = Path(found.strip()).parents[1]
    assert contents(tmp_path / "moved" / "tariff").items() <= contents(installed).items()

    run(tariff, "demo", "-o", "out", cwd=work)
    [statement] = (work / "out").rglob("statement.csv")
    header, *lines = statement.read_text(encoding="utf-8").splitlines()
    assert header == "period,sc,charge,direction,amount"
    assert lines
    assert statement.with_name("report.html").is_file()
    assert "passed, 0 failed" in run(tariff, "test", "--edition", "frc-2012", cwd=work)
