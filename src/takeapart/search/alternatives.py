"""The alternatives of teardown sheets that have no decision diagram."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from takeapart.arrays import Floats
from takeapart.clock import Clock
from takeapart.graph.network import Network
from takeapart.model.constraints import build_program
from takeapart.model.program import Choices, Program, StepCounts
from takeapart.model.sheets.conflicts import conflicts
from takeapart.model.sheets.counts import few_units
from takeapart.model.sheets.diagrams import Diagram, add_diagram, diagram_of
from takeapart.model.sheets.units import Group, unmet_groups
from takeapart.problem.precedence import Precedence
from takeapart.search.exact import SearchResult, least_cost


def best_plan(network: Network, gap: float, clock: Clock, thorough: bool = True) -> SearchResult:
    """Counts for a sheet with open alternatives are only a relaxation: it is tightened until units can follow them."""
    sheets = _Sheets(network)
    best: SearchResult | None = None
    bounds: list[tuple[float, float]] = []
    program = sheets.program(clock.watch)
    if not any(c.precedence.has_alternatives and not (c.fraction and c.exact) for c in program.step_counts):
        return least_cost(program, gap, clock, thorough)
    while True:
        # No progress is shown: the relaxed program's plan may not hold, nor the restricted one's bound.
        with clock.unreported():
            with clock.reserving(clock.left / 3):
                lower = least_cost(program, gap, clock, thorough)
            unmet = dict(unmet_groups(program, lower.x))
            plans = [] if unmet else [lower]
            if unmet or not lower.proven(gap):
                guide = lower.x if unmet or not lower.prices else program.padded(lower.prices.x)
                plans.append(least_cost(build_program(network, _decided(program, guide)), gap, clock, thorough))
        bounds += (lower.short, lower.bound), (0, lower.bound_if_met)
        least = max(lower.least_short, best.least_short if best else 0)
        best = min([best, *plans] if best else plans, key=lambda result: (round(result.short, 8), result.cost))
        bound = max((bound for short, bound in bounds if best.short <= short + 1e-9), default=-math.inf)
        best = replace(best, least_short=least, bound=bound, stalled=lower.stalled)
        clock.report(best.cost, bound if math.isfinite(bound) else None)
        if not unmet or best.proven(gap) or not clock.left:
            return best
        sheets.tighten(program, lower.x, unmet, clock)
        program = sheets.program()


class _Sheets:
    """By product: diagrams for the steps whose counts have been in conflict, and the branches of its units."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.diagrams: defaultdict[str, list[Diagram]] = defaultdict(list)
        self.branches: dict[str, list[Choices]] = {sheet.product: [{}] for sheet in network.problem.sheets}

    def program(self, watch: Callable[[], None] = lambda: None) -> Program:
        program = build_program(self.network, self.branches, watch)
        for counts in program.step_counts:
            for diagram in self.diagrams[counts.sheet.product] if counts.is_summed else ():
                add_diagram(program, counts, diagram)
        return program

    def tighten(self, program: Program, x: Floats, unmet: dict[StepCounts, Group], clock: Clock) -> None:
        """By new diagrams, or else by counts for each unit, or else by a branch for each alternative of the group."""
        looking, summed = clock.share_of_rest(0.3), (counts for counts in unmet if counts.is_summed)
        drawn = {one.sheet.product for one in summed if self._draw(one, conflicts(program, one, x, looking))}
        for counts, (step, group) in unmet.items():
            branches = [] if counts.sheet.product in drawn else self.branches[counts.sheet.product]
            if branches == [{}] and few_units(program, counts.sheet):
                branches.clear()
            elif counts.choices in branches:
                branches.remove(counts.choices)
                branches += [counts.choices | {(step, group): e} for e in counts.precedence.after[step][group]]

    def _draw(self, counts: StepCounts, found: Iterable[set[int]]) -> bool:
        known, precedence, is_new = self.diagrams[counts.sheet.product], Precedence.of(counts.sheet), False
        for steps in found:
            if not any(steps <= set(old.steps) for old in known) and (diagram := diagram_of(precedence, steps)):
                known[:], is_new = [*(old for old in known if not steps >= set(old.steps)), diagram], True
        return is_new


def _decided(program: Program, x: Floats) -> dict[str, list[Choices]]:
    """Every branch with all its choices made, each for the most used alternative that can come first."""
    decided: dict[str, list[Choices]] = {}
    for counts in program.step_counts:
        order = counts.precedence.order(rank=(-x[counts.steps]).tolist())
        choices = counts.choices | counts.precedence.choices_in(order)
        if choices not in (known := decided.setdefault(counts.sheet.product, [])):
            known.append(choices)
    return decided
