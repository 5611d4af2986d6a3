"""A loosely written file gives the value that was meant, or a refusal that says how to settle the doubt."""

from datetime import date, datetime

import pytest

from tariff.data.bundle import open_bundle
from tariff.data.formats import entries
from tariff.errors import Span, TariffError
from tariff.text import read_text
from tests.data.ferries import (
    BOATS,
    CALENDAR,
    DAY,
    SCHEMA,
    assert_fuel,
    first_hour,
    opened,
    refused,
    trips,
    write,
)
from tests.data.saving import local, parquet, workbook, zipped

HEADER = ["port", "trade_date", "rent"]


def setting(table, text):
    return {"bundle.toml": f"format = 1\n[tables.{table}]\n{text}"}


def rents(*amounts, separator=",", day=DAY):
    rows = [HEADER, *([f"P{n}", str(day), f'"{amount}"'] for n, amount in enumerate(amounts))]
    return {"rents.csv": "".join(separator.join(row) + "\n" for row in rows)}


def values(bundle, table="rents", column="rent"):
    return bundle.read(table, bundle.days[0])[column].values.ravel().tolist()


def complaint(folder, files):
    return "\n".join(map(str, refused(folder, files)))


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (
            rents("$1,234.50", "(12.50)", "-$3", "$ (4.5)", "7-", "\u22128", "1,234"),
            [1234.5, -12.5, -3, -4.5, -7, -8, 1234],
        ),
        (rents("$1,234", "1 000"), [1234, 1000]),
        (rents("1.234", "5"), [1.234, 5]),
        (rents("1,5", "1,234"), [1.5, 1.234]),
        (rents("1.234", "0,125", "1.234,5", separator=";"), [1234, 0.125, 1234.5]),
        (rents("1.234", "0.125", separator=";"), [1.234, 0.125]),
        (rents("1.234") | setting("rents", "decimal = ','"), [1234]),
        (rents("1,234") | setting("rents", "decimal = '.'"), [1234]),
        (
            {"rents.xlsx": workbook({"a": [HEADER, ["A", DAY, 1.234], ["B", DAY, "2,5"]]})}
            | setting("rents", "decimal = ','"),
            [1.234, 2.5],
        ),
        ({"rents.xlsx": workbook({"a": [HEADER, ["A", DAY, 0.1 + 0.7], ["B", DAY, 1e-12]]})}, [0.8, 1e-12]),
    ],
)
def test_numbers(tmp_path, files, expected):
    assert values(opened(tmp_path, files)) == expected


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (rents("1,234", "5"), "is ambiguous"),
        (rents("1.234", "5", separator=";"), 'put decimal = "." or "," under [tables.rents]'),
        (rents("1.234", separator="\t"), "is ambiguous"),
        (rents("1.234", "1,5", "2,5"), "whose decimal mark is '.'"),
        *((rents(text), "is not a number") for text in ["12,34,5", "(-5)", "5%", "-", "1 5", "(5", "--5"]),
        (rents(1, day="13/06/2021"), 'put dates = "day-first"'),
        (rents(1, day="01/06/2021", separator=";"), "'01/06/2021' is ambiguous"),
        ({"rents.csv": "port,period,rent\nA,01/06/2021,1\nA,02/06/2021,1"}, "'01/06/2021' is ambiguous"),
        ({"trips.csv": first_hour() + "boat,interval_start,fuel,riders\n"}, "trips.csv:26: error D004"),
        (rents(1, day="2/30/2021"), "is not a date"),
        ({"rents.csv": f"port,period,rent\nA,{DAY},1\nGrand Total,{DAY},1\n"}, "rents.csv:3: error D016"),
        ({"rents.csv": f"port,period,rent\n1.23457E+11,{DAY},1\n"}, "rounded as a number"),
        ({"rents.csv": f"port,period,rent\n#N/A,{DAY},1\n"}, "a spreadsheet's error"),
        (
            {"boats.csv": BOATS.replace("B2", "002"), "trips.csv": first_hour().replace("B2", "2")},
            "It may be '002'",
        ),
        (
            {"boats.csv": BOATS.replace("North", "07"), "rents.csv": f"port,period,rent\n7,{DAY},1"},
            "It may be '07'",
        ),
        (
            {"trips.csv": trips(ticks=slice(0, 24, 3))} | setting("trips", "absent_rows = 'zero'"),
            "is 15-minute data",
        ),
        (
            {
                "trips.csv": "boat,trade_date,hour_ending,interval,fuel\n"
                + "".join(f"B,{DAY},1,{n},0\n" for n in (1, 2, 3, 4))
            },
            "is 15-minute data",
        ),
        (
            {"trips.csv": f"boat,interval_start,interval_end,fuel\nB,{DAY} 01:00,{DAY} 01:15,1"},
            "is not 5 minutes after",
        ),
        ({"rents.xls": b"\xd0\xcf\x11"}, "Save it as .xlsx"),
        ({"rents.csv": workbook({"a": [HEADER]})}, "is a workbook or zip archive"),
        ({"rents.xlsx": workbook({"a": [HEADER], "b": [HEADER]})}, 'put sheet = "NAME"'),
        (
            {"rents.xlsx": workbook({"a": [HEADER, ["A", DAY, "=1+1"]]})},
            "rents.xlsx[a]:2: error D006: rent is a formula",
        ),
        ({"rents.xlsx": workbook({"a": [["Rents"], [], HEADER[:2]]})}, "rents.xlsx[a]:3: error D003"),
        (rents(1) | setting("rents", "encoding = 'hex'"), "is not an encoding"),
        (rents(1) | setting("rents", "time_zone = 'Pacific'"), "is not a time zone"),
    ],
)
def test_doubts_are_refused_with_their_cause(tmp_path, files, words):
    assert words in complaint(tmp_path, files)


