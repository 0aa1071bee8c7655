"""Branching on the alternatives of teardown sheets that have no decision diagram."""

import math
from dataclasses import replace

from takeapart.arrays import Floats
from takeapart.clock import Clock
from takeapart.graph.network import Network
from takeapart.model.constraints import build_program
from takeapart.model.decisions import unmet_groups
from takeapart.model.program import Choices, Program
from takeapart.search.exact import SearchResult, least_cost


def best_plan(network: Network, gap: float, clock: Clock, thorough: bool = True) -> SearchResult:
    """Counts for a sheet with open alternatives are only a relaxation: branch until they decompose into units."""
    branches: dict[str, list[Choices]] = {}
    best: SearchResult | None = None
    bounds: list[tuple[float, float]] = []
    program = build_program(network, watch=clock.watch)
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
        for counts, (step, group) in unmet.items():
            known = branches.setdefault(counts.sheet.product, [{}])
            if counts.choices in known:
                known.remove(counts.choices)
                known += [counts.choices | {(step, group): e} for e in counts.precedence.after[step][group]]
        program = build_program(network, branches)


def _decided(program: Program, x: Floats) -> dict[str, list[Choices]]:
    """Every branch with all its choices made, each for the most used alternative that can come first."""
    decided: dict[str, list[Choices]] = {}
    for counts in program.step_counts:
        order = counts.precedence.order(rank=(-x[counts.steps]).tolist())
        choices = counts.choices | counts.precedence.choices_in(order)
        if choices not in (known := decided.setdefault(counts.sheet.product, [])):
            known.append(choices)
    return decided
