"""What may be typed in a column, for the app's completion and the starter workbook's drop-down lists."""

from takeapart.tables.schema import Column, Table

_ITEMS = ("item", "parent", "child", "product", "releases", "input", "output", "grade", "substitute")
_NAMES = {
    **dict.fromkeys(_ITEMS, "items"),
    **dict.fromkeys(("step", "after", "successors", "done"), "steps"),
    **dict.fromkeys(("part_a", "part_b", "part", "parts", "blocker"), "parts"),
    **{"joint": "joints", "joints.after": "joints", "builds.part": "items", "resource": "resources", "tool": "tools"},
}
_LISTS = ("after", "successors", "done", "parts")


def names_in(table: Table, column: Column) -> str:
    """The kind of thing that the column names, if other columns name it too."""
    if column.kind not in ("name", "text"):
        return ""
    return _NAMES.get(f"{table.name}.{column.name}") or _NAMES.get(column.name, "")


def is_list(column: Column) -> bool:
    return column.kind == "text" and column.name in _LISTS


def must_be_known(table: Table, column: Column) -> bool:
    """Whether a new name here would be an error."""
    return is_list(column) or f"{table.name}.{column.name}" in ("demand.item", "scenarios.item", "blocks.blocker")


def choices_for(column: Column) -> list[str]:
    if column.name == "direction":
        return [sign + axis for axis in "xyz" for sign in "+-"]
    return ["yes", "no"] * (column.kind == "flag")
