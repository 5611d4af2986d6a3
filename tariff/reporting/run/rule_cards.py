"""The rules in a run's report. They are most of its work, and the same next month, so they are cached."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from hashlib import sha256
from pathlib import Path

from markupsafe import Markup

from tariff.engine.settlement import Settlement
from tariff.language.editions.clauses import reading_order
from tariff.language.syntax import declarations as d
from tariff.language.syntax.cache import cached, language_version, slot
from tariff.reporting.pages import render_page
from tariff.reporting.typeset.declarations import Typeset, Typesetter
from tariff.resources import bundled
from tariff.runs.manifest import Manifest
from tariff.runs.market import Market
from tariff.runs.variants import charged_on

_FEW = 100
"""Fewer declarations are set as quickly as they are recalled."""


def rule_cards(
    settlement: Settlement, manifest: Manifest, market: Market
) -> tuple[Markup, dict[str, Typeset]]:
    """The cards, and the heading of each by its key."""
    rulebook, printed = settlement.rulebook, sorted(_printed(settlement, market))
    mentioned = sorted(set(_mentioned(settlement, manifest)))
    facts = {"supplied": manifest.supplied, "readings": manifest.readings, "later_texts": manifest.texts[1:]}

    def typeset() -> tuple[str, dict[str, Typeset]]:
        setter = Typesetter(rulebook)
        known = setter.linked(mentioned)
        cards = render_page(
            "run_rules.html",
            clauses=_by_clause(known),
            glossary=[each for each in known.values() if not each.clause and each.kind != "clause"],
            printed=set(printed),
            words=setter.vocabulary.words,
            **facts,
        )
        return cards, {key: replace(it, scope=[], body=[], notes=[]) for key, it in known.items()}

    if rulebook.texts or len(mentioned) < _FEW:
        cards, known = typeset()
    else:
        rules = rulebook.edition.lineage, [(file.path, file.text) for file in rulebook.edition.files]
        key = repr([_layout_version(), rules, mentioned, printed, facts])
        cards, known = cached(slot("cards", rulebook.name, 50), key, [Typeset], typeset)
    return Markup(cards), known


@cache
def _layout_version() -> str:
    package = Path(__file__).parents[2]
    code = [*package.glob("*.py"), *(package / "reporting").rglob("*.py")]
    files = sorted([*code, *(bundled("reports") / "templates").glob("*.html")])
    return language_version() + sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


def _printed(settlement: Settlement, market: Market) -> set[str]:
    """On paper, only the charges and the readings that they rest on are set out."""
    used = charged_on((settlement.rulebook, settlement.readings), market.bundle)
    return {*settlement.charges, *used.readings, *used.supplied}


def _mentioned(settlement: Settlement, manifest: Manifest) -> list[str]:
    rulebook = settlement.rulebook
    names = [
        *manifest.charges,
        *manifest.readings,
        *(each.name for each in manifest.checks),
        *(each.name for each in rulebook.all(d.Output)),
        *(each.rule for each in manifest.assumptions if each.rule),
    ]
    return [*rulebook.upstream(names), *manifest.supplied, *(each.name for each in manifest.skipped)]


def _by_clause(known: Mapping[str, Typeset]) -> list[tuple[str, str, list[Typeset]]]:
    """Each clause that is cited, with its paraphrase if there is a register, and what stands under it."""
    cited = (key for each in known.values() for key in each.targets if key.startswith("clause "))
    under: dict[str, list[Typeset]] = {key.removeprefix("clause "): [] for key in cited}
    for each in known.values():
        if each.clause:
            under[each.clause].append(each)
    paraphrases = {each.name: each.description for each in known.values() if each.kind == "clause"}
    return [(name, paraphrases.get(name, ""), under[name]) for name in sorted(under, key=reading_order)]
