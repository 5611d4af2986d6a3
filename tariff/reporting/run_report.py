"""``report.html``: a run, for people to read."""

from html import escape

from tariff.analysis.manifest import Manifest
from tariff.analysis.market import Market
from tariff.engine.settlement import Settlement


def render_run_report(settlement: Settlement, manifest: Manifest, market: Market) -> str:
    return f"<!doctype html><title>{escape(manifest.edition)}</title>"
