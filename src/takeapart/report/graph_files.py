"""The graph as a table that reads back, or as a picture."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import compress
from pathlib import Path
from typing import Any

from takeapart.errors import Fault, InputError, Place
from takeapart.graph.andor import AndOrGraph, and_or_graph
from takeapart.graph.joints.splits import MAX_OPERATIONS
from takeapart.paper.reach import node_labels
from takeapart.phrases import did_you_mean, listed
from takeapart.plan import Plan
from takeapart.problem import Problem
from takeapart.problem.products import TeardownSheet
from takeapart.report.pictures.and_or import and_or_diagram
from takeapart.report.pictures.notation import Diagram, Marks
from takeapart.report.pictures.products import joints_diagram, steps_diagram
from takeapart.report.targets import PICTURE_ENDINGS, TABLE_ENDINGS, ending
from takeapart.report.workbook.graph import matrix_sheet, operations_sheet
from takeapart.report.workbook.sheets import write_sheets
from takeapart.tables.cells.columns.headers import table_named
from takeapart.tables.files.whole_writes import whole_file
from takeapart.tables.files.writers import write_csv
from takeapart.tables.write import write_tables

ENDINGS = (*PICTURE_ENDINGS, ".csv", *TABLE_ENDINGS)


@dataclass
class GraphFiles:
    problem: Problem
    plan: Callable[[], Plan | None]  # Called only for a picture that needs the plan, and at most once.
    product: str | None = None
    view: str | None = None  # and-or, matrix, joints or steps; None goes by the product's form.
    show_plan: bool = False
    show_labels: bool = False
    max_operations: int = MAX_OPERATIONS

    def __post_init__(self) -> None:
        if self.product is not None and self.product not in self.problem.index:
            remedy = did_you_mean(self.product, self.problem.index, "Check the name after --product.")
            raise InputError(f'no table knows "{self.product}". {remedy}')
        self.plan = cache(self.plan)

    @cached_property
    def graph(self) -> AndOrGraph:
        return and_or_graph(self.problem, self.product, self.max_operations)

    @property
    def sheets(self) -> list[TeardownSheet]:
        return [sheet for sheet in self.problem.sheets if self.product in (None, sheet.product)]

    def write(self, target: Path) -> list[str]:
        """Returns what the file leaves out."""
        kind = ending(target, ENDINGS)
        if kind in PICTURE_ENDINGS:
            diagram, notes = self.diagram()
            with whole_file(target, self.problem.files) as draft:
                draft.write_bytes(diagram.drawing.render(kind))
            return [note for note in (diagram.left_out, *notes) if note]
        if self.view in ("joints", "steps") or self.show_plan or self.show_labels:
            asked = f"--view {self.view}" if self.view in ("joints", "steps") else "--mark"
            message = f"{asked} is for pictures. End the name in {', '.join(PICTURE_ENDINGS)}."
            raise InputError(Fault(message, Place(str(target))))
        self._write_table(target, kind)
        return self._not_in_table()

    def diagram(self) -> tuple[Diagram, list[str]]:
        problem = self.problem
        own_sheet = self.sheets and (self.product is not None or not (self.graph.operations or self._has_builds))
        view = self.view or ("steps" if own_sheet else "and-or")
        if view == "matrix":
            raise InputError("a matrix is a table, not a picture. End the name in .csv or .xlsx.")
        if self.show_labels and view != "and-or":
            raise InputError(f"labels belong to the AND/OR graph, not to the {view}. `takeapart reach` lists them.")
        marks = Marks(
            self.plan, self.show_plan, node_labels(problem, self.max_operations) if self.show_labels else None
        )
        if view == "and-or":
            if not (self._has_builds or (problem.substitutes and self.product is None)):
                self._need_operations()
            return and_or_diagram(problem, self.graph, self.product, marks), self._steps_note()
        assemblies = [one for one in problem.assemblies if self.product in (None, one.product)]
        if not (self.sheets if view == "steps" else assemblies):
            subject = f'"{self.product}"' if self.product else "any product"
            raise InputError(f"no {view} table describes {subject}. Leave out --view.")
        if view == "steps":
            return steps_diagram(problem, self.sheets, marks), []
        if len(assemblies) > 1:
            products = listed(f'"{one.product}"' for one in assemblies)
            raise InputError(f"joints are drawn for one product at a time. Give --product, one of {products}.")
        return joints_diagram(problem, assemblies[0], marks), []

    @property
    def _has_builds(self) -> bool:
        return any(self.product in (None, build.product, *dict(build.parts)) for build in self.problem.builds)

    def _need_operations(self) -> None:
        if not self.graph.operations:
            remedy = "Draw its order of steps instead: -o steps.svg" if self.sheets else "Nothing opens it."
            subject = f'"{self.product}"' if self.product else "this problem"
            raise InputError(f"{subject} has no AND/OR graph. {remedy}")

    def _steps_note(self) -> list[str]:
        products = listed((f'"{sheet.product}"' for sheet in self.sheets), 3)
        return [f"The steps of {products} are not in it. To draw them, give --view steps."] * bool(products)

    def _write_table(self, target: Path, kind: str) -> None:
        self._need_operations()
        inputs = self.problem.files
        if self.view == "matrix" or (self.view is None and table_named(target.stem) == "matrix"):
            name, sheet = "matrix", matrix_sheet(self.problem, self.graph)
        else:
            name, sheet = "operations", operations_sheet(self.graph)
        if kind == ".csv":
            with whole_file(target, inputs) as draft:
                write_csv(draft, sheet.columns, sheet.rows)
        elif kind != ".json":
            write_sheets({name: sheet}, target, inputs)
        else:
            rows: list[dict[str, Any]] = [
                {column: cell for column, cell in zip(sheet.columns, row, strict=True) if cell is not None}
                for row in sheet.rows
            ]
            write_tables({name: rows}, target, inputs)

    def _not_in_table(self) -> list[str]:
        problem = self.problem
        products = [problem.item(assembly.product) for assembly in problem.assemblies]
        ruled = any(item.remains_value for item in products) or any(item.hazardous for item in problem.items)
        note = "Remains and hazards apply to a joints table, so a plan made from this table may differ."
        tests = "A test is written as an operation with its shares as quantities, which `risk` takes as certain."
        builds = "Builds and substitutes are not in it. Keep their tables beside it."
        applies = products and ruled, problem.operations.is_test.any(), problem.builds or problem.substitutes
        return [*compress((note, tests, builds), applies), *self._steps_note()]
