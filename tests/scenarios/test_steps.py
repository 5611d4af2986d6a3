"""Each step can pass and can fail, and each mistake is named with its line."""

import pytest

from tariff.errors import TariffError
from tariff.resources import bundled
from tariff.scenarios.reading.steps import STEPS

TEN = "Given crossings.weight is 10 t\n"
LINES = "| owner | charge | amount |\n"
ZERO = "And every other quantity is zero\n"
ONLY_A = "Given crossings.weight is 10 t for lorry=A\n"

PASSING = [
    "Given table rebates is empty\nThen rebate is blank",
    "Given fines.amount is $5 for vehicle=A\nThen fine is $5 for lorry=A\nAnd fine is blank for lorry=B",
    TEN + "Then toll is $20",
    TEN + "And rate is $1,234.50/t\nThen toll is $12,345",
    TEN + "And reading price is high\nThen toll is 30 $",
    TEN
    + "And crossings.weight is 1/3 t for lorry=B\nThen toll[lorry=B] is $2/3\nAnd toll is $20 for lorry=A",
    "Given crossings.weight is 0.0025 t\nThen toll is $0.01 to the cent\nAnd toll is $0.005",
    "Given toll is -$0.0025\nThen hourly is -$0.01 to 2 places",
    "Given crossings.weight is 1 t for hour=10:00\nThen hourly is $16",
    "Given crossings.weight is 1 t for hour=10:00\n"
    "And crossings.weight is 2 t for time=10:20\nThen hourly is $8",
    TEN + "And the data runs from 23:45 to 2017-07-11 00:30\nThen hourly is $80 for hour=2017-07-11 00:00",
    TEN + "And the day is 2017-10-29\nAnd the data runs from 00:00 to 24:00\nThen tolls is $2,000",
    ONLY_A + ZERO + "Then the total of toll, hourly is $40",
    "Given rebates.amount is $4 for lorry=A\n" + ZERO + "Then rebate is blank for lorry=B",
    "Given crossings.booked is 09:00 for lorry=A\nThen due[lorry=A] is 10:30\nAnd due[lorry=B] is blank",
    "Given records.weight is 2 t\nAnd history past runs from 2017-07-01 to 2017-07-02\nThen record is 96 t",
    "Then grace is 1.5 h\nAnd sign[south] is -1\nAnd the values are:\n| grace (h) | grace |\n| 1.5 | 90 |",
    TEN + f"Then the statement is:\n{LINES}| Bob | tolls | 20 |\n| Ann | tolls | $20.00 |",
    TEN + f"Then the statement includes:\n{LINES}| Bob | tolls | 20 |",
    "Given every other quantity is zero\nThen the statement is empty",
    TEN
    + "And crossings.weight is 41 t for lorry=B\nThen check light fails\nAnd check light passes for lorry=A",
    ONLY_A + 'Then computing toll fails with "lorry=B"',
]

FAILING = [
    (TEN + "Then toll is $20.001", "lorry=A, slot=2017-07-10T10:00+01:00: expected $20.001, found $20"),
    ("Given crossings.weight is 1/3 t\nThen toll is $0.67", "found $2/3 (about 0.666667)"),
    (ONLY_A + ZERO + "Then toll is $20", "lorry=B"),
    (ONLY_A + "Then toll is $20 for lorry=A", "error E001"),
    ("Then toll is $0", "cannot be computed without crossings"),
    ("Given every other quantity is zero\nThen rebate is $0", "cannot be computed without rebates"),
    (TEN + "Then the total of toll is $20", "found $40"),
    (TEN + f"Then the statement is:\n{LINES}| Bob | tolls | 20 |", "Ann tolls: expected no line, found $20"),
    (TEN + f"Then the statement includes:\n{LINES}| Bob | tolls | 21 |", "expected $21, found $20"),
    ("Then the statement is empty", "cannot be computed"),
    (TEN + "Then check light fails", "expected a failure, found a pass"),
    ("Given crossings.weight is 41 t\nThen check light passes", "expected a pass, found a failure"),
    (TEN + 'Then computing toll fails with "E001"', "found no error"),
]

