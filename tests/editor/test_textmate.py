"""Holds the TextMate grammar to the Lark one. Its patterns keep to what Python and Oniguruma share."""

import json
import re

import pytest

from tariff.language.syntax.grammar import grammar
from tariff.language.syntax.keywords import keywords, phrases
from tariff.resources import bundled

FOLDER = bundled("grammar")
TEXTMATE = json.loads((FOLDER / "tariff.tmLanguage.json").read_text(encoding="utf-8"))
WORD_SCOPES = ("keyword.", "storage.", "support.function", "constant.language")


def scoped(text):
    """Each piece with a scope. As in TextMate, the leftmost match wins, and then the first listed."""
    rules = []
    for rule in TEXTMATE["patterns"]:
        inner = "".join(each["match"] + "|" for each in rule.get("patterns", ()))
        pattern = rule.get("match") or f"{rule['begin']}(?:{inner}(?s:.))*?{rule['end']}"
        rules.append((re.compile(pattern, re.MULTILINE), rule.get("captures") or {"0": rule}))
    place = 0
    while found := [(match, captures) for regex, captures in rules if (match := regex.search(text, place))]:
        match, captures = min(found, key=lambda each: each[0].start())
        place = match.end()
        for group, capture in captures.items():
            if match[int(group)]:
                yield match[int(group)], capture["name"].removesuffix(".tariff")


def test_every_terminal_of_words_is_spelled_out():
    """Otherwise a keyword with a new kind of pattern would escape the next test."""
    for terminal in grammar().terminals:
        regex = terminal.pattern.to_regexp()
        assert bool(phrases(terminal.name)) == bool(re.search("[a-z]{2}", regex)), terminal.name
        assert all(re.fullmatch(regex, phrase) for phrase in phrases(terminal.name))


def test_every_keyword_is_highlighted_whole():
    missed = [w for w in keywords() if [(t, s.startswith(WORD_SCOPES)) for t, s in scoped(w)] != [(w, True)]]
    assert missed == [], "add these to grammar/tariff.tmLanguage.json"


def test_no_other_word_is_highlighted():
    patterns = " ".join(rule.get("match", "") for rule in TEXTMATE["patterns"])
    written = set(re.findall("[a-z]{2,}", re.sub(r"\\.", " ", patterns)))
    assert written == set(re.findall("[a-z]+", " ".join(keywords())))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("edition a-1 amends b.2", "edition=other a-1=namespace amends=other b.2=namespace"),
        ("effective 2030-01-31", "effective=other 2030-01-31=date"),
        ("clause 4.1(a)(2) encoded", "clause=other 4.1(a)(2)=section encoded=status"),
        ("renumber 4.1 as 4.2(b)", "renumber=other 4.1=section as=other 4.2(b)=section"),
        ("add rule cost [day]: $/m3", "add=modifier rule=type cost=function $/m3=type"),
        ("parameter cap: m3 = 5", "parameter=type cap=function m3=type ==operator 5=numeric"),
        ("column used: m3, optional", "column=other used=member m3=type optional=modifier"),
        (
            "if 1.5 m3 then 2 else no",
            "if=control 1.5=numeric m3=type then=control 2=numeric else=control no=language",
        ),
        ("notes + rule_2 * meters.note", "+=operator *=operator meters=other note=member"),
        ('"if\\"#" #"then', '"if\\"#"=double #"then=number-sign'),
    ],
)
def test_scopes(text, expected):
    """Each scope is given by its last part."""
    assert " ".join(f"{piece}={scope.rpartition('.')[2]}" for piece, scope in scoped(text)) == expected


def test_the_extension_names_files_that_exist():
    manifest = json.loads((FOLDER / "package.json").read_text(encoding="utf-8"))
    (language,), (colours,) = manifest["contributes"]["languages"], manifest["contributes"]["grammars"]
    assert colours["scopeName"] == TEXTMATE["scopeName"]
    assert all(
        (FOLDER / name).is_file() for name in (manifest["main"], language["configuration"], colours["path"])
    )
