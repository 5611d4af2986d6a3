"""Keys that repeat are read once, and nothing about them is lost."""

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariff.data.cells import patterns
from tariff.data.cells.patterns import pattern_of
from tariff.data.progress import watching_reads
from tariff.errors import Span
from tests.data.ferries import opened, refused, trips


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
