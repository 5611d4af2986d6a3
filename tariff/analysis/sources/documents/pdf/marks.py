"""What the lines drawn among a page's text mean: a strike, an underline, or the bar of a fraction or root.

Heights are measured from a character's baseline, in multiples of its size.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from tariff.analysis.sources.documents.details import Anchors, Detail
from tariff.analysis.sources.documents.pdf.page import Box, Glyph, Page

_STRIKE = (0.12, 0.6)
_UNDERLINE = (-0.3, 0.12)
_NUMERATOR = (-0.9, -0.17)
_DENOMINATOR = (0.6, 1.5)
_REACH = 60
"""In points: no character that is further from a line than this is marked by it."""


def mark(page: Page, anchors: Anchors) -> None:
    """Sets ``struck`` and ``underlined``, and anchors the structure of equations."""
    glyphs = sorted((each for each in page.glyphs if each.is_upright), key=lambda each: each.baseline)
    levels = [each.baseline for each in glyphs]

    def near(box: Box, reach: float) -> Sequence[Glyph]:
        return glyphs[bisect_left(levels, box.bottom - reach) : bisect_right(levels, box.top + reach)]

    def inside(box: Box) -> list[Glyph]:
        return [
            each for each in near(box, _REACH / 3) if box.holds(each.middle, each.baseline + 0.3 * each.size)
        ]

    for rule in _joined(page.rules):
        around = [
            each
            for each in near(rule, _REACH)
            if rule.left - each.size < each.middle < rule.right + each.size
        ]
        through = _at(rule, around, _STRIKE)
        is_border = any(_meets(rule, each) for each in page.uprights)
        if not is_border and not through and (bar := _bar(rule, around)):
            bar[1].anchors += anchors.of(bar[0])
            continue
        for each in through:
            each.struck = True
        if not is_border and _spans(rule, over := _at(rule, around, _UNDERLINE), 4):
            for each in over:
                each.underlined = True
    for box, order in page.fills:
        for each in inside(box) if order > 0 else ():
            each.struck |= each.order < order
    for boxes, name, is_set in (
        (page.struck, "struck", True),
        (page.underlined, "underlined", True),
        (page.links, "underlined", False),
    ):
        for each in (glyph for box in boxes for glyph in inside(box)):
            setattr(each, name, is_set)


def _joined(rules: Sequence[Box]) -> list[Box]:
    """One line may be drawn in pieces."""
    joined: list[Box] = []
    for rule in sorted(rules, key=lambda each: (round(each.level, 1), each.left)):
        if (
            joined
            and abs(joined[-1].level - rule.level) < 0.1
            and joined[-1].left <= rule.left <= joined[-1].right + 0.2
        ):
            joined[-1] = joined[-1]._replace(right=max(rule.right, joined[-1].right))
        else:
            joined.append(rule)
    return joined


def _at(rule: Box, glyphs: Sequence[Glyph], heights: tuple[float, float]) -> list[Glyph]:
    """Those along the rule for which it lies between these heights, from left to right."""
    level = rule.level
    along = (each for each in glyphs if rule.left <= each.middle <= rule.right)
    found = (each for each in along if heights[0] <= (level - each.baseline) / each.size < heights[1])
    return sorted(found, key=lambda each: each.left)


def _meets(rule: Box, upright: Box) -> bool:
    return upright.bottom - 1 <= rule.level <= upright.top + 1 and (
        rule.left - 1 <= upright.right and upright.left <= rule.right + 1
    )


def _spans(rule: Box, glyphs: Sequence[Glyph], slack: float) -> bool:
    return bool(glyphs) and rule.width - (glyphs[-1].right - glyphs[0].left) < slack * glyphs[0].size


def _bar(rule: Box, around: Sequence[Glyph]) -> tuple[Detail, Glyph] | None:
    """A fraction's parts are centred on its bar, and end where it does. A root's bar starts at its sign."""
    wider = rule._replace(left=rule.left - 3, right=rule.right + 3)
    above, below = (_at(rule, around, each) for each in (_NUMERATOR, _DENOMINATOR))
    if not below:
        return None

    def is_centred(part: Sequence[Glyph], heights: tuple[float, float]) -> bool:
        offset = abs(part[0].left + part[-1].right - rule.left - rule.right) / 2
        return offset < 0.4 * part[0].size and len(_at(wider, around, heights)) == len(part)

    is_fraction = above and is_centred(above, _NUMERATOR) and is_centred(below, _DENOMINATOR)
    is_root = any(e.text == "\u221a" and abs(e.right - rule.left) < e.size for e in around)
    if not (is_fraction or is_root) or not (_spans(rule, below, 1.5) or _spans(rule, above, 1.5)):
        return None
    over, under = ("".join(each.text for each in part) for part in (above if is_fraction else [], below))
    return Detail("equation", f"{{{over}}}/{{{under}}}", f" [{over} over {under}]" if over else ""), below[-1]
