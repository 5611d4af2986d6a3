"""What ``tariff.toml`` gives where an option is left out, and the line that says which rules were used."""

from pathlib import Path

from tariff.cli.console import say
from tariff.project import Project, find_project
from tariff.resources import bundled
from tariff.text import files_in

_KINDS = (".tariff", ".json", ".toml", ".feature")


def default_rules(given: Path | None) -> Path | None:
    """A project whose rules and features are just the bundled ones needs no rulebook of its own."""
    project = None if given else find_project(Path.cwd())
    return given or (project.rules if project and project.rules and not _as_bundled(project) else None)


def default_data(given: Path | None) -> Path | None:
    project = None if given else find_project(Path.cwd())
    return given or (project.data if project else None)


def rulebook_used(rules: Path | None) -> str:
    if rules:
        return f"Rules: {rules}"
    line = f"Rules: those bundled in {bundled('rules')}"
    near = Path("rules")
    if files_in(near, ".tariff") and not _same(near, bundled("rules")):
        return f"{line}, and NOT those in ./rules. To use them, add --rules rules."
    return line


def say_rulebook(rules: Path | None) -> None:
    say(rulebook_used(rules))


def _as_bundled(project: Project) -> bool:
    features = project.features or [bundled("features")]
    rules_alike = project.rules is not None and _same(project.rules, bundled("rules"))
    return rules_alike and all(_same(each, bundled("features")) for each in features)


def _same(one: Path, other: Path) -> bool:
    def contents(root: Path) -> dict[Path, bytes]:
        files = (path for kind in _KINDS for path in files_in(root, kind))
        return {path.relative_to(root): path.read_bytes() for path in files}

    try:
        return one.resolve() == other.resolve() or contents(one) == contents(other)
    except OSError:
        return False
