"""Quantities given beside the tables, as by --supply and --demand."""

from collections.abc import Mapping

from takeapart.errors import Place
from takeapart.phrases import quoted
from takeapart.tables.cells.values import CellError, Notation, parse_number, parse_text
from takeapart.tables.files.records import plain_cell
from takeapart.tables.forms.draft import Draft

Overrides = Mapping[str, float | str]


def read_overrides(overrides: Overrides, table: str, draft: Draft) -> dict[str, tuple[float, Place]]:
    given: dict[str, tuple[float, Place]] = {}
    place = Place(f"--{table}")
    wanted = {row["item"] for row in draft.rows("demand")} if overrides and table == "supply" else set()
    for key, value in overrides.items():
        try:
            name, quantity = parse_text(plain_cell(key)), parse_number(plain_cell(value), "number", Notation())
            if name is None or quantity is None:
                raise CellError("give both an item and a quantity.")
        except CellError as error:
            draft.findings.error(f"for {quoted(key)}, {error}", place)
            continue
        if name in wanted or draft.check_known(name, place):
            item = draft.items.kept(name, place)
            if given.setdefault(item, (quantity, place))[0] != quantity:
                draft.findings.error(f"{quoted(item)} is given two quantities. Keep one.", place)
    return given
