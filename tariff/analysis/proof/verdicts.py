"""What a proof finds. Nothing here needs the solver."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.wording import in_words

Verdict = Literal["proved", "refuted", "bounded", "unknown"]
VERDICTS: tuple[Verdict, ...] = ("refuted", "unknown", "bounded", "proved")
"""From the worst to the best."""

_HEADLINES = {
    "proved": "Proved for a market of any size.",
    "refuted": "Refuted.",
    "bounded": "Not proved.",
    "unknown": "Could not be told.",
}
_SCOPE = "A proof is in exact arithmetic, of a run in which no rule is supplied and no row is dated."


@dataclass(frozen=True)
class Premise:
    name: str
    """That of a check of the data, or else a few words."""
    text: str


@dataclass(frozen=True)
class Example:
    """A small synthetic market."""

    tables: Mapping[str, Sequence[Sequence[str]]]
    """The rows of each table as a file would have them, headings first."""
    members: Mapping[str, Sequence[str]]
    times: tuple[str, ...]
    """When it starts and ends, if it has any time."""
    scene: str
    """The opening of a sentence about it."""


@dataclass(frozen=True)
class Witness:
    """Data on which the engine was seen to do what a claim denies."""

    example: Example
    sentence: str
    readings: Mapping[str, str]
    """Those that differ from their defaults."""
    steps: tuple[str, ...]
    """The lines of a scenario that assert what was seen."""
    about: frozenset[tuple[str, str]] = field(repr=False)
    """The columns on which those steps depend."""
    side: int = 1
    """In a comparison, whether the steps are about the old rules, 0, or the new."""
    path: Path | None = None
    """Its data folder, once that is written."""


@dataclass(frozen=True)
class Claim:
    name: str
    kind: Literal["check", "value", "statement"]
    """That a check passes, that a rule neither divides by zero nor ends blank, or that no line differs."""
    subject: str
    """The check, rule or charge."""
    clause: str | None
    text: str
    verdict: Verdict
    premises: tuple[Premise, ...] = ()
    witness: Witness | None = None
    reason: str = ""
    """For ``bounded``, how far the search went. For ``unknown``, why there is no answer."""
    refusals: tuple[str, ...] = ()
    """The data on which the rule says that it ends blank, of which nothing is claimed."""

    @property
    def grounds(self) -> str:
        """What there is to say after the verdict."""
        if self.witness:
            return f"{self.witness.sentence} {self.reason}".strip()
        given = " ".join(premise.text for premise in self.premises)
        return self.reason or (f"Given: {given}" if given else "")

    @property
    def in_words(self) -> str:
        return f"{_HEADLINES[self.verdict]} {self.grounds}".strip()

    def as_json(self) -> dict[str, Any]:
        path = self.witness and self.witness.path
        return {
            "name": self.name,
            "kind": self.kind,
            "subject": self.subject,
            "clause": self.clause,
            "text": self.text,
            "verdict": self.verdict,
            "premises": [premise.name for premise in self.premises],
            "premises_in_words": [premise.text for premise in self.premises],
            "witness": str(path) if path else None,
            "witness_in_words": self.witness.sentence if self.witness else None,
            "reason": self.reason or None,
            "refuses": list(self.refusals),
        }


def worst(claims: Sequence[Claim]) -> Verdict:
    return min((claim.verdict for claim in claims), key=VERDICTS.index, default="proved")


@dataclass(frozen=True)
class Shaken:
    """A claim that stands worse under the new rules than it did."""

    claim: Claim | None
    """None if it is no longer made."""
    text: str

    @property
    def is_refuted(self) -> bool:
        return self.claim is not None and self.claim.verdict == "refuted"


@dataclass(frozen=True)
class ChangeProof:
    lines: tuple[Claim, ...] | None
    """For each charge, that its lines are the same on any data. None if that was not asked."""
    claims: tuple[Claim, ...]
    """The claims of the new rules that the change can reach."""
    shaken: tuple[Shaken, ...]
    readings: tuple[str, ...] = ()
    """Those whose other options the change may reach. No verdict covers them."""


def scope_of(rulebook: Rulebook) -> list[str]:
    """What a verdict on these rules does not cover."""
    blocks = in_words([block.name for block in rulebook.all(d.Optimize)])
    return [_SCOPE, *[f"Whether {blocks} can always be solved is not judged."] * bool(blocks)]
