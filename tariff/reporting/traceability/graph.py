"""A rule between what it rests on and what uses it, as a small drawing in which the boxes are links."""

from collections.abc import Iterator

from markupsafe import Markup, escape

from tariff.reporting.anchors import key_anchor
from tariff.reporting.traceability.views import Views

_WIDE, _HIGH, _GAP, _ROW, _TOP, _LETTERS = 180, 34, 34, 40, 18, 29


def graph(views: Views, name: str) -> Markup:
    uses, users = views.links.uses.get(name, []), views.links.users.get(name, [])
    rows = max(len(uses), len(users), 1)
    middle = _TOP + (rows - 1) * _ROW // 2
    boxes, edges = [_box(views, name, 1, middle, "self")], []
    for column, names, title in ((0, uses, "Rests on"), (2, users, "Used by")):
        heading = title if names else f"{title} no other rule"
        boxes.append(Markup('<text class="sub" x="{}" y="11">{}</text>').format(_left(column), heading))
        for each, top in zip(names, _tops(len(names), rows), strict=True):
            boxes.append(_box(views, each, column, top, views.book.declarations[each].keyword))
            edges.append(_arrow(0, top, middle) if column == 0 else _arrow(1, middle, top))
    frame = Markup(
        '<svg class="graph" viewBox="0 0 {} {}" role="group" aria-label="{}"><path d="{}"/>{}</svg>'
    )
    label = f"Dependencies of {views.typeset[name].title}"
    return frame.format(_left(2) + _WIDE + 1, _TOP + rows * _ROW, label, "".join(edges), Markup().join(boxes))


def _left(column: int) -> int:
    return 1 + column * (_WIDE + _GAP)


def _tops(count: int, rows: int) -> Iterator[int]:
    return (_TOP + (rows - count) * _ROW // 2 + row * _ROW for row in range(count))


def _arrow(column: int, start: int, end: int) -> str:
    bend, fall = _GAP // 2, end - start
    curve = f"c{bend} 0 {bend - 6} {fall} {_GAP - 6} {fall}"
    return f"M{_left(column) + _WIDE} {start + _HIGH // 2}{curve}h6m-5-3l5 3-5 3"


def _box(views: Views, name: str, column: int, top: int, kind: str) -> Markup:
    it, x = views.typeset[name], _left(column)
    about = ", ".join(filter(None, [it.kind, it.clause]))
    title, below = (
        each if len(each) <= most else each[: most - 1] + "…"
        for each, most in ((it.title, _LETTERS), (about, _LETTERS + 4))
    )
    link = f' href="#{escape(key_anchor(name))}"' if name in views.known else ""
    return Markup(
        f'<a{link} class="is-{escape(kind)}"><title>{escape(f"{it.title} ({about})")}</title>'
        f'<rect x="{x}" y="{top}" width="{_WIDE}" height="{_HIGH}" rx="4"/>'
        f'<text x="{x + 7}" y="{top + 14}">{escape(title)}</text>'
        f'<text class="sub" x="{x + 7}" y="{top + 28}">{escape(below)}</text></a>'
    )
