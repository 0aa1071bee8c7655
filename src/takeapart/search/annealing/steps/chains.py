"""Chains of moves at one temperature. Each move after the first mends the row that now loses the most."""

import math

import numpy as np

from takeapart.arrays import Floats
from takeapart.kernel import Kernel
from takeapart.search.annealing.steps.losses import Shared
from takeapart.search.annealing.steps.moves import Moves

LONGEST = 6  # Moves in a chain.


@Kernel
def try_chains(
    shared: Shared,
    moves: Moves,
    need: Floats,
    levels: Floats,
    overtime: Floats,
    temperature: float,
    chances: Floats,
) -> None:
    """Changes `need` and `levels` in place. The columns of `levels` are the level, its least and its most.

    Hours are not held to their limit but charged for: by row, `overtime` has where the charge starts, and its factors
    for the minutes and for their square. `chances` has three random numbers for each try.
    """
    price, resale, least, low, high, first_tier, tier_price, tier_size, tier_whole = shared
    loss, first_shared, shared_row, shared_change, first_level, level, level_change = moves[:7]
    first_move, move, move_change = moves[7:]
    stock = len(resale)
    lost, touched_in, used_in = np.zeros(len(need)), np.full(len(need), -1), np.full(len(loss), -1)
    chain, touched = np.empty(LONGEST, np.int64), np.empty(stock, np.int64)
    blocked_at = np.repeat(first_level[:-1], 2)  # The level that last stopped a move is tried first.

    def row_loss(row: int, needed: float) -> float:
        if row >= stock:
            over = max(0.0, needed - overtime[row - stock, 0])
            return float(over * (overtime[row - stock, 1] + over * overtime[row - stock, 2]) - price[row] * needed)
        cost, rounded_up, left, tier = -least[row] - price[row] * needed, np.inf, needed, first_tier[row]
        if needed <= 1e-9:
            return float(cost + resale[row] * needed)
        while left > 1e-9:
            taken = min(left, tier_size[tier])
            if tier_whole[tier] and taken < tier_size[tier]:
                rounded_up = min(rounded_up, cost + np.ceil(left - 1e-9) * tier_price[tier])
                taken = np.floor(left + 1e-9)
            cost, left, tier = cost + taken * tier_price[tier], left - taken, tier + 1
        return min(cost, rounded_up)

    def breaks(one: int, entry: int) -> bool:
        at = level[entry]
        reached = levels[at, 0] + (1 - 2 * (one & 1)) * level_change[entry]
        return bool((reached < levels[at, 1]) | (reached > levels[at, 2]))

    def fits(one: int) -> bool:
        for entry in range(first_level[one >> 1], first_level[(one >> 1) + 1]):
            if breaks(one, entry):
                blocked_at[one] = entry
                return False
        return True

    def change_by(one: int) -> float:
        sign = 1.0 - 2 * (one & 1)
        change = sign * loss[one >> 1]
        for entry in range(first_shared[one >> 1], first_shared[(one >> 1) + 1]):
            row = shared_row[entry]
            change += row_loss(row, need[row] + sign * shared_change[entry]) - lost[row]
        return float(change)

    def make(one: int) -> None:
        sign = 1.0 - 2 * (one & 1)
        for entry in range(first_level[one >> 1], first_level[(one >> 1) + 1]):
            levels[level[entry], 0] += sign * level_change[entry]
        for entry in range(first_shared[one >> 1], first_shared[(one >> 1) + 1]):
            row = shared_row[entry]
            need[row] += sign * shared_change[entry]
            lost[row] = row_loss(row, need[row])

    for row in range(len(need)):
        lost[row] = row_loss(row, need[row])
    for attempt in range(len(chances)):
        side = int(chances[attempt, 0] * 2 * stock)
        at_stake, options = lost[side >> 1], first_move[side + 1] - first_move[side]
        if not options:
            continue
        one = move[first_move[side] + int(chances[attempt, 1] * options)]
        if (1 - 2 * (one & 1)) * loss[one >> 1] > at_stake + 4 * temperature or not fits(one):
            continue
        allowed = -temperature * math.log(chances[attempt, 2] + 1e-12)
        change, best, length, kept, count = change_by(one), allowed, 0, 0, 0
        while one >= 0:
            make(one)
            chain[length], used_in[one >> 1], length = one, attempt, length + 1
            if change < best:
                best, kept = change, length
            if length == LONGEST or change < -1e-9:
                break
            for entry in range(first_shared[one >> 1], first_shared[(one >> 1) + 1]):
                row = shared_row[entry]
                if touched_in[row] != attempt and row < stock:
                    touched[count], touched_in[row], count = row, attempt, count + 1
            worst, worst_score, all_lost = 0, 0.0, 0.0
            for at in range(count):
                score = lost[touched[at]] * (2 + ((attempt * 7 + at * 5 + length * 3) & 7))  # Not always the same.
                all_lost += lost[touched[at]]
                if score > worst_score:
                    worst, worst_score = touched[at], score
            spare = allowed + all_lost - change
            if not worst_score or spare < 0:
                break
            needed = need[worst]
            side = 2 * worst + (needed <= (high[worst] if (attempt + length) & 1 else low[worst]))
            one, least_score, next_change = -1, np.inf, 0.0
            for entry in range(first_move[side], first_move[side + 1]):
                other = move[entry]
                own_loss = (1 - 2 * (other & 1)) * loss[other >> 1]
                if own_loss > spare:
                    break
                if breaks(other, blocked_at[other]) or used_in[other >> 1] == attempt:
                    continue
                score = added = change_by(other)
                if length < LONGEST - 1 and change + added >= 0:  # What it does to other rows may yet be mended.
                    here = own_loss + row_loss(worst, needed + move_change[entry]) - lost[worst]
                    score = (here + added) / 2
                if score < least_score and fits(other):
                    one, least_score, next_change = other, score, added
            change += next_change
            if length == LONGEST - 1 and change >= best:
                break
        for at in range(length - 1, kept - 1, -1):
            make(chain[at] ^ 1)
    # Some moves touch no stock row, and so are in no chain.
    for one in range(2 * len(loss)):
        while not breaks(one, blocked_at[one]) and change_by(one) < -1e-9 and fits(one):
            make(one)
