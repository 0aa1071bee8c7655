"""From opening nothing to a pattern of set-ups, as the temperature falls."""

import numpy as np

from takeapart.arrays import Flags, Floats
from takeapart.clock import Clock
from takeapart.search.annealing.cooling import cooling
from takeapart.search.annealing.lots.changes import try_changes
from takeapart.search.annealing.lots.lots import Lots

ROUNDS = 400
TRIES = 60  # In a round, for each item and period.
HOT, COLD = 0.27, 0.03  # As shares of the mean cost of a set-up.


def annealed_lots(lots: Lots, available: Floats, clock: Clock) -> Flags:
    """By item and period, whether any is opened. The minutes that are `available` are by period and resource."""
    x, inflow, over = np.zeros(lots.supplied.shape), lots.supplied.copy(), -available
    setup = float(lots.setup_cost[lots.setup_cost > 0].mean())
    lot_minutes = float((lots.large_lot * lots.minutes.sum(axis=1))[lots.opened].mean())
    lot_minutes = max(1e-6, min(lot_minutes, available[available > 0].min(initial=np.inf) / 8))
    minute_price, tries = np.zeros(over.shape), TRIES * len(lots.opened) * len(available)
    for turn, share in enumerate(cooling(ROUNDS, clock)):
        temperature = setup * HOT * (COLD / HOT) ** share
        # A lot is far more easily lost than found again, so set-ups are made cheaper while it is hot.
        eased = lots._replace(setup_cost=np.maximum(0.3 * lots.setup_cost, lots.setup_cost - 2 * temperature))
        # Hours are charged by an augmented Lagrangian, which stiffens as it cools.
        stiffness = 0.05 * 20**share * setup / lot_minutes**2
        try_changes.compiled(
            eased, x, inflow, over + minute_price / (2 * stiffness), stiffness, temperature, tries, turn
        )
        over = x.T @ lots.minutes - available
        minute_price = np.maximum(0.0, minute_price + 0.2 * stiffness * over)
    return x > 0
