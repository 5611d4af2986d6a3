"""The derivations that a run report carries. A budget keeps the run quick and its page small."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from tariff.analysis.explain.figures import PLACES
from tariff.engine.settlement import Settlement
from tariff.language.syntax import declarations as d
from tariff.reporting.derivations import Formulas, Packer
from tariff.runs.manifest import Manifest
from tariff.runs.market import Market
from tariff.runs.past_run import is_small
from tariff.runs.variants import charged_on

MOST_ROWS = 300_000
"""Of input. A larger run carries no derivation."""

MOST_STEPS, MOST_BYTES = 200, 1_000_000


def derivations(settlement: Settlement, manifest: Manifest, market: Market) -> dict[str, Any]:
    """The dominant path of the largest lines, taking each charge in turn."""
    rulebook, packer, lines = settlement.rulebook, Packer(), []
    if _affordable(settlement, market):
        from tariff.analysis.explain.deriver import Deriver  # A large run need not wait for these.
        from tariff.analysis.explain.typed_keys import read_cell

        deriver = Deriver(rulebook, market.bundle, settlement.readings, Formulas(rulebook), exact=False)
        for line in _largest(settlement.statement):
            if len(deriver.opened) >= MOST_STEPS or packer.size >= MOST_BYTES:
                break
            charge, keys = line["charge"], {name: line[name] for name in ("period", *rulebook.statement_dims)}
            cell = read_cell(rulebook, market.bundle, charge, keys)
            step = deriver.derive(charge, cell)
            if deriver.cents(charge, cell) == line["amount"] * 100:  # Floats may miss a cent of an exact run.
                lines.append([[charge, *keys.values()], packer.add(step)])
    command = "tariff explain ." if manifest.data else ""
    return {
        **packer.packed(command, "For its derivation, run this in the folder that holds this report:"),
        "lines": lines,
        "note": f"Worked in floating point, and shown to {PLACES} decimals.",
    }


def _affordable(settlement: Settlement, market: Market) -> bool:
    """Not if the data is large, nor if an optimization would have to be solved again."""
    if settlement.statement.is_empty() or not is_small(market.bundle, MOST_ROWS):
        return False
    rulebook = settlement.rulebook
    used = charged_on((rulebook, settlement.readings), market.bundle).rules
    return not any(isinstance(rulebook.declarations[name], d.Optimize) for name in used)


def _largest(statement: pl.DataFrame) -> Iterator[dict[str, Any]]:
    size = pl.col("amount").abs()
    place = size.rank("ordinal", descending=True).over("charge")
    return statement.sort(place, -size, maintain_order=True).iter_rows(named=True)
