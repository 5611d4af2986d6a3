"""Renders the templates in ``reports/templates/`` as pages that need no other file and no network.

A page extends ``base.html`` and imports what it needs from ``macros.html``.
"""

import json
from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from tariff.reporting import amounts, anchors
from tariff.resources import bundled
from tariff.wording import counted, in_words


def render_page(template: str, **context: Any) -> str:
    return environment().get_template(template).render(context)


@cache
def environment() -> Environment:
    made = Environment(
        loader=FileSystemLoader(bundled("reports") / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    made.filters.update(
        money=amounts.money,
        counted=counted,
        capital=amounts.capital,
        thousands="{:,}".format,
        in_words=in_words,
        clause_anchor=anchors.clause_anchor,
        key_anchor=anchors.key_anchor,
    )
    made.globals.update(anchor=anchors.anchor, asset=_asset, json_data=json_data)
    return made


def json_data(id: str, data: object) -> Markup:
    """An element that a script reads with ``Tariff.data(id)``. No text in ``data`` can end it."""
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    safe = Markup(text.replace("<", "\\u003c"))
    return Markup('<script type="application/json" id="{}">{}</script>').format(id, safe)


def _asset(name: str) -> Markup:
    """One of our own stylesheets or scripts, as it stands."""
    return Markup((bundled("reports") / "templates" / name).read_text(encoding="utf-8"))
