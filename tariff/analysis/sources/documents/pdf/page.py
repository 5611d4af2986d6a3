"""What one page holds, in points, turned so that most of its text is upright."""

from dataclasses import dataclass, field
from typing import NamedTuple

from tariff.analysis.sources.documents.details import Detail


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def level(self) -> float:
        return (self.top + self.bottom) / 2

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.bottom <= y <= self.top


@dataclass(slots=True, eq=False)
class Glyph:
    text: str
    left: float
    right: float
    baseline: float
    size: float
    font: str
    order: int
    """When it is painted."""
    is_spaced: bool = False
    """Whether a space comes before it."""
    is_upright: bool = True
    is_furniture: bool = False
    """Whether the file says that it is no part of the content."""
    unknown: Detail | None = None
    """Stands for it, if the file does not say which character it is."""
    is_white: bool = False
    struck: bool = False
    underlined: bool = False
    anchors: str = ""
    """Of the details that follow it."""

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


@dataclass
class Page:
    number: int
    frame: Box
    glyphs: list[Glyph] = field(default_factory=list)
    rules: list[Box] = field(default_factory=list)
    """Thin and level."""
    uprights: list[Box] = field(default_factory=list)
    fills: list[tuple[Box, int]] = field(default_factory=list)
    """Rectangles, each with when it is painted, or -1 if what lies beneath shows through."""
    struck: list[Box] = field(default_factory=list)
    underlined: list[Box] = field(default_factory=list)
    links: list[Box] = field(default_factory=list)
    details: list[tuple[Box, Detail]] = field(default_factory=list)
    watermark: str = ""
