"""A merged cell holds its value wherever it reaches, though the file has it only at the top left."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from tariff.data.dialect import Dialect
from tariff.data.formats.workbooks.book import Merge, Row


def filled(
    rows: Iterable[Row], merges: Iterable[Merge], columns: Collection[int]
) -> Iterator[tuple[Row, set[int]]]:
    """Each row, with those of the columns that it takes from a row above.

    A row with no cell of its own is only the lower part of a tall one, and is left out.
    """
    waiting = sorted(merges, reverse=True)
    reaching: list[tuple[Merge, Row]] = []
    for row in rows:
        while waiting and waiting[-1].top <= row.number:
            merge = waiting.pop()
            own = row if merge.top == row.number else Row(merge.top)
            reaching.append((merge, Row(merge.top, False, dict(own.cells), dict(own.figures))))
        reaching = [each for each in reaching if each[0].bottom >= row.number]
        taken = set()
        for merge, first in reaching:
            for column in (column for column in columns if merge.left <= column <= merge.right):
                # What a merge covers may still hold an old value, which nobody sees.
                row.cells.pop(column, None)
                row.figures.pop(column, None)
                if merge.left in first.cells:
                    row.cells[column] = first.cells[merge.left]
                if merge.left in first.figures:
                    row.figures[column] = first.figures[merge.left]
                if merge.top < row.number:
                    taken.add(column)
        if not taken or row.cells.keys() - taken:
            yield row, taken


def stacked_header(
    top: Row, rows: Mapping[int, Row], merges: Collection[Merge], dialect: Dialect
) -> tuple[int, list[str]]:
    """The last row of a header, and its names. It has several if a cell is merged over them."""
    tall = [m for m in merges if m.top <= top.number <= m.bottom and m.top < m.bottom and m.top in rows]
    tall = [m for m in tall if dialect.recognised([rows[m.top].cells.get(m.left, "")])]
    first, last = (
        min((m.top for m in tall), default=top.number),
        max((m.bottom for m in tall), default=top.number),
    )
    block = [row for number, row in rows.items() if first <= number <= last]
    names = []
    for column in range(max(max(row.cells) for row in block) + 1):
        words = []
        for row in block:
            # A heading over several columns belongs to each that has a name of its own beneath.
            over = (
                m.left
                for m in merges
                if m.top == row.number and m.bottom < last and m.left <= column <= m.right
            )
            words.append(row.cells.get(next(over, column), ""))
        names.append(_joined([word for word in words if word], dialect))
    return last, names


def _joined(words: list[str], dialect: Dialect) -> str:
    whole = " ".join(words)
    if len(words) > 1 and not dialect.recognised([whole]) and dialect.recognised(words[-1:]):
        return " ".join([words[-1], *(word[word.index("(") :] for word in words[:-1] if "(" in word)])
    return whole
