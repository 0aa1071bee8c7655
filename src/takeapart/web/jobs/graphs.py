"""A job's products as pictures, and the cheapest way to each part."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from takeapart.errors import InputError
from takeapart.graph.hazards import holders_of
from takeapart.paper.reach import reach
from takeapart.plan import Plan
from takeapart.problem import Problem
from takeapart.problem.precedence import Precedence
from takeapart.report import words
from takeapart.report.graph_files import GraphFiles
from takeapart.report.pictures.font_warnings import without_font_warnings
from takeapart.tables.read import read
from takeapart.web.jobs.reading import Reading
from takeapart.web.sheets.faults import in_the_app

MOST_OPERATIONS = 500_000  # So that an answer or a refusal comes at once.
MOST_PARTS = 300
VIEWS = ("and-or", "steps", "joints")
_GRAPHVIZ = threading.Lock()  # It keeps its state in globals.


def products_of(problem: Problem) -> list[str]:
    opened = {holder for holders in holders_of(problem).values() for holder in holders}
    opened |= {one.product for forms in (problem.sheets, problem.builds) for one in forms}
    return [name for name in problem.index if name in opened]


def picture(
    reading: Reading, asked: Mapping[str, str], plan: Callable[[], Plan | None], ending: str
) -> tuple[bytes, dict[str, Any]]:
    """With words for it. While other tables hold errors, the one `sheet` that is asked for is read alone."""
    try:
        problem = reading.problem
    except InputError:
        if asked.get("sheet") not in reading.grids:
            raise
        problem = read(reading.grids[asked["sheet"]])
    product, view = _product(problem, asked), asked.get("view")
    marks = asked.get("plan") == "yes", asked.get("labels") == "yes"
    files = GraphFiles(problem, plan, product, view if view in VIEWS else None, *marks, MOST_OPERATIONS)
    with _remedies_for_the_app(), _GRAPHVIZ, without_font_warnings():
        diagram, notes = files.diagram()
        drawn = diagram.drawing.render(ending)
    orders = [
        f"{sheet.product}: {', then '.join(sheet.steps[k].name for k in Precedence.of(sheet).order()[:40])}."
        for sheet in files.sheets[:3]
    ]
    said = f"How {product or 'the products'} come{'s' * bool(product)} apart. {' '.join(orders)}".strip()
    return drawn, {"said": words.visible(said), "notes": [in_the_app(note) for note in notes]}


def _product(problem: Problem, asked: Mapping[str, str]) -> str | None:
    """As the tables spell it."""
    typed = " ".join(asked.get("product", "").split())
    return next((name for name in problem.index if name.casefold() == typed.casefold()), typed) or None


def cheapest_ways(problem: Problem, asked: Mapping[str, str]) -> dict[str, Any]:
    product, holders = _product(problem, asked), holders_of(problem)
    inside = {product}
    for name in problem.index:  # Each item stands after all that hold it.
        if holders[name] and (product is None or not inside.isdisjoint(holders[name])):
            inside.add(name)
    parts = [name for name in problem.index if name in inside and name != product]
    with _remedies_for_the_app():
        found = reach(problem, *parts[:MOST_PARTS], max_operations=MOST_OPERATIONS) if parts else []
    rows = [
        [one.item, "" if one.cost is None else words.money(one.cost, problem.currency), words.ways(one.ways)[0]]
        for one in found
    ]
    return {"rows": [list(map(words.visible, row)) for row in rows], "parts": len(parts)}


@contextmanager
def _remedies_for_the_app() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(in_the_app(str(error))) from None
