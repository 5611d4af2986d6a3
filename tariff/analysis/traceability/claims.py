"""The claims that a report shows. The prover is imported only if there is something to prove."""

from collections.abc import Callable

from tariff.analysis.proof.verdicts import Claim, Premise
from tariff.language.rulebook import Rulebook
from tariff.language.syntax.cache import cached, slot
from tariff.scenarios import memory


def searched(book: Rulebook, is_shown: Callable[[str], bool]) -> list[Claim]:
    """Every claim of the clauses shown, each with a search for data that breaks it."""
    from tariff.analysis.proof.claims import Claims
    from tariff.analysis.proof.judging import judged

    subjects = [each for each in Claims(book, {}).subjects() if is_shown(each.declaration.clause or "")]
    return list(judged(book, {}, False, subjects))


def guarantees(book: Rulebook) -> list[Claim]:
    """Each with a quick proof. They are recalled, as a pass is, while the rules and the code are the same."""

    def judge() -> list[Claim]:
        from tariff.analysis.proof.claims import Claims

        claims = Claims(book, {})
        return [claims.judge(each, search=False) for each in claims.guarantees()]

    if not memory.is_on() or book.texts:
        return judge()
    key = repr([memory.program_version(), book.edition.lineage, [file.text for file in book.edition.files]])
    return cached(slot("proofs", book.name, 50), key, [Claim, Premise], judge)
