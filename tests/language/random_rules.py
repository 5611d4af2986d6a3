"""Random formulas over the water tariff's names. Every one parses; few are well typed."""

from datetime import date

from tariff.language.syntax import expressions as e

VALUES = ["volume", "price", "leak", "usage", "wet", "leak_size", "flows"]
DIMENSIONS = ["meter", "season", "customer", "quarter", "ten", "day", "month", "past_day"]
BINARY = [*"+-*/<>", "<=", ">=", "is", "is not", "and", "or", "otherwise", "rounded to", "rounded up to"]
UNARY = ["-", "not", "previous", "next", "magnitude of", "start of", "position of", "weekday of"]
AGGREGATES = ["sum of", "mean of", "max of", "count of", "all of", "only value of"]
CALLS = ["lesser of", "first given of", "days between"]


def random_formula(rng, depth):
    pick = rng.choice

    def part():
        return random_formula(rng, rng.randrange(depth))

    def name(names=DIMENSIONS):
        return e.Name(None, pick(names))

    def some(make, least=1):
        return tuple(make() for _ in range(least + rng.randrange(2)))

    def maybe(make):
        return pick([None, make()])

    def selector():
        return e.Selector(None, maybe(lambda: pick(DIMENSIONS)), pick([part(), e.Constant(None, "next")]))

    def branch():
        return e.Branch(None, some(lambda: name(["wet", "dry", "small"])), part())

    def step():
        return e.Step(None, pick(["up to", "below"]), part(), part())

    leaves = [
        lambda: name(),
        lambda: name(VALUES),
        lambda: name(["volume"]),
        lambda: e.Quantity(None, pick(["0", "2.50"]), pick([None, None, "%", "m3", "$/m3", "1/h", "min"])),
        lambda: e.Date(None, date(2030, 8, 1)),
        lambda: e.Text(None, pick(["", "wet", 'a "b" \\ # c'])),
        lambda: e.Constant(None, pick(["yes", "no", "blank"])),
        lambda: e.Attribute(None, *pick([("meter", "season"), ("flows", "flow"), ("rainfall", "volume")])),
    ]
    forks = [
        *[lambda: e.Binary(None, part(), pick(BINARY), part())] * 5,
        *[lambda: e.Unary(None, pick(UNARY), part())] * 2,
        lambda: e.Lookup(None, part(), some(selector)),
        lambda: e.Call(None, pick(CALLS), some(part, 2)),
        lambda: e.OneOf(None, part(), pick([True, False]), some(part)),
        lambda: e.Within(None, part(), part(), part()),
        lambda: e.Noting(None, part(), " ".join(['say "so"'] * rng.randrange(20))),
        lambda: e.If(None, part(), part(), part()),
        lambda: e.Case(None, part(), some(branch), maybe(part)),
        lambda: e.Steps(None, part(), some(step), part()),
        lambda: e.Aggregate(None, pick(AGGREGATES), None, part(), some(name), some(part, 0), maybe(part)),
        lambda: e.Aggregate(None, "percentile", part(), part(), some(name), some(name, 0), None),
        lambda: e.Allocation(
            None, pick(["allocate", "unallocated"]), part(), some(name), part(), some(part, 0), maybe(part)
        ),
        lambda: e.Allocation(None, "allocate", part(), some(name), part(), some(part, 0), None, part()),
        lambda: e.Carried(None, "previous", part(), part()),
        lambda: e.LookBack(None, pick(AGGREGATES), part(), e.Quantity(None, "2", "days"), part()),
        lambda: e.Running(None, "running sum of", part(), name(), pick([True, False]), maybe(name)),
        lambda: e.Rank(None, part(), name(), maybe(part)),
        lambda: e.ShadowPrice(None, name()),
    ]
    return pick(forks if depth else leaves)()
