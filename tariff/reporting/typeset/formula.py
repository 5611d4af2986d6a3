"""A formula in words and signs, for a reader who does not program."""

from collections.abc import Sequence

from tariff.language.formatting.formula_printer import Level, level_of
from tariff.language.syntax import declarations as d
from tariff.language.syntax import expressions as e
from tariff.reporting.amounts import MINUS
from tariff.reporting.typeset.lines import Lines, Piece, Run, flow, indented, keyword, series, under
from tariff.reporting.typeset.vocabulary import Vocabulary

_WIDTH = 72
"""Characters beyond which a formula takes a line for each of its parts."""
_SIGNS = {"+": "+", "-": MINUS, "*": "\N{MULTIPLICATION SIGN}", "/": "÷"}
_WORDS = {
    "<": "is less than",
    "<=": "is at most",
    ">": "is more than",
    ">=": "is at least",
    "otherwise": "or, where that is blank,",
    "rounded to": "rounded to the nearest",
    "rounded down to": "rounded down to a multiple of",
    "rounded up to": "rounded up to a multiple of",
    "max of": "the greatest of",
    "min of": "the least of",
    "count of": "the number of times that",
    "any of": "it is ever true that",
    "all of": "it is always true that",
    "running max of": "the greatest so far of",
    "running min of": "the least so far of",
    "allocate": "a share of",
    "unallocated": "what nobody takes of",
    "not": "not",
}


