"""A user's program. It passes every argument of release 75cade9, and reads every public result.

Each function runs in a copy of the stored folder, and returns what it saw.
"""

from datetime import date
from decimal import Decimal
from pathlib import Path

import polars as pl

import tariff

WATER = dict(edition="water", rules="water")
AMENDED = dict(WATER, amend=["amendments/rent.tariff"])
GUIDE = {"small_flows": "guide"}
USES = {}


def use(function):
    USES[function.__name__.removeprefix("use_")] = function
    return function


def read(result, names):
    return {name: getattr(result, name) for name in names.split()}


def progress(done, total):
    assert 0 <= done <= total


def frames():
    return {
        "meters": pl.DataFrame({"meter": ["M1"], "customer": ["Ash"], "district": ["north"]}),
        "estimates": pl.DataFrame(
            {"meter": ["M1"], "interval_start": ["2030-07-02T10:00+02:00"], "flow": [4.5]}
        ),
    }


@use
def use_run():
    full = tariff.run(
        data="data/water",
        out="first",
        readings=GUIDE,
        exact=True,
        save=["volume"],
        xlsx=True,
        jobs=1,
        progress=progress,
        **AMENDED,
    )
    short = tariff.run(frames(), Path("second"), save="volume", **WATER)
    assert isinstance(full, tariff.Run)
    return [
        read(full, "statement outputs values folder passed"),
        read(full.manifest, "format edition readings rule_hashes days charges supplied"),
        read(short, "statement values folder passed"),
    ]


@use
def use_demo():
    """It is slow, so the folder is one that it refuses. The command's test makes a whole demo."""
    return [
        refusal(lambda: tariff.demo("documents")),
        refusal(lambda: tariff.demo(out="documents", progress=progress)),
    ]


@use
def use_explain():
    keys = {"customer": "Ash", "season": "dry", "period": date(2030, 7, 2)}
    return [
        tariff.explain(
            run="runs/water",
            name="usage",
            keys=keys,
            out="first.html",
            data="data/water",
            rules="water",
            depth=1,
            terms=1,
            exact=False,
        ),
        tariff.explain("runs/water", "rent", {}, "second.html"),
    ]


@use
def use_reconcile():
    bill = pl.read_csv("runs/water/statement.csv", infer_schema=False)
    results = [
        tariff.reconcile(
            run="runs/water",
            billed="bills/water/bill.csv",
            out="first.xlsx",
            tolerance=Decimal(0),
            derive=0,
            data="data/water",
            rules="water",
            jobs=1,
            progress=progress,
        ),
        tariff.reconcile("runs/water", bill, "second.xlsx"),
    ]
    return [read(each, "differences computed_total billed_total notes passed") for each in results]


@use
def use_diff():
    results = [
        tariff.diff(
            old="water",
            new="amendments/rent.tariff",
            data=frames(),
            out="first",
            rules="water",
            readings=GUIDE,
            features=["amendments/rent.feature"],
            scenarios=False,
            attribution=False,
            exact=True,
            jobs=1,
            progress=progress,
        ),
        tariff.diff("water", "drought", frames(), "second", rules="water", scenarios=False),
    ]
    return [
        {
            "changes": [read(change, "kind keyword name clause downstream") for change in each.changes],
            **read(each.impact.total, "lines parties"),
        }
        for each in results
    ]


@use
def use_readings():
    results = [
        tariff.readings(
            data=frames(), out="first", readings=GUIDE, exact=True, jobs=1, progress=progress, **AMENDED
        ),
        tariff.readings("data/water", "second", **WATER),
    ]
    return [
        {
            **read(reading, "name clause"),
            "options": [
                {**read(option, "name default"), "lines": option.shift.lines if option.shift else None}
                for option in reading.options
            ],
        }
        for each in results
        for reading in each.readings
    ]


@use
def use_check():
    return tariff.check(**AMENDED)


@use
def use_check_source():
    return [
        tariff.check_source(source="documents/terms.txt", draft=None, amend=(), **WATER),
        tariff.check_source("documents/terms.txt", **AMENDED),
    ]


@use
def use_fingerprint():
    return [
        tariff.fingerprint(source="documents/terms.txt", **WATER),
        tariff.fingerprint("documents/revised.txt", "2(a)", "2(b)", **AMENDED),
    ]


@use
def use_test():
    results = [
        tariff.test(
            paths=["amendments/rent.feature"],
            readings=GUIDE,
            amend=(),
            junit="junit.xml",
            through_pytest=False,
            edition=None,
            rules="water",
        ),
        tariff.test("water/features/statistics.feature", **AMENDED),
    ]
    return [[each.passed, each.as_json()] for each in results]


@use
def use_mutate():
    results = [
        tariff.mutate(
            paths=["water/features"],
            only=["refund"],
            bar=90,
            readings={"small_flows": "tariff"},
            amend=(),
            jobs=1,
            progress=progress,
            **WATER,
        ),
        tariff.mutate("water/features/statistics.feature", only="rent", **WATER),
    ]
    return [[each.passed, each.as_json()] for each in results]


@use
def use_coverage():
    return read(tariff.coverage(amend=(), matrix="matrix.md", **WATER), "clauses passed")


@use
def use_report():
    done = tariff.report(out="first", source=["documents/terms.txt"], run="runs/water-rent", **AMENDED)
    return [
        read(done, "page document workbook passed"),
        refusal(lambda: tariff.report("runs/water", **WATER)),
    ]


@use
def use_sample():
    written = tariff.sample(
        out="first",
        recipe="water/rules/samples/water.toml",
        start=date(2030, 7, 5),
        days=1,
        sizes={"customer": 3},
        seed=7,
        format="csv",
        blank=False,
        **AMENDED,
    )
    return [written, tariff.run("first", **WATER).statement, tariff.sample("second", blank=True, **WATER)]


@use
def use_new():
    return [
        tariff.new(kind="amendment", folder="cheaper", replace=["rent"], **WATER),
        tariff.new("rulebook", "gas"),
    ]


@use
def use_fmt():
    Path("untidy.tariff").write_text("unit   m3", encoding="utf-8")
    return [
        tariff.fmt("untidy.tariff", "water/rules/common", write=False),
        tariff.fmt("untidy.tariff"),
        tariff.fmt("untidy.tariff"),
    ]


@use
def use_errors():
    Path("wrong.tariff").write_text("replace parameter rent: $\n  = 1 m3\n", encoding="utf-8")
    made = [
        tariff.Diagnostic("X001", "message", None, "hint", "1"),
        tariff.Diagnostic(code="X002", message="message", span=None, hint="hint", clause="2"),
    ]
    return [
        refusal(lambda: tariff.check(amend="wrong.tariff", **WATER)),
        diagnostics(tariff.TariffError(made[0])),
        diagnostics(tariff.TariffError(diagnostics=made)),
    ]


def refusal(call):
    try:
        call()
    except tariff.TariffError as error:
        return diagnostics(error)
    raise AssertionError("it was not refused")


def diagnostics(error):
    assert all(isinstance(each, tariff.Diagnostic) for each in error.diagnostics)
    return [read(each, "code message span hint clause") for each in error.diagnostics]
