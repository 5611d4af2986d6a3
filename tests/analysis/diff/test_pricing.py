import csv
import json
from collections import Counter
from decimal import Decimal

import polars as pl
import pytest

from tariff.api.readings import readings
from tariff.runs import variants
from tests.analysis.diff.tolls import DEARER, DOUBLED, changes_of, data


@pytest.fixture
def work(monkeypatch):
    """How often the data was read, and how many variants each pass settled."""
    seen = {"reads": 0, "passes": []}
    open_bundle, settle_each = variants.open_bundle, variants.settle_each

    def reading(*arguments):
        seen["reads"] += 1
        return open_bundle(*arguments)

    def settling(each, *arguments, **options):
        seen["passes"].append(len(each))
        return settle_each(each, *arguments, **options)

    monkeypatch.setattr(variants, "open_bundle", reading)
    monkeypatch.setattr(variants, "settle_each", settling)
    return seen


def causes(found):
    return {cause.names: changes_of(cause.shift) for cause in found.impact.attribution.causes}


def test_two_changes_and_their_interaction(compare, work):
    """Bills of $16 and $56 grow by half at $3, double with the uplift, and treble with both."""
    found = compare(DEARER + DOUBLED + "replace parameter fare: $/trip = 9 $/trip", data())
    assert changes_of(found.impact.total) == {"Ann": 32, "Bob": 112}
    assert causes(found) == {("rate",): {"Ann": 8, "Bob": 28}, ("uplift",): {"Ann": 16, "Bob": 56}}
    assert changes_of(found.impact.attribution.interaction) == {"Ann": 8, "Bob": 28}
    assert found.impact.attribution.idle == ("fare",)
    assert work == {"reads": 1, "passes": [4]}


def test_totals_alone_settle_two_variants(compare, work):
    found = compare(DEARER + DOUBLED, data(), attribution=False)
    assert (found.impact.total.more, found.impact.attribution) == (144, None)
    assert work == {"reads": 1, "passes": [2]}


def test_changes_that_do_not_check_apart_are_grouped(compare):
    text = """replace parameter rate: $ = 3 $
      replace charge toll [driver, day]: $ = crossings.trips / 1 trip * rate * uplift"""
    found = compare(text + "\n" + DOUBLED, data())
    assert causes(found) == {("rate", "toll"): {"Ann": 8, "Bob": 28}, ("uplift",): {"Ann": 16, "Bob": 56}}
    (grouped,) = (cause for cause in found.impact.attribution.causes if cause.reasons)
    assert "charge toll is invalid" in grouped.reasons[0]


def test_changes_that_do_not_settle_apart_are_grouped(compare, rules):
    """Alone, the new pot divides by zero. With the new uplift it is a tenth of $160 over 1, as before."""
    text = f"""{DOUBLED} replace rule pot [day]: $ = (sum of toll over driver) * 10% / (uplift - 1)
      replace rule weight [driver, day]: number = crossings.trips / 1 trip"""
    found = compare(text, data())
    assert causes(found) == {("uplift", "pot"): {"Ann": 16, "Bob": 56}, ("weight",): {"Ann": 2, "Bob": -2}}
    assert "cannot be settled" in found.impact.attribution.causes[0].reasons[0]


RECOVERED = """section 2(b) check refund_is_a_tenth [day]
  require (sum of refund over driver) is -(sum of toll over driver) * 10%"""
HALVES = """replace rule pot [day]: $ = (sum of toll over driver) * 20%
  replace charge refund [driver, day]: $ = allocate -pot / 2 over driver in proportion to crossings.trips
"""


def test_changes_that_keep_a_check_only_together_are_grouped(compare, rules):
    """Alone, one doubles the refund and the other halves it. Together they share $8 as 2 and 6."""
    (rules / "checks.tariff").write_text(RECOVERED, encoding="utf-8")
    found = compare(HALVES + DEARER, data())
    assert causes(found) == {("rate",): {"Ann": 8, "Bob": 28}, ("pot", "refund"): {"Ann": 2, "Bob": -2}}
    assert changes_of(found.impact.attribution.interaction) == {"Ann": 1, "Bob": -1}
    assert found.impact.attribution.causes[1].reasons == (
        "Alone, pot and refund each fail the check refund_is_a_tenth, which both sides pass",
    )


def test_a_check_that_the_new_rules_fail_groups_nothing(compare, rules):
    (rules / "checks.tariff").write_text(RECOVERED, encoding="utf-8")
    found = compare("replace rule pot [day]: $ = (sum of toll over driver) * 20%\n" + DEARER, data())
    assert causes(found) == {("rate",): {"Ann": 8, "Bob": 28}, ("pot",): {"Ann": -4, "Bob": -4}}


