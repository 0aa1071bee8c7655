"""A model as the rows of `joints`, `blocks` and `parts`, with a warning of each thing that was assumed."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from takeapart.bitsets import bits, members
from takeapart.errors import Place
from takeapart.phrases import listed_in_quotes, quoted
from takeapart.tables import limits
from takeapart.tables.cad.meshes import neighbours
from takeapart.tables.cad.naming import UniqueNames, readable
from takeapart.tables.cad.solids import Model
from takeapart.tables.cad.trial import Trial
from takeapart.tables.files.grid import Cell, Choices, Grid
from takeapart.tables.findings import Findings

Parts = frozenset[int]


@dataclass(frozen=True)
class _Survey:
    joints: list[tuple[int, int, str, float]]  # Two parts, the kind and the minutes.
    axes: list[str]
    trial: Trial
    free: set[Parts]  # The subassemblies that can come off in one piece.
    warnings: list[str]


def product_grids(path: Path, model: Model, findings: Findings) -> list[Grid]:
    """The model has two parts or more. The product is named after its file."""
    product, survey, names = path.stem, _survey(model), [solid.name for solid in model.solids]
    unique = UniqueNames()
    called = {(a, b): unique.add(f"{names[a]} to {names[b]} ({kind})") for a, b, kind, _ in survey.joints}
    called |= {(b, a): name for (a, b), name in called.items()}
    after = {
        called[turned, other]: "; ".join(called[turned, part] for part in members(seat))
        for (turned, other), seat in survey.trial.seats.items()
    }
    joints: list[list[Cell]] = [
        [product, called[a, b], names[a], names[b], minutes, after.get(called[a, b], ""), "yes", path.name]
        for a, b, _, minutes in survey.joints
    ]
    # The tables know an axis only by its rows. One with none frees every split, and so do no blocks at all.
    widths = survey.trial.widths
    blocked = np.argwhere(widths).tolist() if widths.any(axis=(1, 2)).all() else []
    blocks: list[list[Cell]] = [[product, names[a], names[b], f"+{survey.axes[axis]}"] for axis, a, b in blocked]
    parts: list[list[Cell]] = [
        [product, "; ".join(names[part] for part in sorted(own)), item]
        for own, item in _items(product, model, survey.free)
    ]
    findings.warn(
        "the minutes of all its joints are guesses from their look. "
        "Correct them in the joints table, which convert writes and the app shows.",
        Place(str(path)),
    )
    for warning in survey.warnings:
        findings.warn(warning, Place(str(path)))
    tables: dict[str, list[list[Cell]]] = {
        "joints": [["product", "joint", "part_a", "part_b", "minutes", "after", "guessed", "model"], *joints],
        "blocks": [["product", "part", "blocker", "direction"], *blocks],
        "parts": [["product", "parts", "item"], *parts],
    }
    grid = Grid([], str(path), keyed=True, decimal_point=True, folder=str(path.parent), derived=True)
    return [replace(grid, rows=rows, sheet=name, chosen=Choices(name)) for name, rows in tables.items() if rows[1:]]


def _items(product: str, model: Model, free: Collection[Parts]) -> Iterator[tuple[Parts, str]]:
    """No item has the product's own name. One with no name takes the product's, or all models would share it."""
    unique, items, shape = UniqueNames([product]), dict[object, str](), f"{readable(product)} shape".strip()
    for part, solid in enumerate(model.solids):
        if solid.item not in items:
            items[solid.item] = unique.numbered(shape) if solid.unnamed else unique.add(solid.item)
        yield frozenset([part]), items[solid.item]
    outermost = {parts: name for name, parts in reversed(model.subassemblies)}
    for parts, name in reversed(outermost.items()):
        if parts in free:
            kind = name, frozenset(Counter(model.solids[part].item for part in parts).items())
            if kind not in items:
                items[kind] = unique.add(name)
            yield parts, items[kind]


@lru_cache(maxsize=4)
def _survey(model: Model) -> _Survey:
    from takeapart.tables.cad.geometry import blocks, contacts, directions, fastenings

    solids, gaps = model.solids, contacts.Gaps(model.solids)
    touching = gaps.touching()
    axes, left_out = directions.directions(solids)
    across = [neighbours(solid.triangles) for solid in solids]
    widths = np.array([blocks.blocks_along(direction, solids, across) for direction in axes.values()])
    kinds, turned = fastenings.kinds(solids, touching)
    seats = {
        (part, sum(thread) - part): _seat(model, kinds, part, sum(thread) - part) for thread, part in turned.items()
    }
    trial = Trial(widths, len(blocks.RADII), gaps.nearest, seats)
    trial.run(touching)
    kinds |= dict.fromkeys(trial.near, "near")
    joints = [(a, b, kind, fastenings.MINUTES[kind]) for (a, b), kind in sorted(kinds.items())]
    free = {parts for _, parts in model.subassemblies if trial.frees(bits(parts))}
    warnings = _warnings(model, trial, free, list(axes), (2 * blocks.RADII).tolist(), left_out)
    return _Survey(joints, list(axes), trial, free, list(warnings))


def _seat(model: Model, kinds: Mapping[tuple[int, int], str], turned: int, other: int) -> int:
    """The parts that a screw or nut lies against. It may stay in its own subassembly, as a captive screw does."""
    against = {sum(pair) - turned for pair, kind in kinds.items() if turned in pair and kind == "loose"}
    return bits(against.difference(*(own for _, own in model.subassemblies if turned in own and other not in own)))


def _warnings(
    model: Model,
    trial: Trial,
    free: Collection[Parts],
    axes: Sequence[str],
    widths: Sequence[float],
    left_out: Sequence[int],
) -> Iterator[str]:
    """Each names all its cases, since like warnings would be cut down to the first few."""
    names = [quoted(solid.name) for solid in model.solids]
    if model.empty:
        yield f"left out, for having no solid in the model: {listed_in_quotes(model.empty, len(model.empty))}."
    if bound := dict.fromkeys(name for name, parts in model.subassemblies if parts not in free):
        named = listed_in_quotes(bound, len(bound))
        yield f"these subassemblies cannot come off in one piece, and are no items: {named}."
    if trial.near:
        pairs = (f"{names[a]} and {names[b]} ({gap:.2f} mm)" for (a, b), gap in trial.near.items())
        yield (
            f"these do not touch, and are joined by nearness, as nothing else would hold them: {'; '.join(pairs)}. "
            "Check their joints."
        )
    if trial.overruled:
        pairs = (
            f"{names[a]} past {names[b]} along {'+-'[way % 2]}{axes[way // 2]} (up to {widths[width]:g} mm)"
            for (a, b), (way, width) in trial.overruled.items()
        )
        yield (
            f"these ledges would lock the product, and are overruled as snap fits or threads: {'; '.join(pairs)}. "
            "If one does not give way, add it to blocks as part, blocker and direction."
        )
    if trial.cores:
        cores = "; ".join(" + ".join(names[part] for part in core) for core in trial.cores)
        yield (
            f"no straight pull was found that parts {'these cores' if trial.cores[1:] else 'this core'}: {cores}. "
            "If one bends, turns or is cut to let another pass, delete that pair's rows for that axis in blocks."
        )
    if left_out:
        yield (
            f"only {limits.MODEL_DIRECTIONS} directions are tried, and so not those of "
            f"{', '.join(names[part] for part in left_out)}. Check their rows in blocks."
        )
