"""One unit's teardown as a linear program: which links are undone, and which pieces come out.

Every tree of splits is one of its whole solutions. Rules that rule out the others are added as they are broken.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from takeapart.arrays import Flags, Floats, Ints
from takeapart.bitsets import bits, connected_to
from takeapart.clock import Clock
from takeapart.graph.joints.unlisted import UnlistedProduct
from takeapart.model.solver.highs import LinearProgram, Unsolved
from takeapart.model.solver.standard_form import Model

Rule = tuple[int, tuple[int, ...]]
Line = tuple[Sequence[int], Sequence[int], float, float]  # The columns with 1, those with -1, and the row's bounds.
RULES_AT_ONCE = 60


class UnitProgram:
    """Its columns are the links, and then the pieces."""

    def __init__(self, product: UnlistedProduct, clock: Clock) -> None:
        self.product, self.cores = product, product.cores
        touching, pieces = product.structure.touching, [bits(piece.parts) for piece in product.assembly.pieces]
        self._holds = [connected_to(piece & -piece, piece, touching, 0, 0) == piece for piece in pieces]
        upper = np.append(~self.cores.locked, self._holds).astype(float)
        none, no_entries = np.zeros(0), np.zeros(0, int)
        self.model = Model(0.0, 0 * upper, 0 * upper, upper, upper > 0, none, none, no_entries, no_entries, none)
        product.rules += [] if product.rules else _rules_of_one_link(product)
        self._add([*self._pieces(), *map(_line, product.rules)])
        self._linear = LinearProgram(self.model, clock, 1e-9)

    def _pieces(self) -> Iterator[Line]:
        """A piece comes out just if all links to it are undone and none inside it. A hazardous part is in one."""
        product = self.product
        holding: list[list[int]] = [[] for _ in range(self.cores.parts)]
        for number, (piece, ends) in enumerate(zip(product.assembly.pieces, product.ends_inside, strict=True)):
            if self._holds[number]:
                around, inside = (np.flatnonzero(ends == count).tolist() for count in (1, 2))
                yield [product.links + number, *inside], around, 1 - len(around), np.inf
                for part in piece.parts:
                    holding[part].append(product.links + number)
        for link, (a, b) in enumerate(self.cores.ends.tolist()):
            both = sorted({*holding[a]} & {*holding[b]})
            yield from (([k for k in holding[part] if k not in both], [link], -np.inf, 0) for part in (a, b))
            yield from [([*both, link], [], -np.inf, 1)] * bool(both)
        for part, own in enumerate(holding):
            if len(own) > 1 or part in product.hazardous:
                yield own, [], float(part in product.hazardous), 1

    def _add(self, lines: Sequence[Line]) -> None:
        model = self.model
        rows = np.repeat(np.arange(len(lines)), [len(plus) + len(minus) for plus, minus, *_ in lines])
        self.model = replace(
            model,
            row_lower=np.append(model.row_lower, [line[2] for line in lines]),
            row_upper=np.append(model.row_upper, [line[3] for line in lines]),
            row=np.append(model.row, model.rows + rows),
            column=np.append(model.column, [k for plus, minus, *_ in lines for k in (*plus, *minus)]),
            value=np.append(
                model.value, [v for plus, minus, *_ in lines for v in [1.0] * len(plus) + [-1.0] * len(minus)]
            ),
        )

    def add_rules(self, rules: Sequence[Rule]) -> None:
        self.product.rules += rules
        self._add([*map(_line, rules)])

    def solve(self, cost: Floats, lower: Floats, upper: Floats) -> tuple[float, Floats, Floats] | None:
        """A bound that the duals prove, the solution and its reduced costs. None where there is no solution."""
        scale = float(np.abs(cost).max()) / 1e3 or 1.0
        model = replace(self.model, cost=cost / scale, lower=lower, upper=upper)
        self._linear.follow(model)
        try:
            linear = self._linear.solve(may_be_infeasible=True)
        except Unsolved as error:
            if error.args[0] == "infeasible":
                return None
            raise
        bound, _, reduced_costs = model.proven_by(linear.duals, linear.x)
        return scale * bound, linear.x, scale * reduced_costs

    def broken_rules(self, undone: Floats) -> list[Rule]:
        """Links that are undone further than all those that together hold them."""
        rules: list[Rule] = []
        for link in np.argsort(-undone, kind="stable")[: int((undone > 1e-6).sum())].tolist():
            whole = undone < undone[link] - 1e-6
            if self.cores.hold(link, whole):
                holders = self._fewest(link, undone, whole, lambda own, link=link: self.cores.hold(link, own))  # type: ignore[misc]
                if undone[list(holders)].sum() < undone[link] - 1e-6:
                    rules.append((link, holders))
                if len(rules) == RULES_AT_ONCE:
                    break
        return rules

    def rules_of_order(self, undone: Flags, piece: int) -> list[Rule]:
        """For a piece that its joints' order locks, which cores see only in part."""
        inside = self.cores.inside(piece)
        link = int(np.flatnonzero(inside & undone)[0])
        ends = bits(self.cores.ends[link].tolist())

        def hold(whole: Flags) -> bool:
            return self.product.sequencer(whole & inside).never_parted(ends, piece)

        if not (self.product.structure.orders and hold(~undone)):
            return []
        holders = self._fewest(link, undone.astype(float), inside & ~undone, hold)
        return [
            (link, holders if hold(np.isin(np.arange(len(undone)), holders)) else (*np.flatnonzero(inside & ~undone),))
        ]

    def _fewest(self, link: int, undone: Floats, whole: Flags, hold: Callable[[Flags], bool]) -> tuple[int, ...]:
        """Of links that hold one, some from which none can be spared: the least undone, and then the nearest."""
        order = np.flatnonzero(whole)
        order = order[np.lexsort((self._distances(link)[order], undone[order].round(6)))]
        needed = np.zeros(len(whole), np.bool_)
        while len(order) and not hold(needed):
            few, enough = 0, len(order)
            while enough - few > 1:
                trial = needed.copy()
                trial[order[: (middle := (few + enough) // 2)]] = True
                few, enough = (few, middle) if hold(trial) else (middle, enough)
            needed[order[few]], order = True, order[:few]
        return tuple(np.flatnonzero(needed).tolist())

    def _distances(self, link: int) -> Ints:
        ends, distance = self.cores.ends, np.full(self.cores.parts, 4)
        distance[ends[link]] = 0
        for steps in range(1, 4):
            near = ends[distance[ends].min(axis=1) < steps]
            distance[near] = np.minimum(distance[near], steps)
        found: Ints = distance[ends].sum(axis=1)
        return found


def _line(rule: Rule) -> Line:
    return [rule[0]], rule[1], -np.inf, 0.0


def _rules_of_one_link(product: UnlistedProduct) -> list[Rule]:
    """Such as that a cover stays on while one bolt stays in. Those that follow from others are left out."""
    cores, links = product.cores, np.arange(product.links)
    holds = np.array([cores.held_by(link) for link in links.tolist()]) & ~cores.locked & ~cores.locked[:, None]
    first_alike = np.where(cores.locked, links, (holds & holds.T).argmax(axis=1))
    rules: list[Rule] = []
    for link in np.flatnonzero(first_alike != links).tolist():
        rules += (link, (int(first_alike[link]),)), (int(first_alike[link]), (link,))
    one_way = (holds & ~holds.T & (first_alike == links) & (first_alike == links)[:, None]).astype(np.float32)
    return rules + [(link, (holder,)) for holder, link in np.argwhere(one_way > one_way @ one_way).tolist()]
