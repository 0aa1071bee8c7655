"""What only the other tables can settle: whose parts a file lists, and whether items go by number or by name."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path

from takeapart.errors import Fault
from takeapart.phrases import quoted
from takeapart.tables import schema
from takeapart.tables.cells.columns.headers import table_named, words
from takeapart.tables.cells.columns.layouts import Layout, as_text, says_something
from takeapart.tables.cells.columns.recognition import as_parts_list, missing_columns
from takeapart.tables.cells.names import name_key
from takeapart.tables.files.grid import Grid
from takeapart.tables.findings import Findings

_ITEMS = ("item", "parent", "child", "product", "releases", "input", "output", "grade", "part", "substitute")
_OF_ANY_SHEET = {
    "sheet", "tabelle", "feuil", "hoja", "table", "task", "tasks", "list", "part", "parts", "export", "data",
    "indented", "structured", "multi", "multilevel", "level", "flat", "all", "levels", "only", "top",
}  # fmt: skip
_KINDS = r"teardown(?:[-_ ]sheet)?|disassembly|tasks|parts?[-_ ]?list|bill[-_ ]of[-_ ]materials?|stückliste"


class Context:
    def __init__(self, layouts: list[Layout], given: Iterable[str], findings: Findings) -> None:
        """`given` are the items that options name."""
        self.layouts, self.findings = layouts, findings
        self.given = {name_key(str(name)) for name in given}
        self.named = {name_key(one.grid.chosen.product) for one in layouts} - {""}

    @cached_property
    def known(self) -> set[str]:
        return self.given.union(self.named, *map(_items, self.layouts))

    def find_parts_lists(self, undecided: dict[Grid, Fault], mapping: Mapping[str, str]) -> None:
        """A list of items and quantities that is named after another item holds that item's parts."""
        stock = {
            one.grid: one
            for one in self.layouts
            if one.table in (schema.SUPPLY, schema.DEMAND)
            and not one.grid.chosen.table
            and one.table.name not in words(str(Path(one.grid.file).stem) + " " + one.grid.name)
        }
        waiting = {grid: _file_names(grid, "bom") for grid in (*undecided, *stock)}
        while named := [grid for grid, names in waiting.items() if self._known_name(names)]:
            for grid in named:
                layout, name = as_parts_list(grid, mapping), self._known_name(waiting.pop(grid))
                if layout is None or (layout.table is schema.FLAT_BOM and name_key(name) in _items(layout)):
                    continue
                if grid in stock:
                    table = stock[grid].table.name
                    message = (
                        f"this could be {table}, or the parts of {quoted(name)}. Start its name with {table} or bom."
                    )
                    self.findings.error(message, grid.place())
                else:
                    del undecided[grid]
                    self.layouts.append(layout)
                    self.known.update(_items(layout))

    def find_outputs(self) -> None:
        """Whatever its header, a column of a teardown sheet that holds known parts says what comes out."""
        for layout in self.layouts:
            if layout.table is not schema.STEPS or "releases" in layout.positions or not layout.spare:
                continue
            parts = self.known - _items(layout)
            found = [at for at in layout.spare if (keys := _keys(layout, at)) & parts and not keys <= self._returns]
            if len(found) == 1:
                layout.assign("releases", found[0])

    def choose_descriptions(self) -> None:
        """Items go by their description where the other tables know only that, and it tells them apart."""
        both = [(one, *one.description) for one in self.layouts if one.description]
        if not both:
            return
        plain = self.given.union(
            *(_items(one, but=one.description[0] if one.description else "") for one in self.layouts)
        )
        if any(plain & _keys(one, one.positions[name]) for one, name, _ in both):
            return
        if any(plain & _keys(one, at) for one, _, at in both) and all(_tells_apart(*entry) for entry in both):
            for layout, name, at in both:
                layout.positions.pop("description", None)
                layout.assign(name, at)
            self.__dict__.pop("known", None)

    def name_products(self) -> None:
        """For tables with no column for their product. One that cannot be named is left out, with an error."""
        nameless = [one for one in self.layouts if one.missing or one.table.form]
        sheets = Counter((one.grid.file, one.table.name) for one in nameless)
        for layout in nameless:
            grid, table = layout.grid, layout.table
            if grid.chosen.product:
                layout.product = grid.chosen.product
                continue
            if layout.missing and len(columns := self._columns_of_returns(layout)) == 1:
                layout.assign("product", columns[0])
                continue
            if table in schema.PARTS_LISTS:
                for at in self._columns_of_returns(layout):
                    if len(layout.values(at)) > 1:
                        header = layout.headers[at]
                        message = f'{quoted(header)} names several products. Give --column "{header}=parent".'
                        self.findings.error(message, grid.place(layout.header_row, header))
            names = _file_names(grid, table.name, sheets[grid.file, table.name] > 1)
            titles = [as_text(cell) for row in grid.rows[: layout.header_row] for cell in row if says_something(cell)]
            folder = [Path(grid.file).absolute().parent.name] * (bool(grid.file) and not names)
            layout.product = self._known_name([*names, *titles, *folder]) or next(iter(names), "")
            if layout.product or layout.doubts:  # A doubt says more than the errors below.
                continue
            if table is schema.FLAT_BOM:
                message = (
                    'the bom table needs a column "level" or "parent". '
                    'If it lists the parts of one product, name the file after that: "bom-PRODUCT".'
                )
                self.findings.error(message, grid.place(layout.header_row))
            elif table.form:
                layout.product = "product"
                continue
            else:
                with self.findings.collecting():
                    raise missing_columns(layout)
            self.layouts.remove(layout)

    @cached_property
    def _returns(self) -> set[str]:
        return self.given.union(*(_items(one) for one in self.layouts if one.table is schema.SUPPLY))

    def _columns_of_returns(self, layout: Layout) -> list[int]:
        """Whatever its header, a column that holds nothing but returns names the product."""
        return [at for at in layout.spare if (keys := _keys(layout, at)) and keys <= self._returns]

    def _known_name(self, names: Sequence[str]) -> str:
        return next((name for name in names if name_key(name) in self.known), "")


