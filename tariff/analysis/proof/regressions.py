"""What can be proved of a change: whether lines can differ, and which claims it leaves worse off."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from tariff.analysis.proof.claims import Claims, Subject
from tariff.analysis.proof.equivalence import compare_lines
from tariff.analysis.proof.small.settings import Side
from tariff.analysis.proof.verdicts import ChangeProof, Claim, Shaken
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.wording import in_words


def prove_change(
    old: Side, new: Side, altered: set[str], former: Mapping[str, str], lines: bool
) -> ChangeProof:
    """``altered`` is all that may differ between the two, and ``former`` the old name of what is renamed."""
    claims, shaken = _rejudged(old, new, altered, former)
    compared = tuple(compare_lines(old, new, altered)) if lines else None
    readings = {name for book, chosen in (old, new) for name in _untried(book, chosen, altered)}
    return ChangeProof(compared, tuple(claims), tuple(shaken), tuple(sorted(readings)))


def _untried(book: Rulebook, chosen: Mapping[str, str], altered: set[str]) -> Iterator[str]:
    """The readings with an option that is not taken, and that is part of what is altered or leads to it."""
    for name in book.upstream([each.name for each in book.charges()]) & book.parts.keys():
        used = set(book.uses(name))
        if readings := {each for each in used if isinstance(book.declarations.get(each), d.Reading)}:
            aside = used.difference(book.uses(name, book.readings(chosen)))
            if name in altered or altered & book.upstream(aside):
                yield from readings


def _rejudged(
    old: Side, new: Side, altered: set[str], former: Mapping[str, str]
) -> tuple[list[Claim], list[Shaken]]:
    """The claims that the change can reach, and those that it shakes."""
    (was, _), (now, _) = old, new
    before, after = Claims(*old), Claims(*new)
    earlier = {(each.declaration.name, each.part): each for each in before.subjects()}
    # A claim may also rest on a condition, or on the shape of the data.
    conditions = {it.name for it in was.all(d.Check) if it.is_condition and was.upstream([it.name]) & altered}
    tables = {it.name for it in was.all(d.Table)} & was.upstream(conditions)
    everything = any(isinstance(was.declarations.get(key), d.Dimension | d.Time) for key in altered)
    judged, shaken = [], list[Shaken]()
    for subject in after.subjects():
        name = subject.declaration.name
        twin, beneath = earlier.pop((former.get(name, name), subject.part), None), now.upstream([name])
        rests_on = tables if subject.part is None or conditions & altered else set()
        if everything or twin is None or twin.refusals != subject.refusals or beneath & (altered | rests_on):
            judged.append(claim := after.judge(subject))
            if claim.verdict != "proved" or claim.premises or subject.refusals:
                shaken += _compared(claim, subject, before.judge(twin) if twin else None, twin, former)
    gone = (name for name, part in earlier if part is None)
    return judged, [*shaken, *(Shaken(None, f"{name} is no longer a guarantee.") for name in gone)]


def _compared(
    claim: Claim, subject: Subject, was: Claim | None, twin: Subject | None, former: Mapping[str, str]
) -> Iterator[Shaken]:
    if was and was.verdict == "refuted":
        return
    if claim.verdict == "refuted":
        yield Shaken(claim, f"The claim '{claim.name}' is refuted. {claim.grounds}")
    elif claim.verdict != "proved" and (was is None or was.verdict == "proved"):
        yield Shaken(
            claim, f"The claim '{claim.name}' is {'no longer' if was else 'not'} proved. {claim.reason}"
        )
    elif was and claim.verdict == was.verdict == "proved":
        known = {each.name for each in was.premises}
        if more := [each.name for each in claim.premises if former.get(each.name, each.name) not in known]:
            yield Shaken(claim, f"The claim '{claim.name}' now also rests on: {in_words(more)}.")
    if subject.refusals and not (twin and twin.refusals):
        yield Shaken(
            replace(claim, verdict="unknown"), f"{claim.subject} now refuses data: {subject.refusals[0]}"
        )
