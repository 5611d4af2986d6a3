"""The claims that a report shows. The prover is imported only if there is something to prove."""

from collections.abc import Callable

from tariff.analysis.proof.verdicts import Claim, Premise
from tariff.language.rulebook import Rulebook
from tariff.language.syntax.cache import cached, slot
from tariff.scenarios import memory


def reported_claims(book: Rulebook, is_shown: Callable[[str], bool], every_claim: bool) -> list[Claim]:
    """Of the clauses shown: each guarantee with a quick proof, or else every claim with a search."""
    if not every_claim:
        return [each for each in _guarantees(book) if is_shown(each.clause or "")]
    from tariff.analysis.proof.claims import Claims
    from tariff.analysis.proof.judging import judged

    subjects = [each for each in Claims(book, {}).subjects() if is_shown(each.declaration.clause or "")]
    return list(judged(book, {}, False, subjects))


def _guarantees(book: Rulebook) -> list[Claim]:
    """Recalled, as a scenario's pass is, for as long as the rules and the code are the same."""

    def judge() -> list[Claim]:
        from tariff.analysis.proof.claims import Claims

        claims = Claims(book, {})
        return [claims.judge(each, search=False) for each in claims.guarantees()]

    if not memory.is_on() or book.texts:
        return judge()
    key = repr([memory.program_version(), book.edition.lineage, [file.text for file in book.edition.files]])
    return cached(slot("proofs", book.name, 50), key, [Claim, Premise], judge)
