"""A derivation as numbered paragraphs of text, and packed for ``derivation.js``."""

import json
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from tariff.analysis.explain.steps import SUPPLIED, Explanation, Step
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e
from tariff.reporting.amounts import money
from tariff.reporting.anchors import clause_anchor
from tariff.reporting.pages import render_page
from tariff.reporting.typeset.declarations import Typesetter
from tariff.reporting.typeset.lines import plain_text
from tariff.wording import counted


class Formulas:
    """Typesets a formula. Of one that is a case by reading or by member, only the branch that applies."""

    def __init__(self, rulebook: Rulebook) -> None:
        self._rulebook, self._setters = rulebook, cache(Typesetter)
        self._texts: dict[tuple[object, ...], str] = {}

    def __call__(self, name: str, chosen: Mapping[str, str], text: Rulebook | None = None) -> str:
        setter = self._setters(text or self._rulebook)
        it = setter.rulebook.declarations[name]
        body, taken = it.body if isinstance(it, d.Formula) else None, []
        while isinstance(body, e.Case) and isinstance(body.subject, e.Name) and body.subject.name in chosen:
            taken.append(member := chosen[body.subject.name])
            fitting = (each.value for each in body.branches if member in (m.name for m in each.members))
            body = next(fitting, body.otherwise)
        if (key := (setter, name, *taken)) not in self._texts:
            lines = setter.formula(body) if body else setter.declaration(it).body
            self._texts[key] = plain_text(lines)
        return self._texts[key]


def verdict(explanation: Explanation) -> str:
    """How the value stands to the statement."""
    amount = explanation.statement_amount
    if amount is None:
        return ""
    line = (
        f"the statement's line, {money(amount, '')}"
        if amount
        else "zero, for which the statement has no line"
    )
    return f"It rounds to {line}." if explanation.agrees else f"It does NOT round to {line}."


def opened(root: Step) -> list[Step]:
    """The steps that get a paragraph."""
    return [root, *(s for s in list(root.walk())[1:] if s.named and s.formula and not s.closed)]


def listing(step: Step, everything: bool, level: int = 0) -> Iterator[tuple[int, str, str, Step | None]]:
    """What went into a step: an indent, a value, what it is, and its step.

    Short of ``everything``, only the first term of a sum is broken down.
    """
    for at, each in enumerate(step.inputs):
        what = ": ".join(filter(None, [each.label, "" if each.named else each.description or each.working]))
        yield level, each.text, what, each
        if everything or not at or step.named or step.kind == "term":
            if not each.named:
                yield from ((level + 1, "", note, None) for note in remarks(each))
                yield from listing(each, everything, level + 1)
            yield from ((level + 1, "", f"counted where {g.name} is {g.text}", g) for g in each.grounds)
    if step.remainder:
        yield level, step.remainder.text, counted(step.remainder.count, "other term"), None


def remarks(step: Step) -> list[str]:
    readings = (f"Reading: {name}={option}" for name, option in step.readings.items())
    return [*([f"Text: {step.under}"] if step.under else []), *readings, *step.notes]


def origin(step: Step) -> str:
    """Where a value that was not computed came from."""
    if not step.file:
        return ""
    return " ".join([f"{'supplied in ' if step.kind == SUPPLIED else ''}{step.place}", *step.notes])


def as_text(root: Step, *, everything: bool = False) -> Iterator[str]:
    steps = opened(root)
    numbers = {step.key: n for n, step in enumerate(steps, 1)}
    for number, step in enumerate(steps, 1):
        yield f"[{number}] {step.label} = {step.text}"
        about = [step.clause and f"Clause {step.clause}.", step.description, origin(step)]
        formula = [f"{' ' if n else '='} {line}" for n, line in enumerate(step.formula.splitlines())]
        lines = [" ".join(filter(None, about)), *formula, step.working and f"= {step.working}"]
        yield from (f"    {line}" for line in [*lines, *([] if step.file else remarks(step))] if line)
        rows = list(listing(step, everything))
        width = max((len(value) for _, value, _, _ in rows), default=0)
        for level, value, what, each in rows:
            lead = each and (f"[{numbers[each.key]}]" if each.key in numbers else origin(each))
            yield f"      {'  ' * level}{value:>{width}}  {what}{f'  <- {lead}' if lead else ''}"
        yield ""


class Packer:
    """Steps as a table in which each distinct step, and each distinct text, stands once."""

    def __init__(self) -> None:
        self._texts: dict[str, int] = {}
        self._steps: dict[str, int] = {}
        self._anchors: dict[str, str] = {}
        self.size = 0

    def add(self, step: Step) -> int:
        rest = step.remainder
        if step.clause and step.clause not in self._anchors:
            self._anchors[step.clause] = clause_anchor(step.clause)
        texts = [
            step.kind,
            step.name,
            step.label.removeprefix(step.name).strip(),
            step.text,
            step.clause or "",
            step.description,
            step.formula,
            step.working,
            "\n".join(remarks(step)),
            step.place,
            counted(rest.count, "other term") if rest else "",
            rest.text if rest else "",
        ]
        row = [
            [self._number(self._texts, text) for text in texts],
            [self.add(each) for each in step.inputs],
            [self.add(each) for each in step.grounds],
            int(step.dominant),
            int(step.closed),
        ]
        return self._number(self._steps, json.dumps(row, separators=(",", ":")))

    def _number(self, table: dict[str, int], text: str) -> int:
        if text not in table:
            table[text] = len(table)
            self.size += len(text) + 3
        return table[text]

    def packed(self, command: str, prompt: str) -> dict[str, Any]:
        """``prompt`` leads up to the command that opens a closed step."""
        return {
            "command": command,
            "prompt": prompt,
            "anchors": self._anchors,
            "texts": list(self._texts),
            "steps": list(map(json.loads, self._steps)),
        }


def render_explanation(explanation: Explanation, rulebook: Rulebook) -> str:
    packer, steps = Packer(), list(explanation.step.walk())
    root, cited = packer.add(explanation.step), dict.fromkeys(step.clause for step in steps if step.clause)
    register = {each.name: each.description for each in rulebook.all(d.Clause)}
    return render_page(
        "explain.html",
        it=explanation,
        verdict=verdict(explanation),
        clauses={clause: register.get(clause, "") for clause in cited},
        derivations={**packer.packed(explanation.command, "For its derivation, run:"), "root": root},
    )
