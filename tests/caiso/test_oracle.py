"""The oracle agrees with the golden statements, and the awkward bundles really are awkward."""

from fractions import Fraction

import pytest

from tests.caiso import oracle
from tests.caiso.bundles import LONG_DAY, SHORT_DAY, make_bundle


@pytest.mark.parametrize("edition", oracle.EDITIONS)
def test_oracle_gives_the_golden_statement(shared, edition):
    golden = shared / "cases" / "golden"
    expected = (golden / "expected" / f"{edition}.csv").read_text(encoding="utf-8")
    assert oracle.statement(golden / "data", edition, {}) == expected


def test_bundles_reach_the_edge_cases_and_stay_neutral(tmp_path):
    half_cents = offsets = with_mss = 0
    for seed in range(20):
        folder = make_bundle(tmp_path / str(seed), seed, first_hour=23, hours=2)
        with_mss += (folder / "mss_meters.csv").exists()
        for edition in oracle.EDITIONS:
            lines = oracle.amounts(folder, edition, {})
            assert sum(amount for key, amount in lines.items() if not key[2].startswith("monthly")) == 0
            half_cents += any(amount * 100 % 1 == Fraction(1, 2) for amount in lines.values())
            offsets += any(amount and key[2] == "daily_offset" for key, amount in lines.items())
    assert half_cents >= 20
    assert offsets >= 20
    assert 0 < with_mss < 20


@pytest.mark.parametrize(("day", "hours"), [(LONG_DAY, 25), (SHORT_DAY, 23)])
def test_bundles_follow_the_clock(tmp_path, day, hours):
    assert len(oracle.Market(make_bundle(tmp_path, 0, start=day)).times) == hours * 12


def test_shuffling_changes_only_the_order_of_rows(tmp_path):
    plain, shuffled = (
        (make_bundle(tmp_path / str(shuffle), 3, hours=1, shuffle=shuffle) / "rtd.csv")
        .read_text()
        .splitlines()
        for shuffle in (False, True)
    )
    assert plain != shuffled
    assert sorted(plain) == sorted(shuffled)
