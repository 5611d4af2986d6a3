"""Drives ``tariff lsp`` as a subprocess, over its protocol."""

from types import SimpleNamespace

import pytest

from tariff.resources import bundled
from tests.editor import water
from tests.editor.client import Client, covered, position
from tests.editor.water import BILL, COMMON, EDITION, LATER


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    root = tmp_path_factory.mktemp("editor").resolve() / "règles d'eau"
    common, edition, bill, later = water.write(root)
    return SimpleNamespace(root=root, common=common, edition=edition, bill=bill, later=later)


@pytest.fixture(scope="module")
def server(files):
    client = Client(files.root)
    yield client
    assert client.stop() == 0


@pytest.fixture
def editor(server):
    yield server
    for uri in list(server.texts):
        server.close(uri)
    shown, server.shown = server.shown, []
    assert shown == []


def test_an_error_has_code_range_clause_and_hint_and_goes_when_mended(editor, files):
    editor.type(files.bill, text := BILL.replace("= volume", "= volme"))
    (error,) = editor.errors(files.bill)
    assert (error["code"], error["source"], covered(text, error["range"])) == (
        "R020",
        "tariff water",
        "volme",
    )
    assert error["message"] == "there is no rule 'volme'\nclause: 4.1\nhint: Did you mean 'volume'?"
    editor.type(files.bill, BILL)
    assert editor.errors(files.bill) == []


def test_an_edit_to_an_included_file_marks_and_clears_a_file_that_is_not_open(editor, files):
    editor.type(files.common, COMMON.replace("used", "drawn"))
    assert [covered(BILL, error["range"]) for error in editor.errors(files.bill)] == ["meters.used"]
    assert editor.errors(files.common) == []
    editor.close(files.common.as_uri())
    editor.type(files.edition)
    assert editor.errors(files.bill) == []
    assert files.common.read_text(encoding="utf-8") == COMMON


def test_an_edition_sees_unsaved_text_in_the_one_it_amends(editor, files):
    editor.type(files.later)
    assert editor.errors(files.later) == []
    editor.type(files.bill, BILL.replace("volume", "quantity"))
    assert [covered(LATER, error["range"]) for error in editor.errors(files.later)] == ["volume"]


def test_a_file_never_saved_belongs_to_the_edition_of_its_folder(editor, files):
    editor.type(
        new := files.bill.with_name("new.tariff"), "section 4.1\nrule extra [customer, day]: $ = volume"
    )
    assert [error["code"] for error in editor.errors(new)] == ["R032"]


def test_amendments_stack_on_a_users_edition(editor, files):
    first, second = files.root / "first.tariff", "untitled:Untitled-1"
    editor.type(first, "amendment first amends later\nsection 4.1\nadd parameter cap: m3 = 1 m3")
    editor.type(second, text := "amendment second amends first\nreplace parameter cap: m3 = 1 $")
    assert editor.errors(first) == []
    assert [covered(text, error["range"]) for error in editor.errors(second)] == ["1 $"]


def test_an_amendment_of_the_bundled_rules_and_those_rules_themselves(editor, files):
    text = "amendment mine amends frp-2016\nreplace parameter first_peak_hour: number = 17 MW\n"
    editor.type(mine := files.root / "mine.tariff", text)
    assert [error["code"] for error in editor.errors(mine)] == ["R032"]
    assert "/rules/caiso/frp-2016/" in editor.ask("definition", mine, "first_|peak")["uri"]
    editor.type(mine, text.replace("2016", "2061"))
    assert [error["code"] for error in editor.errors(mine)] == ["U003"]
    editor.type(shipped := bundled("rules").resolve() / "caiso/common/market.tariff")
    assert editor.errors(shipped) == []


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        (
            "= vol|ume",
            ["rule volume [customer, day]: m3", "What is billed.", r"4.1** Water is billed by \*vol"],
        ),
        ("rule |volume", ["rule volume [customer, day]: m3"]),
        ("then rate|[", ["parameter rate [season]: $/m3 = 2 $/m3", "The rate is fixed."]),
        ("meters.us|ed", ["column meters.used [customer, day]: m3, not negative", "Water drawn."]),
        ("met|ers.used", ["table meters [customer, day]"]),
        ("customer.p|eak", ["column customers.peak [customer]: season"]),
        ("rate[win|ter]", ["dimension season: summer, winter", "The half of the year."]),
        ("case le|aks", ["Is a leak billed?", "option billed (default)"]),
        ("when wai|ved", ["option waived", "It is not."]),
        ("section 4.|1", ["clause 4.1 encoded", "Water is billed"]),
        ('cites "Annex |A"', ['clause "Annex A" input', "Terms."]),
        ("0 m|3", ["unit m3"]),
    ],
)
def test_hover(editor, files, at, expected):
    editor.type(files.bill)
    shown = editor.ask("hover", files.bill, at)["contents"]["value"]
    assert [part for part in expected if part not in shown] == []


