"""What results came to, as flat sheets: stock movements, the same for two ERP systems, and planned against actual."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import astuple

from takeapart.report.workbook.sheets import Row, Sheet, sheet_of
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


def update_sheets(update: Update) -> dict[str, Sheet]:
    documents: defaultdict[tuple[str, str], list[Movement]] = defaultdict(list)
    for one in update.movements:
        documents[one.period, one.reference].append(one)
    plan = update.lines[0].plan
    named = {" ".join(filter(None, (plan, period, reference))): own for (period, reference), own in documents.items()}
    return {
        "movements": sheet_of(
            "reference period movement item quantity from to lot order cost_share value hazardous done",
            (
                (
                    *(name, one.period, one.kind, one.item, one.quantity, *_places(one), one.lot, one.order),
                    *(
                        None if one.share is None else 100 * one.share,
                        one.value,
                        "yes" * one.hazardous,
                        "; ".join(one.done),
                    ),
                )
                for name, own in named.items()
                for one in own
            ),
        ),
        "odoo": sheet_of(
            "id picking_type_id/id origin location_id location_dest_id "
            "move_line_ids/product_id move_line_ids/quantity move_line_ids/lot_name",
            (
                row
                for number, (name, own) in enumerate(named.items(), 1)
                for row in _transfers(f"{plan}_{number}", name, own)
            ),
        ),
        "erpnext": sheet_of(
            "stock_entry_type remarks items.item_code items.qty items.s_warehouse items.t_warehouse "
            "items.use_serial_batch_fields items.batch_no items.is_finished_item items.set_basic_rate_manually "
            "items.basic_rate items.basic_amount items.allow_zero_valuation_rate",
            (row for name, own in named.items() for row in _stock_entry(name, own)),
        ),
        "planned and actual": sheet_of(
            "period batch item step output planned done expected good expected_minutes minutes",
            (
                (
                    x.period,
                    x.batch,
                    x.item,
                    x.step,
                    x.output,
                    x.planned,
                    x.done,
                    x.expected,
                    x.good,
                    x.expected_minutes,
                    x.minutes,
                )
                for x in update.lines
            ),
        ),
        "revisions": sheet_of(
            "figure item step output before after count low high", (astuple(one) for one in update.revisions)
        ),
    }


def _places(one: Movement) -> tuple[str, str]:
    source, target = PLACES[one.kind]
    return source, "hazardous waste" if target == "scrap" and one.hazardous else target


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
        yield (
            *(("", "") if number else (kind, name)),
            one.item,
            one.quantity,
            source,
            target,
            int(bool(one.lot)),
            one.lot,
            *rate,
        )
