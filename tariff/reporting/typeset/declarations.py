"""Any declaration, typeset for a reader who does not program. HTML and Word render the same result."""

from collections.abc import Iterable
from dataclasses import dataclass

from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e
from tariff.reporting.typeset.formula import FormulaSetter
from tariff.reporting.typeset.lines import Line, Lines, Run, flow, indented, keyword, series, under
from tariff.reporting.typeset.vocabulary import Vocabulary

_KINDS = {"table": "input table", "optimize": "optimization", "time": "unit of time", "dimension": "term"}
_NOTES = {
    "cites": "See",
    "assumes": "Assumes:",
    "note": "Note:",
    "erratum": "Erratum:",
    "refuses": "Refuses:",
}


@dataclass(frozen=True)
class Typeset:
    key: str
    name: str
    kind: str
    title: str
    description: str
    clause: str | None
    scope: Lines
    """What it varies by, and its unit: one line, or none."""
    body: Lines
    notes: Lines

    @property
    def targets(self) -> list[str]:
        """The keys of all that it links to, its clause included."""
        found = [run.target for line in (*self.scope, *self.body, *self.notes) for run in line.runs]
        return list(dict.fromkeys(filter(None, [*found, self.clause and d.key_of("clause", self.clause)])))


class Typesetter:
    def __init__(self, rulebook: Rulebook) -> None:
        self.rulebook = rulebook
        self.vocabulary = Vocabulary(rulebook)
        self._set = FormulaSetter(self.vocabulary)

    def formula(self, expr: e.Expr) -> Lines:
        return self._set.formula(expr)

    def declaration(self, it: d.Declaration) -> Typeset:
        return Typeset(
            key=it.key,
            name=it.name,
            kind=_KINDS.get(it.keyword, it.keyword),
            title=it.name if isinstance(it, d.Clause | d.Unit) else self.vocabulary.title(it.name),
            description=it.description,
            clause=None if isinstance(it, d.Clause) else it.clause,
            scope=self._scope(it),
            body=self._body(it),
            notes=self._notes(it.notes),
        )

    def linked(self, keys: Iterable[str]) -> dict[str, Typeset]:
        """These declarations and all that they link to, in the rulebook's order, so that no link is dead."""
        declarations, pending = self.rulebook.declarations, list(keys)
        found: dict[str, Typeset] = {}
        while pending:
            if (key := pending.pop()) not in found and key in declarations:
                found[key] = self.declaration(declarations[key])
                pending += found[key].targets
        return {key: found[key] for key in declarations if key in found}

    def _scope(self, it: d.Declaration) -> Lines:
        parts: list[Lines] = []
        if isinstance(it, d.Table) and it.keys:
            row = "at most one row for each " if it.sparse else "one row for each "
            parts.append(flow(row, self._set.names([key.dimension for key in it.keys])))
        if isinstance(it, d.Indexed) and it.dims:
            parts.append(flow("for each ", self._set.names(it.dims)))
        if isinstance(it, d.Formula | d.Optimize | d.Decision):
            parts.append(self._type(it.type))
        if isinstance(it, d.Decision | d.Constraint):
            parts.append(flow("as part of ", self._set.name(it.block.name)))
        if isinstance(it, d.Check) and it.marking:
            parts.append(flow("a condition on the data" if it.is_condition else "a guarantee of the rules"))
        if isinstance(it, d.Check) and it.needs_complete_data:
            parts.append(flow("tested only on complete data"))
        if isinstance(it, d.Output):
            parts.append(flow(f"written to {it.file}"))
        return flow(parts[0], *(flow(", ", part) for part in parts[1:])) if parts else []

    def _type(self, type: d.TypeName) -> Lines:
        blank = ", or blank" if type.may_be_blank else ""
        if type.text in self.rulebook.schema.dimensions:
            return flow("naming one ", self._set.name(type.text), blank)
        plain = {"yes/no": "yes or no", "number": "a number", "time": "a time", "%": "a percentage"}
        return flow(plain.get(type.text, f"in {type.text}"), blank)

    def _body(self, it: d.Declaration) -> Lines:
        match it:
            case d.Formula() | d.ChargeCode():
                return self.formula(it.body)
            case d.Check():
                return self._part("it must be that", it.body)
            case d.Constraint():
                return self._part("it must be that", it.body) + self._part("wherever", it.where)
            case d.Decision():
                bounds = self._part("at least", it.at_least) + self._part("at most", it.at_most)
                return [*flow(keyword("chosen by the optimization")), *indented(bounds)]
            case d.Optimize():
                return self._optimize(it)
            case d.Output():
                columns = (under(f"{c.name} =", self.formula(c.body)) for c in it.columns)
                return [line for column in columns for line in column]
            case d.Table():
                return [line for column in it.columns for line in self._column(column)]
            case d.Reading():
                return [line for option in it.options for line in self._option(option)]
            case d.Dimension():
                members = series([self._set.member(each.name) for each in it.members], "or")
                return [
                    *(flow(keyword("one of "), members) if it.members else []),
                    *self._list("includes", it.includes),
                    *self._list("listed in", it.listed_in),
                ]
            case d.Time():
                return flow(
                    self.formula(it.length), f", on the timeline “{it.history}”" if it.history else ""
                )
            case d.Unit():
                return self._part("equal to", it.equals)
            case d.Clause() if it.reason:
                return flow(Run(it.reason, "remark"))
        return []

    def _part(self, words: str, expr: e.Expr | None) -> Lines:
        return under(keyword(words), self.formula(expr)) if expr else []

    def _list(self, words: str, items: tuple[e.Expr, ...]) -> Lines:
        return under(keyword(words), series([self.formula(item) for item in items])) if items else []

    def _optimize(self, it: d.Optimize) -> Lines:
        lines = self._part(it.sense, it.body)
        decisions, constraints = self.rulebook.all(d.Decision), self.rulebook.all(d.Constraint)
        for words, members in (("by choosing", decisions), ("subject to", constraints)):
            if names := [self._set.name(each.name) for each in members if each.block.name == it.name]:
                lines += under(keyword(words), series(names))
        return lines + (
            flow(keyword("to a precision of "), Run(it.precision, "figure")) if it.precision else []
        )

    def _column(self, column: d.Column) -> Lines:
        name, flags = keyword(self.vocabulary.words(column.name)), "".join(f", {f}" for f in column.flags)
        return flow(name, ": ", self._type(column.type), flags, *_remark(column.description))

    def _option(self, option: d.Option) -> Lines:
        name, default = self._set.member(option.name), " (the default)" if option.default else ""
        return [*flow(name, default, *_remark(option.description)), *indented(self._notes(option.notes))]

    def _notes(self, notes: Iterable[d.Note]) -> Lines:
        return [Line(0, (keyword(f"{_NOTES[note.kind]} "), *self._note(note))) for note in notes]

    def _note(self, note: d.Note) -> list[Run]:
        if note.source:
            source = Run(self.vocabulary.words(note.source), "name", d.key_of("source", note.source))
            return [source, Run(f", {note.text}")]
        if note.kind == "cites":
            return [Run(note.text, "name", d.key_of("clause", note.text))]
        return [Run(note.text)]


def _remark(description: str) -> list[Run]:
    return [Run(". "), Run(description, "remark")] if description else []
