"""Holds the prover against the engine, on mutants of Section 11.25 in frp-2016.

    python -m benchmarks.proof [COUNT]

A mutant is check-breaking if a guarantee fails on seeded synthetic data that meets every condition. No such
guarantee may be proved. Without COUNT every mutant is tried, and with it a seeded sample.
"""

import random
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from tariff.analysis.mutation.mutants import Mutator
from tariff.analysis.proof.claims import Claims, Subject
from tariff.data.bundle import open_bundle
from tariff.engine.settlement import settle
from tariff.errors import TariffError
from tariff.language.syntax import declarations as d
from tariff.runs.rule_choice import RuleChoice
from tests.caiso.bundles import make_bundle

NEUTRALITY = ["movement_neutrality", "daily_neutrality", "monthly_neutrality"]
GUARANTEES = [*NEUTRALITY, "rescission_within_holdings"]


class Outcome(NamedTuple):
    mutant: str
    check: str
    verdict: str


def failing(book, data):
    try:
        failed = {each.name for each in settle(book, data, jobs=1).checks if each.status == "failed"}
    except TariffError:
        return set()
    return set() if any(book.declarations[name].is_condition for name in failed) else failed


def sweep(folder, count=None, seed=0, search=True):
    """Each guarantee that a mutant breaks. With ``search``, a witness is sought for the first."""
    book, rng = RuleChoice("frp-2016").load(), random.Random(seed)
    beneath = book.upstream(GUARANTEES, book.readings())
    names = [it.name for it in book.all(d.Formula) if it.name in beneath and it.clause.startswith("11.25")]
    mutator = Mutator(book)
    if count is None:
        mutants = [(name, each) for name in names for each in mutator.mutants(name)]
    else:
        drawn = ((name, mutator.mutants(name)) for name in rng.choices(names, k=count))
        mutants = [(name, rng.choice(some)) for name, some in drawn if some]
    with open_bundle(make_bundle(folder, 2, first_hour=5, hours=2), book.schema) as data:
        for name, mutant in mutants:
            changed = replace(book, parts={**book.parts, name: mutant.parts})
            claims, broken = Claims(changed, {}), failing(changed, data)
            for place, check in enumerate(each for each in GUARANTEES if each in broken):
                subject = Subject(book.declarations[check])
                if search and not place:
                    verdict = claims.judge(subject).verdict
                else:
                    verdict = "proved" if claims.is_proved(subject, depth=0) else "not proved"
                yield Outcome(f"{name}: {mutant.change}", check, verdict)


if __name__ == "__main__":
    outcomes = []
    with TemporaryDirectory() as scratch:
        for each in sweep(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else None):
            print(*each, sep="\t", flush=True)
            outcomes.append(each)
    searched = Counter(each.verdict for each in outcomes if each.verdict != "not proved")
    print(f"{len({each.mutant for each in outcomes})} mutants break a check: {dict(searched)}")
    sys.exit(any(each.verdict == "proved" for each in outcomes))
