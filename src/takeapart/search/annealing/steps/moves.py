"""A move is one more, or one fewer, of some steps that go together: a step with all that it needs, or that needs it."""

from typing import NamedTuple

import numpy as np

from takeapart.arrays import Flags, Floats, Indices, Ints, offsets, sums
from takeapart.kernel import Kernel
from takeapart.search.annealing.steps.losses import Losses


class Moves(NamedTuple):
    """Move 2k adds one to each count of set k, and move 2k + 1 takes one away.

    A set changes `levels`, which must stay within their bounds: the counts, and then the rows for the order of work.
    """

    loss: Floats  # By set.
    first_shared: Indices
    shared_row: Indices
    shared_change: Floats  # Of its need.
    first_level: Indices
    level: Indices
    level_change: Floats
    # For stock row r, the moves that lower its need are at 2r and those that raise it at 2r + 1, by their loss.
    first_move: Indices
    move: Ints
    move_change: Floats


class MoveFinder:
    def __init__(self, losses: Losses, most_loss: float) -> None:
        self.losses, self.most_loss, model = losses, most_loss, losses.model
        pairs = np.zeros(model.rows, np.bool_)
        pairs[losses.order] = np.bincount(model.row, minlength=model.rows)[losses.order] == 2
        later, earlier = np.zeros((2, model.rows), int)
        for side, value in (later, 1), (earlier, -1):
            entries = pairs[model.row] & (model.value == value)
            side[model.row[entries]] = model.column[entries]
        self.later, self.earlier = later[pairs], earlier[pairs]

        # The shared rows come first, and then the levels.
        self.shared = len(losses.stock) + len(losses.hours)
        place, sign = np.full(model.rows, -1), np.ones(model.rows)
        place[np.append(losses.stock, losses.hours)], sign[losses.stock] = np.arange(self.shared), -1.0
        place[losses.order] = self.shared + model.columns + np.arange(len(losses.order))
        kept, own = place[model.row] >= 0, np.arange(model.columns)
        column = np.append(model.column[kept], own)
        order = np.argsort(column, kind="stable")
        self._matrix = (
            offsets(np.bincount(column)),
            np.append(place[model.row[kept]], self.shared + own)[order],
            np.append((model.value * sign[model.row])[kept], np.ones(len(own)))[order],
        )
        self._keys = np.random.default_rng(0).integers(0, 1 << 62, model.columns) >> 16
        self._of_linear = self._sets(losses.linear, 0.1)

    def _sets(self, x: Floats, tolerance: float) -> list[tuple[Ints, Ints, Ints]]:
        """Steps go together where their counts are the same."""
        model, costs = self.losses.model, self.losses.reduced_costs
        tied = x[self.earlier] - x[self.later] < tolerance
        later, earlier, full, empty = self.later[tied], self.earlier[tied], x > model.upper - tolerance, x < tolerance
        found = []
        for start, end, losses, stuck in (
            (later, earlier, costs, full),
            (earlier, later, -costs, empty),
            (np.append(later, earlier), np.append(earlier, later), 0 * costs, full | empty),
        ):
            links = offsets(np.bincount(start, minlength=len(x))), end[np.argsort(start, kind="stable")]
            found.append(_closures.compiled(*links, losses, self.most_loss, stuck, self._keys))
        return found

    def around(self, x: Floats) -> Moves:
        """Those that suit the linear solution, and those that suit x."""
        keys, sizes, members = map(np.concatenate, zip(*self._of_linear, *self._sets(x, 0.5), strict=True))
        distinct = np.sort(np.unique(keys, return_index=True)[1])
        rows = self.shared + len(x) + len(self.losses.order)
        owner, row, change = _set_columns.compiled(offsets(sizes), members, distinct, *self._matrix, rows)
        is_count = (row >= self.shared) & (row < self.shared + len(x))
        loss = sums(owner[is_count], self.losses.reduced_costs[row[is_count] - self.shared], len(distinct))

        def part(entries: Flags, start: int) -> tuple[Indices, Indices, Floats]:
            first = offsets(np.bincount(owner[entries], minlength=len(distinct)))
            return first.astype(np.uint32), (row[entries] - start).astype(np.uint32), change[entries]

        on_stock = row < len(self.losses.stock)
        move = np.append(2 * owner[on_stock], 2 * owner[on_stock] + 1)
        raised = np.append(change[on_stock], -change[on_stock])
        side = 2 * np.tile(row[on_stock], 2) + (raised > 0)
        order = np.lexsort((loss[move // 2] * (1 - 2 * (move % 2)), side))
        first_move = offsets(np.bincount(side, minlength=2 * len(self.losses.stock)))
        return Moves(
            loss,
            *part(row < self.shared, 0),
            *part(row >= self.shared, self.shared),
            *(first_move.astype(np.uint32), move[order], raised[order]),
        )


@Kernel
def _closures(
    first: Ints, linked: Ints, losses: Floats, most_loss: float, stuck: Flags, keys: Ints
) -> tuple[Ints, Ints, Ints]:
    """For each count, all that its links lead to, unless that loses too much: the sets' keys, sizes and members."""
    seen_from, reached = np.full(len(stuck), -1), np.empty(len(stuck), np.int64)
    found, sizes, members, known = [0][:0], [0][:0], [0][:0], {-1}
    for start in range(len(stuck)):
        reached[0], seen_from[start] = start, start
        done, size, loss, key = 0, 1, 0.0, 0
        while done < size and not stuck[reached[done]]:
            count = reached[done]
            done, loss, key = done + 1, loss + losses[count], key + keys[count]
            for link in range(first[count], first[count + 1]):
                if seen_from[linked[link]] != start:
                    reached[size], seen_from[linked[link]] = linked[link], start
                    size += 1
        if done == size and loss < most_loss and key not in known:
            known.add(key)
            found.append(key)
            sizes.append(size)
            for at in range(size):
                members.append(reached[at])
    return np.array(found, np.int64), np.array(sizes, np.int64), np.array(members, np.int64)


@Kernel
def _set_columns(
    first_member: Ints, members: Ints, chosen: Ints, first: Ints, row: Ints, value: Floats, rows: int
) -> tuple[Ints, Ints, Floats]:
    """The sum of each chosen set's columns, as triples of its place among the chosen, a row and a value."""
    owners, found, values, total = [0][:0], [0][:0], [0.0][:0], np.zeros(rows)
    for owner in range(len(chosen)):
        for is_summed in range(2):
            for member in range(first_member[chosen[owner]], first_member[chosen[owner] + 1]):
                for entry in range(first[members[member]], first[members[member] + 1]):
                    if not is_summed:
                        total[row[entry]] += value[entry]
                        continue
                    if abs(total[row[entry]]) > 1e-9:
                        owners.append(owner)
                        found.append(row[entry])
                        values.append(total[row[entry]])
                    total[row[entry]] = 0.0
    return np.array(owners, np.int64), np.array(found, np.int64), np.array(values, np.float64)