@pytest.mark.parametrize(
    "text", ["6/1/2021", "06/01/21", "1.6.2021", "2021/6/1", "1-Jun-21", "June 1, 2021", "44348", "20210601"]
)
def test_dates(tmp_path, text):
    bundle = opened(tmp_path, rents(1, day=f'"{text}"'))
    assert bundle.days[0].date == DAY
    assert any("as month first" in note for note in bundle.notes) == (text in ("6/1/2021", "06/01/21"))


def test_a_declared_order_of_day_and_month(tmp_path):
    bundle = opened(tmp_path, rents(1, day="1/6/2021") | setting("rents", "dates = 'day-first'"))
    assert (bundle.days[0].date, bundle.notes) == (DAY, [])


@pytest.mark.parametrize(
    ("column", "text", "start"),
    [
        ("interval_start", "11/7/2021 1:05 AM PDT", "2021-11-07T01:05-07:00"),
        ("interval_start", "11/7/2021 1:05 AM PST", "2021-11-07T01:05-08:00"),
        ("interval_start", "6/1/2021 12:05 AM", "2021-06-01T00:05-07:00"),
        ("interval_start", "44348.5034722", "2021-06-01T12:05-07:00"),
        ("interval_end", "2021-06-01 24:00", "2021-06-01T23:55-07:00"),
        ("interval_end", "2021-03-14 02:00", "2021-03-14T01:55-08:00"),
        ("interval_end", "2021-03-14 03:00", "2021-03-14T01:55-08:00"),
    ],
)
def test_times(tmp_path, column, text, start):
    bundle = opened(tmp_path, {"trips.csv": f"boat,{column},fuel\nB,{text},1\n"})
    assert [CALENDAR.label(tick, 5) for tick in bundle.days[0].ticks] == [start]


@pytest.mark.parametrize(("day", "hours"), [("2021-11-07", 25), ("2021-03-14", 23)])
def test_hours_in_sequence(tmp_path, day, hours):
    rows = "".join(f"A,{day},HE{hour:02},{hour}\n" for hour in range(1, hours + 1))
    files = {"tolls.csv": f"place,trade_date,hour_ending,toll\n{rows}"}
    if hours == 25:
        assert 'put hours = "sequential"' in opened(tmp_path, files).notes[-1]
    else:
        assert 'put hours = "sequential"' in complaint(tmp_path, files)
    bundle = opened(tmp_path, files | setting("tolls", "hours = 'sequential'"))
    assert values(bundle, "tolls", "toll")[::2] == list(range(1, hours + 1))


def test_a_code_page_is_noted_or_declared(tmp_path):
    text = f"port,period,rent\nSète,{DAY},1\n"
    bundle = opened(tmp_path, {"rents.csv": text.encode("cp1252")})
    assert bundle.members("port") == ("Sète",)
    assert "read as Windows-1252, so row 2 has 'Sète'" in bundle.notes[0]
    files = {"rents.csv": text.replace("Sète", "Сочи").encode("cp1251")}
    assert "encoding = " in complaint(tmp_path, files)
    assert opened(tmp_path, files | setting("rents", "encoding = 'cp1251'")).members("port") == ("Сочи",)


def test_an_accent_is_the_same_however_it_is_composed(tmp_path):
    text = f"port,period,rent\nS\u00e8te,{DAY},1\nSe\u0300te,{DAY},1\n"
    assert opened(tmp_path, {"rents.csv": text}).members("port") == ("S\u00e8te",)


