from datetime import date

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from tariff.errors import TariffError
from tariff.resources import bundled
from tariff.synthetic.generator import sample_frames, write_sample
from tests.caiso import oracle

SETTLEMENT = bundled("rules") / "caiso" / "samples" / "settlement.toml"
TOWNS = """
format = 1
time_zone = "Europe/London"
start = 2021-06-01
days = 2

[entities.town]
size = 2
attributes.rate = { cycle = [10, 20] }

[entities.pump]
size = { town = 2 }
attributes.town = { pick = "town", each = 2, cover = true }
attributes.kind = { cycle = ["old", "old", "new"] }

[signals]
local = { entity = "town", of = "rate" }
flow = { entity = "pump", grain = "5 min", walk = 1, plus = { noise = 1 } }
"""


@pytest.fixture
def recipe(tmp_path):
    def write(text):
        (tmp_path / "towns.toml").write_text(TOWNS)
        (tmp_path / "more.toml").write_text(f'extends = "towns.toml"\n{text}')
        return tmp_path / "more.toml"

    return write


@pytest.fixture
def column(recipe):
    """The values of one piece, with a row for each interval and a column for each member."""

    def make(piece, entity="pump", grain="5 min", extra="", **options):
        text = f'{extra}\n[tables.t]\nentity = "{entity}"\ngrain = "{grain}"\ncolumns.x = {piece}'
        table = sample_frames(recipe(text), **options)["t"]
        return table["x"].to_numpy().reshape(-1, table[entity].n_unique())

    return make


@pytest.mark.parametrize(
    ("piece", "expected"),
    [
        ('"local"', [10, 20, 10, 20]),
        ('{ of = "local", times = 2, plus = 0.126, at_most = 30, round = 2 }', [20.13, 30, 20.13, 30]),
        ('{ by = "kind", cases = { new = "local" }, otherwise = -1 }', [-1, -1, 10, -1]),
        ('{ sum = [1, { product = [2, "local"] }], at_least = 25 }', [25, 41, 25, 41]),
        ('{ of = "local", plus = -10, truth = true }', [False, True, False, True]),
    ],
)
def test_arithmetic_and_look_ups(column, piece, expected):
    assert column(piece)[0].tolist() == expected


def test_a_shape_follows_the_clock(column):
    assert column("{ shape = [0, 12] }", grain="hour")[:25:6, 0].tolist() == [0, 6, 12, 6, 0]


def test_a_shift_reaches_across_midnight(column):
    assert (column('{ of = "flow", shift = 1 }')[:-1] == column('"flow"')[1:]).all()


def test_means_and_totals_come_from_the_same_signal(column):
    flow = column('"flow"')
    assert column('"flow"', grain="hour") == pytest.approx(flow.reshape(-1, 12, 4).mean(axis=1))
    assert column('{ total = "flow" }', entity="town") == pytest.approx(flow[:, :2] + flow[:, 2:])


def test_a_coarse_signal_is_repeated(column):
    values = column('"n"', extra='signals.n = { grain = "hour", noise = 1 }')[:, 0].reshape(48, 12)
    assert (values == values[:, :1]).all()
    assert len(set(values[:, 0])) > 40


def test_random_pieces_have_their_stated_size(column):
    noise, walk = column("{ noise = 3 }"), column("{ walk = 3, minutes = 120 }")
    assert (noise.mean(), noise.std()) == pytest.approx((0, 3), abs=0.2)
    assert abs(walk[1:] - walk[:-1]).mean() < walk.std() / 10
    assert column("{ chance = 0.2 }").mean() == pytest.approx(0.2, abs=0.03)


def test_a_seed_fixes_a_day_wherever_the_sample_starts(column):
    assert (column('"flow"')[288:] == column('"flow"', start=date(2021, 6, 2), days=1)).all()
    assert (column('"flow"') != column('"flow"', seed=1)).all()


def test_history_with_two_keys(recipe):
    text = """
    entities.step = { size = 3, prefix = "" }
    entities.offer = { product = ["town", "step"] }
    [tables.t]
    entity = "offer"
    keys = ["town", "step"]
    grain = "day"
    history_days = 5
    columns.x = "local"
    """
    table = sample_frames(recipe(text))["t"]
    assert table["interval_start"].dt.day().unique().sort().to_list() == [27, 28, 29, 30, 31]
    assert table.drop("interval_start").rows()[2:4] == [("TOWN_1", "3", 10), ("TOWN_2", "1", 20)]


