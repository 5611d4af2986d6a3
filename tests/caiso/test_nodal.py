"""The nodal draft on files: a real LMP download, the samples, and cleared runs that are then settled."""

import json
import re
import shutil
from pathlib import Path

import polars as pl
import pytest

PAGE = Path(__file__).resolve().parents[2] / "docs" / "reference" / "caiso" / "nodal.md"
EVENING = "T21:"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def run(tariff, out):
    return lambda data, *options: tariff("run", data, "--edition", "frp-nodal", "-o", out, *options)


@pytest.fixture
def download(shared, tmp_path):
    """The real file, in a bundle with the settings that the manual prints."""
    folder = tmp_path / "oasis" / "downloads"
    folder.mkdir(parents=True)
    (settings,) = re.findall(r"```toml\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    (folder.parent / "bundle.toml").write_text(settings)
    (source,) = (shared / "oasis").glob("*PRC_RTPD_LMP*.csv")
    return Path(shutil.copy(source, folder))


@pytest.fixture
def sample(tariff, tmp_path):
    def make(recipe):
        folder = tmp_path / recipe
        assert tariff("sample", "--recipe", recipe, "-o", folder).status == 0
        return folder

    return make


@pytest.fixture
def evening(sample):
    """One hour of a sample of market runs, with all of its history."""

    def make(recipe):
        folder = sample(recipe)
        for file in folder.glob("*.csv"):
            table = pl.read_csv(file, infer_schema=False)
            if "interval_start" in table.columns and "history" not in file.name:
                table.filter(pl.col("interval_start").str.contains(EVENING)).write_csv(file)
        return folder

    return make


def test_real_lmps_are_the_sum_of_their_components(run, download, out):
    result = run(download.parent.parent)
    assert result.status == 0, result.out + result.err
    found = pl.read_csv(out / "fmm_lmp_composition.csv")
    published = pl.read_csv(download).sort("INTERVALSTARTTIME_GMT")
    assert found["smec"].to_list() == published.filter(LMP_TYPE="MCE")["PRC"].to_list()
    assert found["published_lmp"].to_list() == published.filter(LMP_TYPE="LMP")["PRC"].to_list()
    gaps = (found["published_lmp"] - found["composed_lmp"]).abs().round(7)
    assert dict(gaps.value_counts().rows()) == {0: 145, 0.00001: 47}


def test_a_real_lmp_that_is_a_hundredth_of_a_cent_out_is_named(run, download):
    download.write_text(download.read_text().replace(",23.9984,", ",23.9985,"))
    result = run(download.parent.parent)
    assert result.status == 1
    for part in ("fmm_lmp_is_its_components", "CAS_PP_GNODE7", "2023-09-17T17:00"):
        assert part in result.out + result.err


def test_the_network_sample_keeps_its_limits_and_pays_each_node_its_price(run, evening, out):
    data = evening("nodal-runs")
    assert run(data).status == 0
    flows = pl.read_csv(out / "network_flows.csv")
    for case in ("base_mw", "upward_mw", "downward_mw"):
        assert (flows[case] - flows["limit_mw"]).max() == pytest.approx(0, abs=1e-4)

    prices = pl.read_csv(out / "node_prices.csv", infer_schema_length=None).filter(market="RTD", step=1)
    assert prices.group_by("baa", "interval_start").agg(pl.col("frup").n_unique())["frup"].max() > 1
    fmm = pl.read_csv(out / "fmm_dispatch.csv", try_parse_dates=True, infer_schema_length=None)
    awards = (
        pl.read_csv(out / "rtd_dispatch.csv", infer_schema_length=None)
        .join(pl.read_csv(data / "resources.csv"), on="resource")
        .join(prices, on=["node", "interval_start"])
        .with_columns(pl.col("interval_start").str.to_datetime("%Y-%m-%dT%H:%M%z").dt.truncate("15m"))
        .join(fmm, on=["resource", "interval_start"], suffix="_fmm")
    )
    owed = ((awards["up_award_mw"] - awards["up_award_mw_fmm"]) * awards["frup"] / 12).sum()
    paid = pl.read_csv(out / "statement.csv").filter(charge="award_rtd", direction="up")["amount"]
    assert owed > 1
    assert -paid.sum() == pytest.approx(owed, abs=0.005 * len(paid))


def test_a_run_without_a_network_is_settled_and_says_so(run, evening, out):
    assert run(evening("market-runs")).status == 0
    assert "award_rtd" in pl.read_csv(out / "statement.csv")["charge"]
    manifest = json.dumps(json.loads((out / "manifest.json").read_text()))
    assert "With no flow limits" in manifest
    assert "With no nodes in resources" in manifest


def test_the_mitigation_sample_has_paths_of_both_kinds(run, sample, out):
    assert run(sample("competitive-paths")).status == 0
    for file in ("day_ahead_paths.csv", "real_time_paths.csv"):
        paths = pl.read_csv(out / file).drop_nulls("non_competitive")
        assert set(paths.filter("binding")["non_competitive"]) == {True, False}
        assert not paths.filter(binding=False)["non_competitive"].any()
