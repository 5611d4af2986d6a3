"""Whether each clause is approved, its approval has lapsed, or nobody has reviewed it."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from tariff.analysis.review.approvals import Entry, files_of, read_entries
from tariff.analysis.review.basis import Bases, Basis
from tariff.analysis.sources.fingerprints import layers, now_numbered, origins
from tariff.language.editions.clauses import reading_order
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.runs.rule_choice import RuleChoice
from tariff.wording import in_words

State = Literal["approved", "lapsed", "unreviewed"]
STATES: tuple[State, ...] = ("approved", "lapsed", "unreviewed")

_NAMED = 4


@dataclass(frozen=True)
class Standing:
    clause: str
    state: State = "unreviewed"
    by: str | None = None
    at: str | None = None
    """In ISO 8601, with the offset of the reviewer's clock."""
    note: str = ""
    why: str | None = None
    """Why it has lapsed."""

    def __str__(self) -> str:
        if self.state == "unreviewed":
            return "Unreviewed."
        said = f"by {self.by} on {(self.at or '')[:10]}" + f" (“{self.note}”)" * bool(self.note)
        return (
            f"Approved {said}."
            if self.state == "approved"
            else f"The approval {said} has lapsed: {self.why}."
        )


def tally(standings: Iterable[Standing]) -> str:
    states = [each.state for each in standings]
    return ", ".join(f"{states.count(each):,} {each}" for each in STATES)


def bases_of(choice: RuleChoice, book: Rulebook) -> Bases:
    prints = {now: o.record.whole(written) for o in origins(choice, book) for written, now in o.held.items()}
    return Bases(book, prints)


def standings(choice: RuleChoice, book: Rulebook, chosen: Path | None = None) -> dict[str, Standing]:
    """Of every registered clause, in reading order: by its latest approval that holds, or else its latest."""
    register = {each.name: each for each in book.all(d.Clause)}
    found = {name: Standing(name) for name in sorted(register, key=reading_order)}
    given: dict[str, list[tuple[Entry, Basis]]] = {}
    for clause, entry in _entries(choice, book, chosen):
        given[clause] = [*given.get(clause, []), (entry, entry.against)] if entry.against else []
    bases = bases_of(choice, book) if given else None
    for clause, entries in given.items():
        if bases and entries and clause in register:
            now = bases.of(register[clause])
            judged = [(entry, list(_differences(then, now))) for entry, then in reversed(entries)]
            entry, why = min(judged, key=lambda each: bool(each[1]))
            state: State = "lapsed" if why else "approved"
            found[clause] = Standing(
                clause, state, entry.by, entry.at.isoformat(), entry.note, "; ".join(why) or None
            )
    return found


def against_text(found: Mapping[str, Standing], drifted: Collection[str]) -> dict[str, Standing]:
    """An approval does not hold for a document that words the clause otherwise."""
    why = "the supplied document does not have the wording that was approved"
    return {
        name: replace(each, state="lapsed", why=why) if name in drifted and each.state == "approved" else each
        for name, each in found.items()
    }


def _entries(choice: RuleChoice, book: Rulebook, chosen: Path | None) -> list[tuple[str, Entry]]:
    """Oldest first, each under its clause's present number. An amendment inherits those beneath it."""
    stored = [entry for path in files_of(choice, book, chosen) for entry in read_entries(path)]
    followed: list[tuple[str, Entry]] = []
    for name, (_, statements) in zip(book.edition.lineage, layers(choice, book), strict=True):
        numbers = now_numbered([clause for clause, _ in followed], statements)
        followed = [(numbers[clause], entry) for clause, entry in followed if clause in numbers]
        followed += [(entry.clause, entry) for entry in stored if entry.edition == name]
    return sorted(followed, key=lambda each: each[1].at)


def _differences(then: Basis, now: Basis) -> Iterator[str]:
    if then.wording != now.wording:
        yield (
            "its wording has changed"
            if then.wording and now.wording
            else f"its wording {'is no longer' if then.wording else 'has since been'} fingerprinted"
        )
    if then.paraphrase != now.paraphrase:
        yield "its paraphrase has changed"
    if then.status != now.status:
        yield "its status, or the reason for it, has changed"
    if then.meaning != now.meaning:
        was, has = then.rests_on, now.rests_on
        if changed := [name for name in has if was.get(name, has[name]) != has[name]]:
            yield f"{_some(changed)} {'have' if changed[1:] else 'has'} changed"
        elif new := [name for name in has if name not in was]:
            yield f"it now rests on {_some(new)}"
        else:
            lost = [name for name in was if name not in has]
            yield f"it no longer rests on {_some(lost)}" if lost else "other rules now stand under it"


def _some(names: list[str]) -> str:
    rest = len(names) - _NAMED
    return in_words([*names[:_NAMED], f"{rest:,} more"] if rest > 1 else names)
