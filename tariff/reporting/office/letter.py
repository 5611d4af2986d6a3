"""A sheet that reads and prints as a page of prose with small tables."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from textwrap import wrap
from typing import Any, Literal

_INK, _LINE, _TALLEST = "#17508A", 14, 409
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": _INK},
    "heading": {"bold": True, "font_size": 12, "font_color": _INK, "bottom": 1, "valign": "bottom"},
    "plain": {},
    "strong": {"bold": True},
    "warning": {"bg_color": "#FFF4D6"},
    "note": {"italic": True, "font_color": "#55616E", "font_size": 9},
    "header": {"bold": True, "bg_color": "#E8EFF7"},
    "total": {"bold": True, "top": 1},
}


@dataclass(frozen=True)
class Prose:
    text: str
    style: Literal["title", "heading", "plain", "strong", "warning", "note"] = "plain"


@dataclass(frozen=True)
class Grid:
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    total: Sequence[object] = ()


Block = Prose | Grid


@dataclass(frozen=True)
class Letter:
    name: str
    widths: Sequence[int]
    """Of the columns that its tables share, in characters. All but the first two hold figures."""
    blocks: Sequence[Block]


def fill_letter(
    book: Any, page: Any, letter: Letter, write: Callable[[Any, int, int, Any, Any], None]
) -> None:
    """``write`` puts a value in a cell, so that a user's text stays text."""

    def style(name: str, **more: Any) -> Any:
        return book.add_format({"valign": "top", "text_wrap": True, "font_size": 10, **_STYLES[name], **more})

    for at, width in enumerate(letter.widths):
        page.set_column(at, at, width)
    row = 0
    for block in letter.blocks:
        if isinstance(block, Grid):
            kinds = [
                ("header", block.header),
                *(("plain", each) for each in block.rows),
                ("total", block.total),
            ]
            for kind, cells in (each for each in kinds if each[1]):
                texts = (
                    (it, width) for it, width in zip(cells, letter.widths, strict=True) if isinstance(it, str)
                )
                page.set_row(row, 2 + _LINE * max((_lines(*each) for each in texts), default=1))
                for at, cell in enumerate(cells):
                    figures = "#,##0.00;-#,##0.00" if isinstance(cell, Decimal) else "#,##0"
                    look = style(kind, align="right" if at > 1 else "left", num_format=figures)
                    page.write_blank(row, at, None, look)
                    write(page, row, at, "" if cell is None else cell, look)
                row += 1
        elif block.text:
            spaced = {"title": 12, "heading": 14, "strong": 6, "note": 6}.get(block.style, 2)
            page.set_row(row, min(spaced + _LINE * _lines(block.text, sum(letter.widths) + 10), _TALLEST))
            page.merge_range(row, 0, row, len(letter.widths) - 1, "", look := style(block.style))
            write(page, row, 0, block.text, look)
            row += 1
    page.hide_gridlines(2)
    page.set_portrait()
    page.fit_to_pages(1, 0)
    page.set_footer("&CPage &P")


def _lines(text: str, width: int) -> int:
    return max(len(wrap(text, width)), 1)
