"""Judges many claims on several cores."""

from collections.abc import Generator, Mapping, Sequence
from functools import partial

from tariff.analysis.proof.claims import Claims, Subject
from tariff.analysis.proof.verdicts import Claim
from tariff.language.rulebook import Rulebook
from tariff.processes import processes
from tariff.scenarios.workers import shared

_BATCH = 40
"""Neighbouring claims share much of their work. A batch starts afresh, so that the number of processes
cannot change a verdict."""


class _Judge:
    def __init__(self, rulebook: Rulebook, readings: Mapping[str, str], every_reading: bool) -> None:
        self._claims = partial(Claims, rulebook, readings, every_reading)

    def judge(self, subjects: Sequence[Subject]) -> list[Claim]:
        return list(map(self._claims().judge, subjects))


def judged(
    rulebook: Rulebook, readings: Mapping[str, str], every_reading: bool, subjects: Sequence[Subject]
) -> Generator[Claim, None, None]:
    batches = [subjects[at : at + _BATCH] for at in range(0, len(subjects), _BATCH)]
    with shared(partial(_Judge, rulebook, readings, every_reading), min(processes(), len(batches))) as share:
        for claims in share(_Judge.judge, batches):
            yield from claims
