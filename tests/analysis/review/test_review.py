import json
import zipfile
from types import SimpleNamespace

import pytest

import tariff as api
from tariff.language.formatting.formatter import format_text
from tests.analysis.sources.harbour import RULES, TEXT, edited, write_rules

CLAUSES = ("1.1", "2.1", "2.1(a)", "2.1(b)")
RESTING = {"2.1", "2.1(a)", "2.1(b)"}


@pytest.fixture
def signed(tmp_path, monkeypatch):
    """The invented harbour rules, fingerprinted, with four clauses approved."""
    monkeypatch.chdir(tmp_path)
    folder = write_rules(tmp_path / "rules" / "harbour")
    rules, source = folder.parent, tmp_path / "harbour.txt"
    source.write_text(TEXT, encoding="utf-8")
    api.fingerprint(source, rules=rules)
    api.review(*CLAUSES, by="A. Reviewer", note="Read twice", rules=rules)

    def rewrite(text):
        (folder / "harbour.tariff").write_text(text, encoding="utf-8")

    def having(state, **options):
        return {it.clause: it for it in api.review(rules=rules, **options).clauses if it.state == state}

    def amendment(text):
        (tmp_path / "later.tariff").write_text(f"amendment later amends harbour\n{text}\n")
        return tmp_path / "later.tariff"

    return SimpleNamespace(
        rules=rules, folder=folder, source=source, rewrite=rewrite, having=having, amendment=amendment
    )


def test_an_approval_says_who_and_when_and_holds_no_wording(signed, tariff):
    stored = (signed.folder / "approvals.json").read_text()
    assert json.loads(stored)["format"] == 1
    assert "quay" not in stored
    day = signed.having("approved")["1.1"].at[:10]
    shown = tariff("review", "--rules", signed.rules)
    assert shown.status == 0
    assert f"2.1(b): Approved by A. Reviewer on {day} (\u201cRead twice\u201d)." in shown.out
    assert shown.out.endswith("harbour: 4 approved, 0 lapsed, 9 unreviewed.\n")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 12.5 $", "=   (12.50 $)  # A comment."),
        ("-10% *", "-0.1 *"),
        ("parameter daily_rate: $", 'parameter daily_rate: $\n  "Described anew."\n  note "A finding."'),
        ("daily_rate", "day_rate"),
        ("low_water: yes/no", "low_water: yes/no\n  column tonnes: number"),
        ("section 2.1(a)", "section 1.2\n\nparameter other: $\n  = 1 $\n\nsection 2.1(a)"),
        ("[vessel, day]: $", "[day, vessel]: $"),
    ],
)
def test_what_leaves_the_meaning_alone_leaves_the_approval(signed, old, new):
    assert old in RULES
    for text in (RULES.replace(old, new), format_text(RULES.replace(old, new), "harbour.tariff")):
        signed.rewrite(text)
        assert tuple(signed.having("approved")) == CLAUSES


@pytest.mark.parametrize(
    ("old", "new", "lapsed", "why"),
    [
        ("12.5 $", "12.51 $", RESTING, "daily_rate has changed"),
        ("-10%", "10%", RESTING, "rebate has changed"),
        ("= daily_rate\n", "= 2 * daily_rate\n", {"2.1", "2.1(a)"}, "berth_dues has changed"),
        ("charge berth_dues", "charge dues", {"2.1", "2.1(a)"}, "it now rests on dues"),
        ("  cites 2.1(a)\n", "", {"2.1(a)"}, "it no longer rests on rebate and stays.low_water"),
        ("table stays", "sparse table stays", RESTING, "stays.low_water has changed"),
        ("Europe/London", "Europe/Paris", RESTING, "rebate"),
        ("Which vessels pay", "Which vessels do not pay", {"1.1"}, "its paraphrase has changed"),
        ("1.1 input", "1.1 todo", {"1.1"}, "its status"),
    ],
)
def test_a_change_lapses_just_the_approvals_that_rest_on_it(signed, old, new, lapsed, why):
    signed.rewrite(edited(RULES, old, new))
    found = signed.having("lapsed")
    assert found.keys() == lapsed
    assert all(why in each.why for each in found.values())
    signed.rewrite(RULES)
    assert not signed.having("lapsed")


def test_a_rule_two_steps_away_and_a_reading_s_default_count(signed):
    def rules(base, default):
        options = "".join(f"  option {it}{' (default)' * (it == default)}\n" for it in ("low", "high"))
        more = f"section 1.2\n\nreading level\n{options}\nparameter base: $\n  = {base} $\n"
        return edited(RULES, "= 12.5 $", "= case level\n    when low: base\n    when high: 2 * base") + more

    signed.rewrite(rules(1, "low"))
    api.review("2.1(b)", by="B", rules=signed.rules)
    assert "2.1(b)" in signed.having("approved")
    for text, why in ((rules(2, "low"), "base has changed"), (rules(1, "high"), "level has changed")):
        signed.rewrite(text)
        assert signed.having("lapsed")["2.1(b)"].why == why


