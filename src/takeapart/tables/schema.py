"""The tables and their columns. Reading, writing, the starter workbook and docs/tables.md all follow this."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal[
    "name", "text", "number", "signed number", "count", "limit", "money", "signed money", "rate", "minutes",
    "share", "flag", "period", "cell"
]  # fmt: skip
NUMERIC: set[Kind] = {"number", "signed number", "count", "limit", "money", "signed money", "rate", "minutes", "share"}


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    kind: Kind
    note: str
    needed: bool = False
    aliases: tuple[str, ...] = ()  # Other headers for it, the likeliest first.
    repeats: bool = False  # A blank cell stands for the one above.
    own: bool = False  # Belongs to the operation or step, not to one of its outputs.
    from_file: bool = False  # A table of one product may leave it out, and is then named after the product.


@dataclass(frozen=True, slots=True, eq=False)
class Table:
    name: str
    note: str
    columns: tuple[Column, ...]
    form: str = ""  # Tells apart the layouts of one table.
    extras: tuple[Column, ...] = ()  # What exports and other people's sheets have. They are read, and never written.

    @property
    def needed(self) -> list[str]:
        return [column.name for column in self.columns if column.needed]

    @property
    def readable(self) -> tuple[Column, ...]:
        return self.columns + self.extras


DESCRIPTIONS = ("item name", "name")
_IDENTIFIERS = ("item number", "item no", "item id", "part id", "part code", "component number", "material number")
_ITEM = ("part number", "part no", "item code", "sku", "part", "component", *_IDENTIFIERS, *DESCRIPTIONS)
_CHILD = ("child", "child item", "child part", "component item", *_ITEM[:3], "item", *_ITEM[3:])
_QUANTITY = ("qty per", "quantity per", "qty", "count", "units")


def _item(note: str) -> Column:
    return Column("item", "name", note, needed=True, aliases=(*_ITEM[:6], "product", *_ITEM[6:]))


def _quantity(note: str, kind: Kind = "number", needed: bool = False) -> Column:
    return Column("quantity", kind, note, needed=needed, aliases=_QUANTITY)


def _period(note: str) -> Column:
    return Column("period", "period", f"A whole number, a date or an ISO week. {note}", aliases=("week",))


def _work(what: str) -> tuple[Column, ...]:
    return (
        Column("cost", "money", f"What it costs to {what} once, apart from the resource's rate.", own=True),
        Column("minutes", "minutes", "How long that takes.", own=True),
        Column("resource", "name", "Whose minutes those are. Blank: the only resource there is.", own=True),
    )


_PRODUCT = Column(
    "product", "name", "The item that is opened. Blank: as above.", needed=True, repeats=True, from_file=True
)
_HAZARDOUS = Column("hazardous", "flag", "yes: the row's item is hazardous, as in the items table.")
_YIELD = Column("yield", "share", "The share that comes out good, from 0 to 1. Blank: 1.")
_TOOL = Column("tool", "text", "The tool in hand, for the work instruction.", own=True)

SUPPLY = Table(
    "supply",
    "What you have, and what you could buy: returns and new parts alike. An item may have several rows.",
    (
        _item("What is on hand or on offer."),
        _quantity("How many. With a cost, the most to buy, or the word unlimited.", "limit", needed=True),
        Column(
            "cost",
            "signed money",
            "The price of buying one. Negative: a fee for taking one in. Blank: they are on hand.",
            aliases=("unit cost",),
        ),
        _period("Blank: the first."),
        Column("at_least", "number", "The fewest that may arrive, for judging risk. Plans use quantity."),
        Column(
            "done",
            "text",
            "The steps already done on these units of a steps product, as a; b.",
            aliases=("steps done",),
        ),
        Column(
            "lot",
            "name",
            "A lot or serial number, which follows the units into the reports.",
            aliases=("lot number", "lot no", "serial number", "serial no", "serial"),
        ),
        Column(
            "book_value",
            "money",
            "What one stands at in the books. It is shared among what comes out, and never changes the plan.",
        ),
    ),
)
DEMAND = Table(
    "demand",
    "Your orders for parts. An order must be met, unless it is optional or has a penalty. An item may have several.",
    (
        _item("What is wanted. Another table must know the name."),
        _quantity("How many, or how much. If optional, it may be the word unlimited.", "limit", needed=True),
        Column("price", "money", "What each delivered unit earns.", aliases=("unit price",)),
        Column("optional", "flag", "yes: deliver only as far as it pays."),
        Column("penalty", "money", "Paid for each unit short. The row then need not be met."),
        _period("Needed once other rows have one. Late delivery is no delivery."),
        Column(
            "order",
            "name",
            "A reference, which follows the row into the reports.",
            aliases=("order number", "order no", "sales order"),
        ),
    ),
)
SUBSTITUTES = Table(
    "substitutes",
    "What may stand in for what, one for one, in an order or a build. Rows do not chain; two rows make it mutual.",
    (
        _item("What is needed."),
        Column("substitute", "name", "What may be taken instead.", needed=True),
    ),
)
ITEMS = Table(
    "items",
    "What else there is to say of an item, such as what a leftover one fetches, or that it is hazardous.",
    (
        _item("A return, a subassembly or a part."),
        Column("value", "signed money", "What each leftover unit fetches. Negative: a disposal fee."),
        Column(
            "remains",
            "signed money",
            "What the remains of one opened unit sell for, for a steps or joints product. "
            "Blank: its value if that is negative, else 0.",
        ),
        Column("hazardous", "flag", "yes: it must not stay behind in any opened unit."),
        Column("must_open", "flag", "yes: each unit that is cleared unopened counts as one unit short."),
        Column("holding_cost", "money", "The cost of carrying one unit into the next period."),
        Column("setup_cost", "money", "Paid once for each period in which any unit of it is opened."),
        Column("teardown_cost", "money", "For a parent in the bom: the cost of opening one."),
        Column("teardown_minutes", "minutes", "For a parent in the bom: how long that takes."),
        Column("resource", "name", "For a parent in the bom: whose minutes those are."),
        Column("description", "text", "Shown beside the name in reports."),
        Column("max_batches", "count", "The most different ways in which units of it are opened in one period."),
        Column("currency", "text", "The currency of all amounts, such as EUR or €. One cell is enough."),
    ),
)
RESOURCES = Table(
    "resources",
    "Benches, crews and machines, with their time and hourly rate. Without this table, time is free and has no limit.",
    (
        Column("resource", "name", "Its name.", needed=True),
        Column("minutes", "minutes", "The time available in a period. Blank: no limit."),
        Column("rate", "rate", "Money for each hour used.", aliases=("hourly rate", "cost per hour")),
        _period("Blank: every period. A row for one period overrides the cells that it fills."),
    ),
)
STEPS = Table(
    "steps",
    "A teardown sheet: the steps that take a product apart. The plan chooses which of them each unit gets. "
    "If a step releases several items, give each a row, and write its cost and time on the first.",
    (
        _PRODUCT,
        Column("step", "name", "Its name within the product.", needed=True, aliases=("task",), repeats=True),
        Column(
            "after",
            "text",
            "The steps that must come first. Write a; b if both must, and a | b if one is enough.",
            aliases=("predecessors",),
            own=True,
        ),
        Column("releases", "name", "The item that comes out, if any."),
        _quantity("How many come out. Blank: 1."),
        _YIELD,
        *_work("do the step"),
        _TOOL,
        Column("note", "text", "Shown in the work instruction.", own=True),
        Column(
            "picture",
            "text",
            "A PNG, JPEG, GIF or WebP file for the work instruction, from this table's folder.",
            own=True,
        ),
    ),
    extras=(
        Column("id", "name", "The step's number, by which after may name it."),
        Column("successors", "text", "Steps that must wait for this one, in place of after."),
        Column("sequence", "number", "In place of after: a step comes after all those with a lower number."),
        Column(
            "outline_level", "count", "The depth in a task list. A row with deeper rows below it only sums them up."
        ),
        Column("active", "flag", "no: the step is left out."),
        Column("value", "signed money", "What a leftover unit of the row's item fetches, unless the items table says."),
        _HAZARDOUS,
    ),
)
_PER_PARENT = _quantity(
    "How many are in one parent; it may be a fraction. Blank: 1. Negative: a by-product, which is left out.",
    "signed number",
)
_LINE = (
    Column("description", "text", "The item's name where it has no number."),
    Column("unit", "text", "The unit of measure. Nothing is converted, but a second unit for one item gets a warning."),
    _HAZARDOUS,
)
_TOTAL = Column("total_quantity", "signed number", "In place of quantity: how many are in the whole product.")
_PARENT = ("parent item", "parent part", "parent part number", "parent name", "assembly")
BOM = Table(
    "bom",
    "A bill of materials run backwards. Opening a parent releases all its children, and takes the parent's "
    "teardown_cost, teardown_minutes and resource from items. A cost column is a part price and is not read.",
    (
        Column(
            "parent",
            "name",
            "The item that is opened. Blank: as above.",
            needed=True,
            aliases=(*_PARENT, "product"),
            repeats=True,
        ),
        Column("child", "name", "An item in it.", needed=True, aliases=_CHILD),
        _PER_PARENT,
        _YIELD,
        Column("parent_quantity", "number", "How many parents the quantities are for. Blank: as above, or 1."),
    ),
    extras=(
        *_LINE,
        Column("bill", "text", "Tells apart the bills of one parent, which must then agree.", repeats=True),
        Column("variants", "text", "The variants of the parent that the line is for."),
        Column("conversion_factor", "number", "What the quantity is multiplied by, to be in the unit of stock."),
    ),
)
INDENTED_BOM = Table(
    "bom",
    "The same as an indented list. If the list has no row for the product itself, the product is named after the file.",
    (
        Column(
            "level",
            "text",
            "The depth, from 0 for the product; or an outline number such as 1.2.1.",
            needed=True,
            aliases=("bom level", "lvl", "explosion level"),
        ),
        Column("item", "name", "The item at that level.", needed=True, aliases=_CHILD),
        _PER_PARENT,
        _YIELD,
        Column("parent", "name", "If given, it must be the item one level up.", aliases=_PARENT),
    ),
    form="indented",
    extras=(*_LINE, _TOTAL, Column("identifier", "name", "Tells apart items that have the same name.")),
)
NUMBERED_BOM = Table(
    "bom",
    "The same as a CAD parts list. The product is named after the file.",
    (
        Column(
            "position",
            "text",
            "1, 1.1, 1.2, 2 and so on. Where spaces before the item show the depth, it may be blank.",
            needed=True,
            own=True,
            aliases=("item no", "pos", "item number"),
        ),
        Column("item", "name", "The item at that position.", needed=True, aliases=_ITEM),
        _PER_PARENT,
        _YIELD,
    ),
    form="numbered",
    extras=(*_LINE, _TOTAL),
)
FLAT_BOM = Table(
    "bom",
    "The parts of one product, which is named after the file. An item with spaces before it is inside the one above.",
    (Column("item", "name", "An item in the product.", needed=True, aliases=_CHILD), _PER_PARENT, _YIELD),
    form="flat",
    extras=(*_LINE, _TOTAL),
)
JOINTS = Table(
    "joints",
    "Which parts are fastened to which. An operation splits a subassembly into two pieces, each still held "
    "together by its joints, and takes the cost and minutes of every joint between them.",
    (
        _PRODUCT,
        Column("joint", "name", "Its name within the product.", needed=True),
        Column("part_a", "name", "One of the two parts that it joins.", needed=True),
        Column("part_b", "name", "The other.", needed=True),
        *_work("undo the joint"),
        Column("after", "text", "Joints to undo before this one, or in the same split. Write them as a; b."),
        _TOOL,
        Column("guessed", "flag", "yes: the minutes are a guess from a CAD model. Clear it once they are timed."),
        Column("model", "text", "The product's STEP file, from this table's folder, for the instruction's pictures."),
    ),
)
BLOCKS = Table(
    "blocks",
    "What is in the way in a joints product. A split needs one free direction, along an axis that the "
    "product's rows mention.",
    (
        _PRODUCT,
        Column("part", "name", "The part that cannot move.", needed=True),
        Column("blocker", "name", "The part that stops it, while in the other piece.", needed=True),
        Column(
            "direction",
            "text",
            "+x, -x, +y and so on, or a vector, like +(0.707 0.707 0). The blocker cannot move the opposite way.",
            needed=True,
        ),
    ),
)
PARTS = Table(
    "parts",
    "Which item a part of a joints product is, and which subassemblies can be kept whole. A part with no row "
    "is the item of its own name.",
    (
        _PRODUCT,
        Column("parts", "text", "One part, or a subassembly's parts as a; b.", needed=True, aliases=("part",)),
        Column("item", "name", "The item that this is.", needed=True),
        _YIELD,
    ),
)
OPERATIONS = Table(
    "operations",
    "The AND/OR graph itself. An operation takes one input and gives all its outputs, a row for each; "
    "its own cells need only stand on the first. Operations with the same input are alternatives.",
    (
        Column("operation", "name", "Its name, which no other operation has.", needed=True, repeats=True),
        Column("input", "name", "The item that it opens.", needed=True, own=True),
        Column("output", "name", "An item that comes out.", needed=True),
        _quantity("How many come out. Blank: 1."),
        _YIELD,
        *_work("do the operation"),
    ),
)
MATRIX = Table(
    "matrix",
    "The AND/OR graph as a transition matrix. Every other column is an operation, with -1 for its input and "
    "the quantity of each output.",
    (Column("item", "name", "An item; or cost or minutes, for the rows that hold those.", needed=True),),
)
GRADES = Table(
    "grades",
    "A test whose result decides what happens next. Testing a unit turns it into exactly one of its grades. "
    "The test's own cells need only stand on its first row.",
    (
        Column("item", "name", "The item that is tested. Blank: as above.", needed=True, repeats=True),
        Column("grade", "name", "An item that it can turn out to be.", needed=True),
        Column("share", "share", "The chance of that. An item's shares sum to 1.", needed=True),
        *_work("do the test"),
    ),
)
BUILDS = Table(
    "builds",
    "Putting parts together. One build takes all its parts, a row for each, and gives one product. Its own cells "
    "need only stand on the first. A return and the same model rebuilt need two names.",
    (
        Column(
            "product", "name", "The item that is built. Blank: as above.", needed=True, repeats=True, from_file=True
        ),
        Column("part", "name", "An item that goes into it.", needed=True, aliases=("component",)),
        _quantity("How many go into one. Blank: 1."),
        Column("yield", "share", "The share of builds that are good, from 0 to 1. Blank: 1.", own=True),
        *_work("build it"),
    ),
)
RESULTS = Table(
    "results",
    "What was really done. A plan's workbook has this sheet, to be filled in and given to `takeapart update`.",
    (
        Column("batch", "name", "The batch's number. Blank for a purchase or a delivery."),
        _period("Needed where the tables have several."),
        Column("item", "name", "What is opened, built, bought or delivered.", needed=True),
        Column("lot", "text", "The lots to take the units from, as a; b. Blank: the oldest."),
        Column("step_number", "count", "Where the step stands on the batch's page of instructions."),
        Column("step", "name", "The step, or one of the words buy, deliver and clear.", needed=True),
        Column("output", "name", "What comes out. For a delivery, a substitute that is given instead."),
        Column("planned", "number", "The units that the plan does this on."),
        Column(
            "done", "number", "Fill in: the units that it was done on. Blank: it did not happen.", needed=True, own=True
        ),
        Column("expected", "number", "The good units that the plan expects."),
        Column("good", "number", "Fill in: the good units that came out. Blank: all, where none can fail."),
        Column("minutes", "minutes", "Fill in, if it was timed: the minutes for all the units together."),
        Column("order", "name", "The order that a delivery is for."),
        Column("price", "signed money", "The price of the offer or the order."),
        Column("already_done", "text", "The steps that these units had before."),
        Column("step_count", "count", "How many steps the batch has, so that a deleted row is noticed."),
        Column("plan", "name", "Tells this sheet from others, so that it is applied only once."),
    ),
)
LOG = Table(
    "log",
    "All results so far. `takeapart update` adds to it, and it never changes a plan.",
    (
        Column("plan", "name", "The sheet that the row came from.", needed=True),
        Column("period", "text", "When it was done."),
        Column("batch", "name", "Blank for a purchase or a delivery."),
        Column("item", "name", "What was opened, built, bought or delivered.", needed=True),
        Column("step", "name", "What was done.", needed=True),
        Column("output", "name", "What came out."),
        Column("planned", "number", "The units planned."),
        Column("done", "number", "The units done.", needed=True),
        Column("expected", "number", "The good units to expect of those done."),
        Column("good", "number", "The good units that came out."),
        Column("expected_minutes", "minutes", "The time to expect for those done. It stands on a step's first row."),
        Column("minutes", "minutes", "The time that it took, if it was timed."),
        Column("joints", "text", "The joints that a split undid."),
        Column("learnt", "flag", "yes: the tables' figures have been revised by this row."),
    ),
)

TABLES = (
    SUPPLY, DEMAND, ITEMS, RESOURCES, STEPS, BOM, INDENTED_BOM, NUMBERED_BOM, FLAT_BOM,
    JOINTS, BLOCKS, PARTS, OPERATIONS, MATRIX, GRADES, BUILDS, SUBSTITUTES,
)  # fmt: skip
STOCK = (SUPPLY, DEMAND, ITEMS, RESOURCES, SUBSTITUTES)  # The others say what products are made of.
PARTS_LISTS = (NUMBERED_BOM, FLAT_BOM)  # The bills with no column for a level or a parent.
NAMES = tuple(dict.fromkeys(table.name for table in TABLES))
