"""Changes to the lots at one temperature: open more, open less, or move units to another period."""

import math

import numpy as np

from takeapart.arrays import Floats
from takeapart.kernel import Kernel
from takeapart.search.annealing.lots.lots import Lots

MOST_CHANGES = 5  # In one try. After that, a lot that still lacks its units is given up.


@Kernel
def try_changes(
    lots: Lots, x: Floats, inflow: Floats, over: Floats, stiffness: float, temperature: float, tries: int, seed: int
) -> None:
    """Changes its arrays in place: the units opened and those that arrive, by item and period, and the minutes `over`.

    Those are by period and resource, and their squares are charged for.
    """
    _, wanted, worth, holding, unit_cost, setup_cost, large_lot, minutes, opened = lots[:9]
    first_part, part, part_each, first_holder, holder, holder_each = lots[9:]
    items, periods = x.shape
    state, lacking = np.full(1, 88172645463325252 + 2654435761 * seed, np.uint64), np.zeros(periods)
    cost, new_cost, touched_in, touched = (
        np.zeros(items),
        np.zeros(items),
        np.full(items, -1),
        np.zeros(items, np.int64),
    )
    changed, amounts = np.zeros((MOST_CHANGES + 3, 2), np.int64), np.zeros(MOST_CHANGES + 3)
    counts, added = np.zeros(2, np.int64), np.zeros(1)  # Of the changes and the touched items; to the cost.

    def chance() -> float:
        """Marsaglia's xorshift, which takes a fraction of the time of NumPy's generators."""
        bits = state[0] ^ state[0] << np.uint64(13)
        bits ^= bits >> np.uint64(7)
        state[0] = bits = bits ^ bits << np.uint64(17)
        return float(np.int64(bits >> np.uint64(11)) / 2.0**53)

    def stock_cost(item: int) -> float:
        """Orders are met as soon as they can be, and only what is used later is carried."""
        stock = earned = carried = held = 0.0
        for period in range(periods):
            stock += inflow[item, period] - x[item, period]
            delivered = min(stock, wanted[item, period])
            stock, earned = stock - delivered, earned + delivered * worth[item, period]
            lacking[period] = delivered + x[item, period] - inflow[item, period]
        for period in range(periods - 1, 0, -1):
            carried = max(0.0, carried + lacking[period])
            held += carried
        return float(held * holding[item] - earned)

    def first_lack(item: int) -> tuple[int, float]:
        """When more has been opened than has arrived, and by how many units."""
        stock = 0.0
        for period in range(periods if first_part[item] < first_part[item + 1] else 0):
            stock += inflow[item, period] - x[item, period]
            if stock < -1e-6:
                return period, float(np.ceil(-stock - 1e-6))
        return -1, 0.0

    def book(item: int, period: int, units: float) -> float:
        """Gives what that adds to the charge for hours."""
        x[item, period] += units
        for entry in range(first_part[item], first_part[item + 1]):
            inflow[part[entry], period] += units * part_each[entry]
        squares = 0.0
        for resource in range(minutes.shape[1]):
            before = over[period, resource]
            over[period, resource] = after = before + units * minutes[item, resource]
            squares += max(0.0, after) ** 2 - max(0.0, before) ** 2
        return stiffness * squares

    def change(item: int, period: int, units: float, attempt: int) -> None:
        setups = int(x[item, period] + units > 0) - int(x[item, period] > 0)
        added[0] += book(item, period, units) + units * unit_cost[item] + setups * setup_cost[item]
        changed[counts[0], 0], changed[counts[0], 1], amounts[counts[0]] = item, period, units
        counts[0] += 1
        for entry in range(first_part[item] - 1, first_part[item + 1]):
            one = item if entry < first_part[item] else part[entry]
            if touched_in[one] != attempt:
                touched_in[one], touched[counts[1]] = attempt, one
                counts[1] += 1

    def next_lot(item: int, period: int, step: int) -> int:
        """From this period on, or back. It is outside the horizon if there is none."""
        while 0 <= period < periods and not x[item, period]:
            period += step
        return period

    def propose(attempt: int) -> None:
        item, period, kind = opened[int(chance() * len(opened))], int(chance() * periods), chance()
        if kind < 0.33:
            most = 2 + x[item, period] / 8 if x[item, period] else large_lot[item]
            change(item, period, np.floor(1 + chance() ** 3 * most), attempt)
            return
        before = next_lot(item, period, -1)
        period = before if before >= 0 else next_lot(item, period, 1)
        if period == periods:
            return
        units = x[item, period] if chance() < 0.55 else np.floor(1 + chance() ** 2 * x[item, period])
        change(item, period, -units, attempt)
        if kind > 0.45:
            way, step = chance(), 1 if chance() < 0.55 else -1
            other = next_lot(item, period + step, step) if way < 0.4 else period + step * (1 if way < 0.8 else 2)
            if 0 <= other < periods:
                change(item, other, units if chance() < 0.4 else np.floor(1 + units * (0.5 + 0.7 * chance())), attempt)

    def mend(item: int, period: int, units: float, attempt: int) -> None:
        """More of something that holds the item is opened, or else the item is opened later or not at all."""
        holders, way = first_holder[item + 1] - first_holder[item], chance()
        if holders and chance() < 0.9:
            entry = first_holder[item] + int(chance() * holders)
            item, units = holder[entry], np.ceil(units / holder_each[entry])
            earlier, later = next_lot(item, period, -1), next_lot(item, period + 1, 1)
            if later < periods and way < 0.3:
                earlier, units = period, x[item, later]
            change(item, earlier if earlier >= 0 else period, units, attempt)
            if later < periods and way < 0.7:
                change(item, later, -min(units, x[item, later]), attempt)
            return
        units = x[item, period] if x[item, period] < 2 * units and chance() < 0.3 else min(units, x[item, period])
        change(item, period, -units, attempt)
        later = next_lot(item, period + 1, 1) if x[item, period] or way < 0.4 else period + 1
        if later < periods and way < 0.7:
            change(item, later, units, attempt)

    for item in range(items):
        cost[item] = stock_cost(item)
    for attempt in range(tries):
        counts[0], counts[1], added[0], at = 0, 0, 0.0, 0
        propose(attempt)
        while at < counts[1]:
            period, units = first_lack(touched[at])
            if period < 0:
                at += 1
            elif counts[0] > MOST_CHANGES:
                break
            else:
                mend(touched[at], period, units, attempt)
                at = 0
        rise = added[0] if at == counts[1] else np.inf
        for place in range(counts[1] if at == counts[1] else 0):
            item = touched[place]
            new_cost[item] = stock_cost(item)
            rise += new_cost[item] - cost[item]
        if rise <= 0 or (rise < 12 * temperature and rise < -temperature * math.log(chance() + 1e-300)):
            for place in range(counts[1]):
                cost[touched[place]] = new_cost[touched[place]]
        else:
            for place in range(counts[0] - 1, -1, -1):
                book(changed[place, 0], changed[place, 1], -amounts[place])
