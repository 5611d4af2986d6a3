"""What each charge came to in a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING

from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.rulebook import Rulebook

if TYPE_CHECKING:  # A report without a run does not wait for Polars.
    from tariff.runs.manifest import Manifest
    from tariff.runs.past_run import PastRun


@dataclass(frozen=True)
class Total:
    """Sums of a charge's statement lines. Payments are negative."""

    charged: Decimal = Decimal(0)
    paid: Decimal = Decimal(0)

    @property
    def net(self) -> Decimal:
        return self.charged + self.paid


@dataclass(frozen=True)
class Dollars:
    manifest: "Manifest"
    totals: Mapping[str, Total]
    """Without the charges that the run skipped."""


def dollars_of(run: "PastRun", book: Rulebook) -> Dollars:
    import polars as pl

    last = run.rulebook.texts[-1].rulebook if run.rulebook.texts else run.rulebook
    if sorted(last.file_hashes().values()) != sorted(book.file_hashes().values()):
        message = f"this run was made under {run.manifest.edition}, and not the rules of this report"
        hint = "Leave out --edition and --amend to report on the run's own rules, or make the run again."
        raise TariffError(Diagnostic("U171", message, Span(str(run.folder)), hint))
    amount = pl.col("amount")
    sums = run.statement().group_by("charge")
    rows = sums.agg(charged=amount.filter(amount > 0).sum(), paid=amount.filter(amount < 0).sum()).iter_rows()
    totals = dict.fromkeys(run.manifest.charges, Total())
    return Dollars(run.manifest, totals | {name: Total(charged, paid) for name, charged, paid in rows})
