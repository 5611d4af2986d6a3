import re

import pytest

from tariff.analysis.sources.documents.normal_form import digest, tidied
from tariff.analysis.sources.documents.running_heads import without_furniture
from tariff.analysis.sources.documents.word_stream import Words
from tariff.analysis.sources.finder import find_passages
from tests.analysis.sources.harbour import RULES, TEXT, paginated, wrapped

REGISTER = [name.strip('"') for name in re.findall(r'^clause ("[^"]+"|\S+)', RULES, re.MULTILINE)]


def texts(text, expected=()):
    return {number: each.text for number, each in find_passages(Words(tidied(text)), expected).items()}


def test_each_clause_is_cut_at_its_own_label():
    found = texts(TEXT, REGISTER)
    assert [number for number in found if number != "Appendix A"] == REGISTER
    assert found["1.1"].endswith("except as stated in Section 2.2.")
    assert found["1.2"] == "Tugs. A tug is not a vessel for the purposes of Sections 2.1(a), (b) and (c)."
    assert found["2.1(b)(2)"].endswith("whether (i) at the quay, or (ii) in the basin; and")
    assert found["Appendix A: Berth Day"] == "Any day on which a vessel holds a Berth at noon."


def test_no_width_of_line_moves_a_boundary():
    expected = {number: digest(text) for number, text in texts(TEXT, REGISTER).items()}
    for width in range(1, 130):
        found = texts(wrapped(TEXT, width), REGISTER)
        assert {number: digest(text) for number, text in found.items()} == expected, width


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("5.1 Fees. * * * (h) Hulls. (i) Ice. (j) Jetties.", "5.1 5.1(h) 5.1(i) 5.1(j)"),
        (
            "5.1 Fees. * * * (h) Hulls: (i) Wood; (ii) Iron. (i) Ice.",
            "5.1 5.1(h) 5.1(h)(i) 5.1(h)(ii) 5.1(i)",
        ),
        ("5.1 Fees. (a)(1) Hulls. (A) Wood. (i) Oak.", "5.1 5.1(a) 5.1(a)(1) 5.1(a)(1)(A) 5.1(a)(1)(A)(i)"),
        ("5.1 Fees. (1) One. (2) Two. (2) (3) Three.", "5.1 5.1(1) 5.1(2) 5.1(3)"),
        ("5.1 Fees. 5.1.1 Hulls. 5.1.21 Masts. 5.1.32 Sails.", "5.1 5.1.1 5.1.2 5.1.3"),
        ("5.1VAT. (a)the first; (b)The second. 5.2Fines.", "5.1 5.1(a) 5.1(b) 5.2"),
        ("5.1 Fees. (a) New. (b) Old. (cb) Older.", "5.1 5.1(a) 5.1(b) 5.1(c)"),
        (
            "5.1 Fees. See Section 5.1(a)\n(1) and Sections 5.2 and 5.3. The fee is 5.2 MW. 5.2 MW is all.",
            "5.1",
        ),
        ("Section 5.1 Fees. They are due. Section 5.2 Fines. Section 5.1 applies.", "5.1 5.2"),
        ("Contents 5.1 Fees 2 5.2 Fines ..... 3 5.1 Fees. They are due. 5.2 Fines. So are these.", "5.1 5.2"),
        (
            "5.1 Fees 2 5.2 Fines. 5.3 Dues 4 6 Terms. 5.1 Fees. Pay. 5.2 Fines. Pay. 5.3 Dues. Pay.",
            "5.1 5.2 5.3",
        ),
    ],
)
def test_an_outline_is_found_without_a_register(text, numbers):
    assert list(texts(text)) == numbers.split()


def test_definitions_may_follow_a_section_of_the_same_name_without_their_heading():
    found = texts("5.1 Berth The office lets it. - Berth A mooring.", ["5.1", "Appendix A: Berth"])
    assert found == {"5.1": "Berth The office lets it.", "Appendix A: Berth": "A mooring."}


def test_an_appendix_may_number_its_own_sections():
    text = "4.2 Fees. They are due. Appendix B Berths. 4.2 Length. It is measured. 5.1 Fines. So are these."
    found = texts(text, ["4.2", "5.1", "Appendix B", "Appendix B: 4.2"])
    assert (found["4.2"], found["Appendix B: 4.2"]) == ("Fees. They are due.", "Length. It is measured.")
    assert "5.1" in found


def test_a_registered_number_that_ends_a_mispunctuated_list_is_no_heading():
    found = texts("5.1 Fees. (a) See Sections 8.1, 8.2. 9.4. (b) Pay.", ["5.1", "5.1(a)", "5.1(b)", "9.4"])
    assert list(found) == ["5.1", "5.1(a)", "5.1(b)"]


def test_a_number_used_twice_keeps_both_texts():
    assert texts("5.1 Fees. Pay. 5.1 Fines. Pay more.") == {
        "5.1": "Fees. Pay.",
        "5.1 [2]": "Fines. Pay more.",
    }


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("the office\u2019s \u201cfile\u201d", 'the o\ufb03ce\'s "\ufb01le"'),
        ("a non-resident vessel", "a non-\nresi-\n  dent ves\u00ad\nsel"),
        ("as follows\u2014", "as\u00a0follows --"),
        ("below -0.5", "below \u22120.5"),
        ("$8 or (2)", "\\$8 ~~and~~ [or \\(2\\)](#)"),
    ],
)
def test_typography_is_not_wording(one, other):
    assert digest(tidied(one)) == digest(tidied(other))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("-0.5", "0.5"),
        ("1.5", "15"),
        ("1 5", "15"),
        ("1,500", "1.500"),
        ("T-40", "T40"),
        ("x - y", "x y"),
        ("x * y", "x y"),
        ("is -x", "is x"),
        ("Berth", "berth"),
        ("< 5", "\u2264 5"),
    ],
)
def test_a_sign_point_or_capital_is_wording(one, other):
    assert digest(tidied(one)) != digest(tidied(other))


@pytest.mark.parametrize("feed", ["", "\f"])
@pytest.mark.parametrize(
    ("head", "foot"),
    [("Harbour Tariff 2030", "{}"), ("Harbour Office\nSheet No. {}", "Issued 1 May"), ("", "Page {} of 9")],
)
def test_headers_and_footers_go_and_nothing_else(head, foot, feed):
    body = wrapped(TEXT, 9)
    assert without_furniture(paginated(body, 20, head, foot, feed)) == body
    assert without_furniture(body) == body
