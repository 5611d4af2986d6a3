"""A synthetic market to try the workbench on, with a bill for it."""

from decimal import Decimal
from pathlib import Path

import polars as pl

from tariff.api import sampling
from tariff.api.running import run
from tariff.reporting.office.workbook import Sheet, write_workbook
from tariff.reporting.single_file import output_file
from tariff.workbench.records import Link, Outcome, address
from tariff.workbench.tasks.job import Job

MISTAKE = Decimal("125.00")


def sample(job: Job, data: str, bills: str) -> Outcome:
    """The bill is the first party's statement, with ``MISTAKE`` added to its largest daily charge."""
    job.step("Making up a market")
    sampling.sample(data, rules=job.rules, recipe=None if job.rules else sampling.DEMO_RECIPE)
    lines = run(data, rules=job.rules, progress=job.step("Writing its bill")).statement
    own = lines.filter(pl.nth(1) == pl.nth(1).min())
    daily = pl.col("period").str.len_chars() == pl.col("period").str.len_chars().max()
    wrong = pl.int_range(pl.len()) == pl.when(daily).then("amount").arg_max()
    bill = own.with_columns(amount=pl.when(wrong).then(pl.col("amount") + MISTAKE).otherwise("amount"))
    with output_file(Path(bills, "synthetic-bill.xlsx")) as draft:
        write_workbook(draft, [Sheet("Bill", bill)], title="A synthetic bill")
    return Outcome(
        tone="good", verdict="The sample is ready.", then=Link(text="", to=address("data", name=data))
    )