MISTAKES = [
    ("Given table crossings is empty\nThen toll is $0", "F004", 10, "needs a row for each lorry and slot"),
    ("Given table fines is empty\nAnd fines.amount is $5\nThen fine is $5", "F004", 10, "line 11 gives it"),
    (TEN, "F005", 9, "asserts nothing"),
    (TEN + "Then the value are:", "F002", 11, "Then the values are:"),
    (TEN + "Then the values are:", "F002", 11, "needs a table"),
    ("Then rate is $2/t\nGiven grace is 1 h", "F002", 11, "follows a Then"),
    (TEN + "Then tol is $20", "F003", 11, "Did you mean 'toll'?"),
    ("Given table crossings:\n| wieght |\n| 1 |\nThen toll is $2", "F003", 11, "Did you mean 'weight'?"),
    ("Given crossings.weight is 1 t for lorry=C\nThen toll is $2", "F003", 10, "no lorry 'C'"),
    (TEN + "Then tolls is $20 for owner=Anne", "F003", 11, "Did you mean 'Ann'?"),
    (TEN + "Then toll is $20 for way=north", "F003", 11, "does not vary by way"),
    ("Then sign[nort] is 1", "F003", 10, "Did you mean 'north'?"),
    ("Given reading price is hihg\nThen rate is $3/t", "F003", 10, "low, high"),
    ("Given toll is $1 for time=10:00\nThen hourly is $2 for hour=11:00", "F003", 11, "no such hour"),
    (TEN + "Then toll is 20", "F004", 11, "has no unit"),
    (TEN + "Then toll is 20 t", "F004", 11, "where $ is needed"),
    (TEN + "Then toll is $1,2", "F004", 11, "not a number"),
    (TEN + "Then toll is $1/0", "F004", 11, "divides by zero"),
    ("Given crossings.weight is -1 t\nThen toll is -$2", "F004", 10, "cannot be negative"),
    ("Given these values:\n| toll |\n| 1 |\n| 2 |\nThen hourly is $4", "F004", 13, "another value"),
    (TEN + "Then toll is $20 for time=2017-10-29 01:00", "F004", 11, "twice"),
    (TEN + "Then toll is $20 for time=2017-03-26 01:00", "F004", 11, "skips"),
    (TEN + "Then toll is $20 for slot=10:05", "F004", 11, "no interval starts"),
    ("Given toll is $1\nThen toll is $1", "F005", 11, "tests no rule"),
    (TEN + "And rebate is $1\nThen toll is $20", "F006", 11, "no assertion depends on rebate"),
    (TEN + "And toll is $1\nThen hourly is $2", "F006", 10, "crossings.weight"),
    (TEN + "Thne toll is $20", "F001", 11, "does not belong here"),
]


@pytest.mark.parametrize("steps", PASSING)
def test_passes(suite, feature, steps):
    (result,) = suite.run([feature(steps)]).results
    assert result.passed, result.faults()


@pytest.mark.parametrize(("steps", "said"), FAILING)
def test_fails_and_says_what_was_found(suite, feature, steps, said):
    (result,) = suite.run([feature(steps)]).results
    assert result.outcome == "failed"
    assert said in result.faults()[0]


@pytest.mark.parametrize(("steps", "code", "line", "said"), MISTAKES)
def test_a_mistake_is_named_with_its_line(suite, feature, steps, code, line, said):
    with pytest.raises(TariffError) as raised:
        suite.cases([feature(steps)])[0].prepare()
    (problem,) = raised.value.diagnostics
    assert (problem.code, problem.span.line) == (code, line)
    assert said in str(problem)


def test_the_manual_has_every_step():
    manual = (bundled("docs") / "author/scenarios.md").read_text()
    assert [step.form for step in STEPS if f"`{step.form}`" not in manual] == []
