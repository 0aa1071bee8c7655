"""The generator's inner loop: every feasible split of every subassembly that can be reached."""

from takeapart.arrays import Ints
from takeapart.bitsets import Table, connected_to, hash_bits, load, lowest, lowest_bit, no_bits, store
from takeapart.kernel import Kernel


@Kernel
def search_splits(
    width: tuple[int, ...],
    parts: int,
    touching: Table,
    directions: int,
    blockers: Table,
    orders: Table,
    binding: Ints,
    stack: Table,
    pieces: Table,
    slots: Ints,
    first_split: Ints,
    halves: Ints,
    done: int,
    found: int,
    backtracks: int,
    pause: int,
) -> tuple[int, int, int, int]:
    """Split `pieces[done:]` until all are done, an array is full, `pause` splits are made or `backtracks` run out.

    Returns how many pieces are done and found, the splits made, and the backtracks left; it can go on from there.

    A split is grown from a piece's first part: each neighbour joins the `near` half or the `far` one, and what
    that choice forces is settled at once. Without blocks and order no branch but one is a dead end, so the
    time follows the number of splits.
    """
    none = no_bits(width)
    last_slot = len(slots) - 1
    for piece in range(found if slots.max() < 0 else 0):
        slot = hash_bits(load(pieces, piece, none)) & last_slot
        while slots[slot] >= 0:
            slot = (slot + 1) & last_slot
        slots[slot] = piece

    splits = int(first_split[done])
    while done < found and splits < pause:
        whole = load(pieces, done, none)
        anchor = lowest_bit(whole)
        rules = 0
        for rule in range(len(binding)):
            ends = load(orders, 2 * rule, none) | load(orders, 2 * rule + 1, none)
            if ends & whole == ends:
                binding[rules] = rule
                rules += 1
        constrained = directions > 1 or rules > 0

        for direction in range(directions):
            # The stack holds the two halves as they were last settled, and the part that joins each.
            for k in range(4):
                store(stack, k, anchor if k == 2 else none)
            top = 4
            while top > 0:
                top -= 4
                was_near, was_far = load(stack, top, none), load(stack, top + 1, none)
                near, far = was_near | load(stack, top + 2, none), was_far | load(stack, top + 3, none)

                while True:
                    if directions > 1:
                        near = near | connected_to(near ^ was_near, whole ^ was_near, blockers, direction * parts, none)
                        far = far | connected_to(
                            far ^ was_far, whole ^ was_far, blockers, (direction ^ 1) * parts, none
                        )
                    near_grew, far_grew, first_far = near != was_near, far != was_far, was_far == none
                    was_near, was_far = near, far
                    for k in range(rules):
                        later = load(orders, 2 * binding[k], none)
                        earlier = load(orders, 2 * binding[k] + 1, none)
                        if later & near != none and later & far != none:
                            if earlier & near != none:
                                far = far | (earlier ^ lowest_bit(earlier & near))
                            if earlier & far != none:
                                near = near | (earlier ^ lowest_bit(earlier & far))
                        elif earlier & near == earlier or earlier & far == earlier:
                            if later & near != none:
                                near = near | later
                            if later & far != none:
                                far = far | later
                    # Each half holds together, so what is cut off from it belongs to the other.
                    if far != none and near & far == none and (near_grew or first_far):
                        near = whole ^ connected_to(lowest_bit(far), whole ^ near, touching, 0, none)
                    if constrained and near & far == none and far_grew:
                        far = whole ^ connected_to(anchor, whole ^ far, touching, 0, none)
                    if not constrained or near & far != none or (near == was_near and far == was_far):
                        break
                if near & far != none:
                    backtracks -= 1
                    if backtracks < 0:
                        return done, found, splits, backtracks
                    continue

                free = whole ^ near ^ far
                while free != none and load(touching, lowest(free), none) & near == none:
                    free = free ^ lowest_bit(free)
                if free != none:
                    for side in range(2):
                        store(stack, top, near)
                        store(stack, top + 1, far)
                        store(stack, top + 2 + side, lowest_bit(free))
                        store(stack, top + 3 - side, none)
                        top += 4
                    continue

                known = near == whole
                for other in range(direction):
                    known = known or connected_to(near, whole, blockers, other * parts, none) == near
                if known:
                    continue
                if 2 * splits == len(halves) or found + 2 >= len(first_split):
                    return done, found, splits, backtracks
                for side in range(2):
                    half = near if side == 0 else whole ^ near
                    slot = hash_bits(half) & last_slot
                    while slots[slot] >= 0 and load(pieces, slots[slot], none) != half:
                        slot = (slot + 1) & last_slot
                    if slots[slot] < 0:
                        store(pieces, found, half)
                        slots[slot] = found
                        found += 1
                    halves[2 * splits + side] = slots[slot]
                splits += 1
        done += 1
        first_split[done] = splits
    return done, found, splits, backtracks
