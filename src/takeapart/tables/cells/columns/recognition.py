"""Which table a grid holds, going by its name and then by its columns."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from takeapart.errors import Fault, InputError
from takeapart.phrases import closest, listed_in_quotes, quoted
from takeapart.tables import schema
from takeapart.tables.cells.columns.candidates import complete
from takeapart.tables.cells.columns.clues import CLUES, OTHER, clue_for, meaningful_words
from takeapart.tables.cells.columns.headers import header_key, table_named, words
from takeapart.tables.cells.columns.indentation import is_indented
from takeapart.tables.cells.columns.layouts import Layout, as_text, find_layout, is_figure
from takeapart.tables.files.grid import Grid
from takeapart.tables.findings import Findings
from takeapart.tables.schema import Table

_PRODUCTS = ("steps", "bom", "joints", "operations", "grades", "builds")
_PARTS_LIST = re.compile(r"\b(bom|parts? ?list|bill of materials?|stückliste|stueckliste)\b")
# A file under any name is such a table if it has a column of each group, even where only its cells show that.
_TELLING = {
    schema.STEPS: ({"step"}, {"after", "successors", "releases"}),
    schema.JOINTS: ({"joint"},),
    schema.BLOCKS: ({"blocker"},),
    schema.INDENTED_BOM: ({"level"}, {"quantity"}),
    schema.BOM: ({"parent"}, {"quantity"}),
    schema.ITEMS: ({"hazardous"},),
}


class SupplyOrDemand(InputError):
    """The columns fit supply and demand equally."""


def recognise(grid: Grid, mapping: Mapping[str, str], findings: Findings) -> Layout | None:
    """None if it holds no table."""
    named = grid.chosen.table or table_named(grid.name)
    exact = header_key(grid.name) == named
    own = _forms(grid, named, mapping)
    is_whole, best = any(map(_is_whole, own)), _nearest(own, mapping)
    if best and is_whole:
        return best
    if best and grid.chosen.table:
        if best.is_readable:
            return best
        raise missing_columns(best)
    # A product's table that lacks a column still has names and quantities, and must not pass for stock.
    has_quantity = any("quantity" in layout.positions for layout in own)
    if named in _PRODUCTS and (other := _by_columns(grid, mapping, named == "bom" and not (exact or has_quantity))):
        return other
    if best and best.is_readable and (named in _PRODUCTS or exact) and best.table is not schema.PARTS:
        return best
    if not (exact and named in ("supply", "demand", *_PRODUCTS)) and (other := _by_columns(grid, mapping)):
        return other
    if best and best.is_readable:
        return best
    if best and (exact or best.positions or len(best.headers) > 1):
        raise missing_columns(best)
    findings.pass_over(_why_not(grid, mapping), grid.place())
    return None


def as_table(grid: Grid, name: str, mapping: Mapping[str, str]) -> Layout | None:
    """The nearest that a grid comes to a table, though it may lack columns."""
    return _nearest(_forms(grid, name, mapping), mapping)


def _is_whole(layout: Layout) -> bool:
    return not layout.missing and layout.table is not schema.FLAT_BOM


def _nearest(forms: Sequence[Layout], mapping: Mapping[str, str]) -> Layout | None:
    if whole := list(filter(_is_whole, forms)):
        return _with_structure(complete(max(whole, key=lambda layout: layout.fit)), mapping)
    return _best_form([complete(layout) for layout in forms])


def as_parts_list(grid: Grid, mapping: Mapping[str, str]) -> Layout | None:
    """For a grid that only the other tables show to be one."""
    forms = [complete(layout) for layout in _forms(grid, "bom", mapping)]
    return best if (best := _best_form(forms)) and best.is_readable else None


def _forms(grid: Grid, name: str | None, mapping: Mapping[str, str]) -> list[Layout]:
    return _layouts(grid, [table for table in schema.TABLES if table.name == name], mapping)


def _layouts(grid: Grid, tables: Sequence[Table], mapping: Mapping[str, str]) -> list[Layout]:
    return [layout for table in tables if (layout := find_layout(grid, table, mapping))]


def _best_form(layouts: Sequence[Layout]) -> Layout | None:
    """A list is flat only if nothing in it could show a structure."""

    def rank(layout: Layout) -> tuple[object, ...]:
        shown = {"level", "parent"} & {*layout.table.needed} & layout.found_or_doubted
        return bool(shown) and layout.is_readable, bool(shown), layout.is_readable, layout.fit

    return max(layouts, key=rank, default=None)


def _with_structure(layout: Layout, mapping: Mapping[str, str]) -> Layout:
    """Rows numbered 1, 2, 3 may have their levels or parents under a header of their own."""
    if layout.table in schema.PARTS_LISTS and not _has_outline(layout):
        return as_parts_list(layout.grid, mapping) or layout
    return layout


def _by_columns(grid: Grid, mapping: Mapping[str, str], stock: bool = True) -> Layout | None:
    """Without `stock`, only the tables that describe products are tried."""
    hints = {*words(grid.name), *words(Path(grid.file).stem)}
    layouts = _layouts(grid, [table for table in schema.TABLES if stock or table not in schema.STOCK], mapping)
    by_name = [layout for layout in layouts if not layout.missing and _is_convincing(layout, hints)]
    if any(layout.table in schema.STOCK and layout.positions.keys() - {"item", "quantity"} for layout in by_name):
        # Prices and the like speak for stock, and more strongly than a title or spaces do for a parts list.
        by_name = [
            one
            for one in by_name
            if one.table is not schema.FLAT_BOM or ("bom" in hints and "quantity" in one.positions)
        ]
    if not by_name and (matrix := _as_matrix(grid)):
        return matrix
    inferred = [layout for layout in layouts if layout.table in _TELLING and layout not in by_name]
    if any(layout.table not in schema.STOCK and layout.table is not schema.FLAT_BOM for layout in by_name):
        inferred = [
            one
            for one in inferred
            if one.table is schema.STEPS and complete(one).positions.keys() & {"after", "successors"}
        ]
    fits = {layout: layout.fit for layout in by_name}
    found = by_name + [layout for layout in inferred if _is_telling(complete(layout))]

    def rank(layout: Layout) -> tuple[object, ...]:
        table = layout.table
        structure = 0 if table in schema.STOCK else 1 if table is schema.FLAT_BOM else 3 if table is schema.STEPS else 2
        is_hinted = table.name in hints or (table is schema.STEPS and "bom" in hints)
        return is_hinted, structure, layout in fits, fits.get(layout, layout.fit)

    if not found:
        return None
    best = max(found, key=rank)
    if {"supply", "demand"} <= {layout.table.name for layout in found if rank(layout) == rank(best)}:
        message = (
            "this could be supply or demand, or the parts of a product. Start its name with supply, demand or bom."
        )
        raise SupplyOrDemand(Fault(message, grid.place()))
    return _with_structure(complete(best), mapping) if best in fits else best


def _is_telling(layout: Layout) -> bool:
    if layout.table is schema.STEPS and "step" in layout.positions:
        # A parts list has descriptions and parts too, and an ERP's may have an operation on each line.
        is_step = bool(meaningful_words(layout.headers[layout.positions["step"]]) & CLUES["steps", "step"].clear)
        has_order = not layout.positions.keys().isdisjoint({"after", "successors"})
        by_name = not layout.ranks.keys().isdisjoint({"after", "releases"})
        if not (by_name or (is_step and (has_order or "step" in layout.ranks))):
            return False
    if layout.table is schema.BOM and "parent" in layout.positions:  # A stock list has products too.
        said = {*words(layout.headers[layout.positions["parent"]]), *words(layout.grid.name)}
        if said.isdisjoint({"parent", "assembly", "bom", "baugruppe", "stückliste"}):
            return False
    return layout.is_readable and all(group & layout.found_or_doubted for group in _TELLING[layout.table])


def _is_convincing(layout: Layout, hints: set[str]) -> bool:
    """Whether there is more to go on than a column of names."""
    grid, table = layout.grid, layout.table
    if table is schema.MATRIX:
        return False
    if table is schema.BUILDS:  # Products with their parts are a bill of materials, unless the name says so.
        return not hints.isdisjoint({"build", "builds", "rebuild", "rebuilds"})
    if table in schema.PARTS_LISTS:  # Any list may have numbered rows.
        if table is schema.NUMBERED_BOM and (layout.profile or _has_outline(layout) or "bom" in hints):
            return True
        name = Path(grid.file).stem if re.fullmatch(r"\D*1", grid.name) else grid.name
        titles = [str(cell) for row in grid.rows[: layout.header_row] for cell in row]
        return is_indented(layout) or any(_PARTS_LIST.search(" ".join(words(text))) for text in (name, *titles))
    if table in (schema.ITEMS, schema.RESOURCES):
        return table.name in hints or (
            len(layout.positions.keys() - {"description", "resource", "item"}) > 0
            and table.needed[0] not in layout.renamed
        )
    return True


def _has_outline(layout: Layout) -> bool:
    at = layout.positions.get("position")
    return at is not None and any(re.search(r"\d[-.,:]0*[1-9]", str(cell)) for cell in layout.column(at).values)


def _as_matrix(grid: Grid) -> Layout | None:
    """A grid whose every column but the first has exactly one -1."""
    layout = find_layout(grid, schema.MATRIX, {})
    if layout is None or layout.missing or len(layout.headers) < 2:
        return None
    body = grid.rows[layout.header_row + 1 :]
    inputs = sorted(at for row in body for at, cell in enumerate(row) if cell == -1 or str(cell).strip() == "-1")
    columns = [at for at, header in enumerate(layout.headers) if header and at != layout.positions["item"]]
    return layout if inputs and inputs == columns else None


def missing_columns(layout: Layout) -> InputError:
    doubts = dict(layout.doubts)
    faults = []
    for column in (column for column in layout.missing if layout.is_readable or not column.from_file):
        message = f'the {layout.table.name} table needs a column "{column.name}". {_remedy(layout, column.name)}'
        if column.from_file:
            message += f' For one product, name the file after it instead: "{layout.table.name}-PRODUCT".'
        elif header_key(layout.grid.name) != layout.table.name and not layout.grid.chosen.table:
            message += f' If this is no such table, give it a name that does not start with "{layout.table.name}".'
        faults.append(doubts.get(column.name) or Fault(message, layout.grid.place(layout.header_row)))
    return InputError(faults)


def _remedy(layout: Layout, name: str) -> str:
    spare = [layout.headers[at] for at in layout.spare if layout.headers[at]]
    clue = clue_for(layout.table, name)
    likely = next((header for header in spare if clue and clue.verdict(header) != "no"), None)
    if match := closest(name, spare, 0.6) or likely:
        return f'Is it {quoted(match)}? Rename that, or give --column "{match}={name}".'
    # With nothing in the words to go by, it is the column with the most values of the right kind.
    is_numeric = next(column.kind in schema.NUMERIC for column in layout.table.columns if column.name == name)
    merit = {
        layout.headers[at]: sum(is_figure(as_text(cell)) == is_numeric for cell in layout.values(at))
        for at in layout.spare
        if layout.headers[at] and meaningful_words(layout.headers[at]).isdisjoint(OTHER)
    }
    nearest = max(merit, key=merit.__getitem__, default=None)
    hint = f", of which {quoted(nearest)} comes closest" if nearest else ""
    return f'It has {listed_in_quotes(filter(None, layout.headers))}{hint}. Add it, or give --column "HEADER={name}".'


def _why_not(grid: Grid, mapping: Mapping[str, str]) -> str:
    reason = "neither its name nor its columns are a table's."
    if _is_square_of_bits(grid):
        return f"{reason} If it is a matrix from CAD, use: takeapart convert --cad PRODUCT"
    if match := closest(grid.name, schema.NAMES):
        return f"{reason} Did you mean {quoted(match)}?"
    tables = (schema.FLAT_BOM, schema.BOM, schema.INDENTED_BOM, schema.STEPS, schema.JOINTS, schema.OPERATIONS)
    layouts = [complete(layout) for layout in _layouts(grid, tables, mapping) if sum(map(bool, layout.headers)) > 1]

    def merit(layout: Layout) -> tuple[int, int]:
        by_own_name = sum(layout.ranks.get(name) == 0 for name in layout.table.needed)
        return layout.fit[1] + 2 * by_own_name, len(layout.positions)

    best = max(layouts, key=merit, default=None)
    if best is None:
        return f"{reason} If it is a table, give it that table's name."
    is_list = best.table is schema.FLAT_BOM
    kind, names = (
        ("list of items", "supply, demand or bom") if is_list else (f"{best.table.name} table", best.table.name)
    )
    lacking = [column.name for column in best.missing if not column.from_file]
    if not lacking:
        return f"{reason} It could be a {kind}. If so, start its name with {names}."
    return f'{reason} As a {kind} it lacks the column "{lacking[0]}". {_remedy(best, lacking[0])}'


def _is_square_of_bits(grid: Grid) -> bool:
    inner = [cell for row in grid.rows[1:10] for cell in row[1:10]]
    return len(inner) >= 4 and {""} != {*inner} <= {0, 1, "0", "1", ""}
