"""Whatever is done to a file, reading it gives finite numbers or a diagnostic."""

import gzip
import io
import os
import random
import re
import zipfile

import numpy as np
import pytest

from tariff.data.billed import read_billed
from tariff.errors import TariffError
from tests.data.ferries import opened, trips, write
from tests.data.saving import local, parquet, workbook, zipped

ROUNDS = int(os.environ.get("TARIFF_FUZZ_ROUNDS", "60"))
PIECES = [
    *(bytes([byte]) for byte in b"\",;\t\n\r\0\xff\xe9 -.:/()$%<>&'=[]09TZ"),
    *(
        word.encode()
        for word in [
            "",
            "",
            "1e999",
            "nan",
            "9" * 30,
            "2107",
            "24:00",
            "Total",
            "Jul",
            "\u0663",
            "\u00b2",
            "\ufeff",
        ]
    ),
]
FRAME = trips(ticks=slice(4))
US = FRAME.with_columns(local(FRAME).dt.strftime("%m/%d/%Y %I:%M %p"))
RECORDS = ("".join(f"<{k}>{v}</{k}>" for k, v in row.items()) for row in FRAME.to_dicts())
BOOK = workbook({"trips": FRAME.with_columns(local(FRAME).dt.replace_time_zone(None))})
SETTINGS = """format = 1
[tables.trips]
file = "trips.csv"
encoding = "cp1252"
time_zone = "Etc/UTC"
where = { boat = ["B2"] }
items = { fuel = "B2" }
item_column = "boat"
value_column = "fuel"
"""
SEEDS = {
    "trips.csv": FRAME.write_csv().encode(),
    "trips.tsv": US.write_csv(separator=";", decimal_comma=True).encode(),
    "trips.txt": FRAME.write_csv(separator="\t").encode("utf-16"),
    "trips.xml": ("<r>" + "".join(f"<REPORT_DATA>{r}</REPORT_DATA>" for r in RECORDS) + "</r>").encode(),
    "trips.parquet": parquet(FRAME),
    "trips.zip": zipped({"a.csv": FRAME.write_csv()}),
    "dues.csv": b"club,trade_date,HE1,HE2 (kW),HE25,DSTFlag,UOM\n,,,,,,\nA,11/7/2021,1,2,3,N,kW\nSource: x\n",
    "trips.csv.gz": gzip.compress(FRAME.write_csv().encode(), mtime=0),
    "trips.xlsx": BOOK,
    "bundle.toml": SETTINGS.encode(),
    "bill.csv": b'period,club,charge,hour_ending,interval,amount\nJul-17,A,rent,,,"$1,234.50"\n'
    b"7/31/2017,B,toll,7,12,(12.50)\n2017-07-30T06:00-07:00,C,7070,,,1 CR\n",
}


def damaged(content, chance):
    for _ in range(chance.randint(1, 3)):
        at, length = chance.randrange(len(content) + 1), chance.choice([0, 1, 1, 2, 9, 200])
        # Half the changes replace a whole word or figure, which gets past the parser to what reads it.
        if chance.random() < 0.5 and (
            words := list(re.finditer(rb'(?<=[>",;\n])[\w.:/ -]+(?=[<",;\n])', content))
        ):
            word = chance.choice(words)
            at, length = word.start(), len(word[0])
        content = content[:at] + chance.choice(PIECES) + content[at + length :]
    return content


def damaged_inside(content, chance):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = chance.choice(
        [name for name in parts if re.search("sheet1|sheet.bin|workbook|styles|Strings|content", name)]
    )
    return zipped(parts | {name: damaged(parts[name], chance)})


@pytest.mark.parametrize("name", SEEDS)
def test_a_diagnostic_is_the_only_failure(tmp_path, name):
    refusals = 0
    for seed in range(ROUNDS):
        chance = random.Random(f"{name} {seed}")
        damage = damaged_inside if name.endswith("xlsx") and seed % 5 else damaged
        files = {name: damage(SEEDS[name], chance)} | ({"trips.csv": FRAME} if name == "bundle.toml" else {})
        try:
            if name == "bill.csv":
                read_billed(write(tmp_path, files) / name, ["club"], "UTC")
                continue
            with opened(tmp_path, files) as bundle:
                for day in bundle.days:
                    for cells in bundle.read("dues" if name == "dues.csv" else "trips", day).values():
                        assert np.isfinite(cells.values).all()
        except TariffError:
            refusals += 1
    assert refusals
