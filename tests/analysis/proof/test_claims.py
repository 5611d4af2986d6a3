"""Verdicts on a small invented tariff, in both directions, and the witnesses as a user meets them."""

import json

import pytest

import tariff as api
from tariff.analysis.proof.any_size import prover
from tariff.analysis.proof.logic import Logic, TooHard

RULES = """
edition pumps
time zone "Europe/Paris"
statement by customer
unit m3
dimension customer
dimension meter listed in meters
time hour: 1 hour
time day: 1 day
clause 1 encoded "Pumping is shared by volume."
section 1
table meters [meter]
  column customer: customer
table flows [meter, hour]
  column volume: m3, not negative
  column estimate: m3 or blank, optional
table costs [hour]
  column cost: $
  column rebate: $, optional
rule total [hour]: m3 = sum of flows.volume over meter
rule share [meter, hour]: $ = allocate costs.cost over meter in proportion to flows.volume
charge pumping [customer, day]: $ = sum of share over meter, hour by meter.customer, day
check cost_finds_volume [hour] of the data
  "Wherever there is cost, water flowed."
  require total > 0 m3 or costs.cost is 0 $
check neutral [day] guaranteed
  "Customers pay what pumping costs."
  require (sum of pumping over customer) is (sum of costs.cost over hour by day)
"""
SHARE = "replace rule share [meter, hour]: $ = "
ALLOCATED = "(allocate costs.cost over meter in proportion to flows.volume)"
CONDITION = "replace check cost_finds_volume [hour] require "
LEAK = f"{SHARE} if costs.cost is 247 $ then 0 $ else {ALLOCATED}"
DIVIDES = f"{SHARE} costs.cost * flows.volume / total"


@pytest.fixture
def amended(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "book").mkdir()
    (tmp_path / "book/pumps.tariff").write_text(RULES)

    def write(text):
        (tmp_path / "change.tariff").write_text(f"amendment change amends pumps\nsection 1\n{text}")
        return "change.tariff"

    return write


@pytest.fixture
def judged(amended):
    def judge(text, name="neutral", **options):
        return api.prove(rules="book", amend=amended(text), only=name, **options).claims[0]

    return judge


def test_a_proof_lists_the_premises_that_it_used(judged):
    claim = judged("check small [meter, hour] of the data require flows.volume < 9 m3")
    assert claim.verdict == "proved"
    assert [(it.name, it.text) for it in claim.premises] == [
        ("cost_finds_volume", "Wherever there is cost, water flowed.")
    ]


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (DIVIDES, "proved"),
        (
            f"{SHARE} allocate costs.cost over meter in proportion to flows.volume capped at 5 $",
            "refuted unknown",
        ),
        ("repeal check cost_finds_volume", "refuted"),
        (f"{SHARE} {ALLOCATED} rounded to 0.01 $", "refuted"),
        (f"{SHARE} if hour ending of hour is 25 then 0 $ else {ALLOCATED}", "refuted"),
        (f'{SHARE} if meter.customer is "ACME" then 0 $ else {ALLOCATED}', "refuted"),
        (f"{SHARE} first given of ({ALLOCATED} + 0 * costs.rebate, 0 $)", "refuted"),
        # Only a market of four meters breaks it, and none so large is searched.
        (f"{SHARE} if (count of yes over meter) > 3 then 0 $ else {ALLOCATED}", "bounded unknown"),
        # A premise cannot assume the claim away.
        (f"{LEAK} check same [day] of the data require (sum of pumping over customer) is 0 $", "refuted"),
        (f"{LEAK} {CONDITION} total < total", "refuted"),
        (f"{LEAK} {CONDITION} total < 0 m3 or costs.cost is 0 $", "bounded unknown"),
        (f"{CONDITION} total > 0 m3 or magnitude of costs.cost < 0.0001 $", "refuted"),
    ],
)
def test_neutrality(judged, text, verdict):
    assert judged(text).verdict in verdict.split()


