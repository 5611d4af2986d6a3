import pytest

from tariff.language.formatting.printer import print_expression
from tariff.language.syntax import declarations as d
from tests.language.waterworks import HERE, amended, codes, water


@pytest.fixture(scope="module")
def drought():
    return amended((HERE / "good" / "amendment.tariff").read_text())


def test_a_replacement_has_the_new_formula_and_keeps_its_clause(drought):
    price = drought.get("price", d.Formula)
    assert (print_expression(price.body), price.clause, price.edition) == ("3 $/m3", "3(b)", "change")
    assert price.notes == ()


def test_a_replacement_keeps_its_description_unless_it_has_one():
    rule = "replace rule volume [meter, quarter]: m3 {} = 1 m3"
    assert amended(rule.format("")).declarations["volume"].description == "What passed the meter."
    assert amended(rule.format('"Flat."')).declarations["volume"].description == "Flat."


def test_the_word_clause_is_optional_in_a_renumbering():
    assert amended("renumber clause 1 as 9").declarations == amended("renumber 1 as 9").declarations


def test_renumbering_carries_paragraphs_rules_and_citations(drought):
    register = {clause.name: clause.description for clause in drought.all(d.Clause)}
    assert register == {
        "1": "Metering",
        "2": "Disputes",
        "3": "Charges",
        "3(a)": "Volume",
        "3(b)": "Price",
        "5": "Reserved",
        "Schedule A": "Drought surcharge",
    }
    usage = drought.declarations["usage"]
    assert (usage.clause, usage.notes[0].text, usage.edition) == ("3", "3(b)", "water")


def test_two_clauses_can_swap_numbers():
    found = amended("renumber 2(a) as 2(b) renumber 2(b) as 2(a)").declarations
    assert (found["volume"].clause, found["price"].clause) == ("2(b)", "2(a)")
    assert found["leak_size"].options[1].notes[0].text == "2(b)"


def test_a_move_changes_the_clause_and_adds_notes(drought):
    volume = drought.get("volume", d.Formula)
    assert (volume.clause, [note.text for note in volume.notes]) == ("Schedule A", ["Moved unchanged."])
    assert volume.body == water().declarations["volume"].body


def test_a_repeal_removes_and_an_addition_adds(drought):
    assert "leak" not in drought.declarations
    assert drought.edition.repealed["leak"] == "change"
    assert drought.declarations["surcharge"].clause == "Schedule A"
    assert "leak" in water().declarations


def test_a_repealed_name_can_be_declared_as_something_else():
    assert amended("repeal parameter leak section 3 rule leak: m3 = 1 m3").declarations["leak"].role == "rule"


def test_a_reused_number_is_fine_once_nothing_cites_the_old_clause():
    usage = "replace charge usage [customer, day]: $ = 1 $"
    reuse = "repeal 2(b) renumber 3 as 2(b)"
    assert codes(reuse, usage, "section 2(a) move parameter price") == []
    assert codes(reuse, usage, "section 2(b) replace parameter price: $/m3 = 1 $/m3") == []
    assert codes(reuse, usage, "replace parameter price: $/m3 = 1 $/m3") == ["R061"]


def test_the_order_of_files_does_not_matter():
    files = ["repeal 2", "repeal 2(b) repeal parameter price repeal charge usage", "repeal rule volume"]
    files.append("repeal reading leak_size repeal parameter leak")
    assert amended(*files).declarations == amended(*reversed(files)).declarations
