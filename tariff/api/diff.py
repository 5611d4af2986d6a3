"""Compare two editions or amendments, or two runs: rules, scenarios and money."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from tariff.analysis.diff.comparison import Diff
from tariff.analysis.diff.flips import find_flips
from tariff.analysis.diff.pricing import price
from tariff.analysis.diff.reach import Reach
from tariff.analysis.diff.revisions import changed_editions, rules_at
from tariff.analysis.diff.rule_changes.changes import find_changes
from tariff.analysis.diff.rule_changes.meaning import Dependencies, may_differ
from tariff.analysis.diff.rule_changes.renaming import find_renamings
from tariff.analysis.diff.sides import Side, offered, open_sides
from tariff.analysis.diff.true_up import true_up
from tariff.analysis.proof.verdicts import Claim
from tariff.analysis.review.standing import standings
from tariff.data.tables.discovery import BundleSource
from tariff.engine.evaluator import Progress
from tariff.errors import Diagnostic, Span, TariffError
from tariff.reporting.folder import output_folder
from tariff.runs.governing import lapse_of
from tariff.runs.market import Data
from tariff.runs.past_run import PastRun, is_run
from tariff.runs.rule_choice import StrPath, paths_of
from tariff.runs.timeline import applied_early, dates_set_aside
from tariff.runs.variants import Effort

_REDATED = (
    "An effective date has changed, and each text is applied here to every day. To price the days between"
    " the dates, run them under each side, and compare the two runs."
)


def diff(
    old: StrPath | None = None,
    new: StrPath | None = None,
    data: Data | None = None,
    out: StrPath | None = None,
    *,
    rules: StrPath | None = None,
    readings: Mapping[str, str] | None = None,
    features: StrPath | Iterable[StrPath] = (),
    scenarios: bool = True,
    attribution: bool = True,
    exact: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
    since: str | None = None,
    edition: str | None = None,
    prove: bool = False,
    claims: bool = False,
    approvals: StrPath | None = None,
) -> Diff:
    """Each of ``old`` and ``new`` is an edition's name or an amendment file. ``data`` prices the change.

    Or ``since`` is a git revision, at which the folder ``rules`` is held against what it is now: in the
    ``edition`` named, or in each that has changed.
    Or both are folders of runs, for the true-up between them.
    A reading applies to each side that has it. ``features`` names further scenarios to run.
    ``claims`` judges the claims that the change can reach. ``prove`` also asks whether any line can differ.
    """
    source = None if data is None else data if isinstance(data, Mapping) else Path(data)
    effort, target = Effort(exact, jobs, progress), None if out is None else Path(out)
    signed = None if approvals is None else Path(approvals)
    job = _Job(
        dict(readings or {}), source, effort, attribution, paths_of(features) if scenarios else None, signed
    )
    if since is None and old is not None and new is not None and (is_run(old) or is_run(new)):
        if data is not None or readings or features or edition or prove:
            hint = "Leave out --data, --reading, --features, --edition and --prove."
            raise TariffError(Diagnostic("U146", "each run has its own data, rules and readings", hint=hint))
        return _true_up(PastRun(old, rules), PastRun(new, rules), target, effort, attribution)
    with ExitStack() as stack:
        if since is not None and old is None and new is None:
            now = Path(rules or "rules")
            pairs, notes = changed_editions(since, stack.enter_context(rules_at(since, now)), now, edition)
        elif since is None and edition is None and old is not None and new is not None:
            pairs, notes = [open_sides(old, new, rules)], []
        else:
            hint = "Name OLD and NEW, or else give --since, which alone takes --edition."
            raise TariffError(Diagnostic("U146", "it is not clear what to compare", hint=hint))
        (before, after), *others = pairs
        after.rulebook.readings(dict(job.readings.items() - offered(before.rulebook, job.readings).items()))
        folder = stack.enter_context(output_folder(target)) if target else None
        found, later = job.compare(before, after), [job.compare_too(*pair) for pair in others]
        if prove or claims:
            found = _proved(found, before, after, prove, folder, target)
            later = [
                _proved(it, *pair, prove, folder, target) for it, pair in zip(later, others, strict=True)
            ]
        found = replace(
            found,
            folder=target,
            others=tuple(later),
            warnings=(*found.warnings, *notes),
        )
        if folder:
            from tariff.reporting.diff.files import write_diff

            write_diff(folder, found, before.rulebook, after.rulebook)
    return found


def _proved(found: Diff, old: Side, new: Side, lines: bool, folder: Path | None, out: Path | None) -> Diff:
    from tariff.analysis.proof.regressions import prove_change
    from tariff.reporting.witnesses import Rules, write_witness

    former = {each.name: each.old_name for each in found.changes if each.old_name}
    was, now = ((it.rulebook, offered(it.rulebook, found.readings)) for it in (old, new))
    proof = prove_change(was, now, may_differ(was[0], now[0], (was[1], now[1])), former, lines)
    if proof.lines and any(each.is_of_date for each in found.changes):
        why = "It is the same under both texts, but they govern different days."
        doubted = (
            replace(it, verdict="unknown", reason=why) if it.verdict == "proved" else it for it in proof.lines
        )
        proof = replace(proof, lines=tuple(doubted))
    if folder and out:
        rules = [Rules(it.edition, it.choice.amendments, it.rulebook.schema) for it in (old, new)]

        def written(claims: Iterable[Claim]) -> tuple[Claim, ...]:
            return tuple(
                write_witness(each, folder / "witnesses", out / "witnesses", *rules) for each in claims
            )

        proof = replace(proof, lines=proof.lines and written(proof.lines), claims=written(proof.claims))
    return replace(found, proof=proof)


def _true_up(old: PastRun, new: PastRun, out: Path | None, effort: Effort, attribution: bool) -> Diff:
    if out and any(each.folder.resolve().is_relative_to(out.resolve()) for each in (old, new)):
        message = "the output would replace one of the runs"
        raise TariffError(Diagnostic("U153", message, Span(str(out)), "Choose a new folder."))
    was, now = Dependencies(old.rulebook), Dependencies(new.rulebook)
    changes = find_changes(was, now, find_renamings(was, now))
    impact = true_up(old, new, effort, attribute=attribution)
    found = Diff(str(old.folder), str(new.folder), {}, changes, None, impact, out, of_runs=True)
    lapses = dict.fromkeys(filter(None, (each.manifest.lapse for each in (old, new))))
    found = replace(found, not_current=" ".join(lapses) or None)
    if out:
        from tariff.reporting.diff.files import write_diff

        with output_folder(out) as folder:
            write_diff(folder, found, old.rulebook, new.rulebook)
    return found


@dataclass(frozen=True)
class _Job:
    readings: dict[str, str]
    data: BundleSource | None
    effort: Effort
    attribution: bool
    features: list[Path] | None
    """None if no scenario is to run."""
    approvals: Path | None

    def compare(self, before: Side, after: Side) -> Diff:
        was, now = Dependencies(before.rulebook), Dependencies(after.rulebook)
        changes, impact, flips = find_changes(was, now, find_renamings(was, now)), None, None
        if self.data is not None:
            impact = price(
                was, now, changes, self.data, self.readings, self.effort, attribute=self.attribution
            )
        if self.features is not None:
            flips = find_flips(before, after, Reach(was, now), self.readings, self.features)
        reviews = tuple(standings(after.choice, after.rulebook, self.approvals).values())
        found = Diff(before.name, after.name, self.readings, changes, flips, impact, None, reviews=reviews)
        books, days = (before.rulebook, after.rulebook), impact.days if impact else ()
        if days:
            early = applied_early([each for book in books for each in book.edition.dated], days[0])
        else:
            early = [note for side in (before, after) for note in dates_set_aside(side.choice.amendments)]
        early += [_REDATED] * any(each.is_of_date for each in changes)
        return replace(found, warnings=tuple(dict.fromkeys(early)), not_current=lapse_of(books, days))

    def compare_too(self, before: Side, after: Side) -> Diff:
        """A further edition, which the data may never have been meant for."""
        try:
            return replace(self, attribution=False).compare(before, after)
        except TariffError as error:
            if self.data is None or _settles(before, self):
                raise
            why = error.diagnostics[0].message.splitlines()[0]
            found = replace(self, data=None).compare(before, after)
            return replace(found, warnings=(f"It was not priced: {why}.", *found.warnings))


def _settles(side: Side, job: _Job) -> bool:
    try:
        replace(job, features=None, attribution=False).compare(side, side)
    except TariffError:
        return False
    return True
