"""A plan as flat tables, to filter in a spreadsheet or load into an ERP."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, compress, pairwise

from takeapart.ledger.flows import Work
from takeapart.ledger.lots import lots_of_flows
from takeapart.phrases import listed
from takeapart.plan import Plan
from takeapart.plan.lines import Leftover, rounded_up
from takeapart.plan.risk import Risk
from takeapart.report import totals, words
from takeapart.report.workbook.results import results_sheet
from takeapart.report.workbook.sheets import Row, Sheet, sheet_of, sheet_of_fields
from takeapart.report.workbook.summary import summary_sheet
from takeapart.report.workbook.work_steps import work_steps_sheet

OPTIONAL_SHEETS = ("book values", "risk", "periods")


def plan_sheets(plan: Plan) -> dict[str, Sheet]:
    """The sheets and columns are always the same, but for those about periods, book values and risk."""
    sheets = {
        "summary": summary_sheet(plan),
        "batches": _batches(plan),
        "teardown orders": sheet_of("batch period line item quantity amount lot", _order_lines(plan)),
        "work steps": work_steps_sheet(plan),
        "results": results_sheet(plan),
        "deliveries": _deliveries(plan),
        "purchases": _purchases(plan),
        "leftovers": _leftovers(plan),
        "cost per part": _part_costs(plan),
        "load": _loads(plan),
        "worth": _worth(plan),
    }
    if plan.book_shares:
        sheets["book values"] = _book_values(plan)
    if plan.risk:
        sheets["risk"] = _risk(plan.risk)
    sheets = {name: sheet._replace(currency=plan.currency) for name, sheet in sheets.items()}
    if not any(plan.periods):
        return {name: _undated(sheet) for name, sheet in sheets.items()}
    columns = "period received batches opened delivered short cleared carried minutes guessed_minutes"
    return sheets | {"periods": sheet_of_fields(columns, totals.by_period(plan))}


def _undated(sheet: Sheet) -> Sheet:
    kept = [column not in ("period", "carried", "holding_cost") for column in sheet.columns]
    rows = [tuple(compress(row, kept)) for row in sheet.rows]
    return sheet._replace(columns=tuple(compress(sheet.columns, kept)), rows=rows)


def _batches(plan: Plan) -> Sheet:
    rows = (
        (
            *(number, one.period, one.item, one.count, words.sequence(one, 12), one.minutes, one.cost),
            *(one.amount, _yes(one.takes_rest), "; ".join(one.done), _lots(one.lots), one.guessed_minutes),
        )
        for number, one in enumerate(plan.batches, 1)
    )
    return sheet_of("batch period item quantity steps minutes cost amount takes_rest done lots guessed_minutes", rows)


def _order_lines(plan: Plan) -> Iterator[Row]:
    """What a batch consumes has a line for each lot, where that is known. The whole quantities add up."""
    consumed: list[defaultdict[tuple[str, str], float]] = [defaultdict(float) for _ in plan.batches]
    for (item, quantity, source, target), lots in lots_of_flows(plan):
        if isinstance(target, Work):
            name = item if isinstance(source, Work) else source.item
            consumed[target.batch][name, lots[0] if len(lots) == 1 else ""] += quantity
    for number, batch in enumerate(plan.batches, 1):
        lines = consumed[number - 1]
        so_far = [rounded_up(round(total, 6)) for total in accumulate(lines.values(), initial=0.0)]
        for ((item, lot), amount), (before, after) in zip(lines.items(), pairwise(so_far), strict=True):
            yield number, batch.period, "consume", item, after - before, amount, lot
        for item, amount in batch.outputs.items():
            yield number, batch.period, "produce", item, amount, amount, batch.lots[0] if len(batch.lots) == 1 else ""


def _deliveries(plan: Plan) -> Sheet:
    columns = (
        "period item wanted delivered short required price sales penalty reason "
        "order amount_wanted amount amount_short substitutes lots unlimited"
    )
    rows = (
        (
            *(one.period, one.item, one.wanted, one.quantity, one.short, _yes(one.required)),
            *(one.price, one.price * one.amount, one.penalty * one.amount_short, one.reason or ""),
            *(one.order, one.amount_wanted, one.amount, one.amount_short),
            *(words.substitutions(one.substitutions), _lots(one.lots), _yes(one.unlimited)),
        )
        for one in plan.deliveries
    )
    return sheet_of(columns, rows)


def _purchases(plan: Plan) -> Sheet:
    rows = (
        (one.period, one.item, one.quantity, one.price, one.quantity * (one.price or 0.0), "; ".join(one.done), one.lot)
        for one in plan.purchases
    )
    return sheet_of("period item quantity price cost done lot", rows)


def _leftovers(plan: Plan) -> Sheet:
    rows = (
        (
            *(one.period, one.item, one.cleared, _fate(one) if one.cleared else "", one.value),
            *(one.value * one.cleared, one.carried, one.holding_cost * one.carried),
            *("; ".join(one.done), _lots(one.lots), _yes(one.must_open), one.reason or ""),
        )
        for one in plan.leftovers
    )
    return sheet_of("period item cleared fate value_each value carried holding_cost done lots must_open reason", rows)


def _part_costs(plan: Plan) -> Sheet:
    rows = (
        (
            *(one.item or "(borne by no part)", one.quantity, one.cost),
            one.cost / one.quantity if one.quantity else None,
            one.book_value if plan.book_shares else None,
        )
        for one in plan.part_costs
    )
    return sheet_of("item quantity cost cost_each book_value", rows)


def _loads(plan: Plan) -> Sheet:
    rows = (
        (one.period, words.resource_name(one.resource), one.minutes, one.available, one.cost, one.guessed_minutes)
        for one in plan.loads
    )
    return sheet_of("period resource minutes available cost guessed_minutes", rows)


def _worth(plan: Plan) -> Sheet:
    rows = (
        (one.period, one.kind, words.resource_name(one.name), one.value, _yes(one.estimate), one.note)
        for one in plan.worth
    )
    return sheet_of("period one_more name worth estimate note", rows)


def _book_values(plan: Plan) -> Sheet:
    rows = (
        (one.period, one.item, one.lot, one.book_value, one.output or words.REMAINS, one.share)
        for one in plan.book_shares
    )
    return sheet_of("period item lot book_value output share", rows)


def _risk(risk: Risk) -> Sheet:
    columns = (
        "period item required wanted planned chance chance_error shortfall shortfall_error "
        "order amount_wanted amount_planned"
    )
    rows = (
        (
            *(one.period, one.item, _yes(one.required), one.wanted, one.planned),
            *(one.chance.value, one.chance.error, one.shortfall.value, one.shortfall.error),
            *(one.order, one.amount_wanted, one.amount_planned),
        )
        for one in risk.orders
    )
    return sheet_of(columns, rows)


def _yes(flag: bool) -> str:
    return "yes" if flag else "no"


def _lots(lots: Sequence[str]) -> str:
    """As many as a cell is sure to hold. The teardown orders have a line for each."""
    return listed(lots, 200, "; ")


def _fate(leftover: Leftover) -> str:
    return "sell" if leftover.value > 0 else "dispose of" if leftover.value < 0 else "spare"