@pytest.mark.parametrize(
    ("piece", "options", "message"),
    [
        ('"flo"', {}, "columns.x: there is no signal or attribute 'flo'\n.*'flow'"),
        ("{ noise = 1, walk = 1 }", {}, "columns.x: needs exactly one of"),
        ("{ noise = 1, tims = 1 }", {}, "columns.x.tims"),
        ("{ noise = ", {}, "cannot read the recipe"),
        ('{ of = "kind", times = 2 }', {}, "'kind' is text"),
        ('{ by = "kind", cases = { old = 1 } }', {}, "no case for kind 'new'"),
        ('"a"', {"extra": 'signals = { a = "b", b = "a" }'}, "a -> b -> a"),
        ("1", {"days": 0}, "at least 1 day"),
        ("1", {"sizes": {"pumps": 1}}, "no size 'pumps'.*town, pump"),
        ("1", {"sizes": {"town": 0}}, "at least 1, not 0"),
        ("1", {"sizes": {"pump": 3}}, "1 more of pump"),
    ],
)
def test_mistakes_are_named(column, piece, options, message):
    with pytest.raises(TariffError, match=message):
        column(piece, **options)


@pytest.mark.parametrize("format", ["csv", "parquet"])
@pytest.mark.parametrize(("day", "hours"), [(date(2017, 3, 12), 23), (date(2017, 11, 5), 25)])
def test_files_hold_the_frames_on_clock_change_days(tmp_path, format, day, hours):
    options = {"start": day, "days": 2, "sizes": {"resource": 3}}
    frames = sample_frames(SETTLEMENT, **options)
    assert (
        frames["rtd"].height
        == frames["rtd"].n_unique(["resource", "interval_start"])
        == 3 * (hours + 24) * 12
    )
    paths = write_sample(SETTLEMENT, tmp_path, format=format, **options)
    assert sorted(paths) == sorted(tmp_path.iterdir()) == sorted(tmp_path / f"{n}.{format}" for n in frames)
    for path in paths:
        expected = frames[path.stem]
        if format == "csv":
            expected = expected.with_columns(pl.col(pl.Datetime).dt.to_string("%Y-%m-%dT%H:%M%:z"))
        found = pl.read_csv(path, schema=expected.schema) if format == "csv" else pl.read_parquet(path)
        assert_frame_equal(found, expected)


def test_a_missing_folder_is_an_error(tmp_path):
    with pytest.raises(TariffError, match="cannot write the sample"):
        write_sample(SETTLEMENT, tmp_path / "absent")


@pytest.mark.parametrize("seed", range(3))
def test_the_settlement_market_is_plausible(seed):
    frames = sample_frames(SETTLEMENT, seed=seed)
    resources, loads, prices = frames["resources"], frames["loads"], frames["rtd_prices"]
    assert resources["kind"].n_unique() == 8
    assert set(loads["baa"]) == set(resources["baa"]) == set(frames["forecasts"]["baa"])
    assert set(prices["location"]) == {"EIM_AREA", *resources["baa"], *resources["node"]}
    inside = pl.concat([table.select("mss", "sc", "baa").drop_nulls() for table in (resources, loads)])
    assert (inside.height, inside.n_unique()) == (3, 1)
    assert 0.8 < (prices["frup"] == 0).mean() < 0.98
    assert 0.8 < frames["sufficiency"]["passed_up"].mean() < 1
    assert frames["rtd"]["up_award_mw"].min() == frames["rtd"]["down_award_mw"].min() == 0

    rtd = frames["rtd"].join(resources, on="resource").with_columns(hour=pl.col("interval_start").dt.hour())
    output = rtd.group_by("kind", "hour").agg(pl.mean("binding_mw"))
    mean = {(kind, hour): megawatts for kind, hour, megawatts in output.rows()}
    assert mean["variable", 0] == 0 < mean["variable", 12]
    assert mean["generator", 19] > 1.5 * mean["generator", 12]
    assert mean["export", 19] < 0


def test_a_market_without_an_mss_has_no_table_for_one():
    assert "mss_meters" not in sample_frames(SETTLEMENT, days=1, sizes={"mss": 0})


def test_the_settlement_market_settles(tmp_path):
    write_sample(SETTLEMENT, tmp_path, days=1, sizes={"resource": 8, "sc": 2, "baa": 2})
    charges = {key[2] for key, amount in oracle.amounts(tmp_path, "frp-nodal", {}).items() if amount}
    assert charges >= {
        "movement_rtd",
        "movement_rescission",
        "award_fmm",
        "award_rescission",
        "daily_allocation",
    }
