"""The whole command beside that of an earlier commit, run turn by turn: command.py COMMIT [RUNS].

It plans each of that commit's examples, and `deep`. Both sides use the packages that are installed here.
"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import families

ROOT = Path(__file__).parents[1]


def seconds(source, tables):
    command, started = [sys.executable, "-m", "takeapart", "plan", tables], time.perf_counter()
    subprocess.run(command, env=os.environ | {"PYTHONPATH": str(source)}, capture_output=True, check=True)
    return time.perf_counter() - started


def main(commit, runs=11):
    with tempfile.TemporaryDirectory() as scratch:
        archive = subprocess.run(["git", "archive", commit, "src"], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", scratch], input=archive, check=True)
        sources = Path(scratch, "src"), ROOT / "src"
        for source in sources:
            compileall.compile_dir(source, quiet=1)
        families.write("deep", deep := Path(scratch, "deep"))
        print(f"| tables | {commit}, s | now, s |\n| --- | --- | --- |")
        for tables in [*sorted(sources[0].glob("takeapart/examples/[!_]*")), deep]:
            rounds = [[seconds(source, tables) for source in sources] for _ in range(1 + int(runs))]
            then, now = map(statistics.median, zip(*rounds[1:], strict=True))  # The first fills Numba's cache.
            print(f"| {tables.name} | {then:.2f} | {now:.2f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