def _keys(layout: Layout, at: int) -> set[str]:
    return {name_key(as_text(cell)) for cell in layout.column(at).values if says_something(cell)}


def _items(layout: Layout, but: str = "") -> set[str]:
    return set().union(*(_keys(layout, at) for name, at in layout.positions.items() if name in _ITEMS and name != but))


def _tells_apart(layout: Layout, name: str, at: int) -> bool:
    pairs = set(zip(layout.column(layout.positions[name]).cells(), layout.column(at).cells(), strict=True))
    pairs = {(number, name_key(as_text(words))) for number, words in pairs if says_something(number)}
    return len(pairs) == len({words for _, words in pairs if words}) == len({number for number, _ in pairs})


def _file_names(grid: Grid, table: str, one_of_many: bool = False) -> list[str]:
    """What a product named after its file or sheet may be called, the likeliest first."""

    def without(kind: str, name: str) -> str:
        name = re.sub(rf"(?i)^(?:{kind})(?:[-_ ]+|$|\b)|[-_ ]+(?:{kind})$", "", name)
        return unicodedata.normalize("NFC", name.strip()) if name.strip("-–— ") else ""

    stem, sheet = (
        without(table, name) for name in (Path(grid.file).stem.encode(errors="replace").decode(), grid.sheet)
    )
    if all(word.rstrip("0123456789") in _OF_ANY_SHEET for word in words(sheet)):
        names = [stem, sheet] if stem else [sheet] * (table == "bom" and table in grid.sheet.casefold())
    elif grid.keyed or one_of_many or table_named(grid.sheet) == table or table in words(grid.sheet):
        names = [sheet, stem]
    else:
        names = [stem, sheet]
    before = (re.split(rf"(?i)[-_ ]+(?:{table}|{_KINDS})[-_ ]", name)[0] for name in names)
    return list(dict.fromkeys(filter(None, [*names, *(without(_KINDS, name) for name in names), *before])))
