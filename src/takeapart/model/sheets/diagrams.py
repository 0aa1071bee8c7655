"""A decision diagram for a few of a sheet's steps. It holds their counts to what whole units can do."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from takeapart.graph.steps.decision_diagram import StepStates, step_states
from takeapart.model.matrix import Column, Row
from takeapart.model.program import Program, StepCounts
from takeapart.problem.precedence import Precedence

MOST_ARCS = 8000


class Diagram(NamedTuple):
    steps: list[int]
    states: StepStates  # Its steps are places in that list.


def diagram_of(precedence: Precedence, chosen: Collection[int]) -> Diagram | None:
    """Any other step counts as done. None where the steps name each other in a cycle, or it would be too large."""
    place = {step: at for at, step in enumerate(sorted(chosen))}
    groups = ([*precedence.after[step], *((earlier,) for earlier in precedence.unavoidable[step])] for step in place)
    after = [tuple(tuple(map(place.__getitem__, g)) for g in own if place.keys() >= set(g)) for own in groups]
    states = step_states(Precedence(after), frozenset())
    return Diagram(list(place), states) if states and len(states.step) <= MOST_ARCS else None


def add_diagram(program: Program, counts: StepCounts, diagram: Diagram) -> None:
    """The opened units flow through it, and a step's count is the flow on its arcs."""
    states, does = diagram.states, diagram.states.step >= 0
    leaving = program.add_rows(Row.DIAGRAM, len(states.may_stop), -np.inf, 0.0)
    done = program.add_rows(Row.DIAGRAM, len(diagram.steps), 0.0, 0.0)
    arcs = program.add_columns(Column.ARC, len(states.step), program.owner.values[counts.opened], counts.period)
    program.add_entries(
        (leaving[0], counts.opened, -1.0),
        (leaving[states.tail], arcs, 1.0),
        (leaving[states.head], arcs, -1.0),
        (done[states.step[does]], arcs[does], 1.0),
        (done, counts.steps[diagram.steps], -1.0),
    )
    counts.diagrams.append(arcs)
