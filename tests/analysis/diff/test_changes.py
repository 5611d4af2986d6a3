import pytest

from tariff.api.diff import diff
from tariff.errors import TariffError
from tariff.runs.rule_choice import RuleChoice
from tests.analysis.diff.tolls import DEARER, DOUBLED


def listed(found):
    return {(each.kind, each.name) for each in found.changes}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("replace charge toll [driver, day]: $ # Why not.\n = ((crossings.trips * rate))\n * uplift", set()),
        ("replace parameter grace: hours = 60 min", {("reworded", "grace")}),
        ('replace parameter rate: $/trip "The price." = 2.00 $/trip', {("reworded", "rate")}),
        ('replace clause 3 encoded "Boats are dearer."', {("reworded", "3")}),
        ("renumber 2 as 7", {("renumbered", "7(a)"), ("renumbered", "7(b)")}),
        ("renumber 2(a) as 2(b) renumber 2(b) as 2(a)", {("renumbered", "2(a)"), ("renumbered", "2(b)")}),
        ('renumber 3 as 4 add clause 3 todo "Tunnels."', {("renumbered", "4"), ("added", "3")}),
        ("section 3 move parameter grace", {("moved", "grace")}),
    ],
)
def test_form_is_no_change_of_substance(compare, text, expected):
    found = compare(text)
    assert listed(found) == expected
    assert not any(each.of_substance for each in found.changes)


def test_a_change_lists_all_that_rests_on_it(compare):
    (change,) = compare(DEARER).changes
    assert (change.kind, change.clause) == ("changed", "2(a)")
    assert (change.downstream, change.charges) == (("toll", "pot", "refund"), ("toll", "refund"))


def test_a_changed_table_reaches_only_the_users_of_what_changed(compare):
    head = "replace table crossings [driver, day] column trips: trip"
    assert compare(f"{head} column axles: number").changes[0].downstream == ()
    assert "toll" in compare(f"{head}, not negative").changes[0].downstream


def test_a_repealed_clause_is_not_taken_for_the_one_that_gets_its_number(compare):
    gone = "repeal 3 repeal charge ferry repeal parameter fare repeal reading ferry_price"
    found = compare(f"{gone} renumber 1 as 3")
    assert listed(found) == {
        ("renumbered", "3"),
        *(("removed", n) for n in ("3", "ferry", "fare", "ferry_price")),
    }


def test_numbers_are_followed_backward_and_between_amendments(rules, amendment):
    one, two = amendment("renumber 3 as 4", "one"), amendment("renumber 3 as 5", "two")
    for new, number in (("tolls", "3"), (two, "5")):
        (change,) = diff(one, new, rules=rules, scenarios=False).changes
        assert (change.kind, change.old_clause, change.clause) == ("renumbered", "4", number)


def test_an_amendment_may_amend_the_other_side(rules, amendment):
    first = amendment(f"amendment first amends tolls {DEARER}", "first")
    second = amendment(f"amendment second amends first {DOUBLED}", "second")
    assert listed(diff(first, second, rules=rules, scenarios=False)) == {("changed", "uplift")}


def test_scenarios_of_each_side_run_under_the_other(compare, tmp_path):
    own = "Feature: Own\n Scenario: Ten trips\n Given amendment change.tariff\n"
    own += " And crossings.trips is 10 trip for driver=Ann\n Then toll is $30\n"
    (tmp_path / "own.feature").write_text(own)
    (tmp_path / "unrelated.feature").write_text("not Gherkin")
    found = compare(f"amendment change amends tolls {DEARER}", scenarios=True).scenarios
    assert [(flip.kind, flip.name) for flip in found.flips] == [
        ("broken", "Three trips cost six dollars"),
        ("mended", "The rate is three dollars"),
        ("retired", "The rate is two dollars"),
        ("new", "Ten trips"),
    ]
    assert "expected $6, found $9" in found.flips[0].faults[0]
    assert (found.run, found.failing) == (6, ("rules/tolls/the-fare-is-nine-dollars",))


def test_an_amendment_of_another_edition_is_refused(rules, amendment):
    with pytest.raises(TariffError, match="U140: this amends frp-2016, and tolls is not built on that"):
        RuleChoice("tolls", amendment(f"amendment stray amends frp-2016 {DEARER}"), rules).load()


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["tolls", "tols"], "U003"),
        (["tolls", "absent.tariff"], "U001"),
        (["tolls", "tolls", "--reading", "shares=unequal"], "U005"),
    ],
)
def test_bad_usage(tariff, rules, arguments, code):
    done = tariff("diff", *arguments, "--rules", rules)
    assert (done.status, code in done.err) == (2, True)
