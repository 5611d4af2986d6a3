"""Numbers as people write them: ``$1,234.50``, ``(12.50)``, ``1.234,5``. One file has one decimal mark."""

from collections.abc import Sequence

import polars as pl

from tariff.data.dialect import Dialect
from tariff.data.problems import BadCell, Code


def _pattern(mark: str, separator: str) -> str:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(([{separator}][0-9]{{3}})+|([ '’][0-9]{{3}})+)"  # noqa: RUF001
    return rf"^-?(({whole})([{mark}][0-9]*)?|[{mark}][0-9]+)([eE][+-]?[0-9]+)?$"


_FORMS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def _bare(cells: pl.Series) -> pl.Series:
    """Without currency signs and padding, and with any kind of minus in front."""
    text = cells.str.replace_all(r"\s+", " ").str.strip_chars().str.replace_all("[\u2212\u2013]", "-")
    text = text.str.replace(r"^\$ ?-$", "0")  # Zero in Excel's accounting format.
    text = text.str.replace(r"^'?([-+(]?) ?\$ ?", "${1}").str.replace(r" ?\$(\)?)$", "${1}")
    text = text.str.replace(r"^\( ?(.*?) ?\)$", "-${1}").str.replace(r"^([0-9].*)-$", "-${1}")
    return text.str.replace(r"^'-", "-").str.replace(r"^'?\+([0-9.,])", "${1}")


class Notation:
    """Learns the decimal mark of one file from the numbers that can be read in only one way."""

    def __init__(self, dialect: Dialect, plain_points: bool = True) -> None:
        self.mark: str | None = dialect.decimal
        self._dialect, self._plain_points = dialect, plain_points

    def learn(self, columns: Sequence[pl.Series]) -> None:
        if self.mark:
            return
        points = commas = 0
        for cells in columns:
            if cells.dtype.is_float():
                points += bool((cells != cells.floor()).any())
            elif cells.dtype == pl.String:
                text = _bare(cells := cells.unique())
                point, comma = text.str.contains(_FORMS["."]), text.str.contains(_FORMS[","])
                sure = ~comma | cells.str.contains(r"^\W*\$.*[.,]")
                if self._plain_points:
                    sure |= text.str.contains(".", literal=True)
                points, commas = points + int((point & sure).sum()), commas + int((comma & ~point).sum())
        if points or commas:
            self.mark = "." if points >= commas or (points and self._plain_points) else ","

    @property
    def reads_plain(self) -> bool:
        """Whether text such as 1.234 means what a program would take it to."""
        return self.mark == "." or (self.mark is None and self._plain_points)

    def plain(self, cells: pl.Series) -> pl.Series:
        """Each number in the notation of a program, and null for whatever else."""
        text, mark = _bare(cells), self.mark or "."
        good = text.str.contains(_FORMS[mark])
        if self.mark is None:
            good &= ~text.str.contains("," if self._plain_points else "[.,]")
        digits = text.str.replace_all(rf"[^0-9eE+{mark}-]", "").str.replace(",", ".", literal=True)
        return pl.select(pl.when(good).then(digits)).to_series().alias(cells.name)

    def fault(self, cell: str, unit: str = "") -> BadCell:
        """Why ``plain`` gave null."""
        text = _bare(pl.Series([cell]))
        fits = [mark for mark, form in _FORMS.items() if text.str.contains(form).item()]
        hint = f"""Write it without a thousands separator, or {self._dialect.put('decimal = "." or ","')}."""
        if len(fits) == 2:
            cause = "is ambiguous: nothing in the file shows whether its mark is for decimals or thousands"
            return BadCell(Code.VALUE, cause, hint, self._dialect.choices("decimal"))
        if fits:
            cause = f"is not a number in this file, whose decimal mark is '{self.mark}'"
            return BadCell(
                Code.VALUE,
                cause,
                f"Use one mark throughout, or {self._dialect.put(f'decimal = {fits[0]!r}')}.",
                self._dialect.choices("decimal", fits[0]),
            )
        hint = f"Write the figure in {unit}, converting it if need be, with nothing beside it."
        if unit in ("", "number"):
            hint = "Write the figure alone: 0.05 for 5%." if "%" in cell else "Write the figure alone."
        return BadCell(Code.VALUE, "is not a number", hint)
