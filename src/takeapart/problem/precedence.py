"""The order of a teardown sheet's steps."""

from collections.abc import Collection, Sequence
from functools import cached_property, reduce
from heapq import heappop, heappush
from operator import and_, or_

from takeapart.bitsets import members
from takeapart.problem.products import After, TeardownSheet, has_alternatives


class Precedence:
    def __init__(self, after: Sequence[After]) -> None:
        self.after = tuple(after)
        self.opens: list[list[tuple[int, int]]] = [[] for _ in after]  # The (step, group) that each is in.
        for step, groups in enumerate(after):
            for number, group in enumerate(groups):
                for earlier in group:
                    self.opens[earlier].append((step, number))

    @classmethod
    def of(cls, sheet: TeardownSheet) -> "Precedence":
        return cls([step.after for step in sheet.steps])

    def order(self, steps: Collection[int] | None = None, rank: Sequence[float] = ()) -> list[int]:
        """Those of the steps that can be done without any others, in a valid order.

        Where the order is free: the lowest rank, then the sheet's order.
        """
        chosen = range(len(self.after)) if steps is None else steps
        unmet = {step: (1 << len(self.after[step])) - 1 for step in chosen}
        ready = sorted((rank[step] if rank else 0, step) for step, groups in unmet.items() if not groups)
        order: list[int] = []
        while ready:
            order.append(heappop(ready)[1])
            for later, group in self.opens[order[-1]]:
                if unmet.get(later):
                    unmet[later] &= ~(1 << group)
                    if not unmet[later]:
                        heappush(ready, (rank[later] if rank else 0, later))
        return order

    def stuck(self, steps: Collection[int]) -> tuple[int, tuple[int, ...]] | None:
        """If no order of work gives just these steps: one of them, and the group that it waits for in vain.

        A group with none of the steps in it goes first, as that is the cause of the others.
        """
        among, possible = set(steps), set(self.order(steps))
        waits = [
            (step, group)
            for step in sorted(among - possible)
            for group in self.after[step]
            if possible.isdisjoint(group)
        ]
        return min(waits, key=lambda wait: not among.isdisjoint(wait[1]), default=None)

    def choices_in(self, order: Sequence[int]) -> dict[tuple[int, int], int]:
        """For each group of alternatives, the one that comes first in this order."""
        place = {step: position for position, step in enumerate(order)}
        return {
            (step, number): min(group, key=lambda earlier: place.get(earlier, len(order)))
            for step, groups in enumerate(self.after)
            for number, group in enumerate(groups)
            if len(group) > 1
        }

    def needed_for(self, steps: Collection[int]) -> set[int]:
        """The steps, and all that they name as coming first, at any remove."""
        found, waiting = set(steps), list(steps)
        while waiting:
            new = {earlier for group in self.after[waiting.pop()] for earlier in group} - found
            found |= new
            waiting += new
        return found

    def is_acyclic(self, steps: Collection[int]) -> bool:
        """Whether these steps have an order with all of a step's alternatives among them before it."""
        among = set(steps)
        strict = [tuple((e,) for group in groups for e in group if e in among) for groups in self.after]
        return len(Precedence(strict).order(among)) == len(among)

    @cached_property
    def unavoidable(self) -> list[list[int]]:
        """For each step with alternatives, the last steps that every way through them has in common."""
        order, everything = self.order(), (1 << len(self.after)) - 1
        needs = [everything] * len(self.after)  # As bits, the step itself included.
        settled = False
        while not settled:
            settled = True
            for step in order:
                found = reduce(or_, (reduce(and_, (needs[e] for e in group)) for group in self.after[step]), 1 << step)
                settled, needs[step] = settled and found == needs[step], found
        last: list[list[int]] = [[] for _ in self.after]
        place = {step: position for position, step in enumerate(order)}
        for step in order:
            if any(len(group) > 1 for group in self.after[step]):
                rest = needs[step] ^ 1 << step
                for earlier in (group[0] for group in self.after[step] if len(group) == 1):
                    rest &= ~needs[earlier]
                for earlier in sorted(members(rest), key=place.__getitem__, reverse=True):
                    if rest >> earlier & 1:
                        last[step].append(earlier)
                        rest &= ~needs[earlier]
        return last

    @property
    def has_alternatives(self) -> bool:
        return has_alternatives(self.after)

    def choosing(self, choices: dict[tuple[int, int], int]) -> "Precedence":
        """The same, with each given (step, group) narrowed to one alternative."""
        return Precedence(
            [
                tuple((choices[step, k],) if (step, k) in choices else group for k, group in enumerate(groups))
                for step, groups in enumerate(self.after)
            ]
        )