def test_hidden_rows_and_totals(tmp_path):
    rows = [HEADER, ["A", DAY, 1], ["B", DAY, 2], ["Total", None, 3]]
    files = {"rents.xlsx": workbook({"a": rows}, lambda _, page: page.set_row(2, options={"hidden": True}))}
    assert {(f.code, f.span.line) for f in refused(tmp_path, files)} >= {("D016", 3), ("D016", 4)}
    for policy, expected in (("read", [1, 2]), ("skip", [1])):
        bundle = opened(tmp_path, files | setting("rents", f"hidden_rows = '{policy}'\ntotal_rows = 'skip'"))
        assert values(bundle) == expected
        assert "rents.xlsx: left out 1 total row, as bundle.toml declares." in bundle.notes


@pytest.mark.parametrize("date_1904", [False, True])
def test_cells_as_excel_shows_them(tmp_path, date_1904):
    def change(book, page):
        page.write_number(3, 0, 7, book.add_format({"num_format": "000"}))
        page.write_formula(3, 2, "=1+1", None, 2)

    content = workbook(
        {"Workings": [["x"]], "Rents": [["Title"], [], HEADER, [None, DAY]]}, change, date_1904=date_1904
    )
    bundle = open_bundle(write(tmp_path, {"book.xlsx": content}) / "book.xlsx", SCHEMA)
    assert (bundle.members("port"), bundle.days[0].date, values(bundle)) == (("007",), DAY, [2])
    assert bundle.locate("rents", {"port": "007"}) == Span("book.xlsx[Rents]", 4)
    assert bundle.notes == ["book.xlsx[Workings] was ignored: the rules have no such table."]


def test_excel_times_on_the_long_day_are_refused_only_in_the_repeated_hour(tmp_path):
    frame = trips(date(2021, 11, 7))
    frame = frame.with_columns(local(frame).dt.replace_time_zone(None))
    assert frame[24, "interval_start"] == datetime(2021, 11, 7, 1)
    faults = refused(tmp_path, {"trips.xlsx": workbook({"trips": frame})})
    assert (faults[0].span.line, "(48 in all)" in faults[-1].message) == (26, True)


def test_an_archive_with_settings_and_archives_inside(tmp_path):
    inner = zipped({"a.parquet": parquet(trips().head(9)), "b.xlsx": workbook({"x": trips().slice(9)})})
    content = zipped({"log.zip": inner, "__MACOSX/._log.zip": "", **setting("trips", "file = 'log.zip'")})
    bundle = open_bundle(write(tmp_path, {"data.zip": content}) / "data.zip", SCHEMA)
    assert_fuel(bundle)
    assert [file.path for file in bundle.files()] == [
        "data.zip/log.zip/a.parquet",
        "data.zip/log.zip/b.xlsx[x]",
    ]
    assert bundle.notes == []


def test_our_own_marker_and_apostrophes(tmp_path):
    text = f"port,period,rent\n'=A,{DAY},1\n''-B,{DAY},2\n'C,{DAY},3\n"
    bundle = opened(tmp_path, {"rents.csv": text, ".tariff-output.json": "{}"})
    assert (bundle.members("port"), bundle.notes) == (("'-B", "'C", "=A"), [])


@pytest.mark.parametrize("name", ["trips.zip", "trips.xlsx"])
def test_an_archive_that_unpacks_out_of_proportion(tmp_path, name):
    (fault,) = refused(tmp_path, {name: zipped({"trips.csv": b"\n" * (entries.SMALL + 1)})})
    assert (fault.code, "unpacks to 16,777,217 bytes" in fault.message) == ("D014", True)


def test_archives_nested_too_deep(tmp_path):
    content = zipped({"a.zip": zipped({"b.zip": zipped({"trips.csv": first_hour()})})})
    assert "nested more than 2 deep" in complaint(tmp_path, {"trips.zip": content})


def test_a_cell_in_the_far_corner_of_a_sheet_costs_nothing(tmp_path):
    content = workbook({"a": [HEADER, ["A", DAY, 1]]}, lambda _, page: page.write("XFD1048576", "x"))
    assert values(opened(tmp_path, {"rents.xlsx": content})) == [1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_text_saved_on_windows(tmp_path, encoding):
    write(tmp_path, {"a": "# café\r\nrule\u00a0x\r\n".encode(encoding), "b": b"\0\0\0\1"})
    assert read_text(tmp_path / "a") == "# café\nrule x\n"
    with pytest.raises(TariffError, match="not a text file"):
        read_text(tmp_path / "b")