def test_prose_and_keywords_have_no_hover(editor, files):
    editor.type(files.bill, BILL + '# volume\nrule x: m3 "volume" = 1 m3')
    assert [editor.ask("hover", files.bill, at) for at in ("# vol|ume", '"vol|ume"', "ca|se")] == [None] * 3


@pytest.mark.parametrize(
    ("source", "at", "target", "line", "name"),
    [
        ("bill", "then ra|te", "edition", 10, "rate"),
        ("bill", "meters.|used", "common", 9, "used"),
        ("bill", "is sum|mer", "common", 3, "summer"),
        ("bill", "when bil|led", "bill", 4, "billed"),
        ("later", "* vol|ume", "bill", 7, "volume"),
        ("later", "parameter ra|te", "edition", 10, "rate"),
        ("later", "renumber 4.1(|a)", "edition", 5, "4.1(a)"),
        ("later", "amends wa|ter", "edition", 0, 'edition water "Water"'),
        ("edition", "common/|base", "common", 0, "unit m3"),
    ],
)
def test_definition(editor, files, source, at, target, line, name):
    source, target = getattr(files, source), getattr(files, target)
    editor.type(source)
    found = editor.ask("definition", source, at)
    assert (found["uri"], found["range"]["start"]["line"]) == (target.as_uri(), line)
    assert covered(target.read_text(encoding="utf-8"), found["range"]) == name


HEAD = "rule draft [customer, day]: m3\n  "


@pytest.mark.parametrize(
    ("typed", "offered", "withheld"),
    [
        (HEAD + "= vol", {"volume", "rate", "meters", "sum of", "if"}, {"leaks", "section", "summer"}),
        (HEAD + "= meters.", {"used"}, None),
        (HEAD + "= customer.p", {"peak"}, None),
        (HEAD + "= case leaks when ", {"billed", "waived"}, None),
        (HEAD + "= case season when summer: (case leaks when billed: 1) when ", {"summer", "winter"}, None),
        (HEAD + "= if customer.peak is ", {"summer", "winter"}, {"billed"}),
        (HEAD + "= rate[", {"summer", "previous"}, {"billed"}),
        (HEAD + "= sum of volume ", {"over"}, {"volume"}),
        (HEAD + "= sum of volume over ", {"customer", "day", "season"}, None),
        (HEAD + "= 5 ", {"m3", "$"}, {"volume"}),
        (HEAD + "cites ", {"4.1", "4.1(a)", '"Annex A"', "memo"}, None),
        (HEAD + 'cites "Ann', {'"Annex A"'}, None),
        (HEAD + '"The vol', set(), None),
        ("# vol", set(), None),
        ("section 4.1(", {"4.1", "4.1(a)", '"Annex A"'}, None),
        ("rule draft [customer, ", {"customer", "day", "season"}, None),
        ("rule draft [day]: ", {"m3", "yes/no", "season"}, {"volume"}),
        ("rule ", set(), None),
        ("clause 9 ", {"encoded", "procedure"}, {"volume"}),
        ("ru", {"rule", "section"}, {"volume"}),
    ],
)
def test_completion_in_a_file_that_does_not_parse(editor, files, typed, offered, withheld):
    """Without ``withheld``, nothing else may be offered."""
    editor.type(files.bill, text := BILL + typed)
    items = editor.ask("completion", files.bill, position=position(text, len(text)))
    labels = {item["label"] for item in items}
    assert labels == offered if withheld is None else offered <= labels and not labels & withheld