def test_an_unmarked_check_is_a_claim_and_never_a_premise(judged):
    checks = "check one [hour] {} require costs.cost > 5 $ check two [hour] require costs.cost > 0 $"
    assert judged(checks.format("of the data"), "two").verdict == "proved"
    claim = judged(checks.format(""), "two")
    assert (claim.verdict, claim.reason) == (
        "refuted",
        "If only the data can make it hold, mark it 'of the data'.",
    )


def test_a_condition_that_restates_the_claim_proves_nothing(judged):
    checks = (
        "check one [hour] of the data require not costs.cost <= 0 $ check two [hour] require costs.cost > 0 $"
    )
    assert judged(checks, "two").verdict != "proved"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (DIVIDES, "refuted"),
        (f"{DIVIDES} {CONDITION} (sum of flows.volume over meter) > 0 m3", "proved"),
        (f"{SHARE} if total > 0 m3 then costs.cost * flows.volume / total else 0 $", "proved"),
        (f"{SHARE} flows.estimate * 2 $/m3", "refuted"),
        (f"{SHARE} previous costs.cost", "refuted"),
        (f"{SHARE} mean of costs.cost over hour by day", "proved"),
        ('replace rule share [meter, hour]: $ refuses "No estimate." = flows.estimate * 2 $/m3', "proved"),
        ('replace rule share [meter, hour]: $ refuses "No estimate." = 1 $*m3 / flows.estimate', "refuted"),
    ],
)
def test_whether_a_rule_has_a_value(judged, text, verdict):
    assert judged(text, "share").verdict == verdict


def test_every_reading_is_covered_on_request(judged):
    text = "reading r option all (default) option half "
    text += f"{SHARE} case r when all: {ALLOCATED} else: {ALLOCATED} / 2"
    assert judged(text).verdict == "proved"
    assert judged(text, every_reading=True).witness.readings == {"r": "half"}


def test_a_solver_that_gives_up_proves_nothing(judged, monkeypatch):
    def give_up(*args, **options):
        raise TooHard

    monkeypatch.setattr(Logic, "solve", give_up)
    assert judged("").verdict == "unknown"


def test_a_search_alone_proves_nothing(judged, monkeypatch):
    monkeypatch.setattr(prover._Attempt, "succeeds", lambda *args: False)
    claim = judged("")
    assert claim.verdict == "bounded"
    assert "members of each dimension" in claim.reason


@pytest.mark.parametrize(("text", "status", "fault"), [(LEAK, 1, "neutral"), (DIVIDES, 2, "divides by zero")])
def test_a_witness_shows_its_fault_in_a_run_and_a_scenario(amended, tariff, text, status, fault):
    rules = ["--rules", "book", "--amend", amended(f"effective 2031-01-01 {text}")]
    proof = tariff("prove", *rules, "--json", "-o", "out")
    found = json.loads(proof.out)
    (claim,) = (each for each in found["claims"] if each["verdict"] == "refuted")
    assert (proof.status, found["format"]) == (1, 1)
    assert "takes effect only on 2031-01-01" in found["notes"][0]
    run = tariff("run", claim["witness"], *rules, "-o", "run")
    assert run.status == status
    assert fault in run.out + run.err
    assert tariff("test", f"{claim['witness']}.feature", "--rules", "book").status == 0


def test_a_witness_is_small_and_round(judged):
    sentence = judged(LEAK).witness.sentence
    assert sentence.startswith("With 1 customer and 1 meter from 2017-07-10 12:00 to 2017-07-10 13:00, where")
    assert "flows.volume is 10 m3, costs.cost is 247 $ and every other figure is zero" in sentence


def test_an_unknown_claim_is_refused(amended, tariff):
    found = tariff("prove", "--rules", "book", "--only", "nutral")
    assert found.status == 2
    assert "Did you mean 'neutral'?" in found.err


