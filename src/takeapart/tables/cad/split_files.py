"""An assembly with all the files that it refers to, checked against the limits before anything is meshed."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from takeapart.phrases import listed_in_quotes, quoted
from takeapart.tables import limits
from takeapart.tables.cad.step_file import StepFile, read_step_file, refusal

SMALLER = "Export one subassembly at a time, or leave out small parts."


def gather(path: Path) -> dict[str, StepFile]:
    """By name in lower case, the assembly's own file first. The others are looked for in its folder alone."""
    files = {path.name.casefold(): read_step_file(path)}
    waiting = list(files.values())
    beside = {file.name.casefold(): file for file in path.parent.iterdir()} if waiting[0].elsewhere else {}
    missing: dict[str, None] = {}
    while waiting:
        for name in waiting.pop().elsewhere.values():
            key = name.casefold()
            if key not in beside or not beside[key].is_file():
                missing[name] = None
            elif key not in files:
                files[key] = read_step_file(beside[key])
                waiting.append(files[key])
        if len(files) > 2 * limits.MODEL_PARTS:
            raise refusal(path, f"it is split over more than {2 * limits.MODEL_PARTS:,} files. {SMALLER}")
    if missing:
        raise refusal(
            path,
            f"the assembly is split over files, and lacks {listed_in_quotes(missing)}. "
            "Put all its files together, or export it as one file.",
        )
    check_parts(path, _count_parts(path, files))
    if (faces := sum(file.faces for file in files.values())) > limits.MODEL_FACES:
        raise refusal(path, f"it has {faces:,} faces, and the most that is read is {limits.MODEL_FACES:,}. {SMALLER}")
    return files


def contents(path: Path) -> dict[str, bytes]:
    """By name, all that a copy of the model needs, its own file first."""
    return {file.path.name: file.path.read_bytes() for file in gather(path).values()}


def check_parts(path: Path, count: int) -> None:
    if count > limits.MODEL_PARTS:
        raise refusal(path, f"it has {count:,} parts, and the most that is read is {limits.MODEL_PARTS}. {SMALLER}")


def other_file(files: Mapping[str, StepFile], file: StepFile, product: int) -> StepFile | None:
    """Some systems let a part's own file name itself."""
    other = files.get(file.elsewhere.get(product, "").casefold())
    return None if other is file else other


def _count_parts(path: Path, files: Mapping[str, StepFile]) -> int:
    children: dict[tuple[Path, int], list[int]] = defaultdict(list)
    for file in files.values():
        for occurrence in file.occurrences.values():
            children[file.path, occurrence.parent].append(occurrence.child)
    counts: dict[tuple[Path, int], int] = {}

    def in_file(file: StepFile, depth: int) -> int:
        placed = {occurrence.child for occurrence in file.occurrences.values()}
        return sum(in_product(file, product, depth) for product in file.products if product not in placed)

    def in_product(file: StepFile, product: int, depth: int) -> int:
        if depth > limits.MODEL_DEPTH:
            name = quoted(file.products[product])
            raise refusal(path, f"{name} holds itself, or lies over {limits.MODEL_DEPTH} levels deep. Export it again.")
        if (key := (file.path, product)) not in counts:
            other = other_file(files, file, product)
            inner = sum(in_product(file, child, depth + 1) for child in children[key])
            counts[key] = inner or (in_file(other, depth + 1) if other else 1)
        return counts[key]

    for file in files.values():  # Products in a circle have no top, so each is tried.
        for product in file.products:
            in_product(file, product, 0)
    return in_file(next(iter(files.values())), 0)
