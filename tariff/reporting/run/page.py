"""``report.html``: a run, for people to read."""

from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal

from markupsafe import Markup

from tariff.engine.settlement import Settlement, Skipped
from tariff.language.rulebook import Rulebook
from tariff.language.syntax import declarations as d
from tariff.reporting import charts
from tariff.reporting.anchors import clause_anchor, key_anchor
from tariff.reporting.pages import render_page
from tariff.reporting.run.embedded_derivations import derivations
from tariff.reporting.run.rule_cards import rule_cards
from tariff.reporting.run.strips import strips
from tariff.reporting.run.totals import Totals
from tariff.reporting.typeset.declarations import Typeset, Typesetter
from tariff.runs.manifest import Manifest
from tariff.runs.market import Market

MOST_BARS = 20


def render_run_report(
    settlement: Settlement, manifest: Manifest, market: Market, wanting: Sequence[Skipped]
) -> str:
    rulebook, totals = settlement.rulebook, Totals(settlement)
    setter, symbol = Typesetter(rulebook), currency_symbol(rulebook)
    rules, known = rule_cards(settlement, manifest, market)
    party = setter.vocabulary.words(next(iter(rulebook.statement_dims), "party"))
    return render_page(
        "run.html",
        manifest=manifest,
        edition=rulebook.edition,
        time_zone=rulebook.schema.time_zone,
        words=setter.vocabulary.words,
        line_count=settlement.statement.height,
        files=list(settlement.outputs),
        totals=totals,
        symbol=symbol,
        party=party,
        readings=[_reading(each, manifest) for each in rulebook.all(d.Reading)],
        daily_chart=_daily_chart(totals, symbol),
        party_chart=_party_chart(totals, party, symbol),
        strips=strips(settlement, market),
        heat_strip=charts.heat_strip,
        known=known,
        changes=_changes(rulebook, manifest),
        rounding=rounding(manifest),
        wanting=wanting,
        derivations=derivations(settlement, manifest, market),
        rules=rules,
        statement={
            "symbol": symbol,
            "dims": rulebook.statement_dims,
            "parties": [each.name for each in totals.parties],
            "periods": [each.name for each in totals.periods],
            "charges": [_charge(known[each.name]) for each in totals.charges],
        },
    )


def currency_symbol(rulebook: Rulebook) -> str:
    """What stands before an amount. The charges of an edition are all in one currency."""
    unit = next((charge.type.text for charge in rulebook.charges()), "$")
    return f"{unit}\N{NO-BREAK SPACE}" if unit[-1].isalpha() else unit


def rounding(manifest: Manifest) -> Decimal:
    """How far rounding moves the total. The periods are added up before this is itself rounded."""
    return sum(manifest.rounding.values(), Decimal(0)).quantize(Decimal("0.01"), ROUND_HALF_UP)


def _changes(
    rulebook: Rulebook, manifest: Manifest
) -> list[list[tuple[str, Typeset | None, Typeset | None]]]:
    """For each text after the first, what it did to each declaration, with that before and after."""
    setters = [Typesetter(text.rulebook) for text in rulebook.texts]

    def version(setter: Typesetter, name: str) -> Typeset | None:
        it = setter.rulebook.declarations.get(name)
        return setter.declaration(it) if it else None

    return [
        [
            (verb, version(old, name), version(new, name))
            for verb, names in it.changes.items()
            for name in names
        ]
        for old, new, it in zip(setters, setters[1:], manifest.texts[1:], strict=False)
    ]


def _reading(reading: d.Reading, manifest: Manifest) -> tuple[d.Reading, d.Option]:
    return reading, next(each for each in reading.options if each.name == manifest.readings[reading.name])


def _charge(charge: Typeset) -> dict[str, str]:
    clause = charge.clause or ""
    return {
        "name": charge.name,
        "title": charge.title,
        "anchor": key_anchor(charge.key),
        "clause": clause,
        "clauseAnchor": clause_anchor(clause),
    }


def _daily_chart(totals: Totals, symbol: str) -> Markup | None:
    if not any(day.charged or day.paid for day in totals.days):
        return None
    series = {"Charged": [day.charged for day in totals.days], "Paid": [day.paid for day in totals.days]}
    labels = [day.name for day in totals.days]
    return charts.column_chart("Daily cost, without monthly lines", labels, series, symbol)


def _party_chart(totals: Totals, party: str, symbol: str) -> Markup | None:
    largest = sorted(totals.parties, key=lambda each: -abs(each.net))[:MOST_BARS]
    bars = [(each.name, each.net) for each in sorted(largest, key=lambda each: -each.net)]
    title = f"Who pays and who is paid: net amount by {party}"
    if len(totals.parties) > MOST_BARS:
        title += f" (the {MOST_BARS} largest of {len(totals.parties):,})"
    return charts.bar_chart(title, bars, symbol) if bars else None
