"""Renders the templates in ``reports/templates/`` as pages that need no other file and no network.

A page extends ``base.html`` and imports what it needs from ``macros.html``.
"""

import json
import sys
from collections.abc import Container, Iterable
from contextlib import suppress
from functools import cache, lru_cache
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any

import jinja2
from jinja2 import BytecodeCache, Environment, FileSystemLoader, StrictUndefined
from jinja2.bccache import Bucket
from markupsafe import Markup, escape

from tariff.language.syntax.cache import replace_file
from tariff.reporting import amounts, anchors
from tariff.reporting.typeset.lines import Run
from tariff.resources import bundled
from tariff.wording import counted, in_words, span_of


def render_page(template: str, **context: Any) -> str:
    return environment().get_template(template).render(context)


@cache
def environment() -> Environment:
    made = Environment(
        loader=FileSystemLoader(bundled("reports") / "templates"),
        bytecode_cache=_Compiled(),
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
        span_of=span_of,
        typeset=_typeset,
        clause_anchor=anchors.clause_anchor,
        key_anchor=anchors.key_anchor,
    )
    made.globals.update(anchor=anchors.anchor, asset=_asset, json_data=json_data)
    return made


class _Compiled(BytecodeCache):
    """Kept where Python keeps a module's bytecode. Being code, it has no place in the user's cache folder."""

    def get_cache_key(self, name: str, filename: str | None = None) -> str:
        return cache_from_source(f"{filename}.py")

    def get_source_checksum(self, source: str) -> str:
        """The code also follows from Jinja's version and from the settings in this file."""
        return super().get_source_checksum(f"{jinja2.__version__}{Path(__file__).read_text('utf-8')}{source}")

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):
            bucket.bytecode_from_string(Path(bucket.key).read_bytes())

    def dump_bytecode(self, bucket: Bucket) -> None:
        if not sys.dont_write_bytecode:
            with suppress(OSError):
                replace_file(Path(bucket.key), bucket.bytecode_to_string())


def json_data(id: str, data: object, **encoded: str) -> Markup:
    """An element that a script reads with ``Tariff.data(id)``. No text in ``data`` can end it.

    ``encoded`` are further entries of a mapping, whose values are JSON already.
    """
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    if encoded:
        text = text[:-1] + "".join(f',"{name}":{value}' for name, value in encoded.items()) + "}"
    safe = Markup(text.replace("<", "\\u003c"))
    return Markup('<script type="application/json" id="{}">{}</script>').format(id, safe)


def _typeset(runs: Iterable[Run], known: Container[str] | None) -> Markup:
    """Only the targets that are ``known`` to have a place on the page are linked, or else all."""
    links = ((run, run.target if known is None or run.target in known else None) for run in runs)
    return Markup("".join([_marked_up(run.text, run.style, target) for run, target in links]))


@lru_cache(maxsize=4096)
def _marked_up(text: str, style: str, target: str | None) -> str:
    if target:
        return f'<a href="#{escape(anchors.key_anchor(target))}">{escape(text)}</a>'
    return str(escape(text)) if style == "plain" else f'<span class="t-{escape(style)}">{escape(text)}</span>'


def _asset(name: str) -> Markup:
    """One of our own stylesheets or scripts, as it stands."""
    return Markup((bundled("reports") / "templates" / name).read_text(encoding="utf-8"))
