"""Notice data whose intervals are longer than its table's, which would otherwise pass for missing rows."""

import numpy as np

from tariff.data.calendar import TICK, Calendar
from tariff.data.cells.parsing import Array
from tariff.language.schema import Grain

_CONVINCING = 3
"""How many steps of the longer length show that it is no accident."""


def coarser_spacing(ticks: Array, grain: Grain, calendar: Calendar, numbered: bool) -> Grain | None:
    """The grain that these distinct ticks really have. ``numbered`` means by hour and interval."""
    if grain >= Grain.HOUR or len(ticks) <= _CONVINCING:
        return None
    since = ticks - calendar.start(int(ticks[0]) * TICK, Grain.HOUR) // TICK
    for longer in (Grain.HOUR, Grain.THIRTY, Grain.FIFTEEN):
        step = longer // TICK
        if longer > grain and not (since % step).any() and (np.diff(since) == step).sum() >= _CONVINCING:
            return longer
    quarters = (
        numbered and grain is Grain.FIVE and np.unique(since % (Grain.HOUR // TICK)).tolist() == [0, 1, 2, 3]
    )
    return Grain.FIFTEEN if quarters else None
