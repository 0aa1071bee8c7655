"""A picture for each distinct split of the products that have a CAD model."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from takeapart.errors import InputError
from takeapart.phrases import listed_in_quotes
from takeapart.plan import Plan
from takeapart.plan.lines import Task
from takeapart.tables.cells.names import name_key

MOST_PICTURES = 250  # A product of 200 parts can come fully apart, and the page can still be sent by mail.


class Split(NamedTuple):
    model: str
    off: tuple[str, ...]
    rest: tuple[str, ...]
    directions: tuple[str, ...]

    @classmethod
    def of(cls, task: Task) -> "Split":
        return cls(task.model, task.parts, task.staying, task.directions)


class SplitPictures:
    """`files` are PNG files, and `notes` say why some steps have none."""

    def __init__(self, plan: Plan) -> None:
        self.files: list[bytes] = []
        self.notes: list[str] = []
        self._numbers: dict[Split, int] = {}
        self._left_out: set[Split] = set()  # For want of room.
        places: dict[Split, str] = {}
        for number, batch in enumerate(plan.batches, 1):
            for step, task in enumerate(batch.tasks, 1):
                if task.model:
                    places.setdefault(Split.of(task), f"step {step} of batch {number}")
        by_model = defaultdict(list)
        for split in places:
            by_model[split.model].append(split)
        for model, splits in by_model.items():
            self._draw(Path(model), splits)
        if self._left_out:
            first = next(place for split, place in places.items() if split in self._left_out)
            self.notes.append(
                f"A page holds up to {MOST_PICTURES} different pictures, and this plan needs "
                f"{len(self.files) + len(self._left_out):,}. The first step without one is {first}."
            )

    def number(self, task: Task) -> int | None:
        """Of its picture in `files`."""
        return self._numbers.get(Split.of(task))

    def _draw(self, model: Path, splits: Sequence[Split]) -> None:
        from takeapart.report.step_pictures.meshes import Meshes
        from takeapart.report.step_pictures.picture import StepPictures
        from takeapart.tables.cad.solids import read_solids

        try:
            solids = [solid for solid in read_solids(model) if len(solid.triangles)]
        except (InputError, OSError) as error:
            reason = error.faults[0].message if isinstance(error, InputError) else f"{error.strerror}."
            self.notes.append(f"There are no pictures from {model.name}: {reason}")
            return
        numbers = {name_key(solid.name): number for number, solid in enumerate(solids)}
        names = dict.fromkeys(name for split in splits for name in split.off + split.rest)
        parts = {name: numbers[name_key(name)] for name in names if name_key(name) in numbers}
        if unknown := [name for name in names if name not in parts]:
            self.notes.append(
                f"{model.name} has no part {listed_in_quotes(unknown)}, so the steps that would show "
                f"{'it' if len(unknown) == 1 else 'them'} have no picture. Keep the model's names in the joints "
                "table, and give your own under item in the parts table."
            )
        possible = [split for split in splits if all(name in parts for name in split.off + split.rest)]
        room = MOST_PICTURES - len(self.files)
        self._left_out.update(possible[room:])
        if possible[:room]:
            pictures = StepPictures(Meshes([(solid.vertices, solid.triangles) for solid in solids]))
            for split in possible[:room]:
                off, rest = ([parts[name] for name in half] for half in (split.off, split.rest))
                self._numbers[split] = len(self.files)
                self.files.append(pictures.draw(off, rest, split.directions))
