"""A program as an LP or a free MPS file, in the part of each format that HiGHS, CBC and GLPK read alike.

They differ on a constant in the objective, on short section names, on a whole column with no bounds, and on open rows.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from takeapart.arrays import Ints, offsets
from takeapart.model.solver.standard_form import Model

CONSTANT = "constant"


def lp_lines(model: Model, columns: Sequence[str], rows: Sequence[str]) -> Iterator[str]:
    model, columns = _with_constant_as_column(model), [*columns, CONSTANT]
    yield "Minimize"
    yield from _wrapped(
        " net_cost:", (f"{_signed(cost)} {name}" for cost, name in zip(model.cost, columns, strict=True))
    )
    yield "Subject To"
    entries = _entries_by(model.row, model.rows)
    for name, own, (sense, side) in zip(rows, entries, _senses(model), strict=True):
        if sense:
            terms = [f"{_signed(model.value[k])} {columns[model.column[k]]}" for k in own] or [f"0 {CONSTANT}"]
            yield from _wrapped(f" {name}:", [*terms, f"{_LP_SENSES[sense]} {_number(side)}"])
    yield f" is_one: {CONSTANT} = 1"
    yield "Bounds"
    yield from (
        f" 0 <= {name} <= {_number(most)}" for name, most in zip(columns, model.upper, strict=True) if most < np.inf
    )
    if model.whole.any():
        yield "General"
        yield from (f" {columns[k]}" for k in np.flatnonzero(model.whole))
    yield "End"


def mps_lines(model: Model, columns: Sequence[str], rows: Sequence[str]) -> Iterator[str]:
    model, columns = _with_constant_as_column(model), [*columns, CONSTANT]
    senses = list(_senses(model))
    yield from ("NAME takeapart FREE", "ROWS", " N net_cost")
    yield from (f" {sense} {name}" for name, (sense, _) in zip(rows, senses, strict=True) if sense)
    yield from (" E is_one", "COLUMNS")
    for number, (name, own) in enumerate(zip(columns, _entries_by(model.column, model.columns), strict=True)):
        if model.whole[number] != (number > 0 and model.whole[number - 1]):
            yield f" marker{number} 'MARKER' '{'INTORG' if model.whole[number] else 'INTEND'}'"
        yield f" {name} net_cost {_number(model.cost[number])}"
        yield from (f" {name} {rows[model.row[k]]} {_number(model.value[k])}" for k in own if senses[model.row[k]][0])
    yield from (f" {CONSTANT} is_one 1", "RHS", " side is_one 1")
    yield from (
        f" side {name} {_number(side)}" for name, (sense, side) in zip(rows, senses, strict=True) if sense and side
    )
    yield "BOUNDS"
    for name, most in zip(columns, model.upper, strict=True):
        yield f" UP bound {name} {_number(most)}" if most < np.inf else f" PL bound {name}"
    yield "ENDATA"


_LP_SENSES = {"E": "=", "G": ">=", "L": "<="}


def _with_constant_as_column(model: Model) -> Model:
    cost, upper, whole = np.append(model.cost, model.offset), np.append(model.upper, 1.0), np.append(model.whole, False)
    return replace(model, offset=0.0, cost=cost, lower=np.zeros(len(cost)), upper=upper, whole=whole)


def _senses(model: Model) -> Iterator[tuple[str, float]]:
    """By row, its sense and its side. An open row has none. No row of the program is a range."""
    for lower, upper in zip(model.row_lower.tolist(), model.row_upper.tolist(), strict=True):
        if lower > -np.inf:
            assert upper in (lower, np.inf)
            yield "E" if lower == upper else "G", lower
        else:
            yield "L" * (upper < np.inf), upper


def _entries_by(major: Ints, count: int) -> Iterator[list[int]]:
    order, first = np.argsort(major, kind="stable"), offsets(np.bincount(major, minlength=count))
    return (order[start:end].tolist() for start, end in pairwise(first))


def _wrapped(start: str, terms: Iterable[str]) -> Iterator[str]:
    """Some readers take no more than 510 characters on a line."""
    yield start
    terms = iter(terms)
    while line := " ".join(islice(terms, 4)):
        yield f"  {line}"


def _number(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0")


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {_number(abs(value))}"
