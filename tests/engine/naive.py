"""What each core term means, one cell at a time, with no arrays, days or rewrites. Winter time only."""

import operator
from datetime import timedelta
from enum import Enum
from fractions import Fraction
from functools import cache
from itertools import product
from math import ceil, floor

Gap = Enum("Gap", ["BLANK", "FAULT"])
MINUTES = {"five": 5, "ten": 10, "quarter": 15, "hour": 60, "day": 1440}
PLAIN = {
    **{name: getattr(operator, name) for name in ("add", "sub", "mul", "lt", "le", "eq")},
    "min": min,
    "max": max,
    "same": operator.eq,
    "not": operator.not_,
    "div": lambda a, b: Fraction(a) / b,
    "spread": lambda a: a,
}
ROUNDING = {
    "down": floor,
    "up": ceil,
    "nearest": lambda x: floor(abs(x) + Fraction(1, 2)) * (-1 if x < 0 else 1),
}


def start(grain, moment):
    midnight = moment.replace(hour=0, minute=0)
    if grain == "month":
        return midnight.replace(day=1)
    return moment - (moment - midnight) % timedelta(minutes=MINUTES[grain])


def is_time(name):
    return name in MINUTES or name == "month"


def worst(values):
    return next((gap for gap in (Gap.FAULT, Gap.BLANK) if any(value is gap for value in values)), None)


