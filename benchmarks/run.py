"""takeapart beside HiGHS, SCIP and CP-SAT on every family: one process at a time, every plan checked."""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from functools import cached_property
from pathlib import Path

import families
import numpy as np
from peers import PEERS

import takeapart
from takeapart.graph.cache import GraphCache
from takeapart.graph.half_done import with_half_done_items
from takeapart.ledger.replay import replay
from takeapart.model.decisions import decisions
from takeapart.model.objective import Objective
from takeapart.model.solutions import feasible_solution
from takeapart.model.whole_program import whole_program
from takeapart.plan.progress import relative_gap

HERE = Path(__file__).parent
CONTENDERS = ["takeapart", "command", "heuristic", *PEERS]
PROOF_FAMILIES = ("deep", "fleet")  # Here the figure is the time to a proof, so the limit is longer.


def measured(*command, seconds):
    """What a process prints, with its wall time and peak memory. One that ignores its limit is ended."""
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen([sys.executable, HERE / "measured.py", *map(str, command)], stdout=output)
        ending = threading.Timer(1.25 * seconds + 30, process.kill)
        ending.start()
        process.wait()
        ending.cancel()
        wall = time.perf_counter() - started
        output.seek(0)
        printed, _, peak = output.read().decode().rpartition("\npeak ")
    if not printed.strip():
        return {"note": "overran" if process.returncode == -9 else "failed", "seconds": wall}
    return json.loads(printed) | {"wall": wall, "peak_mb": int(peak)}


class Instance:
    def __init__(self, scratch, family, seed, scale):
        self.scratch, self.folder = scratch, scratch / "tables"
        families.write(family, self.folder, seed, scale)

    @cached_property
    def program(self):
        program = whole_program(GraphCache().network(with_half_done_items(takeapart.read(self.folder)), listed=True))
        model = Objective(1.0, most_short=0).model(program)
        np.savez(self.scratch / "model.npz", most=program.most_counts(), **vars(model))
        return program

    def run(self, contender, seconds):
        if contender == "command":
            found = measured("takeapart", "plan", self.folder, "--json", "--time-limit", seconds, seconds=seconds)
            kept = {
                "seconds": "wall",
                "peak_mb": "peak_mb",
                "cost": "net_cost",
                "bound": "bound",
                "note": "stopped",
            }
            return {name: found.get(key) for name, key in kept.items()}
        if contender not in PEERS:
            method = "exact" if contender == "takeapart" else contender
            return measured("ours", method, self.folder, seconds, seconds=seconds)
        program, solution = self.program, self.scratch / f"{contender}.npy"
        result = measured("peers", contender, self.scratch / "model.npz", seconds, solution, seconds=seconds)
        if not solution.exists():
            return {"note": "no plan"} | result
        x = feasible_solution(program, np.load(solution))
        if x is None:
            return result | {"note": "its plan does not hold"}
        return result | {"cost": replay(program.problem, decisions(program, x)).net_cost}


def line(result):
    cost, gap = result.get("cost"), relative_gap(result.get("cost"), result.get("bound"))
    first = result.get("first_plan")
    cells = [
        *(result[key] for key in ("family", "seed", "contender")),
        f"{result['seconds']:.3g}" if result.get("seconds") else "",
        "" if cost is None else f"{cost:,.1f}",
        "" if gap is None else f"{gap:.3%}",
        f"{first['seconds']:.2g}" if first else "",
        result.get("peak_mb") or "",
        result.get("note") or "",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--families", nargs="+", choices=families.FAMILIES, default=list(families.FAMILIES))
    parser.add_argument("--contenders", nargs="+", choices=CONTENDERS, default=CONTENDERS)
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--scale", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--proof-limit", type=float, default=60, help=f"for {' and '.join(PROOF_FAMILIES)}")
    parser.add_argument(
        "--record", type=Path, default=os.devnull, help="add each result, with its phases, to this file"
    )
    options = parser.parse_args()
    for family in "yard", "season", "fleet":  # So that no run below has to compile.
        takeapart.solve(takeapart.read(families.FAMILIES[family](random.Random(0), 1)), time_limit=3)
    print("| family | seed | contender | seconds | net cost | proven gap | first plan, s | peak MB | note |")
    print("| --- " * 9 + "|")
    for family in options.families:
        seconds = options.proof_limit if family in PROOF_FAMILIES else options.time_limit
        for seed in options.seeds:
            with tempfile.TemporaryDirectory() as scratch:
                instance = Instance(Path(scratch), family, seed, options.scale)
                for contender in options.contenders:
                    if contender == "command" and family not in (*PROOF_FAMILIES, "maze"):
                        continue
                    if contender != "takeapart" and family in ("works", "airframe"):  # They have no whole program.
                        continue
                    result = {"family": family, "seed": seed, "scale": options.scale, "contender": contender}
                    result |= instance.run(contender, seconds)
                    print(line(result), flush=True)
                    with options.record.open("a", encoding="utf-8") as record:
                        print(json.dumps(result), file=record)


if __name__ == "__main__":
    main()
