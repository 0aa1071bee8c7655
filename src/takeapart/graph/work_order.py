"""The order in which a fitter does one unit's steps."""

import math
from collections import defaultdict
from collections.abc import Collection
from heapq import heappop, heappush

from takeapart.problem.precedence import Precedence
from takeapart.problem.products import TeardownSheet


class WorkOrder:
    """Hazards come out as early as they can. Then the sheet's order holds, but for keeping to a bench and a tool."""

    def __init__(self, sheet: TeardownSheet, hazardous: frozenset[int]) -> None:
        self.steps, self.precedence, self.hazardous = sheet.steps, Precedence.of(sheet), hazardous

    def of(self, chosen: Collection[int]) -> list[int]:
        precedence = self.precedence
        order = precedence.order(chosen)
        hazards = [step for step in order if step in self.hazardous]
        if precedence.has_alternatives and hazards:
            precedence = precedence.choosing(precedence.choices_in(self._shallowest_first(order)))
        # The hazard that needs the least work first is the first.
        needs = sorted((precedence.needed_for([step]) for step in hazards), key=self._effort)
        urgency = dict.fromkeys(order, len(needs))
        for rank, steps in reversed(list(enumerate(needs))):
            urgency.update(dict.fromkeys(steps, rank))
        return self._with_few_changes(urgency)

    def _effort(self, steps: Collection[int]) -> tuple[float, int]:
        return sum(self.steps[step].minutes for step in steps), len(steps)

    def _shallowest_first(self, order: list[int]) -> list[int]:
        """By the time to a step along its quickest alternatives, so that those are the ones chosen."""
        reached = dict.fromkeys(order, math.inf)
        for _ in range(2):  # An alternative may stand later in the order than the step that it opens.
            for step in order:
                before = (min(reached.get(earlier, math.inf) for earlier in group) for group in self.steps[step].after)
                reached[step] = max(before, default=0.0) + self.steps[step].minutes + 1e-6
        return sorted(order, key=reached.__getitem__)

    def _with_few_changes(self, urgency: dict[int, int]) -> list[int]:
        unmet = {step: set(range(len(self.steps[step].after))) for step in urgency}
        ready: defaultdict[tuple[int | None, str], list[tuple[int, int]]] = defaultdict(list)  # By bench and tool.

        def free(number: int) -> None:
            step = self.steps[number]
            heappush(ready[step.resource if step.minutes else None, step.tool], (urgency[number], number))

        for step in [step for step, groups in unmet.items() if not groups]:
            free(step)
        order: list[int] = []
        bench: int | None = None
        tool = ""

        def effort(place: tuple[int | None, str]) -> tuple[int, bool, bool, int]:
            (rank, step), (own_bench, own_tool) = ready[place][0], place
            moves, swaps = (
                None not in (bench, own_bench) and own_bench != bench,
                bool(tool and own_tool and own_tool != tool),
            )
            return rank, moves, swaps, step

        while waiting := [place for place, queue in ready.items() if queue]:
            place = min(waiting, key=effort)
            bench, tool = bench if place[0] is None else place[0], place[1] or tool
            order.append(heappop(ready[place])[1])
            for later, group in self.precedence.opens[order[-1]]:
                if group in unmet.get(later, ()):
                    unmet[later].remove(group)
                    if not unmet[later]:
                        free(later)
        return order
