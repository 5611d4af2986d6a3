"""Follows a derivation from one text, or one day's rows, into another."""

from typing import Any

from tariff.analysis.explain.probe import Probe
from tariff.analysis.explain.viewpoint import ON, Viewpoint, holding, named
from tariff.engine.axes import Cell
from tariff.engine.lowering.program import Program
from tariff.errors import Diagnostic, TariffError
from tariff.language.schema import Grain
from tariff.language.terms import Dims, Term
from tariff.wording import in_words

Seen = tuple[Program, Viewpoint]


def asked_for(probe: Probe, name: str, cell: Cell, on: str | None) -> Seen:
    """For a value that a user names. One without time is the last day's, unless ``on`` says another."""
    data, whole = probe.dataset, probe.program.rulebook
    viewpoint = named(data, on) if on else _own(probe, tuple(cell), cell)
    viewpoint = viewpoint or holding(data, int(data.days[-1].ticks[0]), Grain.DAY)
    program = _governing(probe, viewpoint)
    if name not in program.rulebook.parts:
        message = f"{program.rulebook.name}, which governs that time, has no rule '{name}'"
        having = in_words([it.rulebook.name for it in whole.texts if name in it.rulebook.parts])
        hint = f"It is in {having}. Name a day of that text, with {ON}= if the rule has no time."
        raise TariffError(Diagnostic("U150", message, hint=hint))
    if not probe.seen(program, viewpoint).exists(cell):
        message = f"{probe.axes.describe(cell)} lies outside the dates that the data gives for it"
        raise TariffError(Diagnostic("U150", message, hint="See its valid_from and valid_to."))
    return program, viewpoint


def named_in(probe: Probe, term: Term, cell: Cell) -> Seen | None:
    """For a name or column in a formula that is being worked out. None if it is seen as the formula is."""
    now, program = probe.viewpoint, probe.program
    if now is None:
        return None
    own = None if term.op == "column" else _own(probe, program.rulebook.dims(term.detail), cell)
    if own and (max(own.grain, now.grain) > Grain.DAY or program.crosses(term)):
        # A rule that a later text has repealed still has its own text's value for the days before.
        other = _governing(probe, own)
        return other if term.detail in other.rulebook.parts else program, own
    inner = _own(probe, tuple(cell), cell)
    return (program, inner) if not own and inner and inner.grain < now.grain else None


def marks(probe: Probe, term: Term, cell: Cell) -> dict[str, Any]:
    """The fields of a step that say whose text and rows it goes by."""
    now, program, among = probe.viewpoint, probe.program, probe.program.among
    if now is None:
        return {}
    rule, varies = term.op != "column", program.node(term).varies
    under = program.rulebook.name if among and rule else ""
    if own := _own(probe, tuple(cell), cell):
        rows = varies and probe.data(cell) is not probe.seen(program, own).data(cell)
        elsewhere = rule and own != now and (rows or _governing(probe, own) is not program)
        return {"under": under, "on": now.label if elsewhere else ""}
    differs = any(
        term.detail not in other.rulebook.parts or other.named(term) is not program.named(term)
        for other in (among.programs.values() if among and rule else ())
    )
    return {"under": under if differs else "", "on": now.label if differs or varies else ""}


def _own(probe: Probe, dims: Dims, cell: Cell) -> Viewpoint | None:
    time = probe.schema.time_of(dims)
    return holding(probe.dataset, probe.minute(cell, time.name), time.grain) if time and time.grain else None


def _governing(probe: Probe, viewpoint: Viewpoint) -> Program:
    texts = probe.program.texts or probe.program.among
    return texts.programs[texts.governing(viewpoint.days[0], viewpoint.grain)] if texts else probe.program
