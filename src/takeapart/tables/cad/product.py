"""A model as the rows of `joints`, `blocks` and `parts`, with a warning of each thing that was assumed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from takeapart.errors import Place
from takeapart.phrases import listed_in_quotes, quoted
from takeapart.tables import limits
from takeapart.tables.cad.meshes import neighbours
from takeapart.tables.cad.naming import UniqueNames, readable
from takeapart.tables.cad.solids import Model
from takeapart.tables.cad.trial import Trial
from takeapart.tables.files.grid import Cell, Choices, Grid
from takeapart.tables.findings import Findings


@dataclass(frozen=True)
class _Survey:
    joints: list[tuple[int, int, str, float]]  # Two parts, the kind and the minutes.
    axes: list[str]
    trial: Trial
    warnings: list[str]


def product_grids(path: Path, model: Model, findings: Findings) -> list[Grid]:
    """The model has two parts or more. The product is named after its file."""
    product, survey, names = path.stem, _survey(model), [solid.name for solid in model.solids]
    unique = UniqueNames()
    joints: list[list[Cell]] = [
        [product, unique.add(f"{names[a]} to {names[b]} ({kind})"), names[a], names[b], minutes, "yes", path.name]
        for a, b, kind, minutes in survey.joints
    ]
    # The tables know an axis only by its rows. One with none frees every split, and so do no blocks at all.
    widths = survey.trial.widths
    blocked = np.argwhere(widths).tolist() if widths.any(axis=(1, 2)).all() else []
    blocks: list[list[Cell]] = [[product, names[a], names[b], f"+{survey.axes[axis]}"] for axis, a, b in blocked]
    parts: list[list[Cell]] = [
        [product, "; ".join(names[part] for part in sorted(members)), item]
        for members, item in _items(product, model, survey.trial)
    ]
    findings.warn(
        f"the minutes of all {len(joints):,} joints are guesses from their look. "
        "To correct them, write the tables with takeapart convert.",
        Place(str(path)),
    )
    for warning in survey.warnings:
        findings.warn(warning, Place(str(path)))
    tables = {
        "joints": [["product", "joint", "part_a", "part_b", "minutes", "guessed", "model"], *joints],
        "blocks": [["product", "part", "blocker", "direction"], *blocks],
        "parts": [["product", "parts", "item"], *parts],
    }
    grid = Grid([], str(path), keyed=True, decimal_point=True, folder=str(path.parent), derived=True)
    return [replace(grid, rows=rows, sheet=name, chosen=Choices(name)) for name, rows in tables.items() if rows[1:]]


def _items(product: str, model: Model, trial: Trial) -> Iterator[tuple[frozenset[int], str]]:
    """No item has the product's own name. One with no name takes the product's, or all models would share "part 1"."""
    unique, items = UniqueNames([product]), dict[object, str]()
    for part, solid in enumerate(model.solids):
        if solid.item not in items:
            items[solid.item] = unique.add(f"{readable(product)} {solid.item}".strip() if solid.unnamed else solid.item)
        yield frozenset([part]), items[solid.item]
    outermost = {members: name for name, members in reversed(model.subassemblies)}
    for members, name in reversed(outermost.items()):
        if len(trial.groups(sum(1 << part for part in members))) == 1:
            kind = name, frozenset(Counter(model.solids[part].item for part in members).items())
            if kind not in items:
                items[kind] = unique.add(name)
            yield members, items[kind]


@lru_cache(maxsize=4)
def _survey(model: Model) -> _Survey:
    from takeapart.tables.cad.geometry import blocks, contacts, directions, fastenings

    solids, gaps = model.solids, contacts.Gaps(model.solids)
    touching = gaps.touching()
    axes, left_out = directions.directions(solids)
    across = [neighbours(solid.triangles) for solid in solids]
    widths = np.array([blocks.blocks_along(direction, solids, across) for direction in axes.values()])
    trial = Trial(widths, len(blocks.RADII), gaps.nearest)
    trial.run(touching)
    kinds = fastenings.kinds(solids, touching) | dict.fromkeys(trial.near, "near")
    joints = [(a, b, kind, fastenings.MINUTES[kind]) for (a, b), kind in sorted(kinds.items())]
    return _Survey(joints, list(axes), trial, list(_warnings(model, trial, (2 * blocks.RADII).tolist(), left_out)))


def _warnings(model: Model, trial: Trial, widths: Sequence[float], left_out: Sequence[int]) -> Iterator[str]:
    """Each names all its cases, since like warnings would be cut down to the first few."""
    names = [quoted(solid.name) for solid in model.solids]
    if model.empty:
        yield f"left out, for having no solid in the model: {listed_in_quotes(model.empty, len(model.empty))}."
    if trial.near:
        pairs = (f"{names[a]} and {names[b]} ({gap:.2f} mm)" for (a, b), gap in trial.near.items())
        yield (
            f"these do not touch, and are joined by nearness, as nothing else would hold them: {'; '.join(pairs)}. "
            "Check their joints."
        )
    if trial.overruled:
        pairs = (f"{names[a]} past {names[b]} (up to {widths[k]:g} mm)" for (a, b), k in trial.overruled.items())
        yield (
            f"these ledges would lock the product, and are overruled as snap fits or threads: {'; '.join(pairs)}. "
            "Add a row to blocks for any that does not give way."
        )
    if trial.cores:
        cores = "; ".join(" + ".join(names[part] for part in core) for core in trial.cores)
        yield (
            f"no straight pull was found that parts {'these cores' if trial.cores[1:] else 'this core'}: {cores}. "
            "If a part bends, turns or is cut, delete its rows in blocks."
        )
    if left_out:
        yield (
            f"only {limits.MODEL_DIRECTIONS} directions are tried, and so not those of "
            f"{', '.join(names[part] for part in left_out)}. Check their rows in blocks."
        )
