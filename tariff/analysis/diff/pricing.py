"""What a set of changes does to the statement, and how much of that each change accounts for."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date

from tariff.analysis.diff.check_changes import CheckChange, worse_checks
from tariff.analysis.diff.faults import first_fault
from tariff.analysis.diff.hybrids import Group, Hybrids, is_driver
from tariff.analysis.diff.input_changes import TableChange
from tariff.analysis.diff.rule_changes.changes import SETTING, Change, find_changes
from tariff.analysis.diff.rule_changes.meaning import Dependencies, reached
from tariff.analysis.diff.shifts import Shift, common_keys, remainder, shift
from tariff.analysis.diff.sides import offered
from tariff.data.tables.discovery import BundleSource
from tariff.engine.settlement import Settlement, nothing_computed
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.runs.variants import Effort, Markets, Variant, charged_on, settled


@dataclass(frozen=True)
class Cause:
    """One change, or several that cannot be applied apart, made to the old rules with no other."""

    names: tuple[str, ...]
    reasons: tuple[str, ...]
    """Why there are several."""
    shift: Shift


@dataclass(frozen=True)
class Attribution:
    """On every statement line, the causes and the interaction add up to the whole change."""

    causes: tuple[Cause, ...]
    interaction: Shift
    """What the changes do together beyond what each does alone, rounding included."""
    idle: tuple[str, ...]
    """The changes that reach no charge on this data."""


@dataclass(frozen=True)
class Impact:
    days: tuple[date, ...]
    total: Shift
    attribution: Attribution | None
    warnings: tuple[str, ...]
    """Why the totals may mislead, such as a charge that only one side could compute."""
    notes: tuple[str, ...]
    """What both sides skipped, took as supplied or assumed of the data, and what only one assumes."""
    checks: tuple[CheckChange, ...] = ()
    """Those that fare worse under the new rules."""
    tested: int = 0
    """How many of the new rules' checks this data could test."""
    inputs: tuple[TableChange, ...] = ()
    """Between two runs, the input tables that differ."""


def price(
    old: Dependencies,
    new: Dependencies,
    listed: Sequence[Change],
    source: BundleSource,
    readings: Mapping[str, str],
    effort: Effort,
    *,
    attribute: bool,
) -> Impact:
    # Money is priced on the rules as written, since a table that supplies a rule goes by the rule's name.
    changes = find_changes(old, new) if any(each.kind == "renamed" for each in listed) else listed
    books, hybrids = (old.rulebook, new.rulebook), Hybrids(old, new, changes)
    drivers = [each for each in changes if is_driver(each) and attribute]
    groups: list[Group] = []

    def variant(rulebook: Rulebook) -> Variant:
        checks = [each.key for each in rulebook.all(d.Check)] if rulebook in books else hybrids.guards
        return _only_charges(rulebook, checks), offered(rulebook, readings)

    with Markets(source, [book.schema for book in books], replace(effort, charges_only=False)) as markets:
        live = set[str]().union(*(_live(side, variant(side.rulebook), markets) for side in (old, new)))
        groups = [Group(frozenset({c.key})) for c in drivers if c.key in live or c.keyword == SETTING]
        groups = hybrids.standing(groups) if len(groups) > 1 else groups
        apart = groups if len(groups) > 1 else []
        first, second, *rest = markets.settle([*map(variant, (*books, *map(hybrids.rulebook, apart)))], 2)
        before, after = settled(first), settled(second)
        if not (before.charges or after.charges or worse_checks(before.checks, after.checks)):
            raise nothing_computed(after.rulebook, after.skipped)
        found = {group.keys: result for group, result in zip(apart, rest, strict=True)}
        while len(groups) > 1 and (fault := first_fault(groups, found, before, after)):
            others = [group for group in groups if group != fault.group]
            joined, others = hybrids.join(fault.group, fault.partners, fault.reason, others)
            groups = hybrids.standing([*others, joined])
            fresh = [group for group in groups if group.keys not in found and len(groups) > 1]
            results = markets.settle([variant(hybrids.rulebook(group)) for group in fresh])
            found.update(zip((group.keys for group in fresh), results, strict=True))
        notes = [note for note in markets.bundle(books[0]).notes if note in markets.bundle(books[1]).notes]
    total, keys = shift(before, after), common_keys(before, after)
    causes = [
        Cause(
            tuple(change.name for change in drivers if change.key in group.keys),
            group.reasons,
            shift(before, settled(found[group.keys]), keys) if len(groups) > 1 else total,
        )
        for group in groups
    ]
    causes.sort(key=lambda cause: -(cause.shift.more + cause.shift.less))
    if changes is not listed:  # A new name is no cause, unless it moved money.
        meant = {each.name for each in listed if each.of_substance}
        causes = [each for each in causes if len(each.shift.altered) or not meant.isdisjoint(each.names)]
        drivers = [each for each in drivers if each.name in meant]
    idle = tuple(each.name for each in drivers if not any(each.key in group.keys for group in groups))
    attribution = Attribution(tuple(causes), remainder(total, [cause.shift for cause in causes]), idle)
    return Impact(
        after.days,
        total,
        attribution if attribute else None,
        tuple(_warnings(before, after)),
        (*_notes(before, after), *notes),
        worse_checks(before.checks, after.checks),
        sum(each.status != "skipped" for each in after.checks),
    )


