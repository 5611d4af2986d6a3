"""The result of ``tariff test --mutate`` as text."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from tariff.analysis.mutation.results import Fate, Mutation, Score
from tariff.cli.console import say, show_table
from tariff.wording import counted


def show_mutation(mutation: Mutation) -> None:
    shown: set[tuple[str, str, str, str | None]] = set()
    for score in mutation.editions:
        fresh = [each for each in score.survivors if _key(each) not in shown]
        shown.update(map(_key, fresh))
        if score.survivors or score.stale:
            for line in _survivors(score, fresh):
                say(line)
    rows = (
        (s.edition, len(s.mutants), s.killed, len(s.survivors), len(s.unexplained), f"{s.percent:.1f}%")
        for s in mutation.editions
    )
    show_table(("Edition", "Mutants", "Killed", "Survived", "Unexplained", "Score"), rows)
    bar = f"at least {mutation.bar:g}% killed and every survivor explained"
    short = [each.edition for each in mutation.editions if not each.meets(mutation.bar)]
    say(f"Short of the bar ({bar}): {', '.join(short)}" if short else f"Each edition has {bar}.")


def _key(fate: Fate) -> tuple[str, str, str, str | None]:
    return fate.file, fate.rule, fate.change, fate.explanation


def _survivors(score: Score, fresh: list[Fate]) -> Iterator[str]:
    repeated = len(score.survivors) - len(fresh)
    above = f", {repeated:,} of them listed above" if repeated else ""
    yield f"{score.edition}: {counted(len(score.survivors), 'survivor')}{above}"
    for clause, within in groupby(fresh, lambda each: each.clause):
        yield f"  {clause}"
        for fate in within:
            untried = "" if fate.scenarios else " (no assertion depends on it)"
            yield f"    {_near(fate.file)}:{fate.line} {fate.rule}{untried}: {fate.change}"
            if fate.explanation:
                yield f"      explained: {fate.explanation}"
    for each in score.stale:
        yield f"  stale in {_near(each.file)}, as no such mutant survives: {each.rule}: {each.change}"
    yield ""


def _near(file: str) -> Path:
    path = Path(file)
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