def test_completion_replaces_the_whole_clause_number_and_knows_what_is_inherited(editor, files):
    editor.type(files.later, text := LATER + "section 4.1(\nreplace rule \n")
    edits = {
        item["label"]: item["textEdit"] for item in editor.ask("completion", files.later, "section 4.1(|")
    }
    assert covered(text, edits["4.1(b)"]["range"]) == "4.1("
    assert [item["label"] for item in editor.ask("completion", files.later, "replace rule |")] == ["volume"]


def test_a_rule_whose_formula_is_broken_is_still_known(editor, files):
    editor.type(files.bill, BILL.replace("meters.used", "meters. +"))
    editor.type(files.later)
    assert [error["code"] for error in editor.errors(files.bill)] == ["R001"]
    assert "What is billed." in editor.ask("hover", files.later, "* vol|ume")["contents"]["value"]


def test_formatting_keeps_line_ends_and_leaves_a_broken_file_alone(editor, files):
    editor.type(files.bill, text := BILL.replace(" = ", "=").replace("\n", "\r\n") + "#🌊")
    (edit,) = editor.ask("formatting", files.bill, options=(options := dict(tabSize=2, insertSpaces=True)))
    assert edit["range"] == {"start": position(text, 0), "end": position(text, len(text))}
    assert edit["newText"] == (BILL + "\n#🌊\n").replace("\n", "\r\n")
    editor.type(files.bill, edit["newText"])
    assert editor.ask("formatting", files.bill, options=options) == []
    editor.type(files.bill, "rule")
    assert editor.ask("formatting", files.bill, options=options) is None
    assert editor.shown.pop() == "Not formatted: this statement ends too soon."


def test_references_and_outline(editor, files):
    editor.type(files.edition, EDITION + "# rate\n")
    for declaration, count in ((True, 3), (False, 2)):
        found = editor.ask(
            "references", files.edition, "parameter r|ate", context={"includeDeclaration": declaration}
        )
        assert [each["uri"] for each in found] == [
            files.bill.as_uri(),
            files.bill.as_uri(),
            files.edition.as_uri(),
        ][:count]
    outline = editor.ask("documentSymbol", files.bill)
    assert [covered(BILL, each["selectionRange"]) for each in outline] == ["leaks", "volume", "bill"]
    assert [each["name"] for each in outline[0]["children"]] == ["billed", "waived"]


WIDE = f'\ufeff# \u2028\f\n{BILL}rule wide [customer, day]: m3 "é 🌊🌊🌊🌊"\u00a0= volume + volme\n'


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_columns_count_utf16_units(editor, files, line_end):
    editor.type(files.bill, text := WIDE.replace("\n", line_end))
    assert [covered(text, error["range"]) for error in editor.errors(files.bill)] == ["volme"]
    assert covered(text, editor.ask("hover", files.bill, "volume| + volme")["range"]) == "volume"


def test_a_client_with_no_workspace_that_counts_in_utf8(files):
    client = Client(None, {"general": {"positionEncodings": ["utf-8"]}})
    client.type(files.bill, WIDE)
    (error,) = client.errors(files.bill)
    assert client.stop() == 0
    assert error["range"]["start"] == position(WIDE, WIDE.index("volme"), "utf-8")


@pytest.mark.parametrize(("name", "whole"), [("bill", BILL), ("edition", EDITION), ("later", LATER)])
def test_every_request_is_answered_while_a_file_is_typed(editor, files, name, whole):
    path = getattr(files, name)
    for length in range(0, len(whole), 13):
        editor.type(path, text := whole[:length])
        for place in (position(text, length), {"line": 900, "character": 900}):
            assert isinstance(editor.ask("completion", path, position=place), list)
            editor.ask("hover", path, position=place)
            editor.ask("definition", path, position=place)
        assert isinstance(editor.ask("documentSymbol", path), list)
    editor.type(path, whole)
    assert editor.errors(path) == []
