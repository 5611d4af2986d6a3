"""Keys that repeat are read once, and nothing about them is lost."""

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariff.data.cells import patterns
from tariff.data.cells.patterns import pattern_of
from tariff.data.progress import watching_reads
from tariff.errors import Span, TariffError
from tariff.language.schema import Grain
from tests.data.ferries import CALENDAR, DAY, opened, refused, trips


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(1, 9), st.booleans(), st.integers(0, 8), st.none() | st.integers(0, 59), st.data())
def test_a_pattern_gives_back_its_column(length, in_runs, cut, flaw, data):
    rows = np.arange(cut, cut + 60)
    column = rows // (length + 5) if in_runs else rows % (length + 2)
    dtype = data.draw(st.sampled_from([pl.String, pl.Int32, pl.Categorical(pl.Categories.random())]))
    if flaw is not None:
        column[flaw] = 99
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(patterns, "FEWEST_ROWS", 3)
        found = pattern_of([pl.Series(column).cast(pl.String).cast(dtype), pl.Series([7] * 60)])
    assert found is not None or flaw is not None
    if found is not None:
        start = data.draw(st.integers(0, 59))
        stop = data.draw(st.integers(start, 60))
        pattern = found.of(column[found.values])
        assert pattern.part(start, stop).tolist() == column[start:stop].tolist()
        assert np.bincount(pattern.values, pattern.counts).tolist() == np.bincount(column).tolist()


def test_a_pattern_counts_up_only_where_its_rows_do():
    chance, verdicts = np.random.default_rng(1), []
    for _ in range(2000):
        stride, length, at, start = (int(n) for n in chance.integers([1, 1, 0, 0], [4, 4, 5, 3]))
        in_runs = bool(chance.integers(2))
        values = np.roll(np.arange(4 if in_runs else length) % length, chance.integers(2))
        counts = np.full(len(values), stride if in_runs else 4)
        counts[0] += in_runs * chance.integers(2)
        pattern = patterns.Pattern(values, counts, in_runs)
        stop = int(chance.integers(start + 1, len(pattern) + 1))
        truly = (pattern.part(start, stop) == np.arange(at, at + stop - start) // stride % length).all()
        verdicts.append(said := pattern.counts_up(start, stop, at, stride, length))
        assert said == truly if in_runs and length > 1 else said <= truly
    assert 200 < sum(verdicts) < 1800


@pytest.mark.parametrize("name", ["trips.csv", "trips.parquet"])
def test_a_bad_key_that_repeats_is_reported_at_its_own_rows(tmp_path, monkeypatch, name):
    frame = trips().with_columns(pl.col("boat").replace("B10", "#N/A"))
    plainly = refused(tmp_path, {name: frame})
    monkeypatch.setattr(patterns, "FEWEST_ROWS", 3)
    assert refused(tmp_path, {name: frame}) == plainly
    assert [fault.span for fault in plainly[:2]] == [Span(name, 3), Span(name, 5)]


def test_a_watcher_sees_the_bytes_that_are_read(tmp_path, monkeypatch):
    monkeypatch.setattr("tariff.data.formats.batches.BATCH_ROWS", 144)
    seen = []
    with watching_reads(lambda *step: seen.append(step)), opened(tmp_path, {"trips.parquet": trips()}):
        size = sum(path.stat().st_size for path in tmp_path.iterdir())
    assert seen == [(round(size * quarters / 4), size) for quarters in range(5)]


THREE_BOATS = "boat,port,hull,club\nB1,North,steel,\nB2,North,wood,\nB3,South,wood,\n"


def in_turn(*orders):
    """The boats come in each order for an equal part of the day. Fuel is ten times the tick, and the boat."""
    ticks = CALENDAR.day(DAY).ticks
    rows = [
        (f"B{boat}", CALENDAR.label(tick, Grain.FIVE), 10.0 * n + boat)
        for n, tick in enumerate(ticks)
        for boat in orders[n * len(orders) // len(ticks)]
    ]
    frame = pl.DataFrame(rows, schema=["boat", "interval_start", "fuel"], orient="row")
    return {"boats.csv": THREE_BOATS, "trips.parquet": frame}


@pytest.mark.parametrize("orders", [[(2, 3, 1)], [(2, 3, 1), (3, 1, 2)]])
def test_members_in_an_order_of_their_own_reach_their_own_cells_and_rows(tmp_path, monkeypatch, orders):
    monkeypatch.setattr(patterns, "FEWEST_ROWS", 3)
    monkeypatch.setattr(patterns, "FEWEST_REPEATS", 3)
    monkeypatch.setattr("tariff.data.formats.batches.BATCH_ROWS", 432)
    with opened(tmp_path, in_turn(*orders)) as bundle:
        fuel = bundle.read("trips", bundle.days[0])["fuel"].values
        assert fuel.tolist() == [[10 * n + boat for boat in (1, 2, 3)] for n in range(288)]
        second = {"boat": "B1", "five": CALENDAR.midnight(DAY) + 5}
        assert bundle.locate("trips", second) == Span("trips.parquet", 7)


def test_a_turn_with_one_member_twice_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(patterns, "FEWEST_ROWS", 3)
    monkeypatch.setattr(patterns, "FEWEST_REPEATS", 3)
    assert "boat B3" in refused(tmp_path, in_turn((1, 2, 2)))[0].message


@pytest.mark.parametrize(
    ("column", "figure", "words"),
    [("fuel", np.nan, "finite"), ("fuel", np.inf, "finite"), ("riders", -1, "negative")],
)
def test_numbers_that_polars_does_not_read_are_checked_too(tmp_path, monkeypatch, column, figure, words):
    monkeypatch.setattr("tariff.data.tables.coded.LARGE_ROWS", 100)
    monkeypatch.setattr("tariff.data.formats.parquet_pages.FEWEST_ROWS", 1)
    frame = trips().with_columns(riders=pl.col("fuel"))
    frame[300, column] = figure
    with opened(tmp_path, {"trips.parquet": frame}) as bundle, pytest.raises(TariffError) as caught:
        bundle.read("trips", bundle.days[0])
    (fault,) = caught.value.diagnostics
    assert (fault.span, words in fault.message) == (Span("trips.parquet", 302), True)