class Naive:
    """A cell maps each dimension to a member, and ``time`` to any moment inside its interval."""

    def __init__(self, book, members, ticks, columns):
        self.book, self.columns = book, columns
        self.members = members | {g: sorted({start(g, tick) for tick in ticks}) for g in [*MINUTES, "month"]}
        self._value = cache(self._evaluate)

    def cells(self, dims):
        names = ["time" if is_time(name) else name for name in dims]
        return [dict(zip(names, each, strict=True)) for each in product(*(self.members[n] for n in dims))]

    def value(self, term, cell):
        own = (("time", start(n, cell["time"])) if is_time(n) else (n, cell[n]) for n in term.dims)
        return self._value(term, tuple(own))

    def _evaluate(self, term, items):
        cell = dict(items)
        if special := getattr(self, f"_{term.op}", None):
            return special(term, cell)
        args = [self.value(arg, cell) for arg in term.args]
        match term.op:
            case "if":
                return worst(args[:1]) or args[1 if args[0] else 2]
            case "and" | "or":
                settling = term.op == "or"
                return settling if any(arg is settling for arg in args) else worst(args) or not settling
            case "fill":
                return args[1] if args[0] is Gap.BLANK else args[0]
            case "isblank":
                return Gap.FAULT if args[0] is Gap.FAULT else args[0] is Gap.BLANK
            case "stack":
                return args[self.members[term.detail].index(cell[term.detail])]
            case "div" if args[1] == 0:
                return Gap.FAULT
            case "round":
                return worst(args) or ROUNDING[term.detail](args[0])
        return worst(args) or PLAIN[term.op](*args)

    def _const(self, term, cell):
        return term.detail

    _label = _const

    def _blank(self, term, cell):
        return Gap.BLANK

    def _index(self, term, cell):
        return cell[term.detail]

    def _position(self, term, cell):
        return self.members[term.detail].index(cell[term.detail]) + 1

    def _column(self, term, cell):
        found = self.columns[term.detail][frozenset(cell.values())]
        return Gap.BLANK if found is None else found

    def _ref(self, term, cell):
        return self.value(self.book.parts[term.detail]["body"], cell)

    def _lookup(self, term, cell):
        keys = dict(zip(term.detail.dims, (self.value(key, cell) for key in term.args[1:]), strict=True))
        found = [k if isinstance(k, Gap) or k in self.members[n] else Gap.BLANK for n, k in keys.items()]
        return worst(found) or self.value(term.args[0], cell | keys)

    def _carry(self, term, cell):
        opens = start(term.detail, cell["time"]) == self.members[term.detail][0]
        return self.value(term.args[1], cell) if opens else self._moved(term, cell, term.detail, -1)

    def _shift(self, term, cell):
        return self._moved(term, cell, *term.detail)

    def _moved(self, term, cell, name, step):
        if name == "month":
            moved = {"time": start(name, cell["time"] + timedelta(days=15 + 30 * step))}
        elif is_time(name):
            moved = {"time": cell["time"] + step * timedelta(minutes=MINUTES[name])}
        else:
            moved = {
                name: dict(enumerate(self.members[name])).get(self.members[name].index(cell[name]) + step)
            }
        return self.value(term.args[0], cell | moved) if moved in self.cells([name]) else Gap.BLANK

    def _around(self, cell, over, within):
        """The cells that differ from this one only in ``over``, and lie in the same coarser times."""
        others = (cell | other for other in self.cells(over))
        return [o for o in others if all(start(g, o["time"]) == start(g, cell["time"]) for g in within)]

    def _gathered(self, term, cell, keys):
        """The values in a cell's group, and a gap for each that may or may not be in it."""
        found = []
        for other in self._around(cell, term.detail.over, term.detail.coarser):
            counts = self.value(term.args[1], other)
            pairs = [(self.value(key, other), cell[n]) for key, n in zip(keys, term.detail.into, strict=True)]
            if counts is False:
                continue
            if any(key is Gap.FAULT for key, _ in pairs):
                found.append(Gap.FAULT)
            elif all(key == wanted for key, wanted in pairs):
                value = self.value(term.args[0], other)
                found.append(worst([counts, value]) or value)
        return found

    def _sum(self, term, cell):
        found = self._gathered(term, cell, term.args[2:])
        return worst(found) or sum(found)

    def _select(self, term, cell):
        found, level = self._gathered(term, cell, term.args[3:]), self.value(term.args[2], cell)
        if gap := worst(found or [Gap.BLANK]):
            return gap
        found.sort()
        if term.detail.how == "only":
            return found[0] if found[0] == found[-1] else Gap.FAULT
        if term.detail.how == "ranked":
            return found[max(ceil(level * len(found)), 1) - 1]
        place = level * (len(found) - 1)
        return found[floor(place)] + (found[ceil(place)] - found[floor(place)]) * (place % 1)

    def _level(self, term, cell):
        """The greatest rate that holding those with the least room first leaves for the others."""
        weight, cap, amount, *keys = term.args
        found = []
        for other in self._around(cell, term.detail.over, term.detail.coarser):
            if [self.value(key, other) for key in keys] == [cell[name] for name in term.detail.into]:
                pair = self.value(weight, other), self.value(cap, other)
                found.append((Gap.FAULT, 0) if not worst(pair[:1]) and pair[0] < 0 else pair)
        if gap := worst([self.value(amount, cell), *(each for pair in found for each in pair)]):
            return gap
        found = sorted((pair for pair in found if pair[0]), key=lambda pair: Fraction(pair[1]) / pair[0])
        size = Fraction(abs(self.value(amount, cell)))
        rates = (
            (size - sum(c for _, c in found[:n])) / sum(w for w, _ in found[n:]) for n in range(len(found))
        )
        return max(rates, default=0)

    def _running(self, term, cell):
        scan = term.detail
        line = self._around(cell, [scan.along], [scan.within] if scan.within else [])
        line = line[line.index(cell) :] if scan.backward else line[: line.index(cell) + 1]
        found = [self.value(term.args[0], other) for other in line]
        return worst(found) or {"sum": sum, "min": min, "max": max}[scan.how](found)

    def _rank(self, term, cell):
        value, where = term.args
        line = [o for o in self._around(cell, [term.detail], []) if self.value(where, o) is not False]
        gap = worst([self.value(part, other) for other in line for part in term.args])
        if gap or cell not in line:
            return gap or Gap.BLANK
        return sorted(line, key=lambda other: -self.value(value, other)).index(cell) + 1