@pytest.mark.parametrize(
    ("text", "verdict", "status"),
    [
        (
            f"rule part [meter, hour]: number = allocate 1 over meter in proportion to flows.volume"
            f" {SHARE} part * costs.cost",
            "proved",
            0,
        ),
        (
            f"{SHARE} allocate costs.cost over meter in proportion to flows.volume * flows.volume",
            "refuted",
            0,
        ),
        (LEAK, "refuted", 1),
        (DIVIDES, "refuted", 1),
    ],
)
def test_a_diff_says_whether_a_line_can_differ(amended, tariff, text, verdict, status):
    found = tariff(
        "diff", "pumps", amended(text), "--rules", "book", "--prove", "--strict", "--json", "-o", "out"
    )
    proof = json.loads(found.out)["proof"]
    assert (proof["verdict"], found.status) == (verdict, status)
    assert (proof["witness"] is None) == (verdict == "proved")
    if proof["witness"]:
        assert tariff("test", f"{proof['witness']}.feature", "--rules", "book").status == 0


def test_strict_alone_finds_a_claim_that_is_newly_refuted(amended, tariff):
    found = tariff("diff", "pumps", amended(LEAK), "--rules", "book", "--strict", "--markdown")
    assert found.status == 1
    assert "The claim 'neutral' is refuted." in found.out
    assert tariff("diff", "change.tariff", "change.tariff", "--rules", "book", "--strict").status == 0


def test_a_guarantee_that_is_dropped_is_a_warning(amended, tariff):
    found = tariff("diff", "pumps", amended(f"{LEAK} repeal check neutral"), "--rules", "book", "--strict")
    assert "Warning: neutral is no longer a guarantee." in found.out


def test_a_report_shows_a_proof_under_its_clause(amended, tmp_path):
    page = api.report("report", rules="book").page.read_text(encoding="utf-8")
    assert (
        "Proved for a market of any size. Given: Wherever there is cost, water flowed."
        in page.partition('<section class="clause')[2]
    )


def test_a_report_leads_with_a_refuted_claim_if_asked_to_look(amended):
    options = dict(rules="book", amend=amended(LEAK))
    assert api.report("quick", **options).refuted == ()
    made = api.report("thorough", prove=True, **options)
    assert (made.refuted, made.passed) == (("neutral",), False)
    assert "1 claim is refuted." in made.page.read_text(encoding="utf-8")


@pytest.mark.parametrize("when", ["start of hour >= 2030-03-01", "month number of hour is 12"])
def test_a_fault_that_waits_for_a_date_is_found(judged, when):
    assert judged(f"{SHARE} {ALLOCATED} * (if {when} then 2 else 1)").verdict == "refuted"


def test_what_a_proof_cannot_model_is_named(judged):
    text = "table births [meter] column born: time "
    claim = judged(
        f"{text} check back [meter] require (births.born + 1 month) - 1 month is births.born", "back"
    )
    assert claim.verdict == "refuted" or (claim.verdict, "moved by months" in claim.reason) == (
        "unknown",
        True,
    )


def test_a_proof_of_no_difference_names_the_options_that_it_does_not_cover(amended, tariff, tmp_path):
    text = "reading r option all (default) option some "
    text += f"{SHARE} case r when all: {ALLOCATED} else: {ALLOCATED} / 2"
    found = tariff("diff", "pumps", amended(text), "--rules", "book", "--prove")
    assert "can differ, on any data. That does not cover other options of r:" in " ".join(found.out.split())


def test_another_stand_in_for_a_sparse_table_can_move_a_line(amended, tmp_path):
    fee = "charge fee [customer, day]: $ = "
    fee += "sum of (waivers.fee otherwise {} $) over meter, hour by meter.customer, day"
    (tmp_path / "book/fee.tariff").write_text(
        f"section 1 sparse table waivers [meter, hour] column fee: $ {fee.format(0)}"
    )
    found = api.diff("pumps", amended(f"replace {fee.format(5)}"), rules="book", prove=True)
    assert {each.name: each.verdict for each in found.proof.lines} == dict(pumping="proved", fee="refuted")
