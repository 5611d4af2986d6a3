"""The golden bundle gives the same statement however it is saved."""

from datetime import timedelta

import polars as pl
import pytest

import tariff
from tests.data.ferries import write
from tests.data.saving import local, parquet, workbook, zipped

NUMBERS = pl.col(pl.Float64)
EDITION = "frp-2016"


@pytest.fixture(scope="module")
def golden(shared):
    files = sorted((shared / "cases/golden/data").glob("*.csv"))
    return {file.stem: pl.read_csv(file, infer_schema_length=None) for file in files}


@pytest.fixture(scope="module")
def evening(golden):
    """The last three hours of one day, which are enough for most forms, and their statement."""
    kept = pl.col("^interval_start$").str.contains("07-31T2[1-3]")
    frames = {name: f.filter(kept) if "interval_start" in f else f for name, f in golden.items()}
    statement = tariff.run(frames, edition=EDITION).statement
    assert statement.height > 60
    return frames, statement


def each(save, suffix="csv"):
    return lambda frames: {f"{name}.{suffix}": save(frame) for name, frame in frames.items()}


def retime(frame, columns):
    if "interval_start" not in frame:
        return frame
    starts = local(frame)
    return frame.drop("interval_start").with_columns(**columns(starts, starts.unique().sort().diff().min()))


def timed(columns):
    return each(lambda frame: retime(frame, columns).write_csv())


def hours(style):
    return timed(
        lambda t, step: dict(
            trade_date=t.dt.strftime("%-m/%-d/%Y"),
            hour_ending=pl.Series([style.format(hour + 1) for hour in t.dt.hour()]),
            interval=t.dt.minute() // (step // timedelta(minutes=1)) + 1,
        )
    )


def excel_dates(frame):
    return retime(frame, lambda t, _: dict(interval_start=t.dt.replace_time_zone(None)))


def accounting(frame):
    def shown(x):
        return f"(${-x:,.5f})" if x < 0 else f" ${x:,.5f} " if x else " $-   "

    return frame.with_columns(
        pl.Series(c.name, [shown(x) for x in c]) for c in frame.select(NUMBERS)
    ).write_csv()


def untidy(frame):
    text = frame.reverse().rename(lambda name: f" {name.replace('_', ' ').title()}").write_csv()
    return "Exported by Renée\n\n" + text.replace("\n", "\r\n , \r\n", 3) + text.splitlines()[-1] + "\n,,\n"


def truths(yes, no):
    return each(lambda frame: frame.write_csv().replace("true", yes).replace("false", no))


def numbered(frame):
    return frame.with_columns(pl.col("^resource$").str.replace("R", "00")).write_csv()


def parts(frames):
    files = {}
    for name, frame in frames.items():
        files[f"{name}/a.csv"] = frame.head(2).write_csv()
        files[f"{name}/b/b.parquet"] = parquet(frame.slice(2))
    return files


FORMS = {
    "tsv": each(lambda f: f.write_csv(separator="\t"), "tsv"),
    "parquet": each(parquet, "parquet"),
    "a workbook a table": each(lambda f: workbook({"Sheet1": excel_dates(f)}), "xlsx"),
    "a workbook in a folder": lambda frames: {"July.xlsx": workbook(frames)},
    "a zip a table": each(lambda f: zipped({"x.csv": f.write_csv()}), "zip"),
    "parts": parts,
    "byte-order mark": each(lambda f: f.write_csv().encode("utf-8-sig")),
    "Unicode text": each(
        lambda f: f.write_csv(separator="\t", line_terminator="\r\n").encode("utf-16"), "txt"
    ),
    "Windows-1252, untidy": each(lambda f: untidy(f).encode("cp1252")),
    "carriage returns": each(lambda f: f.write_csv(line_terminator="\r")),
    "decimal commas": each(lambda f: f.write_csv(separator=";", decimal_comma=True)),
    "accounting": each(accounting),
    "TRUE": truths("TRUE", "FALSE"),
    "yes": truths("yes", "No"),
    "Y": truths("Y", "N"),
    "1": truths("1", "0"),
    "ids like numbers": each(numbered),
    "Z": timed(lambda t, _: dict(interval_start=t.dt.convert_time_zone("UTC").dt.strftime("%FT%TZ"))),
    "-00:00": timed(
        lambda t, _: dict(interval_start=t.dt.convert_time_zone("UTC").dt.strftime("%FT%T-00:00"))
    ),
    "interval_end": timed(lambda t, step: dict(interval_end=(t + step).dt.strftime("%F %R"))),
    "US dates": timed(lambda t, _: dict(interval_start=t.dt.strftime("%-m/%-d/%y %-I:%M %p"))),
    "HE01": hours("HE{:02}"),
    "01:00": hours("{:02}:00"),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_statement(tmp_path, evening, form):
    frames, expected = evening
    assert tariff.run(write(tmp_path, FORMS[form](frames)), edition=EDITION).statement.equals(expected)


@pytest.mark.parametrize("name", ["golden.xlsx", "golden.zip"])
def test_the_whole_bundle_in_one_file_gives_the_golden_statement(tmp_path, shared, golden, name):
    if name.endswith("xlsx"):
        content = workbook({table.upper(): excel_dates(frame) for table, frame in golden.items()})
    else:
        content = zipped({f"data/{table}.csv": frame.write_csv() for table, frame in golden.items()})
    tariff.run(write(tmp_path, {name: content}) / name, tmp_path / "out", edition=EDITION)
    expected = shared / f"cases/golden/expected/{EDITION}.csv"
    assert (tmp_path / "out/statement.csv").read_text() == expected.read_text()


@pytest.mark.parametrize("exact", [False, True])
def test_saved_values_read_back_as_supplied_tables(tmp_path, evening, exact):
    frames, _ = evening
    hostile = pl.col("^sc$").replace({"SC1": "=1+1", "SC2": "'-2"})
    frames = {name: frame.with_columns(hostile) for name, frame in frames.items()}
    charges = ["movement_rtd", "daily_allocation", "monthly_allocation"]
    first = tariff.run(frames, tmp_path / "out", edition=EDITION, save=charges, exact=exact)
    data = write(tmp_path / "out/values", each(parquet, "parquet")(frames))
    second = tariff.run(data, edition=EDITION, exact=exact)
    assert second.statement.equals(first.statement)
    assert {"=1+1", "'-2"} < set(second.statement["sc"])
    assert set(charges) <= {file.table for file in second.manifest.inputs}
