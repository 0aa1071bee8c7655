"""A column for each tree of splits that has been found for a product with no listed graph."""

import numpy as np

from takeapart.graph.joints.unlisted import Tree, UnlistedProduct
from takeapart.model.matrix import Column
from takeapart.model.program import Program, TreeColumns
from takeapart.model.rest_batches import add_rest_tree


def add_tree(program: Program, product: UnlistedProduct, period: int, tree: Tree) -> bool:
    """Says whether it was new."""
    if (product, period, tree) in program.trees:
        return False
    whole = _add_column(program, product, period, tree, Column.OPERATION)
    columns = TreeColumns(whole)
    if program.has_rest[product.product]:
        fraction = _add_column(program, product, period, tree, Column.FRACTION)
        columns = TreeColumns(whole, add_rest_tree(program, period, product.product, whole, fraction), fraction)
    program.trees[product, period, tree] = columns
    return True


def _add_column(program: Program, product: UnlistedProduct, period: int, tree: Tree, kind: Column) -> int:
    """It takes one unit and the minutes of the joints undone, and gives the pieces that are items."""
    minutes, hours, whole = (
        product.minutes[tree.undone].sum(axis=0),
        program.hours_row[period],
        kind == Column.OPERATION,
    )
    cost = product.cost[tree.undone].sum() + product.fees[tree.kept].sum() + minutes @ program.rates[period]
    cost -= program.problem.items[product.product].remains_value
    column = int(program.add_columns(kind, 1, product.product, period, cost, np.inf if whole else 1.0, whole)[0])
    program.add_entries(
        (program.opening_row[period, product.product], column, -1.0),
        (program.stock_row[period, product.items[tree.kept]], column, product.good[tree.kept]),
        (hours[hours >= 0], column, minutes[hours >= 0]),
    )
    return column
