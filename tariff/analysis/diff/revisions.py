"""A rulebook as it stood at a git revision, and the editions that have changed since."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from tariff.analysis.diff.sides import Side
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.editions.library import SUFFIX
from tariff.project import FILE
from tariff.runs.rule_choice import RuleChoice
from tariff.text import files_in

_KEPT = (SUFFIX, ".feature", "fingerprints.json", "approvals.json", FILE)


@contextmanager
def rules_at(revision: str, rules: Path) -> Iterator[Path | None]:
    """A copy of the folder as it was, among its project's features. None if it then held no rules."""
    if not rules.is_dir():
        hint = f"Name the folder of the rule files with --rules, or as 'rules' in {FILE}."
        raise TariffError(Diagnostic("U146", "there is no rulebook here", Span(str(rules)), hint))
    inside = _git(rules, "rev-parse", "--show-prefix").decode().rstrip("\n")
    tree = _git(rules, "rev-parse", "--verify", "--end-of-options", f"{revision}^{{tree}}").decode().strip()
    blobs = {}
    for line in _git(rules, "ls-tree", "-r", "-z", "--full-tree", tree).split(b"\0")[:-1]:
        about, _, name = line.decode(errors="surrogateescape").partition("\t")
        mode, _, blob = about.split()
        if mode.startswith("100") and name.lower().endswith(_KEPT) and ".." not in PurePosixPath(name).parts:
            blobs[name] = blob
    contents = memoryview(_git(rules, "cat-file", "--batch=%(objectsize)", given="\n".join(blobs.values())))
    with TemporaryDirectory(prefix="tariff-since-") as folder:
        root = Path(folder).resolve() / _git_top(rules).name
        for name in blobs:
            size, _, _ = bytes(contents[:24]).partition(b"\n")
            start, end = len(size) + 1, len(size) + 1 + int(size)
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(contents[start:end])
            contents = contents[end + 1 :]
        try:
            yield root / inside if files_in(root / inside, SUFFIX) else None
        except TariffError as error:
            raise TariffError(_placed(each, root, revision) for each in error.diagnostics) from None


def _placed(problem: Diagnostic, root: Path, revision: str) -> Diagnostic:
    """With a file of the copy named as git names it."""
    if not (span := problem.span) or not Path(span.file).is_relative_to(root):
        return problem
    return replace(
        problem, span=replace(span, file=f"{revision}:{Path(span.file).relative_to(root).as_posix()}")
    )


def changed_editions(
    revision: str, then: Path | None, now: Path, edition: str | None
) -> tuple[list[tuple[Side, Side]], list[str]]:
    """Each edition whose files differ, as it was and as it is, and what cannot be compared.

    A new edition is held against the one that it amends. If none has changed, one is still compared.
    """
    old, new = RuleChoice(rules=then).library, RuleChoice(rules=now).library
    pairs, notes = [], []
    for name in [new.entry(edition).name] if edition else new.names():
        base: str | None = name
        while base and base not in old.entries:
            base = new.entry(base).amends
        if base:
            before, after = RuleChoice(base, rules=then), RuleChoice(name, rules=now)
            was = Side(before, before.load(), f"{base} at {revision}")
            pairs.append((was, Side(after, after.load())))
        else:
            notes.append(f"{name} is new since {revision} and amends nothing, so it was not compared.")
    if then and not edition:
        notes += [f"{name} has been removed since {revision}." for name in old.own if name not in new.own]
    if not pairs:
        message = f"no edition of these rules existed at {revision}"
        raise TariffError(Diagnostic("U146", message, Span(str(now)), "Name a later revision."))
    changed = [(was, it) for was, it in pairs if _texts(was) != _texts(it)]
    return changed or [max(pairs, key=lambda pair: str(pair[1].rulebook.edition.effective or ""))], notes


def _texts(side: Side) -> list[str]:
    return [file.text for file in side.rulebook.edition.files]


def _git_top(folder: Path) -> Path:
    return Path(_git(folder, "rev-parse", "--show-toplevel").decode(errors="surrogateescape").rstrip("\n"))


def _git(folder: Path, *arguments: str, given: str = "") -> bytes:
    try:
        done = subprocess.run(["git", "-C", folder, *arguments], input=given.encode(), capture_output=True)
    except OSError as error:
        raise TariffError(Diagnostic("U146", f"git cannot be run: {error.strerror}")) from None
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().partition("\n")[0].removeprefix("fatal: ")
        if "--verify" in arguments:
            said = f"there is no revision '{arguments[-1].removesuffix('^{tree}')}'"
        hint = "--since needs the rules to be in a git checkout that holds the revision. Fetch it if need be."
        raise TariffError(Diagnostic("U146", said, Span(str(folder)), hint))
    return done.stdout
