"""Runs the scenarios unmutated, and then hunts the mutants of each chosen declaration."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from tariff.analysis.mutation.explanations import read_explanations, scored
from tariff.analysis.mutation.hunt import Hunt, Witness
from tariff.analysis.mutation.killers import Killers
from tariff.analysis.mutation.results import Fate, Mutation
from tariff.engine.evaluator import Progress
from tariff.errors import Diagnostic, TariffError, did_you_mean
from tariff.language.editions.clauses import lies_within
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.scenarios.runner import Case
from tariff.scenarios.suite import Suite
from tariff.scenarios.workers import shared

_CASES_A_PROCESS, _NAMES_A_PROCESS = 150, 10
"""Fewer do not repay the start of a process."""


def mutate(
    suite: Suite,
    paths: Sequence[Path],
    only: Sequence[str],
    bar: float,
    jobs: int,
    progress: Progress | None,
    killers: Killers,
) -> Mutation:
    cases = suite.cases(paths)
    tried = {case.rulebook for case in cases}
    rulebooks = [each for each in suite.rulebooks() if each in tried or not paths]
    chosen = _chosen(rulebooks, only)
    if not chosen:
        hint = "A scenario that names an amendment counts only when --amend names it too."
        raise TariffError(Diagnostic("F007", "no scenario applies to any rule to be mutated", hint=hint))
    known = {*suite.library.entries, *(name for each in tried for name in each.edition.lineage)}
    explanations = read_explanations({case.scenario.feature.path.parent for case in cases}, known)
    baseline = [
        Witness(place, result.rules, result.supplied, None if result.passed else result.faults()[0])
        for place, (case, result) in enumerate(zip(cases, suite.run(paths, jobs).results, strict=True))
        if case.rulebook in chosen
    ]
    tasks = _tasks(cases, baseline, chosen, bool(only))
    fates: dict[str, list[Fate]] = {each.name: [] for each in rulebooks}
    jobs = max(1, min(jobs, len(baseline) // _CASES_A_PROCESS, len(tasks) // _NAMES_A_PROCESS))
    with shared(partial(Hunt, rulebooks, cases, killers), jobs) as share:
        for done, by_edition in enumerate(share(Hunt.fates, tasks.items()), 1):
            for edition, found in by_edition.items():
                fates[edition] += found
            if progress:
                progress(done, len(tasks))
    scores = (scored(each, fates[each.name], names, explanations) for each, names in chosen.items())
    return Mutation(tuple(scores), bar)


def _chosen(rulebooks: Sequence[Rulebook], only: Sequence[str]) -> dict[Rulebook, list[str]]:
    """The declarations to mutate, for each edition that has any."""
    declared = [it for each in rulebooks for it in each.all(d.Indexed)]
    for text in only:
        if not any(_is_named(it, text) for it in declared):
            names = {name for it in declared for name in (it.name, it.clause or "", Path(it.span.file).name)}
            hint = did_you_mean(text, names) or "Name a rule, a clause that has rules, or a rule file."
            raise TariffError(Diagnostic("F011", f"there is nothing to mutate in '{text}'", hint=hint))
    found = {
        each: [it.name for it in each.all(d.Indexed) if not only or any(_is_named(it, t) for t in only)]
        for each in rulebooks
    }
    return {each: names for each, names in found.items() if names}


def _is_named(it: d.Declaration, text: str) -> bool:
    file = Path(it.span.file)
    in_file = text.endswith(file.name) and (file.match(text) or file.resolve() == Path(text).resolve())
    return it.name == text or lies_within(it.clause or "", text) or in_file


def _tasks(
    cases: Sequence[Case], baseline: Sequence[Witness], chosen: dict[Rulebook, list[str]], narrowed: bool
) -> dict[str, dict[str, list[Witness]]]:
    """Witnesses by declaration and edition. When narrowed, one that rests on nothing chosen may fail."""
    found: dict[str, dict[str, list[Witness]]] = {}
    for rulebook, names in chosen.items():
        for name in names:
            found.setdefault(name, {})[rulebook.name] = []
    problems = []
    for witness in baseline:
        case = cases[witness.place]
        edition = case.rulebook.name
        bearing = [found[name][edition] for name in witness.rules if edition in found.get(name, ())]
        if witness.fault and (bearing or not narrowed):
            message = f"fails under {edition} before anything is mutated: {witness.fault}"
            problems.append(
                Diagnostic("F009", message, case.scenario.span(), "Make 'tariff test' pass first.")
            )
        for each in bearing:
            each.append(witness)
    if problems:
        raise TariffError(problems)
    return found
