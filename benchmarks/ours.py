"""takeapart on one folder: ours.py METHOD FOLDER SECONDS."""

import json
import sys
import time

import takeapart
from takeapart.graph import labels, pricing
from takeapart.graph.cache import GraphCache
from takeapart.graph.joints import cores
from takeapart.graph.joints.splits import generate_splits
from takeapart.graph.joints.structure import Structure


def load_kernels():
    """As the peers' libraries are loaded before their clocks start. The whole command is timed with this in it."""
    for kernel in labels._label_down, pricing._label_up, pricing._reduced_costs_down, cores._shrink_to_core:
        assert kernel.compiled
    generate_splits(Structure((2, 1), (), ()), 1, large=True)
    cores.Cores(Structure((2, 1), (), ())).held_by(0)
    joint = {"product": "unit", "joint": "glue", "part_a": "a", "part_b": "b", "cost": 1}
    tiny = takeapart.read({"joints": [joint]}, supply={"unit": 1}, demand={"a": 1})
    takeapart.solve(tiny, "heuristic")
    network = GraphCache().network(tiny)
    linking = network.leftover_value > 0
    pricing.node_values(network, network.cost, network.cost[:1], linking, network.leftover_value).reduced_costs(
        network.leftover_value
    )


def main(method, folder, seconds):
    started = time.perf_counter()
    problem = takeapart.read(folder)
    read = time.perf_counter()
    load_kernels()
    reports = []
    loaded = time.perf_counter()
    try:
        plan = takeapart.solve(problem, method, time_limit=float(seconds), progress=reports.append)
    except (takeapart.InputError, takeapart.PlanError) as refusal:
        return {"note": "no plan" if isinstance(refusal, takeapart.PlanError) else "does not apply"}
    took = time.perf_counter() - loaded
    checked = takeapart.check_plan(problem, plan)
    # Opening nothing is a plan too, but not one to use: a first plan is within half again of the final cost.
    most = plan.net_cost + abs(plan.net_cost) / 2
    usable = (report for report in reports if report.net_cost is not None and report.net_cost <= most)
    first = next(usable, None)
    return {
        "seconds": took,
        "phases": {"reading": read - started, "loading kernels": loaded - read, **plan.seconds},
        "cost": None if checked.units_short else checked.net_cost,
        "bound": plan.bound,
        "note": plan.stopped,
        "first_plan": first and {"seconds": first.seconds, "cost": first.net_cost},
    }


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
