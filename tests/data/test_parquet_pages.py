"""The short way through a Parquet file gives what Polars does, or stands aside."""

import io
import random

import numpy as np
import polars as pl
import pytest

from tariff.data.formats.parquet_pages import Pages

ROWS = 30_000
NUMBERS = np.random.default_rng(1).normal(size=ROWS)


def written(values=NUMBERS, **settings):
    file = io.BytesIO()
    frame = pl.DataFrame({"id": np.arange(ROWS), "mw": values})
    frame.write_parquet(file, **{"row_group_size": 15_000, "data_page_size": 40_000, **settings})
    return file.getvalue()


def read(content, first=0, count=ROWS, column=1):
    footer = content[-8 - int.from_bytes(content[-8:-4], "little") : -8]
    return Pages(footer).read(io.BytesIO(content), column, first, count)


@pytest.mark.parametrize(("first", "count"), [(0, ROWS), (0, 1), (ROWS - 1, 1), (14_999, 2), (4_321, 20_000)])
def test_any_stretch_is_read_across_pages_and_row_groups(first, count):
    assert read(written(), first, count).tolist() == NUMBERS[first : first + count].tolist()


@pytest.mark.parametrize("blanks", [[0], [7], [4_999], [1, 2, 3], range(100), range(ROWS)])
def test_a_blank_is_left_to_polars(blanks):
    assert read(written(pl.Series(NUMBERS).scatter(list(blanks), None))) is None


def test_other_types_codecs_and_rows_past_the_end_are_left_to_polars():
    assert read(written(), column=0) is None
    assert read(written(NUMBERS.astype(np.float32))) is None
    assert read(written(compression="snappy")) is None
    assert read(written(row_group_size=100)) is None
    assert read(written(), ROWS - 1, 2) is None


def test_damage_to_the_footer_or_to_a_page_header_raises_nothing():
    content, chance = written(), random.Random(1)
    headers = [at for at in range(len(content)) if content.startswith(b"\x28\xb5\x2f\xfd", at)]
    for _ in range(150):
        damaged = bytearray(content)
        at = chance.choice(
            [len(content) - chance.randrange(9, 900), chance.choice(headers) - chance.randrange(1, 40)]
        )
        damaged[at] = chance.randrange(256)
        found = read(bytes(damaged))
        assert found is None or found.tolist() == NUMBERS.tolist()
