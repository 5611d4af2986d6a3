"""Drafts the amendment that a redline calls for. It checks as it stands, and changes no amount yet."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from tariff.analysis.sources.clauses import owner
from tariff.analysis.sources.redline import TrackedChange, is_future
from tariff.analysis.sources.unused_figures import cited_by
from tariff.errors import Span
from tariff.language.editions.amend import renumbered
from tariff.language.editions.clauses import lies_within
from tariff.language.formatting.formatter import format_text
from tariff.language.formatting.printer import print_statement
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d

_NOWHERE = Span("")


def draft(book: Rulebook, base: str, name: str, changes: Sequence[TrackedChange]) -> str:
    """Each clause touched becomes ``todo``, and its formulas are restated, ready to be edited."""
    register = {clause.name: clause for clause in book.all(d.Clause)}
    cited = {clause for each in book.declarations.values() for clause in cited_by(each)}
    boxed = [f"# {each}. It is not yet in force." for each in changes if each.encoded and is_future(each)]
    changes = [change for change in changes if change.encoded and not is_future(change)]
    struck = [each.old for each in changes if each.old in register and each.old and not each.new]
    numbers = {each.old: each.new for each in changes if each.old in register and each.old and each.new}
    remaining = {each.old for each in changes if each.remains}
    gone = {old for old in struck if old not in cited and old not in remaining}
    repealed = [old for old in struck if all(each in gone for each in register if lies_within(each, old))]
    # What rules still rest on cannot be repealed yet. It gives up its number, which another may need.
    numbers |= {old: f"Struck {old}" for old in struck if old not in repealed and old not in remaining}
    kept = {old: numbers.get(old, old) for old in register if old not in repealed}
    for old, new in kept.items():
        if old not in numbers and new in numbers.values():
            kept[old] = f"Former {old}"
    moves = _fewest_moves(kept)

    slug = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")
    slug = slug if slug[:1].isalpha() else f"draft-{slug}".strip("-")
    outermost = (old for old in repealed if not any(lies_within(old, o) for o in repealed if o != old))
    blocks = [
        print_statement(d.Header(word="amendment", name=slug, amends=base, title="", span=_NOWHERE)),
        "\n".join(boxed),
        "\n".join(print_statement(d.Repeal(keyword="clause", name=old, span=_NOWHERE)) for old in outermost),
        "\n".join(print_statement(d.Renumber(old=old, new=new, span=_NOWHERE)) for old, new in moves.items()),
    ]
    touched = (owner(each.old, register) for each in changes if each.old and (each.reworded or not each.new))
    for old in (each for each in dict.fromkeys(touched) if each in kept and each):
        advice = (
            "The redline takes this clause's number away, and leaves its words. Find where they now belong."
            if old in remaining
            else "The redline strikes this clause. Repeal or move what rests on it, then repeal it."
            if old in struck
            else "The redline rewords this clause. Revise its paraphrase and rules, then set its status."
        )
        entry = replace(register[old], name=kept[old], status="todo", reason="", notes=(), action="replace")
        blocks += [f"# {advice}\n{print_statement(entry)}", *_restated(book, old, kept[old], moves)]
    for new in (each.new for each in changes if each.new and not each.old and each.new not in kept.values()):
        entry = d.Clause(
            name=new, status="todo", reason="", description="To be paraphrased.", action="add", span=_NOWHERE
        )
        blocks.append(print_statement(entry))
    return format_text("\n\n".join(filter(None, blocks)) + "\n", name)


def _fewest_moves(numbers: Mapping[str, str]) -> dict[str, str]:
    """A paragraph moves with its section, so it needs a line only if it goes elsewhere."""
    moves: dict[str, str] = {}
    for old in sorted(numbers, key=len):
        if renumbered(old, moves) != numbers[old]:
            moves[old] = numbers[old]
    return {old: moves[old] for old in numbers if old in moves}


def _restated(book: Rulebook, old: str, new: str, moves: Mapping[str, str]) -> Iterator[str]:
    resting = [each for each in book.declarations.values() if old in cited_by(each)]
    own = [each for each in resting if each.clause == old and isinstance(each, d.Formula | d.Check)]
    if others := [each.name for each in resting if each not in own]:
        yield "\n".join(f"# Also review {name}." for name in others)
    if own:
        yield print_statement(d.Section(clause=new, span=_NOWHERE))
    for each in own:
        notes = tuple(
            replace(note, text=renumbered(note.text, moves))
            if note.kind == "cites" and not note.source
            else note
            for note in each.notes
        )
        yield print_statement(replace(each, notes=notes, action="replace"))
