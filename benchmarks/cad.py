"""Read public STEP assemblies, and measure the tables that they give.

    python benchmarks/cad.py FOLDER

FOLDER holds the files that docs/benchmarks.md lists. Each gets a fresh process, after one that fills Numba's cache.
"""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from itertools import permutations
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from step_files import EXAMPLE, Placed, Product, gearbox, part, ring, write
from step_files import Circle as Round
from teardowns import left_whole

import takeapart
from takeapart.tables import limits
from takeapart.tables.cad.links import assemblies_among
from takeapart.tables.cad.solids import read_solids
from takeapart.tables.files.pictures import MODEL_ENDINGS


def timed(*arguments):
    start = time.perf_counter()
    run = subprocess.run([sys.executable, "-m", "takeapart", *arguments], capture_output=True, text=True)
    return time.perf_counter() - start, run


def illustrated_plan(path, product, items):
    """From the file to a page with pictures: ten units, and orders for 1 to 9 of every item."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "resources.csv").write_text("resource,rate\nbench,40\n", encoding="utf-8")
        orders = [f"--demand={item}={1 + 4 * number % 9}" for number, item in enumerate(sorted(items))]
        page = Path(scratch, "plan.html")
        seconds, run = timed("plan", path, scratch, f"--supply={product}=10", *orders, "--json", "-o", page)
        plan, pictures = json.loads(run.stdout), page.read_text(encoding="utf-8").count("data:image/png")
    return f"planned in {seconds:.1f} s: {plan['status']}, gap {plan['gap']:.2%}, {pictures} pictures"


def agreement(assembly, truth):
    """A cell is a part, another part, and one of +x, +y and +z."""
    with truth.open(encoding="utf-8", newline="") as file:
        theirs = {(row["part"], row["blocker"], row["direction"]) for row in csv.DictReader(file)}
    ours = {(assembly.parts[one.part], assembly.parts[one.blocker], f"+{one.axis}") for one in assembly.blocks}
    cells = [(*pair, way) for pair in permutations(assembly.parts, 2) for way in ("+x", "+y", "+z")]
    differing = [cell for cell in cells if (cell in ours) != (cell in theirs)]
    return f"{len(cells) - len(differing)} of {len(cells)} cells agree with {truth.name}; these differ: {differing}"


def measure(path):
    seconds, run = timed("check", path)
    if run.returncode:
        print(f"{path.name}: refused in {seconds:.1f} s: {' '.join(run.stderr.split())}")
        return
    problem = takeapart.read(path)
    [assembly] = problem.assemblies
    items = {piece.item for piece in assembly.pieces if len(piece.parts) == 1}
    kinds = Counter(joint.name.rpartition("(")[2].rstrip(")") for joint in assembly.joints)
    print(
        f"{path.name}: {seconds:.1f} s, {len(assembly.parts)} parts, {len(items)} items, "
        f"{sum(len(solid.triangles) for solid in read_solids(path)):,} triangles, joints {dict(kinds)}, "
        f"{len(assembly.blocks)} blocks along {len({block.axis for block in assembly.blocks})} axes, "
        f"pieces left whole: {[len(piece) for piece in left_whole(assembly)]}"
    )
    if (truth := path.with_name(f"{path.stem}-blocks.csv")).exists():
        print(f"    {agreement(assembly, truth)}")
    if len(assembly.parts) < 250:
        print(f"    {illustrated_plan(path, assembly.product, items)}")
    for warning in problem.warnings[1:]:
        if warning.place.file:
            print(f"    {warning.message}")


def made_up(folder):
    """Models at and past the limits, and files that must be refused."""
    box, washer = gearbox(), ring("washer", 6, 3, 1)

    def pile(product, count, height):
        return Product("pile", placed=[Placed(product, (0, 0, height * k)) for k in range(count)])

    yield write(box, folder / "inches.step", inches=True)
    yield write(pile(box, 12, 100), folder / "12-gearboxes.step")
    yield write(pile(box, 29, 100), folder / "29-gearboxes.step")
    yield write(pile(washer, limits.MODEL_PARTS + 1, 1), folder / "too-many-parts.step")
    yield write(pile(ring("hoop", 20_000, 19_000, 1), 200, 1), folder / "too-many-triangles.step")
    yield write(part("pin", 0, (Round(2), 10)), folder / "single-part.step")
    (folder / "cut-short.step").write_bytes(EXAMPLE.read_bytes()[:100_000])
    yield folder / "cut-short.step"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    illustrated_plan(EXAMPLE, "gearbox", ["pinion"])
    for path in [*assemblies_among(sorted(f for f in folder.rglob("*") if f.suffix.lower() in MODEL_ENDINGS)), EXAMPLE]:
        measure(path)
    with tempfile.TemporaryDirectory() as scratch:
        for path in made_up(Path(scratch)):
            measure(path)


if __name__ == "__main__":
    main()
