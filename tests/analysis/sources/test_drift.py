import json

import pytest

from tariff.analysis.traceability.texts import supplied_texts
from tariff.api.sources import check_source, fingerprint
from tariff.runs.rule_choice import RuleChoice
from tests.analysis.sources.harbour import TEXT, edited, paginated, wrapped

LIGHTS = (
    "7. Lights\n7.1 Light Dues. Each vessel that passes the lighthouse at night pays for the oil burnt.\n"
)


def test_the_same_words_in_another_layout_pass(harbour, tariff):
    text = paginated(wrapped(TEXT.replace("\u2019", "'"), 17), 15, "Harbour Office", "{}")
    done = tariff("check", "--rules", harbour.rules, "--source", harbour.write(text))
    assert done.status == 0
    assert done.out.endswith("supplied.txt: 13 clauses unchanged.\n")


@pytest.mark.parametrize(
    ("old", "new", "drift"),
    [
        ("negative", "positive", {"2.1(b)": "changed"}),
        ("-0.5", "0.5", {"2.1(b)(1)": "changed"}),
        ("Section 2.2. 1.2", "Section 2.3. 1.2", {"1.1": "changed"}),
        ("at noon", "at dusk", {"Appendix A: Berth Day": "changed"}),
        ("allows.", "allows. It need give no reason.", {"2.2": "changed"}),
        ("a storm,", "either: (a) A storm; or (b) A flood,", {"2.2": "changed"}),
        ("\n2.2 W", "\n(d) Appeals. The master may appeal.\n2.2 W", {"2.1(d)": "added"}),
        ("gauge; or\n", "gauge; or\n(A) At dawn; or\n", {"2.1(b)(1)(A)": "added"}),
        ("\nAppendix", "\n2.3 Fines\nLate dues double.\nAppendix", {"2.3": "added"}),
        ("\nAppendix", "\n3. Fines\nLate dues double.\nAppendix", {"3": "added"}),
        ("\nAppendix", "\n2.2 Fines\nLate dues double.\nAppendix", {"2.2 [2]": "added"}),
        ("noon.\n", "noon.\n- Slip Way\nA ramp.\n", {"Appendix A: Slip Way": "added"}),
        ("noon.\n", "noon.\nBerth Holder\nA master.\n", {"Appendix A: Berth Holder": "added"}),
        ("(1) below -0.5 metres on the \u201cofficial\u201d gauge; or\n", "", {"2.1(b)(1)": "missing"}),
    ],
)
def test_an_edit_names_just_its_clause(harbour, old, new, drift):
    assert harbour.drift(edited(TEXT, old, new)) == drift


def test_drift_comes_with_its_rules_and_scenarios(harbour, tariff):
    source = harbour.write(edited(TEXT, "$12.50", "$13.50"))
    done = tariff("check", "--rules", harbour.rules, "--source", source)
    assert done.status == 1
    assert "CHANGED 2.1(a)\n  Now reads: Daily Rate. The rate is $13.50" in done.out
    assert "Rules: daily_rate, berth_dues, rebate\n  Scenarios:\n    dues.feature: The daily rate" in done.out
    assert "Warning: 2.1(a) states $13.50, which its rules do not use." in done.out
    source = harbour.write(edited(TEXT, "negative", "positive"))
    found = json.loads(tariff("check", "--rules", harbour.rules, "--source", source, "--json").out)
    assert [(each["rules"], each["scenarios"]) for each in found["drifted"]] == [(["rebate"], [])]


@pytest.mark.parametrize(
    ("figure", "flagged"),
    [
        ("ten (10) percent", []),
        ("ten per cent and $12.5", []),
        ("fifteen (15) percent", ["15 percent"]),
        ("twenty-five percent", ["twenty-five percent"]),
        ("12.5% or $10", ["12.5%", "$10"]),
        ("$1,000.50 or $12.5 million", ["$1,000.50", "$12.5 million"]),
    ],
)
def test_a_figure_that_no_rule_uses_is_flagged(harbour, figure, flagged):
    found = check_source(harbour.write(edited(TEXT, "10%", figure)), rules=harbour.rules)
    assert [each.figure for each in found.unused_figures] == flagged


def test_a_paragraph_pushed_down_is_known_by_its_wording(harbour):
    source = harbour.write(edited(TEXT, "(c) Records", "(c) Appeals. The master may appeal.\n(d) Records"))
    found = check_source(source, rules=harbour.rules).drifted
    assert [(e.clause, e.state, e.same_text_as) for e in found] == [
        ("2.1(c)", "changed", None),
        ("2.1(d)", "added", "2.1(c)"),
    ]


def test_a_paragraph_pushed_down_takes_its_own_paragraphs_along(harbour):
    text = edited(
        edited(TEXT, "(c) Records", "(d) Records"), "(b) Rebate", "(b) Nights are free;\n(c) Rebate"
    )
    found = check_source(harbour.write(text), rules=harbour.rules).drifted
    twins = {each.clause: each.same_text_as for each in found if each.same_text_as}
    assert twins.items() >= {"2.1(c)(1)": "2.1(b)(1)", "2.1(c)": "2.1(b)", "2.1(d)": "2.1(c)"}.items()