class FormulaSetter:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary

    def name(self, name: str) -> Run:
        """A link to a declaration, or else a member of a dimension or an option of a reading."""
        if name in self._vocabulary.declarations:
            return Run(self._vocabulary.words(name), "name", name)
        return self.member(name)

    def member(self, name: str) -> Run:
        return Run(self._vocabulary.words(name), "member")

    def names(self, names: Sequence[e.Name]) -> Lines:
        return series([self.name(each.name) for each in names])

    def formula(self, expr: e.Expr, level: Level = Level.EXPR) -> Lines:
        """In brackets, if it binds less tightly than ``level``."""
        lines = self._bare(expr)
        return _bracketed(lines) if level_of(expr) < level else lines

    def _bare(self, expr: e.Expr) -> Lines:
        match expr:
            case e.Quantity():
                return flow(Run(_figure(expr), "figure"))
            case e.Date(day=day):
                return flow(Run(f"{day.day} {day:%B %Y}", "figure"))
            case e.Text():
                return flow(Run(f"“{expr.value}”", "member"))
            case e.Constant():
                return flow(Run(expr.word, "member"))
            case e.Name():
                return flow(self.name(expr.name))
            case e.Attribute():
                return self._attribute(expr)
            case e.ShadowPrice():
                return flow(keyword("the shadow price of"), " ", self.name(expr.constraint.name))
            case e.Selector():
                key = self.formula(expr.key, Level.FILL)
                if expr.dimension and isinstance(expr.key, e.Constant):
                    return flow("the ", key, " ", self.name(expr.dimension))
                return flow(self.name(expr.dimension), ": ", key) if expr.dimension else key
            case e.Lookup():
                keys = series([self.formula(each) for each in expr.selectors])
                return flow(self.formula(expr.value, Level.POSTFIX), " [", keyword("for"), " ", keys, "]")
            case e.Unary(operator="-"):
                return flow(Run(MINUS, "operator"), self._operand(expr.operand, Level.POSTFIX))
            case e.Unary():
                level = Level.PREFIX if expr.operator != "not" else Level.ROUNDED
                return flow(_phrase(expr.operator), " ", self.formula(expr.operand, level))
            case e.Binary():
                return self._chain(expr)
            case e.Call():
                parts = [self.formula(each, Level.FILL) for each in expr.arguments]
                inline = flow(_phrase(expr.function), " (", *_between(parts, ", "), ")")
                listed = [line for part in parts for line in flow("• ", part)]
                return inline if _fits(inline) else under(_phrase(expr.function), listed)
            case e.OneOf():
                words = keyword(" is none of " if expr.negated else " is one of ")
                members = _between([self.formula(each) for each in expr.members], ", ")
                return flow(self.formula(expr.value, Level.ROUNDED), words, "(", *members, ")")
            case e.Within():
                at, length, end = (self.formula(x, Level.ROUNDED) for x in e.children(expr))
                return flow(at, keyword(" is within "), length, keyword(" before "), end)
            case e.Noting():
                note = Run(f" (noting: {expr.note})", "remark")
                return flow(self.formula(expr.value, Level.DISJUNCTION), note)
            case e.If() | e.Case() | e.Steps():
                return self._choice(expr)
        head, *phrases = (part for part in self._gathering(expr) if part)
        inline = flow(*_between([head, *phrases], " "))
        return inline if _fits(inline) else [*head, *indented(line for each in phrases for line in each)]

    def _attribute(self, expr: e.Attribute) -> Lines:
        column, owner = Run(self._vocabulary.words(expr.name)), self.name(expr.owner)
        if isinstance(self._vocabulary.declarations.get(expr.owner), d.Table):
            return flow(column, " in ", owner)
        return flow(owner, "\N{RIGHT SINGLE QUOTATION MARK}s ", column)

    def _operand(self, expr: e.Expr, level: Level) -> Lines:
        """Prose has no precedence, so it gets brackets wherever a reader could group it two ways."""
        lines = self._bare(expr)
        wordy = isinstance(expr, e.Unary) and expr.operator.endswith(" of") and level > Level.ADDITION
        mixed = level_of(expr) is Level.CONJUNCTION and level is Level.CONJUNCTION
        tall = len(lines) > 1 and not isinstance(expr, e.Call)
        return _bracketed(lines) if level_of(expr) < level or wordy or mixed or tall else lines

    def _chain(self, last: e.Binary) -> Lines:
        level, links = level_of(last), [last]
        while level not in (Level.COMPARISON, Level.ROUNDED) and level_of(links[-1].left) == level:
            assert isinstance(links[-1].left, e.Binary)
            links.append(links[-1].left)
        tighter = Level(level + 1)
        parts = [self._operand(links[-1].left, tighter)]
        for link in reversed(links):
            sign = _SIGNS.get(link.operator)
            word = Run(sign, "operator") if sign else keyword(_WORDS.get(link.operator, link.operator))
            parts.append(flow(word, " ", self._operand(link.right, tighter)))
        inline = flow(*_between(parts, " "))
        return inline if _fits(inline) else [line for part in parts for line in part]

    def _choice(self, expr: e.If | e.Case | e.Steps) -> Lines:
        def row(value: e.Expr, *label: Piece) -> Lines:
            return under(flow(*label, ":"), self.formula(value))

        if isinstance(expr, e.If):
            lines: Lines = []
            rest: e.Expr = expr
            while isinstance(rest, e.If):
                word = keyword("otherwise, if" if lines else "if")
                lines += row(rest.then, under(word, self.formula(rest.condition)))
                rest = rest.otherwise
            return lines + row(rest, keyword("otherwise"))
        rows: Lines = []
        if isinstance(expr, e.Case):
            for branch in expr.branches:
                members = series([self.member(each.name) for each in branch.members], "or")
                rows += row(branch.value, keyword("when "), members)
        else:
            for step in expr.steps:
                words = "below " if step.comparison == "below" else "up to and including "
                rows += row(step.value, keyword(words), self.formula(step.bound, Level.ADDITION))
        if expr.otherwise:
            rows += row(expr.otherwise, keyword("otherwise"))
        words = "depending on " if isinstance(expr, e.Case) else "the first step that fits "
        return [*flow(keyword(words), self.formula(expr.subject, Level.ADDITION)), *indented(rows)]

    def _gathering(self, expr: e.Expr) -> list[Lines]:
        def part(words: str | Lines, value: e.Expr | None) -> Lines:
            if value is None:
                return []
            head, lines = keyword(words) if isinstance(words, str) else words, self._bare(value)
            if len(lines) > 1:
                return [*flow(head), *indented(lines, 2 if words is lead else 1)]
            loose = level_of(value) <= Level.PLAIN or (words is lead and isinstance(value, e.Binary))
            return flow(head, " ", _bracketed(lines) if loose else lines)

        def each(words: str, items: Sequence[e.Expr]) -> Lines:
            return flow(keyword(words), " ", series([self.formula(x) for x in items])) if items else []

        match expr:
            case e.Aggregate():
                level = flow(" at ", self.formula(expr.level), keyword(" of")) if expr.level else []
                lead = flow(_phrase(expr.function), level)
                over, by = each("over every", expr.over), each("grouped by", expr.by)
                return [part(lead, expr.value), over, by, part("counting only where", expr.where)]
            case e.Allocation():
                lead = flow(_phrase(expr.verb))
                return [
                    part(lead, expr.amount),
                    each("divided among every", expr.over),
                    part("in proportion to", expr.weight),
                    each("within each", expr.within),
                    part("out of", expr.total),
                    part("with any excess shared again, so that none is over", expr.cap),
                ]
            case e.Carried():
                lead = flow(_phrase(expr.word))
                return [part(lead, expr.value), part("or, at the start of the data,", expr.opening)]
            case e.LookBack():
                lead = flow(_phrase(expr.function))
                return [
                    part(lead, expr.value),
                    part("over the previous", expr.length),
                    part("taking, for any before the data,", expr.opening),
                ]
            case e.Running():
                lead = flow(_phrase(expr.function))
                along = each("backward along" if expr.backward else "along", [expr.along])
                return [
                    part(lead, expr.value),
                    along,
                    each("restarting each", [expr.within] if expr.within else []),
                ]
            case e.Rank():
                lead = flow(keyword("the rank, largest first, of"))
                among = each("among every", [expr.over])
                return [part(lead, expr.value), among, part("counting only where", expr.where)]
        raise AssertionError(f"the grammar gives no bare {type(expr).__name__}")


def _phrase(words: str) -> Run:
    return keyword(_WORDS.get(words, f"the {words}"))


def _figure(quantity: e.Quantity) -> str:
    whole, point, fraction = quantity.number.partition(".")
    number, unit = f"{int(whole):,}{point}{fraction}", quantity.unit or ""
    if unit[:1] in ("$", "€", "£") and unit[1:2] in ("", "/"):
        return f"{unit[0]}{number}{unit[1:]}"
    return f"{number}{unit}" if unit in ("", "%") else f"{number} {unit}"


def _bracketed(lines: Lines) -> Lines:
    """Later lines hang inside the bracket."""
    hang = 1 if any(line.indent == 0 for line in lines[1:]) else 0
    return flow("(", [lines[0], *indented(lines[1:], hang)], ")")


def _between(parts: Sequence[Lines], gap: str) -> list[Piece]:
    pieces: list[Piece] = []
    for part in parts:
        pieces += [gap, part]
    return pieces[1:]


def _fits(lines: Lines) -> bool:
    return len(lines) == 1 and len(lines[0].text) <= _WIDTH
