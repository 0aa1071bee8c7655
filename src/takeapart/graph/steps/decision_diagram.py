"""A teardown sheet with alternatives as a decision diagram: each path is one unit's set of steps.

Steps are decided one at a time, to do or to skip. Two histories that leave the same choices open share a
state, so the diagram grows with the sheet's width and not with its number of step sets.
"""

from dataclasses import dataclass

import numpy as np

from takeapart.arrays import Flags, Ints
from takeapart.bitsets import bits, lowest
from takeapart.problem.precedence import Precedence

MAX_STATES = 100_000


@dataclass(frozen=True, eq=False)
class StepStates:
    """State 0 is the untouched unit. Every arc comes before those that leave its head."""

    may_stop: Flags  # For each state: nothing hazardous is still inside.
    tail: Ints
    head: Ints
    step: Ints  # The step that an arc does, or -1 where it skips one.


def step_states(precedence: Precedence, hazardous: frozenset[int]) -> StepStates | None:
    """None where steps name each other in a cycle, or the diagram would pass MAX_STATES."""
    order = _narrow_order(precedence)
    if order is None or not hazardous <= set(order):
        return None
    place = {step: position for position, step in enumerate(order)}
    must = bits(place[step] for step in hazardous)
    own = [0] * len(order)  # A step's groups, as bits.
    named_in: list[list[tuple[int, int, int]]] = [[] for _ in order]  # (group bit, alternatives, owner)
    bit = 1
    for owner, step in enumerate(order):
        for group in precedence.after[step]:
            alternatives = [place[earlier] for earlier in group if earlier in place]
            for earlier in alternatives:
                named_in[earlier].append((bit, bits(alternatives), owner))
            own[owner] |= bit
            bit <<= 1

    # A state is the steps that are still possible, and those of their groups that are met.
    layers: list[dict[tuple[int, int], int]] = [{} for _ in range(len(order) + 1)]
    layers[0][(1 << len(order)) - 1, 0] = 0
    may_stop = [not must]
    arcs: list[tuple[int, int, int]] = []

    def state(possible: int, met: int) -> int:
        number = layers[lowest(possible)].setdefault((possible, met), len(may_stop))
        if number == len(may_stop):
            may_stop.append(not possible & must)
        return number

    for position, step in enumerate(order):
        for (possible, met), tail in layers[position].items():
            rest, done = possible ^ (1 << position), met & ~own[position]
            for bit, _, owner in named_in[position]:
                if rest >> owner & 1:
                    done |= bit
            arcs.append((tail, state(rest, done), step))

            lost = [position]
            for gone in lost:
                met &= ~own[gone]
                for bit, others, owner in named_in[gone]:
                    if not met & bit and rest >> owner & 1 and not others & rest:
                        rest ^= 1 << owner
                        lost.append(owner)
            if rest and not (possible ^ rest) & must:
                arcs.append((tail, state(rest, met), -1))
        layers[position].clear()
        if len(may_stop) > MAX_STATES * (0.2 + 0.8 * (position + 1) / len(order)):  # Or it is on its way there.
            return None
    tails, heads, steps = np.array(arcs, np.int32).reshape(-1, 3).T
    return StepStates(np.array(may_stop), tails, heads, steps)


def _narrow_order(precedence: Precedence) -> list[int] | None:
    """The possible steps, each after all its alternatives, keeping few decided steps that others wait on."""
    possible = set(precedence.order())
    before = {step: {e for group in precedence.after[step] for e in group} & possible for step in possible}
    later = {step: {s for s, _ in precedence.opens[step]} & possible for step in possible}
    unplaced = {step: len(earlier) for step, earlier in before.items()}
    ready = {step for step, count in unplaced.items() if not count}
    order = []

    def widening(step: int) -> tuple[float, int]:
        return bool(later[step]) - sum(1 / len(later[earlier]) for earlier in sorted(before[step])), step

    while ready:
        step = min(ready, key=widening)
        ready.remove(step)
        order.append(step)
        for earlier in before[step]:
            later[earlier].remove(step)
        for follower in later[step]:
            unplaced[follower] -= 1
            if not unplaced[follower]:
                ready.add(follower)
    return order if len(order) == len(possible) else None
