"""With its own rows, the public results and the market totals, a coordinator gets its lines of the run."""

import re
import shutil

import polars as pl
import pytest

from tariff.api.running import run
from tariff.resources import bundled
from tests.caiso import oracle
from tests.caiso.bundles import MONTH_END, make_bundle

TOTALS = re.findall(r"--save (\w+)", (bundled("docs") / "analyst/settle.md").read_text(encoding="utf-8"))
PUBLIC = ("fmm_prices", "rtd_prices", "sufficiency")
PRIVATE = {"fmm": "resource", "rtd": "resource", "load_meters": "load", "mss_meters": "mss"}


def own_view(market, totals, sc, folder):
    """Write what one coordinator holds. It has no file of meters that are all someone else's."""
    shutil.copytree(totals, folder)
    for name in PUBLIC:
        shutil.copy(market / f"{name}.csv", folder)
    members = {"resource": set(), "load": set(), "mss": set()}
    for name in ("resources", "loads"):
        rows = pl.read_csv(market / f"{name}.csv", infer_schema=False).filter(pl.col("sc") == sc)
        rows.write_csv(folder / f"{name}.csv")
        for key in members.keys() & rows.columns:
            members[key] |= set(rows[key].drop_nulls())
    for name, key in PRIVATE.items():
        if members[key]:
            rows = pl.read_csv(market / f"{name}.csv", infer_schema=False)
            rows.filter(pl.col(key).is_in(members[key])).write_csv(folder / f"{name}.csv")
    return folder


def assert_each_gets_its_lines(market, folder, exact=False, **options):
    full = run(market, folder / "full", save=TOTALS, exact=exact, **options).statement
    assert full["sc"].n_unique() > 2
    for (sc,), lines in full.group_by("sc"):
        own = run(own_view(market, folder / "full" / "values", sc, folder / sc), **options)
        assert own.statement.write_csv() == lines.write_csv(), sc
        assert own.passed


@pytest.mark.parametrize("edition", oracle.EDITIONS)
def test_every_coordinator_of_the_golden_market(shared, tmp_path, edition):
    assert_each_gets_its_lines(shared / "cases" / "golden" / "data", tmp_path, edition=edition)


def test_the_totals_that_a_run_of_part_of_the_market_asks_for_are_enough(tmp_path):
    market = make_bundle(tmp_path / "market", 19, start=MONTH_END, first_hour=23, hours=2)
    sc, nothing = pl.read_csv(market / "loads.csv")["sc"][0], tmp_path / "nothing"
    nothing.mkdir()
    part = run(own_view(market, nothing, sc, tmp_path / "part"), edition="frp-2016", part=True).manifest
    assert all(name.startswith(("award", "movement")) and "residual" not in name for name in part.charges)
    asked = {total for each in part.skipped if each.keyword == "charge" for total in each.lacks}
    page = (bundled("docs") / "analyst/check-a-bill.md").read_text(encoding="utf-8")
    assert (len(asked), all(f"`{name}`" in page for name in asked)) == (10, True)
    full = run(market, tmp_path / "full", edition="frp-2016", save=sorted(asked), exact=True).statement
    own = run(own_view(market, tmp_path / "full/values", sc, tmp_path / "own"), edition="frp-2016", part=True)
    assert own.statement.equals(full.filter(sc=sc))


@pytest.mark.parametrize("edition", oracle.EDITIONS)
def test_the_same_totals_serve_every_other_reading(tmp_path, edition):
    """One line is a true half cent, which needs totals that were worked out in fractions."""
    market = make_bundle(tmp_path / "market", 19, start=MONTH_END, first_hour=5, hours=3)
    readings = {name: options[-1] for name, options in oracle.READINGS.items()}
    assert_each_gets_its_lines(market, tmp_path, exact=True, edition=edition, readings=readings)


@pytest.mark.parametrize("edition", oracle.EDITIONS)
def test_a_coordinator_with_only_load_or_only_resources_in_one_baa(tmp_path, edition):
    market = make_bundle(tmp_path / "market", 19, start=MONTH_END, first_hour=23, hours=2)
    for name in ("resources", "loads"):
        rows = pl.read_csv(market / f"{name}.csv", infer_schema=False)
        alone = pl.when(pl.int_range(pl.len()) == 0).then(pl.lit(f"ONLY_{name}")).otherwise("sc")
        rows.with_columns(sc=alone, mss=None).write_csv(market / f"{name}.csv")
    (market / "mss_meters.csv").unlink(missing_ok=True)
    assert_each_gets_its_lines(market, tmp_path, edition=edition)
