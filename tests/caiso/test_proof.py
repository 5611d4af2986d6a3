"""Neutrality is proved of the bundled editions, and of none of their mutants that the engine can break."""

from itertools import islice

import pytest

import tariff
from benchmarks.proof import NEUTRALITY, sweep


@pytest.mark.parametrize("edition", ["frp-2016", "frp-nodal"])
def test_neutrality_is_proved(edition):
    claims = tariff.prove(edition=edition, only=NEUTRALITY).claims
    assert {it.name: it.verdict for it in claims if it.kind == "check"} == dict.fromkeys(NEUTRALITY, "proved")


def test_a_leak_at_one_price_is_found_without_data(tmp_path):
    (tmp_path / "cap.tariff").write_text(
        """amendment cap amends frp-2016
        replace rule award_rescission_amount [resource, rtd_interval, direction]: $
          = if rtd_price is 247 $/MWh then 0 $ else award_rescinded * rtd_price"""
    )
    (claim,) = tariff.prove(tmp_path / "out", amend=tmp_path / "cap.tariff", only="daily_neutrality").claims
    run = tariff.run(claim.witness.path, amend=tmp_path / "cap.tariff")
    assert not run.passed
    assert "247 $/MWh" in claim.witness.sentence


def test_no_mutant_that_the_engine_breaks_is_proved(tmp_path):
    outcomes = islice(sweep(tmp_path, count=20, seed=1, search=False), 2)
    assert [each.verdict for each in outcomes] == ["not proved"] * 2
