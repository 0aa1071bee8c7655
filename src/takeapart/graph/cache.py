"""Builds the network of a problem, generating each product's graph once."""

from collections.abc import Callable, Iterator

from takeapart.errors import Fault, InputError
from takeapart.graph.hazards import hazardous_items, hazardous_parts, hazardous_steps
from takeapart.graph.joints.fragment import JointsFragment, SplitFragment
from takeapart.graph.joints.splits import MAX_OPERATIONS, Splits, TooManySplits, generate_splits
from takeapart.graph.joints.structure import Structure
from takeapart.graph.joints.unlisted import UnlistedProduct
from takeapart.graph.network import Fragment, Network, connect
from takeapart.graph.steps.decision_diagram import StepStates, step_states
from takeapart.graph.steps.fragment import StateFragment
from takeapart.kernel import WORTH_COMPILING
from takeapart.problem import Problem
from takeapart.problem.precedence import Precedence
from takeapart.problem.products import After, Assembly


class GraphCache:
    """Builds graphs, and keeps them by structure: problems that differ in their figures alone share them."""

    def __init__(self, max_operations: int = MAX_OPERATIONS) -> None:
        if max_operations < 1:
            raise InputError(f"The limit on operations is {max_operations}. Give 1 or more.")
        self.max_operations = max_operations
        self._splits: dict[Structure, Splits] = {}
        self._too_many: dict[Structure, int] = {}  # The largest limit that it is known to be past.
        self._states: dict[tuple[tuple[After, ...], frozenset[int]], StepStates | None] = {}

    def network(self, problem: Problem, watch: Callable[[], None] = lambda: None, listed: bool = False) -> Network:
        """The graph of all but the sheets that are planned by counts, and the joints that are planned by trees.

        With `listed`, too large a graph is refused instead. `watch` may raise to give up.
        """
        hazardous_names = hazardous_items(problem)
        fragments: list[Fragment] = [*self.split_fragments(problem, hazardous_names, watch, listed)]
        for sheet in problem.sheets:
            if sheet.has_alternatives:
                watch()
                precedence, hazardous = Precedence.of(sheet), hazardous_steps(sheet, hazardous_names)
                key = precedence.after, hazardous
                if key not in self._states:
                    self._states[key] = step_states(precedence, hazardous)
                if states := self._states[key]:
                    fragments.append(StateFragment(problem, sheet, states))
        return connect(problem, fragments)

    def split_fragments(
        self,
        problem: Problem,
        hazardous_names: frozenset[str] = frozenset(),
        watch: Callable[[], None] = lambda: None,
        listed: bool = True,
    ) -> Iterator[JointsFragment]:
        made, hazardous = 0, hazardous_parts(problem, hazardous_names)
        for number, assembly in enumerate(problem.assemblies):
            watch()
            structure, room = Structure.of(assembly), max(0, self.max_operations - made)
            room = room if listed else min(room, worth_listing(len(assembly.parts)))
            if structure not in self._splits and self._too_many.get(structure, -1) < room:
                large = made * len(problem.assemblies) > WORTH_COMPILING * number
                try:
                    self._splits[structure] = generate_splits(structure, room, large=large, watch=watch)
                except TooManySplits:
                    self._too_many[structure] = room
            if (splits := self._splits.get(structure)) and len(splits.whole) <= room:
                made += len(splits.whole)
                yield SplitFragment(problem, assembly, splits, hazardous[assembly.product])
            elif listed:
                raise self._too_large(assembly, made)
            else:
                yield UnlistedProduct(problem, assembly, hazardous[assembly.product])

    def _too_large(self, assembly: Assembly, others: int) -> InputError:
        beside = ", with the products before it," if others else ""
        message = (
            f'"{assembly.product}" comes apart in too many ways: its graph{beside} is past the limit of '
            f"{self.max_operations:,} operations. The exact method plans it all the same, and graph --view joints "
            "draws it. To list its graph, add `blocks` or an `after` order to its joints, group fasteners into one "
            "joint, or describe it in a `steps` table. --max-operations raises the limit."
        )
        return InputError(Fault(message, assembly.joints[0].place))


def worth_listing(parts: int) -> int:
    """So many splits. Many parts are slow to list, and most of their graph is the same work in other orders."""
    return MAX_OPERATIONS if parts <= 30 else 1_000_000 if parts <= 64 else 200_000
