"""Downloads from OASIS, real and synthetic."""

import csv
import io
import shutil
import zipfile
from datetime import UTC, date, datetime
from pathlib import Path

import pytest

import tariff
from tariff.data.bundle import open_bundle
from tariff.errors import TariffError
from tests.data.ferries import SCHEMA, opened, refused, write
from tests.data.saving import zipped

EXAMPLE = Path(__file__).parents[2] / "examples/oasis"
SYNTHETIC = (EXAMPLE / "data/downloads/synthetic_lmp.csv").read_text()
ERROR = """<?xml version="1.0"?><m:OASISReport xmlns:m="urn:x"><m:MessagePayload><m:RTO><m:ERROR>
<m:ERR_CODE>1000</m:ERR_CODE><m:ERR_DESC>Nothing matched</m:ERR_DESC>
</m:ERROR></m:RTO></m:MessagePayload></m:OASISReport>"""


def prices(folder, downloads):
    write(folder / "downloads", downloads)
    shutil.copy(EXAMPLE / "data/bundle.toml", folder)
    return tariff.run(folder, rules=EXAMPLE / "rules", save="sum_of_components")


def real(shared, pattern):
    (file,) = (shared / "oasis").glob(pattern)
    return file


def test_the_example_with_each_item_in_a_file_of_its_own(tmp_path):
    header, *rows = SYNTHETIC.splitlines(keepends=True)
    files = {f"{n}.csv": header + "".join(rows[n : n + 8]) for n in range(0, 40, 8)}
    done = prices(tmp_path, {"a.zip": zipped(files)})
    assert done.passed
    costs = done.outputs["energy_cost.csv"]["system_marginal_energy_cost"]
    assert costs.to_list() == pytest.approx([31.42017, 35.08852, 44.90136, 52.37709], abs=1e-9)


def test_the_check_fails_when_a_component_is_out(tmp_path):
    assert not prices(tmp_path, {"a.csv": SYNTHETIC.replace(",-1.25,", ",-1.25003,", 1)}).passed


def test_the_real_components_sum_to_the_lmp_in_all_192_intervals(tmp_path, shared):
    text = real(shared, "*PRC_RTPD_LMP*").read_text()
    done = prices(tmp_path, {"lmp.csv": text})
    assert [check.status for check in done.manifest.checks] == ["passed"]
    assert done.values["sum_of_components"].height == 192
    rows = sorted(csv.DictReader(io.StringIO(text)), key=lambda row: row["INTERVALSTARTTIME_GMT"])
    expected = [float(row["PRC"]) for row in rows if row["LMP_TYPE"] == "MCE"]
    costs = done.outputs["energy_cost.csv"]["system_marginal_energy_cost"]
    assert costs.to_list() == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("columns", ["", ", trade_date = 'OPR_DT', hour_ending = 'OPR_HR'"])
def test_the_real_5_november_2023_has_25_hours(tmp_path, shared, columns):
    text = real(shared, "*SLD_REN_FCST*").read_text()
    toml = f"""format = 1
        [tables.tolls]
        where = {{ RENEWABLE_TYPE = "Wind", TRADING_HUB = ["NP15"] }}
        items = {{ toll = "RENEW_FCST_DA_MW" }}
        columns = {{ place = "TRADING_HUB"{columns} }}"""
    bundle = opened(tmp_path, {"tolls.csv": text, "bundle.toml": toml})
    (day,) = (day for day in bundle.days if day.date == date(2023, 11, 5))
    rows = sorted(csv.DictReader(io.StringIO(text)), key=lambda row: row["INTERVALSTARTTIME_GMT"])
    wanted = ("2023-11-05", "NP15", "Wind")
    expected = [
        float(r["MW"]) for r in rows if (r["OPR_DT"], r["TRADING_HUB"], r["RENEWABLE_TYPE"]) == wanted
    ]
    assert len(expected) == 25
    assert bundle.read("tolls", day)["toll"].values[:, 0].tolist() == expected


def test_the_real_zip(tmp_path, shared):
    file = real(shared, "*.zip")
    toml = "format = 1\n[tables.tolls]\nitems.toll = 'SYS_FCST_7DA_MW'\ncolumns.place = 'TAC_AREA_NAME'"
    bundle = opened(tmp_path, {"tolls.zip": file.read_bytes(), "bundle.toml": toml})
    with zipfile.ZipFile(file) as archive:
        rows = list(csv.DictReader(io.StringIO(archive.read(archive.namelist()[0]).decode())))
    total = sum(bundle.read("tolls", day)["toll"].values.sum() for day in bundle.days)
    assert total == pytest.approx(sum(float(row["MW"]) for row in rows), rel=1e-12)


def test_the_real_xml(tmp_path, shared):
    toml = "format = 1\n[tables.tides]\nitems.height = 'SYS_FCST_15MIN_MW'\ncolumns.port = 'RESOURCE_NAME'\n"
    files = {"tides.xml": real(shared, "*.xml").read_bytes(), "bundle.toml": toml + "where.MKT_TYPE = 'RTM'"}
    bundle = opened(tmp_path, files)
    assert bundle.members("port") == ("CA ISO-TAC",)
    assert bundle.days[0].ticks[0] * 60 == datetime(2014, 5, 8, 19, 15, tzinfo=UTC).timestamp()
    assert bundle.read("tides", bundle.days[0])["height"].values.tolist() == [[26723]]
    assert "tides.xml: left out 2 other rows, as bundle.toml declares." in bundle.notes


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (
            {"a.zip": zipped({"INVALID_REQUEST.xml": ERROR})},
            "D015: this is an error document from OASIS, not data: Nothing matched (code 1000)",
        ),
        ({"a.csv": ERROR}, "D015"),
        ({"a.csv": SYNTHETIC.rstrip().rpartition("\n")[0]}, "LMP_GHG_PRC is missing"),
        ({"a.csv": SYNTHETIC, "b.csv": SYNTHETIC.replace("31.42017", "31.5")}, "LMP_ENE_PRC disagree"),
        ({"a.csv": SYNTHETIC.replace("LMP_GHG_PRC", "LMP_GAS_PRC")}, "no row has 'LMP_GHG_PRC'"),
        ({"a.csv": SYNTHETIC.replace("RTPD", "RTM")}, "no row has 'RTPD'"),
    ],
)
def test_bad_downloads(tmp_path, files, words):
    with pytest.raises(TariffError) as caught:
        prices(tmp_path, files)
    assert words in str(caught.value)


def test_an_error_document_given_as_the_data(tmp_path):
    write(tmp_path, {"a.zip": zipped({"INVALID_REQUEST.xml": ERROR})})
    with pytest.raises(TariffError, match="D015"):
        open_bundle(tmp_path / "a.zip", SCHEMA)


def test_entities_are_never_expanded(tmp_path):
    text = '<!DOCTYPE r [<!ENTITY a "1">]><r><REPORT_DATA><fuel>&a;</fuel></REPORT_DATA></r>'
    (fault,) = refused(tmp_path, {"trips.xml": text})
    assert "declares a document type" in fault.message
