"""From the linear solution's step counts to whole ones, as the temperature falls."""

import numpy as np

from takeapart.arrays import Floats
from takeapart.clock import Clock
from takeapart.search.annealing.cooling import cooling
from takeapart.search.annealing.steps.chains import try_chains
from takeapart.search.annealing.steps.losses import Losses
from takeapart.search.annealing.steps.moves import MoveFinder

ROUNDS, NEW_MOVES_EVERY = 40, 8
TRIES = 30  # In a round, for each stock row,
FEW_MOVES = 50  # and fewer where a row has more moves than this, since a try then takes longer.
HOT, COLD, MOST_LOSS = 0.2, 0.017, 3.0  # The two temperatures and the dearest move, as shares of the mean price.


def annealed_counts(losses: Losses, clock: Clock) -> Floats:
    model, stock, hours = losses.model, losses.stock, losses.hours
    random = np.random.default_rng(0)
    price = float(np.abs(losses.shared.price[: len(stock)]).sum()) / max(1, len(stock)) + 1e-6
    finder, x = MoveFinder(losses, MOST_LOSS * price), _rounded(losses, random)
    used = model.activity(x)
    need = np.append((model.row_lower - used)[stock], (used - model.row_upper)[hours])
    levels = np.column_stack(
        [
            np.append(x, used[losses.order]),
            np.append(model.lower, model.row_lower[losses.order]) - 1e-9,
            np.append(model.upper, model.row_upper[losses.order]) + 1e-9,
        ]
    )
    step_minutes = np.bincount(model.row, model.value)[hours] / np.bincount(model.row)[hours]
    minute_price = losses.shared.price[len(stock) :]
    for turn, share in enumerate(cooling(ROUNDS, clock)):
        if turn % NEW_MOVES_EVERY == 0:
            moves = finder.around(levels[: len(x), 0])
        # Hours are charged by an augmented Lagrangian, which stiffens toward the end. The last round keeps to them.
        stiffness = 1e-4 * 300 ** (share**4) * price / step_minutes**2
        overtime = np.column_stack([-minute_price / (2 * stiffness), 0 * stiffness, stiffness])
        if share == 1:
            overtime[:, 0], overtime[:, 1] = 0.0, 10 * minute_price + price
        options = np.diff(moves.first_move).astype(float)
        tries = TRIES * len(stock) * min(1.0, FEW_MOVES * options.sum() / max(1.0, options @ options))
        chances = random.random((int(tries), 3))
        # Where a shortage is very dear, no chain could pass through one.
        shared = losses.shared.eased(4 * price) if share < 0.8 else losses.shared
        try_chains.compiled(shared, moves, need, levels, overtime, price * HOT * (COLD / HOT) ** share, chances)
        minute_price = np.maximum(0.0, minute_price + 1.4 * stiffness * need[len(stock) :])
    return levels[: len(x), 0].copy()


def _rounded(losses: Losses, random: np.random.Generator) -> Floats:
    """A product's counts are rounded at one threshold, which keeps their order. Random ones keep sums, on average."""
    x = np.floor(losses.linear + random.uniform(0.02, 0.98, losses.owner.max() + 1)[losses.owner])
    return losses.model.lowered_to_fit(x.clip(losses.model.lower, losses.model.upper), losses.order)
