"""An id that is another but for case or spacing is refused where it stands, unless both are meant."""

import pytest

from tariff.errors import Span
from tests.data.ferries import BOATS, DAY, assert_fuel, first_hour, opened, refused
from tests.data.test_loose_files import setting, values


def rents(*ports):
    return {
        "rents.csv": "port,trade_date,rent\n" + "".join(f"{p},{DAY},{n}\n" for n, p in enumerate(ports, 1))
    }


@pytest.mark.parametrize(
    ("files", "span", "words"),
    [
        (
            {"boats.csv": "boat,port,hull,club\nA,P,wood,sc1\nB,P,wood,SC1\nC,P,wood,SC1\n"},
            Span("boats.csv", 2),
            "club 'sc1' differs from 'SC1' only in case or spacing",
        ),
        (
            {
                "boats.csv": "boat,port,hull,club\nA,P,wood,sc1\nB,P,wood,SC1\n",
                "dues.csv": f"club,interval_start,amount\nSC1,{DAY} 06:00,1",
            },
            Span("boats.csv", 2),
            "club 'sc1' differs from 'SC1'",
        ),
        (
            {"boats.csv": BOATS + "B3,North,wood,\n"} | rents("South", "N orth"),
            Span("rents.csv", 3),
            "from 'North'",
        ),
        (
            {"tolls.csv": f"place,interval_start,toll\nSea,{DAY} 06:00,1"},
            Span("tolls.csv", 2),
            "'Sea' differs from 'SEA'",
        ),
        (
            rents("West_Quay") | {"tolls.csv": f"place,interval_start,toll\nWest Quay,{DAY} 06:00,1"},
            Span("tolls.csv", 2),
            "from 'West_Quay'",
        ),
        (rents("7", "7.0"), Span("rents.csv", 3), "'7.0' differs from '7'"),
        ({"trips.csv": first_hour().replace("B2,", "b2,", 3)}, Span("trips.csv", 2), "(3 rows have it)"),
    ],
)
def test_the_stray_is_refused_at_its_own_row(tmp_path, files, span, words):
    (fault,) = refused(tmp_path, files)
    assert (fault.code, fault.span, words in fault.message) == ("D010", span, True)


def test_a_name_of_the_rules_is_not_offered_as_distinct(tmp_path):
    (fault,) = refused(tmp_path, {"tolls.csv": f"place,interval_start,toll\nSea,{DAY} 06:00,1"})
    assert [choice.label for choice in fault.choices] == ["'Sea' is 'SEA'"]


def test_their_own_list_may_have_both(tmp_path):
    boats = BOATS.replace("B10", "b2")
    assert opened(tmp_path, {"boats.csv": boats, "trips.csv": first_hour().replace("B10", "b2")}).members(
        "boat"
    ) == ("B2", "b2")


def test_spacing_between_digits_makes_another_id(tmp_path):
    assert len(opened(tmp_path, rents("A_1_1", "A_11", "A-11")).members("port")) == 3


def test_a_setting_says_that_they_are_distinct(tmp_path):
    bundle = opened(tmp_path, rents("Quay", "QUAY") | setting("rents", "similar_ids = 'distinct'"))
    assert (bundle.members("port"), values(bundle)) == (("QUAY", "Quay"), [2, 1])


@pytest.mark.parametrize("listed", [{}, {"boats.csv": BOATS}])
def test_a_setting_says_that_they_are_one(tmp_path, listed):
    files = {"trips.csv": first_hour().replace("B2,", "b 2,", 1)} | setting("trips", "similar_ids = 'same'")
    assert_fuel(bundle := opened(tmp_path, files | listed))
    assert "trips.csv: took boat 'b 2' as 'B2', as bundle.toml declares." in bundle.notes
