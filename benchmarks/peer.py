"""The six resource charges of frp-nodal in OpenFisca, which is installed in an environment of its own.

    python peer.py DATA OUT.csv [--in-order]

OpenFisca has no period shorter than a day, so a person is one resource in one interval, a coordinator is a
group of them, and each day is a simulation. Nothing is validated. With ``--in-order`` the keys are not even
looked at, and each row is taken to be in its place.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl
from openfisca_core.entities import build_entity
from openfisca_core.periods import DateUnit
from openfisca_core.simulations import SimulationBuilder
from openfisca_core.taxbenefitsystems import TaxBenefitSystem
from openfisca_core.variables import Variable

SIGNS = {"up": 1, "down": -1}
PRICES = {"up": "frup", "down": "frdp"}
CHARGES = [f"{product}_{part}" for product in ("movement", "award") for part in ("fmm", "rtd", "rescission")]
QUANTITIES = ["binding_mw", "advisory_mw", "up_award_mw", "down_award_mw"]
INPUTS = {
    "fmm": QUANTITIES,
    "rtd": [*QUANTITIES, "deviation_mwh"],
    "fmm_prices": list(PRICES.values()),
    "rtd_prices": list(PRICES.values()),
}

CELL = build_entity("cell", "cells", "A resource in an interval", is_person=True)
SC = build_entity("sc", "scs", "A Scheduling Coordinator", roles=[{"key": "member", "plural": "members"}])
SYSTEM = TaxBenefitSystem([CELL, SC])

Values = Callable[[str], np.ndarray]


def define(name: str, formula: Callable[[Values], np.ndarray] | None = None) -> None:
    fields = {"value_type": float, "entity": CELL, "definition_period": DateUnit.DAY}
    if formula:
        fields["formula"] = lambda cell, period: formula(lambda other: cell(other, period))
    SYSTEM.add_variable(type(name, (Variable,), fields))


def charge(name: str, sign: int, quantity: str, price: str) -> None:
    def formula(sc, period):
        return sign * sc.sum(sc.members(quantity, period) * sc.members(price, period))

    fields = {"value_type": float, "entity": SC, "definition_period": DateUnit.DAY, "formula": formula}
    SYSTEM.add_variable(type(name, (Variable,), fields))


def define_direction(way: str, sign: int) -> None:
    fmm_price, rtd_price = (f"{market}_prices_{PRICES[way]}" for market in ("fmm", "rtd"))
    define(f"fmm_award_{way}", lambda v: v(f"fmm_{way}_award_mw") / 12)
    define(f"rtd_award_{way}", lambda v: v(f"rtd_{way}_award_mw") / 12)
    define(f"extra_award_{way}", lambda v: v(f"rtd_award_{way}") - v(f"fmm_award_{way}"))
    define(f"held_{way}", lambda v: v(f"rtd_award_{way}") + np.maximum(sign * v("rtd_movement"), 0))
    define(
        f"overlap_{way}", lambda v: np.minimum(np.maximum(sign * v("rtd_deviation_mwh"), 0), v(f"held_{way}"))
    )
    define(f"award_lost_{way}", lambda v: np.minimum(v(f"overlap_{way}"), v(f"rtd_award_{way}")))
    define(f"movement_lost_{way}", lambda v: v(f"overlap_{way}") - v(f"award_lost_{way}"))
    charge(f"movement_fmm_{way}", -sign, "fmm_movement", fmm_price)
    charge(f"movement_rtd_{way}", -sign, "extra_movement", rtd_price)
    charge(f"movement_rescission_{way}", 1, f"movement_lost_{way}", rtd_price)
    charge(f"award_fmm_{way}", -1, f"fmm_award_{way}", fmm_price)
    charge(f"award_rtd_{way}", -1, f"extra_award_{way}", rtd_price)
    charge(f"award_rescission_{way}", 1, f"award_lost_{way}", rtd_price)


def define_all() -> None:
    for table, columns in INPUTS.items():
        for column in columns:
            define(f"{table}_{column}")
    define("fmm_movement", lambda v: (v("fmm_advisory_mw") - v("fmm_binding_mw")) / 36)
    define("rtd_movement", lambda v: (v("rtd_advisory_mw") - v("rtd_binding_mw")) / 12)
    define("extra_movement", lambda v: v("rtd_movement") - v("fmm_movement"))
    for way, sign in SIGNS.items():
        define_direction(way, sign)


def grids(table: pl.DataFrame, ids: pl.Series, minutes: int, in_order: bool) -> dict[str, np.ndarray]:
    """Each column of numbers, with a row an interval and a column an id."""
    columns = table.select(pl.col(pl.Float64))
    if in_order:
        return {each.name: each.to_numpy().astype(np.float32).reshape(-1, len(ids)) for each in columns}
    time = pl.col("interval_start").to_physical()
    cell = (time - time.min()) // (minutes * 60_000_000) * len(ids) + pl.first().cast(
        pl.Enum(ids)
    ).to_physical()
    cells, found = table.select(cell).to_series().to_numpy(), {}
    for each in columns:
        found[each.name] = np.zeros((table.height // len(ids), len(ids)), np.float32)
        found[each.name].ravel()[cells] = each.to_numpy()
    return found


def settle(data: Path, in_order: bool) -> pl.DataFrame:
    resources, tables = pl.read_parquet(data / "resources.parquet"), {}
    for name in INPUTS:
        table = pl.read_parquet(data / f"{name}.parquet")
        if name == "fmm_prices":
            locations = table["location"].unique(maintain_order=True)
            days = table["interval_start"].unique().sort().dt.date().rle().struct.unnest()
        ids = locations if "prices" in name else resources["resource"]
        tables[name] = grids(table, ids, 15 if "fmm" in name else 5, in_order)
    nodes = resources["node"].cast(pl.Enum(locations)).to_physical().to_numpy()
    scs, sc_of = np.unique(resources["sc"].to_numpy(), return_inverse=True)
    lines, first = [], 0
    for quarters, day in days.iter_rows():
        count, builder = 3 * quarters, SimulationBuilder()
        builder.create_entities(SYSTEM)
        cells, group = builder.populations["cell"], builder.declare_entity("sc", scs)
        cells.count = count * len(resources)
        group.members_entity_id = np.tile(sc_of, count)
        simulation = builder.build(SYSTEM)
        for name, columns in INPUTS.items():
            step = 3 if "fmm" in name else 1
            for column in columns:
                grid = tables[name][column][first // step : (first + count) // step]
                grid = grid.take(nodes, 1) if "prices" in name else grid
                simulation.set_input(f"{name}_{column}", str(day), grid.repeat(step, 0).ravel())
        for name in CHARGES:
            for way in SIGNS:
                dollars = simulation.calculate(f"{name}_{way}", str(day)).astype(np.float64)
                keys = {"period": str(day), "sc": scs.tolist(), "charge": name, "direction": way}
                lines.append(pl.DataFrame({**keys, "amount": dollars}))
        first += count
    return pl.concat(lines).with_columns(pl.col("amount").round(2, "half_away_from_zero"))


if __name__ == "__main__":
    define_all()
    settle(Path(sys.argv[1]), "--in-order" in sys.argv).write_csv(sys.argv[2], float_precision=2)