def test_refreshing_one_clause_accepts_no_other(harbour, tariff):
    text = edited(edited(TEXT, "negative", "positive"), "at noon.", "at dusk.\n- Slip\nA ramp.")
    done = tariff("fingerprint", "--rules", harbour.rules, "--source", harbour.write(text), "2.1(b)")
    assert "(0 new, 1 refreshed, 0 unchanged)" in done.out
    rest = {"Appendix A: Berth Day": "changed", "Appendix A: Slip": "added"}
    assert harbour.drift(text) == rest
    assert harbour.drift(text.replace("positive", "rising")) == {"2.1(b)": "changed", **rest}
    assert harbour.drift(TEXT) == {"2.1(b)": "changed"}


def test_an_unregistered_paragraph_counts_as_part_of_its_clause(harbour):
    text = edited(TEXT, "\n2.2 W", "\n(d) Appeals. The master may appeal.\n2.2 W")
    assert fingerprint(harbour.write(text), rules=harbour.rules).unregistered == ("2.1(d)",)
    assert harbour.drift(text) == {}
    assert harbour.drift(text.replace("may appeal", "must appeal")) == {"2.1": "changed"}


def test_the_file_holds_no_wording_and_is_written_the_same_again(harbour):
    path = harbour.rules / "harbour" / "fingerprints.json"
    first = path.read_text()
    assert json.loads(first)["format"] == 2
    assert not any(word in first for word in ("vessel", "office", "quay"))
    fingerprint(harbour.source, rules=harbour.rules)
    assert path.read_text() == first


def test_what_surrounds_an_excerpt_is_not_added(harbour):
    assert harbour.drift(edited(TEXT, "\nAppendix", f"\n3. Fines\n{'Pay up. ' * 600}\nAppendix")) == {}


def test_fingerprints_follow_repeal_and_renumbering(harbour):
    later = harbour.rules / "later"
    later.mkdir()
    (later / "later.tariff").write_text(
        'edition later amends harbour\nrepeal 2.2\nrenumber 2.1 as 2.2\nadd clause 2.1 input "Tolls"\n'
    )
    start, end = TEXT.index("2.2 Waivers"), TEXT.index("Appendix A")
    text = edited(TEXT[:start] + TEXT[end:], "\n2.1 Berth", "\n2.1 Tolls\nThere are none.\n2.2 Berth")
    for source in (harbour.source, harbour.write(text)):
        found = check_source(source, rules=harbour.rules, edition="later")
        assert (found.drifted, found.no_fingerprint, len(found.unchanged)) == ((), ("2.1",), 12)
    assert harbour.drift(text.replace("negative", "positive"), edition="later") == {"2.2(b)": "changed"}


def test_a_document_is_held_only_against_its_like(harbour, tariff):
    amendment = harbour.write(
        'amendment lights amends harbour\nadd clause 7 input "Lights"\nadd clause 7.1 input "Oil"\n',
        "lights.tariff",
    )
    done = fingerprint(harbour.write(LIGHTS, "lights.txt"), rules=harbour.rules, amend=amendment)
    assert (done.new, done.file) == (("7", "7.1"), str(amendment.with_name("lights.fingerprints.json")))
    shown = tariff("check", "--rules", harbour.rules, "--amend", amendment, "--source", harbour.source)
    assert shown.status == 0
    assert "Not covered, being fingerprinted from lights.txt (2): all of 7" in shown.out
    assert harbour.drift(LIGHTS.replace("oil", "gas"), amend=amendment) == {"7.1": "changed"}
    both = TEXT.replace("negative", "positive") + LIGHTS.replace("7. Lights", "7. Lamps")
    assert harbour.drift(both, amend=amendment) == {"2.1(b)": "changed", "7": "changed"}


def test_a_report_gets_each_clause_s_text_and_state(harbour):
    choice = RuleChoice(rules=harbour.rules)
    texts, _ = supplied_texts(choice, choice.load(), [harbour.write(edited(TEXT, "at noon", "at dusk"))])
    found = {clause: each.found for clause, each in texts.items()}
    assert (found["2"].state, found["2"].text) == ("unchanged", "Dues")
    assert [each.text for each in found.values() if each.drifted] == [
        "Any day on which a vessel holds a Berth at dusk."
    ]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "T002"),
        (b"A letter about something else.", "T006"),
        (b"PK\x03\x04 broken", "T001"),
        (b"%PDF-1.7 broken", "T001"),
        (b"\xd0\xcf\x11\xe0", "T001"),
        (b"\x00\x01\x81", "U001"),
    ],
)
@pytest.mark.parametrize("command", ["check", "fingerprint"])
def test_a_file_that_is_no_tariff_is_refused(harbour, tariff, command, content, code):
    stored = (harbour.rules / "harbour" / "fingerprints.json").read_bytes()
    harbour.source.write_bytes(content)
    done = tariff(command, "--rules", harbour.rules, "--source", harbour.source)
    assert done.status == 2
    assert code in done.err
    assert (harbour.rules / "harbour" / "fingerprints.json").read_bytes() == stored


def test_bad_fingerprints_and_clauses_are_refused(harbour, tariff):
    arguments = ("--rules", harbour.rules, "--source", harbour.source)
    assert "Did you mean '2.1(b)'?" in tariff("fingerprint", *arguments, "2.1b)").err
    path = harbour.rules / "harbour" / "fingerprints.json"
    path.write_text('{"format": 3, "documents": {}}')
    assert "T004" in tariff("check", *arguments).err
    path.unlink()
    assert "T005" in tariff("check", *arguments).err
