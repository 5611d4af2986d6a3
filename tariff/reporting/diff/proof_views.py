"""What a diff proves, arranged for reading."""

from typing import Any

from tariff.analysis.proof.verdicts import ChangeProof, Claim, worst
from tariff.wording import counted, in_words

HEADINGS = ("Claim", "Clause", "Verdict", "Grounds")


def summary(proof: ChangeProof) -> str:
    """A sentence on the lines, if they were compared, and one on the claims."""
    found = []
    if proof.lines is not None:
        differ, open_ = (
            [it.name for it in proof.lines if it.verdict in some]
            for some in (["refuted"], ["bounded", "unknown"])
        )
        same = len(proof.lines) - len(differ) - len(open_)
        found += [f"Lines of {in_words(differ)} can differ."] * bool(differ)
        found += [f"Whether lines of {in_words(open_)} can differ could not be told."] * bool(open_)
        if not (differ or open_):
            found.append("Proved: no statement line can differ, on any data.")
        elif same:
            found.append(f"The lines of {counted(same, 'other charge')} are proved the same.")
        if same and proof.readings:
            found.append(
                f"That does not cover other options of {in_words(proof.readings)}: try each with --reading."
            )
    if not proof.claims:
        return " ".join([*found, "The change reaches no claim."])
    proved = sum(claim.verdict == "proved" for claim in proof.claims)
    return " ".join(
        [*found, f"Of {counted(len(proof.claims), 'claim')} that the change can reach, {proved:,} proved."]
    )


def shown(proof: ChangeProof) -> list[Claim]:
    """Each charge that is not proved the same, each guarantee, and any other claim that is shaken."""
    shaken = {each.claim.name for each in proof.shaken if each.claim}
    lines = [each for each in proof.lines or () if each.verdict != "proved"]
    return [*lines, *(each for each in proof.claims if each.kind == "check" or each.name in shaken)]


def title(claim: Claim) -> str:
    return f"No line of {claim.name} differs" if claim.kind == "statement" else claim.name


def rows(proof: ChangeProof) -> list[tuple[str, str, str, str]]:
    def grounds(claim: Claim) -> str:
        path = claim.witness and claim.witness.path
        return f"{claim.grounds} Its data is in {path}." if path else claim.grounds

    return [(title(it), it.clause or "", it.verdict, grounds(it)) for it in shown(proof)]


def proof_json(proof: ChangeProof | None) -> dict[str, Any]:
    """The keys that a diff's JSON gains."""
    found: dict[str, Any] = {"proof": None, "claims": proof and [each.as_json() for each in proof.claims]}
    if proof and proof.lines is not None:
        paths = (each.witness.path for each in proof.lines if each.witness and each.witness.path)
        found["proof"] = {
            "verdict": worst(proof.lines),
            "witness": next(map(str, paths), None),
            "charges": [each.as_json() for each in proof.lines],
        }
    return found
