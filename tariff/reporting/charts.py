"""Charts as inline SVG. Their colours come from the stylesheet, and all labels are escaped."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from markupsafe import Markup, escape

from tariff.reporting.amounts import money, short_money

Amount = Decimal | float
_WIDTH = 900
_LONGEST_LABEL = 24
_COLOURS = 6


def bar_chart(title: str, bars: Sequence[tuple[str, Amount]], symbol: str = "$") -> Markup:
    """One labelled bar a row, to the left of zero where it is negative."""
    left, right, bottom = _margin([label for label, _ in bars]), _WIDTH - 130, 22 * len(bars) + 4
    scale = _Scale([float(amount) for _, amount in bars], left + 10, right)
    parts = []
    for tick in scale.ticks:
        x = scale.at(tick)
        parts += [_rule(x, 0, x, bottom, tick), _text(x, bottom + 16, short_money(tick, symbol), "middle")]
    for row, (label, amount) in enumerate(bars):
        start, end = sorted((scale.at(0), scale.at(float(amount))))
        y, figure, colour = 22 * row + 5, money(amount, symbol), "s1" if amount < 0 else "s0"
        parts += [
            _box(start, y, end - start, 15, colour, f"{label}: {figure}"),
            _text(left, y + 12, _cut(label), "end"),
            _text(_WIDTH - 2, y + 12, figure, "end"),
        ]
    return _figure(title, bottom + 24, parts)


def column_chart(
    title: str, labels: Sequence[str], series: Mapping[str, Sequence[Amount]], symbol: str = "$"
) -> Markup:
    """One column a label. Series stack upward from zero, and downward where they are negative."""
    stacks = [[float(values[at]) for values in series.values()] for at in range(len(labels))]
    ends = [sum(side(value, 0) for value in stack) for stack in stacks for side in (min, max)]
    left, bottom = 64, 230
    scale, pitch = _Scale(ends, bottom, 10), (_WIDTH - left - 30) / max(len(labels), 1)
    parts = []
    for tick in scale.ticks:
        y = scale.at(tick)
        parts += [_rule(left, y, _WIDTH, y, tick), _text(left - 8, y + 4, short_money(tick, symbol), "end")]
    width, every = min(pitch * 0.72, 80), _every(labels, pitch)
    for at, label in enumerate(labels):
        middle, reached = left + pitch * (at + 0.5), {True: 0.0, False: 0.0}
        for number, (name, values) in enumerate(series.items()):
            if value := float(values[at]):
                base = reached[value > 0]
                reached[value > 0] += value
                top, foot = sorted((scale.at(base), scale.at(base + value)))
                tip = f"{label}, {name}: {money(values[at], symbol)}"
                parts.append(_box(middle - width / 2, top, width, foot - top, f"s{number % _COLOURS}", tip))
        if at % every == 0:
            parts.append(_text(middle, bottom + 18, label, "middle"))
    return _figure(title, bottom + 26, parts, list(series) if len(series) > 1 else [])


@dataclass(frozen=True)
class StripRow:
    label: str
    spans: Sequence[tuple[float, float]]
    """Where it is marked, in order, each from and to a fraction of the strip's length."""
    total: str


def heat_strip(title: str, rows: Sequence[StripRow], ticks: Sequence[tuple[float, str]]) -> Markup:
    """Marks along a shared axis. A mark is never too thin to see."""
    left, bottom = _margin([row.label for row in rows]) + 8, 22 * len(rows)
    length = _WIDTH - 130 - left
    parts = []
    for number, row in enumerate(rows):
        y = 22 * number + 2
        marks: list[list[float]] = []
        for start, end in row.spans:
            x = left + start * length
            if not marks or x > marks[-1][1] + 0.5:
                marks.append([x, x + 1.5])
            marks[-1][1] = max(marks[-1][1], left + end * length)
        path = "".join(f"M{start:.1f} {y}H{end:.1f}v17H{start:.1f}z" for start, end in marks)
        parts += [
            _box(left, y, length, 17, "track", f"{row.label}: {row.total}"),
            f'<path class="mark" d="{path}"/>' if path else "",
            _text(left - 8, y + 13, _cut(row.label), "end"),
            _text(_WIDTH - 2, y + 13, row.total, "end"),
        ]
    every = _every([label for _, label in ticks], length / max(len(ticks), 1))
    for place, label in ticks[::every]:
        x = left + place * length
        parts += [_rule(x, bottom, x, bottom + 6, 0), _text(x, bottom + 19, label, "start")]
    return _figure(title, bottom + 26, parts)


class _Scale:
    """A linear axis that includes zero and ends on round figures."""

    def __init__(self, values: Sequence[float], start: float, end: float) -> None:
        low, high = min([0.0, *values]), max([0.0, *values])
        high = high if high > low else 1.0
        rough = max((high - low) / 6, 0.01)
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * times for times in (1, 2, 5, 10) if power * times >= rough)
        self.ticks = [step * at for at in range(math.floor(low / step), math.ceil(high / step) + 1)]
        self._start, self._slope = start, (end - start) / (self.ticks[-1] - self.ticks[0])

    def at(self, value: float) -> float:
        return self._start + (value - self.ticks[0]) * self._slope


def _cut(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"


def _margin(labels: Sequence[str]) -> float:
    return 12 + 8.5 * max((len(_cut(label)) for label in labels), default=0)


def _every(labels: Sequence[str], pitch: float) -> int:
    """How many labels to step by so that none overlap."""
    return math.ceil((7.5 * max(map(len, labels), default=0) + 14) / pitch)


def _text(x: float, y: float, text: str, align: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{align}">{escape(text)}</text>'


def _rule(x1: float, y1: float, x2: float, y2: float, value: float) -> str:
    return f'<path class="{"grid" if value else "axis"}" d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}"/>'


def _box(x: float, y: float, width: float, height: float, style: str, tip: str) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}"'
    return f'<rect class="{style}" {place}><title>{escape(tip)}</title></rect>'


def _figure(title: str, height: float, parts: Sequence[str], legend: Sequence[str] = ()) -> Markup:
    keys = "".join(
        f'<span class="key"><i class="s{at % _COLOURS}"></i>{escape(name)}</span>'
        for at, name in enumerate(legend)
    )
    return Markup(
        f'<figure class="chart"><figcaption>{escape(title)}{keys}</figcaption>'
        '<div class="scroll" tabindex="0">'
        f'<svg viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="{escape(title)}">{"".join(parts)}</svg>'
        "</div></figure>"
    )
