"""What results came to, as flat sheets: stock movements, the same for two ERP systems, and planned against actual."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from takeapart.report.workbook.sheets import Row, Sheet, sheet_of, sheet_of_fields
from takeapart.results.movements import PLACES, Movement
from takeapart.results.update import Update

ODOO_PLACES = {
    "supplier": "Partners/Vendors",
    "stock": "WH/Stock",
    "bench": "Virtual Locations/Production",
    "scrap": "Virtual Locations/Scrap",
    "customer": "Partners/Customers",
}
ODOO_TYPES = {"supplier": "stock.picking_type_in", "customer": "stock.picking_type_out"}
ERPNEXT_PLACES = {"stock": "Stores", "scrap": "Scrap"}

Documents = Mapping[str, Sequence[Movement]]  # By the name of each.


def update_sheets(update: Update) -> dict[str, Sheet]:
    documents: defaultdict[tuple[str, str], list[Movement]] = defaultdict(list)
    for one in update.movements:
        documents[one.period, one.reference].append(one)
    plan = update.lines[0].plan
    named = {" ".join(filter(None, (plan, period, reference))): own for (period, reference), own in documents.items()}
    return {
        "movements": _movements(named),
        "odoo": _odoo(named, plan),
        "erpnext": _erpnext(named),
        "planned and actual": sheet_of_fields(
            "period batch item step output planned done expected good expected_minutes minutes", update.lines
        ),
        "revisions": sheet_of_fields("figure item step output before after count low high", update.revisions),
    }


def _movements(documents: Documents) -> Sheet:
    columns = "reference period movement item quantity from to lot order cost_share value hazardous done"
    return sheet_of(columns, (_movement(name, one) for name, own in documents.items() for one in own))


def _movement(name: str, one: Movement) -> Row:
    source, target = PLACES[one.kind]
    if target == "scrap" and one.hazardous:
        target = "hazardous waste"
    share = None if one.share is None else 100 * one.share
    return (
        *(name, one.period, one.kind, one.item, one.quantity, source, target, one.lot, one.order),
        *(share, one.value, "yes" * one.hazardous, "; ".join(one.done)),
    )


def _odoo(documents: Documents, plan: str) -> Sheet:
    columns = (
        "id picking_type_id/id origin location_id location_dest_id "
        "move_line_ids/product_id move_line_ids/quantity move_line_ids/lot_name"
    )
    numbered = enumerate(documents.items(), 1)
    return sheet_of(columns, (row for k, (name, own) in numbered for row in _transfers(f"{plan}_{k}", name, own)))


def _transfers(key: str, name: str, movements: Sequence[Movement]) -> Iterator[Row]:
    """Odoo takes a line's locations from its transfer, whose cells stand on its first row. Remains are no product."""
    by_way: defaultdict[tuple[str, str], list[Movement]] = defaultdict(list)
    for one in (one for one in movements if one.kind != "remains"):
        by_way[PLACES[one.kind]].append(one)
    for (source, target), own in by_way.items():
        kind = ODOO_TYPES.get(source) or ODOO_TYPES.get(target) or "stock.picking_type_internal"
        identifier = re.sub(r"\W", "_", f"takeapart_{key}_{source}_{target}", flags=re.ASCII)
        head = identifier, kind, name, ODOO_PLACES[source], ODOO_PLACES[target]
        for number, one in enumerate(own):
            yield *(("",) * 5 if number else head), one.item, one.quantity, one.lot


def _erpnext(documents: Documents) -> Sheet:
    columns = (
        "stock_entry_type remarks items.item_code items.qty items.s_warehouse items.t_warehouse "
        "items.use_serial_batch_fields items.batch_no items.is_finished_item items.set_basic_rate_manually "
        "items.basic_rate items.basic_amount items.allow_zero_valuation_rate"
    )
    return sheet_of(columns, (row for name, own in documents.items() for row in _stock_entry(name, own)))


def _stock_entry(name: str, movements: Sequence[Movement]) -> Iterator[Row]:
    """Each output has its rate set by hand, which ERPNext needs where a Repack has several."""
    moved = [one for one in movements if one.kind != "remains"]
    ends = [tuple(ERPNEXT_PLACES.get(place, "") for place in PLACES[one.kind]) for one in moved]
    ends = [(source, "" if source else target) for source, target in ends]
    takes, gives = (any(pair[side] for pair in ends) for side in (0, 1))
    kind = "Repack" if takes and gives else "Material Issue" if takes else "Material Receipt"
    for number, (one, (source, target)) in enumerate(zip(moved, ends, strict=True)):
        finished = int(kind == "Repack" and bool(target))
        rate = (
            (finished, finished, one.value / one.quantity, one.value, int(not one.value))
            if target
            else (0, 0, None, None, 0)
        )
        head = ("", "") if number else (kind, name)
        yield *head, one.item, one.quantity, source, target, int(bool(one.lot)), one.lot, *rate
