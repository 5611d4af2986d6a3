"""One step of a derivation, in which every term leads on: to its own step, its input row or its clause."""

from collections.abc import Iterator, Mapping

from starlette.responses import Response

from tariff.analysis.explain.steps import INPUT, SUPPLIED, Step
from tariff.analysis.pivot import CHARGE, PERIOD
from tariff.api.explore import OpenRun
from tariff.errors import Diagnostic, TariffError
from tariff.language.syntax import declarations as d
from tariff.reporting import derivations
from tariff.reporting.diff.shift_views import table
from tariff.reporting.office.workbook import Sheet
from tariff.reporting.typeset.declarations import Typesetter
from tariff.reporting.typeset.lines import plain_text
from tariff.workbench.bench import Ask, Bench, Handler, grouped
from tariff.workbench.records import address

_TERMS, _MOST_TERMS = 10, 5_000


def derivation_address(run: str, name: str, keys: Mapping[str, str], **more: object) -> str:
    return address("derivation", run=run, name=name, **grouped("at", dict(keys)), **more)


def step_address(run: str, step: Step) -> str:
    """Empty for a part of a formula, which is shown where it stands."""
    if step.kind in (INPUT, SUPPLIED):
        return address("row", run=run, table=step.name.partition(".")[0], **grouped("at", dict(step.cell)))
    return derivation_address(run, step.name, step.keys) if step.named else ""


def derivation(bench: Bench, ask: Ask) -> Response:
    name, terms = ask["run"], ask.number("terms", _TERMS, _MOST_TERMS)
    with bench.run(name) as run:
        found = run.explain(ask["name"], ask.group("at"), 1, terms)
        verdict, step = derivations.verdict(found), found.step
        if ask["excel"]:
            notes = [f"{step.label} = {step.text}", verdict, *run.cautions, *found.notes]
            return bench.workbook(step.name, [_sheet("Derivation", [step], [it for it in notes if it])])
        here = derivation_address(name, step.name, step.keys, terms=terms if ask["terms"] else None)
        more = derivation_address(name, step.name, step.keys, terms=terms * 10)
        keys = {key if key in run.pivot.keys else PERIOD: member for key, member in step.cell.items()}
        line = {**keys, CHARGE: step.name} if found.statement_amount is not None else None
        return bench.page(
            "derivation",
            **about(name, run),
            it=found,
            verdict=verdict,
            by_item=address("run", run=name, rows=run.pivot.items[0], columns="-", **grouped("only", line))
            if line and run.pivot.items
            else "",
            here=here,
            more=more if terms < _MOST_TERMS else "",
            leads=step_address,
            remarks=derivations.remarks,
        )


def row(bench: Bench, ask: Ask) -> Response:
    name, source, keys = ask["run"], ask["table"], ask.group("at")
    with bench.run(name) as run:
        steps = run.row(source, keys)
        if ask["excel"]:
            return bench.workbook(source, [_sheet("Row", steps, [])])
        here = address("row", run=name, table=source, **grouped("at", keys))
        return bench.page("row", **about(name, run), table=source, steps=steps, here=here)


def clause(bench: Bench, ask: Ask) -> Response:
    name, number = ask["run"], ask["clause"]
    with bench.run(name) as run:
        book, setter = run.rulebook, Typesetter(run.rulebook)
        entry = book.declarations.get(d.key_of("clause", number))
        rules = [it for it in book.declarations.values() if it.clause == number and it is not entry]
        rules = [it for it in rules if not isinstance(it, d.Clause)]
        if not (entry or rules):
            raise TariffError(Diagnostic("U191", f"{book.name} has no clause '{number}'"))
        cards = [setter.declaration(each) for each in rules]
        if ask["excel"]:
            rows = [(it.kind, it.name, it.description, plain_text(it.body)) for it in cards]
            notes = [f"{number}: {entry.description if entry else ''}"]
            sheet = Sheet("Clause", table(["kind", "name", "description", "formula"], rows), notes=notes)
            return bench.workbook(f"clause {number}", [sheet])
        here = address("clause", run=name, clause=number)
        return bench.page("clause", **about(name, run), number=number, entry=entry, cards=cards, here=here)


def about(name: str, run: OpenRun) -> dict[str, object]:
    """What ``run_base.html`` needs."""
    book = run.rulebook
    return {
        "run": name,
        "manifest": run.manifest,
        "cautions": run.cautions,
        "title_of": run.vocabulary.title,
        "paraphrases": {each.name: each.description for each in book.all(d.Clause)},
    }


def _sheet(title: str, steps: list[Step], notes: list[str]) -> Sheet:
    def rows(step: Step, level: int) -> Iterator[tuple[object, ...]]:
        number = step.value if not isinstance(step.value, bool | str | None) else None
        yield (
            level,
            step.label or step.description,
            None if number is None else float(number),
            step.unit,
            step.text,
            step.clause or "",
            step.formula,
            step.working,
            step.place,
            "\n".join(derivations.remarks(step)),
        )
        for each in (*step.inputs, *step.grounds):
            yield from rows(each, level + 1)
        if rest := step.remainder:
            value = None if rest.value is None else float(rest.value)
            yield level + 1, f"{rest.count:,} other terms", value, step.unit, rest.text, *[""] * 5

    columns = ["level", "what", "value", "unit", "as shown", "clause", "formula", "working", "from", "notes"]
    return Sheet(title, table(columns, (each for step in steps for each in rows(step, 0))), notes=notes)


SHOWN: dict[str, Handler] = {"/derivation": derivation, "/row": row, "/clause": clause}
DONE: dict[str, Handler] = {}
