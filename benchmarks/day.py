"""A day on `yard`: a safe plan, a plan, its results booked, and the next plan. day.py [SEED] [SECONDS]"""

import random
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import families
from bench_results import as_planned, blank

import takeapart


def timed(what, function, *arguments, **options):
    started = time.perf_counter()
    result = function(*arguments, **options)
    gap = f", {result.status}, gap {result.gap or 0:.2%}" if isinstance(result, takeapart.Plan) else ""
    print(f"{what}: {time.perf_counter() - started:.1f} s{gap}", flush=True)
    return result


def main(seed=1, seconds=30):
    problem, limit = takeapart.read(families.FAMILIES["yard"](random.Random(int(seed)), 1)), float(seconds)
    plan = timed("plan", takeapart.solve, problem, time_limit=limit)
    safety = timed("95% safe plan", takeapart.solve_safely, problem, 0.95, time_limit=limit).risk.safety
    print(f"    {safety.extra_cost:,.0f} dearer; {len(safety.missed)} of {len(problem.demand)} orders miss the chance")
    half = len(plan.batches) // 2
    results = [as_planned(row) for row in blank(plan) if row.get("batch", half + 1) <= half]
    booked = timed(f"update with {len(results):,} rows", takeapart.update, problem, {"results": results})
    timed("plan again", takeapart.solve, booked.problem, time_limit=limit)


if __name__ == "__main__":
    main(*sys.argv[1:])
