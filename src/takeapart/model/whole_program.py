"""The whole integer program, with every operation and every choice of alternatives in it."""

import math
from itertools import product

from takeapart.errors import Fault, InputError
from takeapart.graph.network import Network
from takeapart.model.bounds import StockBounds
from takeapart.model.constraints import build_program
from takeapart.model.operations import add_all_operations
from takeapart.model.program import Choices, Program
from takeapart.problem.products import TeardownSheet

MAX_STEP_COUNTS = 2_000_000


def whole_program(network: Network, bounds: StockBounds | None = None) -> Program:
    program = build_program(network, bounds=bounds)
    if relaxed := [counts.sheet for counts in program.step_counts if not counts.exact]:
        program = build_program(network, {sheet.product: _every_choice(sheet) for sheet in relaxed}, bounds=bounds)
    add_all_operations(program)
    return program


def _every_choice(sheet: TeardownSheet) -> list[Choices]:
    groups = {
        (s, k): group for s, step in enumerate(sheet.steps) for k, group in enumerate(step.after) if len(group) > 1
    }
    if math.prod(map(len, groups.values())) * len(sheet.steps) > MAX_STEP_COUNTS:
        message = (
            f'"{sheet.product}" has too many alternatives in `after` to write out as one program. '
            "Use `takeapart plan`, or settle some of the `|` choices."
        )
        raise InputError(Fault(message, sheet.steps[0].place))
    return [dict(zip(groups, taken, strict=True)) for taken in product(*groups.values())]
