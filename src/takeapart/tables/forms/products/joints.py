"""Assemblies from the `joints`, `blocks` and `parts` tables."""

from collections.abc import Collection, Iterator, Sequence
from os.path import isfile

from takeapart.phrases import did_you_mean, listed_in_quotes, quoted
from takeapart.problem import Problem
from takeapart.problem.products import Assembly, Block, Joint, Piece
from takeapart.tables.cells.directions import parse_direction
from takeapart.tables.cells.spellings import Names
from takeapart.tables.cells.table_rows import Row
from takeapart.tables.files.named_files import named_file
from takeapart.tables.files.pictures import MODEL_ENDINGS
from takeapart.tables.forms.draft import Draft, conflict
from takeapart.tables.forms.written import Record, output_cells, work_cells


def read_assemblies(draft: Draft) -> tuple[Assembly, ...]:
    joints, blocks, parts = (draft.by_item(table, "product") for table in ("joints", "blocks", "parts"))
    for product, rows in (*blocks.items(), *parts.items()):
        if product not in joints:
            remedy = did_you_mean(product, joints, "Add its joints, or delete these rows.")
            draft.findings.error(
                f"the joints table has no product {quoted(product)}. {remedy}", rows[0].place("product")
            )
    return tuple(
        _assembly(product, rows, blocks.get(product, []), parts.get(product, []), draft)
        for product, rows in joints.items()
    )


def _assembly(product: str, rows: list[Row], blocks: list[Row], named: list[Row], draft: Draft) -> Assembly:
    parts, names = Names("part", draft.findings), Names("joint", draft.findings)
    unique: list[Row] = []
    for row in rows:
        number = names.add(row["joint"], row.place())
        if number == len(unique):
            unique.append(row)
        else:
            message = f"{quoted(product)} has a joint {quoted(row['joint'])} already, at {names.places[number]}."
            draft.findings.error(f"{message} Give each joint its own name.", row.place("joint"))
    joints = tuple(_joint(row, product, names, parts, draft) for row in unique)
    draft.warn_of_blank_work({row["joint"]: [row] for row in unique})
    neighbours: list[list[int]] = [[] for _ in parts]
    for one, other in (joint.ends for joint in joints):
        neighbours[one].append(other)
        neighbours[other].append(one)
    if loose := _loose(range(len(parts)), neighbours):
        remedy = did_you_mean(parts[loose[0]], set(parts) - {parts[at] for at in loose}, "Add the missing joint.")
        draft.findings.error(
            f"in {quoted(product)}, no joints lead from {quoted(parts[0])} "
            f"to {listed_in_quotes(parts[at] for at in loose)}. {remedy}",
            parts.places[loose[0]],
        )
    found = dict.fromkeys(_block(row, product, parts, draft) for row in blocks)
    pieces = _pieces(named, product, parts, neighbours, draft)
    model = _model(product, rows, draft)
    return Assembly(product, tuple(parts), joints, tuple(block for block in found if block), pieces, model)


def _model(product: str, rows: list[Row], draft: Draft) -> str:
    """A model that is missing changes no plan, and its path is kept for when it is there."""
    rows = [row for row in rows if row["model"] is not None]
    if not (name := draft.agreed(rows, "model", product, "")):
        return ""
    place = rows[0].place("model")
    if not name.lower().endswith(MODEL_ENDINGS):
        message = f"{quoted(name)} is no .step or .stp file. Name the product's model, or leave it blank."
        draft.findings.error(message, place)
        return ""
    path = named_file(name, rows[0].rows.layout.grid)
    if not path:
        message = f"{quoted(name)} gives no pictures, since an uploaded table may name no file. Add that file too."
        draft.findings.note(message, place)
    elif not isfile(path):  # noqa: PTH113, since it takes any fault in a path for a no.
        message = f"{quoted(name)} gives no pictures, as there is no such file. Give its path from the table's folder."
        draft.findings.note(message, place)
    return path


def _joint(row: Row, product: str, names: Names, parts: Names, draft: Draft) -> Joint:
    one, other = (parts.add(row[column], row.place(column)) for column in ("part_a", "part_b"))
    if one == other:
        message = f"{quoted(parts[one])} is joined to itself. Name like parts apart, as bolt 1 and bolt 2."
        draft.findings.error(message, row.place("part_b"))
    after = [name for (name,) in names.split(row["after"])]
    if any("|" in name and name not in names for name in after):
        message = f"{quoted(row['after'])} gives a choice, which only steps can have. List joints as a; b."
        draft.findings.error(message, row.place("after"))
        after = []
    return Joint(
        row["joint"],
        (one, other),
        after=names.find_all(after, row.place("after"), product),
        cost=row.get("cost", 0.0),
        minutes=row.get("minutes", 0.0),
        resource=draft.resource(row["resource"], row["minutes"], row.place("resource")),
        tool=row.get("tool", ""),
        place=row.place(),
        guessed=bool(row["guessed"]),
    )


