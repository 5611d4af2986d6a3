"""Blank templates and Excel samples read back."""

import openpyxl
import polars as pl

import tariff as api
from tests.data.saving import local

EDITION = "frp-2016"


def test_a_filled_in_template_settles_like_the_same_data_as_frames(tmp_path, tariff):
    assert (
        tariff("sample", "--blank", "--job=bill", "--edition", EDITION, "-o", tmp_path / "blank").status == 0
    )
    book = openpyxl.load_workbook(tmp_path / f"blank/{EDITION}-bill.xlsx")
    assert len(book.sheetnames) == 1 + 10
    frames = {}
    for file in api.sample(tmp_path / "data", edition=EDITION, recipe="settlement", days=1):
        frame = pl.read_csv(file, infer_schema_length=None)
        frame = frames[file.stem] = (
            frame.filter(pl.col("interval_start").str.contains("T18")) if "interval_start" in frame else frame
        )
        if "interval_start" in frame:
            start = local(frame)
            frame = frame.with_columns(
                trade_date=start.dt.date(), hour_ending=19, interval=start.rank("dense")
            )
        page = book[file.stem]
        for row in frame.select(cell.value for cell in page[5]).rows():
            page.append(row)
    book.save(tmp_path / "filled.xlsx")
    expected = api.run(frames, edition=EDITION).statement
    assert expected.height > 20
    assert api.run(tmp_path / "filled.xlsx", edition=EDITION).statement.equals(expected)


def test_a_template_is_annotated(tmp_path):
    book = openpyxl.load_workbook(api.sample(tmp_path / "blank", edition=EDITION, blank=True)[0])
    page = book["resources"]
    assert (page["A5"].value, page.column_dimensions["A"].number_format) == ("resource", "@")
    assert any("generator,variable" in rule.formula1 for rule in page.data_validations.dataValidation)
    holds = {name.value: unit.value for unit, name in zip(book["rtd"][4], book["rtd"][5], strict=True)}
    assert (holds["up_award_mw"], holds["interval"]) == ("In MW, not negative", "1 to 12")
    needs = {row[0]: row[1] for row in book["Read me"].iter_rows(values_only=True)}
    assert set(needs["sufficiency.csv"].split(", ")) == {"plans", "area_uncertainty", "plan_resources"}


def test_each_output_has_a_template_of_its_own(tmp_path, tariff):
    (path,) = api.sample(tmp_path / "blank", edition=EDITION, job="capacity_test")
    assert set(openpyxl.load_workbook(path).sheetnames) == {"Read me", "plans", "plan_resources"}
    assert "Did you mean 'bill'?" in tariff("sample", "--job", "bills", "-o", tmp_path / "other").err


def test_a_template_takes_no_data_options(tmp_path, tariff):
    assert tariff("sample", "--blank", "--days", 2, "-o", tmp_path / "blank").status == 2


def test_a_sample_as_a_workbook(tmp_path):
    options = dict(edition=EDITION, recipe="settlement", days=1, sizes={"resource": 12})
    api.sample(tmp_path / "csv", **options)
    (book,) = api.sample(tmp_path / "xlsx", format="xlsx", **options)
    assert api.run(book).statement.equals(api.run(tmp_path / "csv").statement)
