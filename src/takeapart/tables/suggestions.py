"""What a column is called and what may be typed in it, for the app and the starter workbook's drop-down lists."""

from takeapart.tables.schema import Column, Table

_ITEMS = ("item", "parent", "child", "product", "releases", "input", "output", "grade", "substitute")
_NAMES = {
    **dict.fromkeys(_ITEMS, "items"),
    **dict.fromkeys(("step", "after", "successors", "done"), "steps"),
    **dict.fromkeys(("part_a", "part_b", "part", "parts", "blocker"), "parts"),
    **{"joint": "joints", "joints.after": "joints", "builds.part": "items", "resource": "resources", "tool": "tools"},
}
_PLAIN = {
    "releases": "part that comes out",
    "steps.after": "steps that come first",
    "successors": "steps that must wait",
    "id": "step's number",
    "sequence": "place in a fixed order",
    "outline_level": "depth in an outline",
    "active": "whether it counts",
    "steps.value": "what the part sells for",
    "steps.cost": "cost of the work",
    "yield": "share that is good",
    "at_least": "fewest that arrive",
    "supply.cost": "price to buy",
    "done": "steps already done",
}
_LISTS = ("after", "successors", "done", "parts")


def names_in(table: Table, column: Column) -> str:
    """The kind of thing that the column names, if other columns name it too."""
    if column.kind not in ("name", "text"):
        return ""
    return _NAMES.get(f"{table.name}.{column.name}") or _NAMES.get(column.name, "")


def in_plain_words(table: Table, column: Column) -> str:
    return _PLAIN.get(f"{table.name}.{column.name}") or _PLAIN.get(column.name, column.name.replace("_", " "))


def is_list(column: Column) -> bool:
    return column.kind == "text" and column.name in _LISTS


def must_be_known(table: Table, column: Column) -> bool:
    """Whether a new name here would be an error."""
    return is_list(column) or f"{table.name}.{column.name}" in ("demand.item", "scenarios.item", "blocks.blocker")


def choices_for(column: Column) -> list[str]:
    if column.name == "direction":
        return [sign + axis for axis in "xyz" for sign in "+-"]
    return ["yes", "no"] * (column.kind == "flag")