def _block(row: Row, product: str, parts: Names, draft: Draft) -> Block | None:
    part, blocker = (parts.find(row[column], row.place(column), product) for column in ("part", "blocker"))
    direction = parse_direction(row["direction"])
    if direction is None:
        message = f"{quoted(row['direction'])} is no direction. Write a sign and an axis, like +x, -z or +(0.6 0.8 0)."
        draft.findings.error(message, row.place("direction"))
    elif part is not None and part == blocker:
        draft.findings.error(f"{quoted(parts[part])} cannot block itself. Name another part.", row.place("blocker"))
    elif part is not None and blocker is not None:
        sign, axis = direction
        return Block(blocker, part, axis) if sign < 0 else Block(part, blocker, axis)
    return None


def _pieces(
    rows: list[Row], product: str, parts: Names, neighbours: list[list[int]], draft: Draft
) -> tuple[Piece, ...]:
    pieces: dict[frozenset[int], Piece] = {}
    for row in rows:
        names = [name for (name,) in parts.split(row["parts"])]
        members = frozenset(parts.find_all(names, row.place("parts"), product))
        piece = Piece(members, draft.item(row, "item"), row.get("yield", 1.0), row.place())
        if not names:
            draft.findings.error(f"{quoted(row['parts'])} names no part. List them as a; b.", row.place("parts"))
        elif not all(name in parts for name in names):
            continue
        elif len(members) == len(parts):
            message = f"these are all the parts of {quoted(product)}, which has a name already. Delete the row."
            draft.findings.error(message, row.place("parts"))
        elif (other := pieces.setdefault(members, piece)) != piece:
            column, this, that = (
                ("item", piece.item, other.item) if piece.item != other.item else ("yield", piece.yield_, other.yield_)
            )
            draft.findings.error(conflict(row["parts"], column, this, that, other.place), row.place(column))
        elif _loose(members, neighbours):
            draft.findings.warn(
                f"{quoted(piece.item)} can never come out whole, as no joints hold its parts together. "
                "To give like parts one name, write a row for each.",
                row.place("parts"),
            )
    for number, name in enumerate(parts):
        if (members := frozenset([number])) not in pieces:
            place = parts.places[number]
            pieces[members] = Piece(members, draft.items.kept(name, place), place=place)
    return tuple(sorted(pieces.values(), key=lambda piece: (len(piece.parts), sorted(piece.parts))))


def _loose(members: Collection[int], neighbours: Sequence[Sequence[int]]) -> list[int]:
    """The members that joints among the members do not hold to the first."""
    stack = [min(members)]
    loose = set(members) - {stack[0]}
    while stack:
        attached = loose.intersection(neighbours[stack.pop()])
        loose -= attached
        stack += attached
    return sorted(loose)


def joints_records(problem: Problem) -> Iterator[Record]:
    for assembly in problem.assemblies:
        for joint in assembly.joints:
            yield {
                "product": assembly.product,
                "joint": joint.name,
                "part_a": assembly.parts[joint.ends[0]],
                "part_b": assembly.parts[joint.ends[1]],
                **work_cells(problem, joint.cost, joint.minutes, joint.resource),
                "after": "; ".join(assembly.joints[k].name for k in joint.after),
                "tool": joint.tool,
                "guessed": "yes" if joint.guessed else None,
                "model": assembly.model,
            }


def blocks_records(assembly: Assembly) -> Iterator[Record]:
    for block in assembly.blocks:
        part, blocker = assembly.parts[block.part], assembly.parts[block.blocker]
        yield {"product": assembly.product, "part": part, "blocker": blocker, "direction": f"+{block.axis}"}


def parts_records(assembly: Assembly) -> Iterator[Record]:
    for piece in assembly.pieces:
        parts = "; ".join(assembly.parts[k] for k in sorted(piece.parts))
        if len(piece.parts) > 1 or parts != piece.item or piece.yield_ != 1:
            share = output_cells(piece.output)["yield"]
            yield {"product": assembly.product, "parts": parts, "item": piece.item, "yield": share}