def test_added_and_removed_charges_are_causes(compare):
    text = "repeal charge refund section 3 add parameter fee: $ = 1 $ add charge levy [driver, day]: $ = fee"
    found = compare(text, data())
    assert causes(found) == {("refund",): {"Ann": 4, "Bob": 4}, ("levy",): {"Ann": 1, "Bob": 1}}
    assert found.impact.attribution.interaction.altered.is_empty()


def test_a_table_that_only_one_side_reads(compare, work):
    """Cy is known only from the new table, and must not take a share of the old refund."""
    text = """section 3 add sparse table fines [driver] column due: $
      add charge fine [driver, day]: $ = fines.due otherwise 0 $
      replace sparse table crossings [driver, day] column trips: trip
      replace charge toll [driver, day]: $ = (crossings.trips otherwise 0 trip) * rate"""
    found = compare(text, data(fines=pl.DataFrame({"driver": ["Cy"], "due": [7]})), attribution=False)
    assert found.impact.total.parties.sort("driver")["old"].to_list() == [16, 56, 0]
    assert changes_of(found.impact.total) == {"Ann": 1.33, "Bob": 1.33, "Cy": 4.33}
    assert work["reads"] == 2


def test_a_charge_that_one_side_cannot_compute_is_flagged(compare):
    found = compare("replace rule weight [driver, day]: number = permits.weight", data())
    assert found.impact.warnings == (
        "tolls+change could not compute refund, so counts zero: the data lacks permits.",
    )


def test_a_reading_applies_to_both_sides(compare):
    found = compare(DEARER, data(), readings={"shares": "by_use"})
    assert changes_of(found.impact.total) == {"Ann": 9, "Bob": 27}


def options_of(found):
    return {option.name: option for reading in found.readings for option in reading.options}


def test_readings_are_priced_in_one_pass(rules, work):
    options = options_of(readings(data(), rules=rules))
    assert changes_of(options["by_use"].shift) == {"Ann": 2, "Bob": -2}
    assert options["by_use"].evidence == ("The guide to tolls: page 4",)
    assert options["by_permit"].unpriced == "It needs permits, which the data lacks."
    assert options["cheap"].unpriced == "No charge that this data allows rests on it."
    assert work["passes"] == [3]


def test_an_option_that_fails_leaves_the_others_priced(rules):
    permits = pl.DataFrame({"driver": ["Ann", "Bob"], "weight": [1, None]})
    options = options_of(readings(data(permits=permits), rules=rules, readings={"shares": "by_use"}))
    assert changes_of(options["equal"].shift) == {"Ann": -2, "Bob": 2}
    assert options["by_permit"].unpriced.startswith("It cannot be settled")


def difference(shared, old, new):
    totals = Counter()
    for name, sign in ((old, -1), (new, 1)):
        with (shared / f"cases/golden/expected/{name}.csv").open() as file:
            for row in csv.DictReader(file):
                totals[row["sc"], row["charge"]] += sign * Decimal(row["amount"])
    return totals


def amounts(shift):
    return Counter({(row["sc"], row["charge"]): Decimal(row["change"]) for row in shift["party_charges"]})


def test_golden_editions_differ_by_their_statements(tariff, shared):
    done = tariff(
        "diff", "frp-2016", "frp-nodal", "--data", shared / "cases/golden/data", "--json", "--no-scenarios"
    )
    impact, parts = json.loads(done.out)["impact"], Counter()
    for part in [*impact["attribution"]["causes"], impact["attribution"]["interaction"]]:
        parts.update(amounts(part))
    assert amounts(impact) == parts == difference(shared, "frp-2016", "frp-nodal")
    # Both editions recover what they pay out, so no cause may make or lose more than cents of rounding.
    assert all(abs(Decimal(cause["net"])) < 1 for cause in impact["attribution"]["causes"])


def test_golden_readings_differ_by_their_statements(tariff, shared):
    found = json.loads(tariff("readings", "--data", shared / "cases/golden/data", "--json").out)
    shifts = {f"{it['name']}={o['name']}": o["shift"] for it in found["readings"] for o in it["options"]}
    files = sorted((shared / "cases/golden/expected").glob("frp-2016,*.csv"))
    assert files
    for file in files:
        assert amounts(shifts[file.stem.partition(",")[2]]) == difference(shared, "frp-2016", file.stem)