def test_new_wording_lapses_it_and_cannot_be_approved_until_fingerprinted(signed, tariff):
    signed.source.write_text(edited(TEXT, "negative", "positive"), encoding="utf-8")
    assert signed.having("lapsed", source=signed.source).keys() == {"2.1(b)"}
    approve = ("review", "2.1(b)", "--by", "B", "--rules", signed.rules, "--source", signed.source)
    assert "T012" in tariff(*approve).err
    api.fingerprint(signed.source, rules=signed.rules)
    assert signed.having("lapsed")["2.1(b)"].why == "its wording has changed"
    assert tariff("review", "--rules", signed.rules).status == 1
    assert tariff(*approve).status == 0
    assert signed.having("approved")["2.1(b)"].by == "B"


def test_an_amendment_inherits_through_renumbering_and_keeps_its_own(signed):
    later = signed.amendment("repeal 1.1\nrenumber 1.2 as 1.1\nrenumber 2.1 as 2.5")
    assert tuple(signed.having("approved", amend=later)) == ("2.5", "2.5(a)", "2.5(b)")
    assert "1.1" in signed.having("unreviewed", amend=later)
    done = api.review("2.2", by="B", rules=signed.rules, amend=later)
    assert done.file == str(later.with_name("later.approvals.json"))
    assert "2.2" in signed.having("approved", amend=later)
    assert "2.2" in signed.having("unreviewed")


def test_paragraphs_and_withdrawal(signed):
    assert len(api.review("2.1", by="B", paragraphs=True, rules=signed.rules).recorded) == 6
    api.review("2", by="C", paragraphs=False, rules=signed.rules)
    api.review("2", by="C", paragraphs=True, withdraw=True, rules=signed.rules)
    assert tuple(signed.having("approved")) == ("1.1",)
    assert len(json.loads((signed.folder / "approvals.json").read_text())["approvals"]) == 4 + 6 + 1 + 7


def test_coverage_the_report_and_a_diff_show_all_three(signed, tariff, tmp_path):
    later = signed.amendment("section 2.1(a)\nreplace charge berth_dues [vessel, day]: $\n  = 2 * daily_rate")
    chosen = ("--rules", signed.rules, "--amend", later)
    rows = {it["clause"]: it for it in json.loads(tariff("coverage", *chosen, "--json").out)}
    assert [rows[each]["review"] for each in ("2.1(b)", "2.1(a)", "2.2")] == [
        "approved",
        "lapsed",
        "unreviewed",
    ]
    counts, why = "2 approved, 2 lapsed, 9 unreviewed", "has lapsed: berth_dues has changed"
    assert "Lapsed: 2.1, 2.1(a)" in tariff("report", *chosen, "-o", "report").out
    printed = tariff("diff", "harbour", later, "--rules", signed.rules, "-o", "diff").out
    texts = [printed, tariff("coverage", *chosen).out]
    texts += [
        (tmp_path / name).read_text(encoding="utf-8") for name in ("report/index.html", "diff/redline.html")
    ]
    for name in ("report/report.docx", "diff/redline.docx"):
        texts.append(zipfile.ZipFile(tmp_path / name).read("word/document.xml").decode())
    for text in (" ".join(each.split()) for each in texts):
        assert counts in text
        assert why in text


def test_bundled_rules_are_approved_outside_the_package(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def approved(**options):
        return [
            it.clause for it in api.review(edition="frc-2012", **options).clauses if it.state != "unreviewed"
        ]

    assert approved() == []
    assert api.review("11.25.1", by="A", edition="frc-2012").file == "tariff-approvals.json"
    assert approved() == ["11.25.1"]
    api.review("11.25.2", by="A", edition="frc-2012", approvals="legal/signed.json")
    assert approved(approvals="legal/signed.json") == ["11.25.2"]
    (tmp_path / "tariff.toml").write_text('format = 1\napprovals = "legal/signed.json"\n')
    monkeypatch.chdir(tmp_path / "legal")
    assert approved() == ["11.25.2"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["1.2"], "T011"),
        (["1.2", "--by", " "], "T011"),
        (["--by", "B"], "T011"),
        (["1.2", "2.1b)", "--by", "B"], "Did you mean '2.1(b)'?"),
        (["1.1", "1.2", "--by", "B", "--withdraw"], "T012"),
    ],
)
def test_a_bad_request_records_nothing(signed, tariff, arguments, said):
    before = (signed.folder / "approvals.json").read_bytes()
    done = tariff("review", *arguments, "--rules", signed.rules)
    assert (done.status, said in done.err) == (2, True)
    assert (signed.folder / "approvals.json").read_bytes() == before


@pytest.mark.parametrize("text", ["{", '{"format": 2, "approvals": []}', '{"format": 1, "approvals": [{}]}'])
def test_a_damaged_file_is_refused_and_kept(signed, tariff, text):
    (signed.folder / "approvals.json").write_text(text)
    assert "T010" in tariff("review", "1.2", "--by", "B", "--rules", signed.rules).err
    assert (signed.folder / "approvals.json").read_text() == text


def test_stored_hashes_stay_as_they_are(signed):
    """Were this to fail, every user's approvals would lapse on upgrading."""
    *_, entry = json.loads((signed.folder / "approvals.json").read_text())["approvals"]
    assert entry["against"]["meaning"] == "56f53c76d3a04d93dc140cc631169303"