def _live(side: Dependencies, variant: Variant, markets: Markets) -> set[str]:
    """The keys of all that the charges rest on with this data, down to dimensions and units."""
    trace, known = charged_on(variant, markets.bundle(side.rulebook)), side.rulebook.declarations
    values = {*trace.rules, *trace.supplied, *trace.readings, *(table for table, _ in trace.columns)}
    terms = {key for key, it in known.items() if isinstance(it, d.Dimension | d.Time | d.Unit)}
    return reached(values, {key: needs & terms for key, needs in side.needs.items()})


def _only_charges(rulebook: Rulebook, checks: Collection[str]) -> Rulebook:
    """Without its outputs, or any check but these."""
    kept = {
        key: it
        for key, it in rulebook.declarations.items()
        if key in checks or not isinstance(it, d.Check | d.Output)
    }
    return replace(rulebook, edition=replace(rulebook.edition, declarations=kept))


def _warnings(before: Settlement, after: Settlement) -> list[str]:
    found = []
    for own, other in ((before, after), (after, before)):
        shared = {each.name for each in other.skipped}
        if alone := [each for each in own.skipped if each.name not in shared]:
            names = ", ".join(each.name for each in alone)
            lacks = ", ".join(sorted({table for each in alone for table in each.lacks}))
            found.append(
                f"{own.rulebook.name} could not compute {names}, so counts zero: the data lacks {lacks}."
            )
    if before.days != after.days:
        found.append("The two sides read different days from this data.")
    return found


def _notes(before: Settlement, after: Settlement) -> list[str]:
    both = {each.name for each in before.skipped}
    found = [f"Neither side computed {n}: the data lacks {it}." for it, n in _lacking(after, both).items()]
    if supplied := sorted({*before.supplied, *after.supplied}):
        found.append(f"Supplied, so that no change to their formulas counts: {', '.join(supplied)}.")
    for own, other in ((before, after), (after, before)):
        shared = {each.text for each in other.assumptions}
        texts = dict.fromkeys(each.text for each in own.assumptions if each.text not in shared)
        found += [f"Only {own.rulebook.name} assumes: {text}" for text in texts]
    return found


def _lacking(settlement: Settlement, among: set[str]) -> dict[str, str]:
    """Those of these charges that were skipped, by what they lack."""
    found: dict[str, list[str]] = {}
    for each in settlement.skipped:
        if each.name in among:
            found.setdefault(", ".join(each.lacks), []).append(each.name)
    return {lacks: ", ".join(names) for lacks, names in found.items()}
