"""A plan as flat tables, to filter in a spreadsheet or load into an ERP."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, compress, pairwise

from takeapart.ledger.flows import Work
from takeapart.ledger.lots import lots_of_flows
from takeapart.phrases import listed
from takeapart.plan import Plan
from takeapart.plan.lines import rounded_up
from takeapart.plan.risk import Risk
from takeapart.report import totals, words
from takeapart.report.words import fate
from takeapart.report.workbook.results import results_sheet
from takeapart.report.workbook.sheets import Row, Sheet, sheet_of
from takeapart.report.workbook.summary import summary_sheet
from takeapart.report.workbook.work_steps import work_steps


def plan_sheets(plan: Plan) -> dict[str, Sheet]:
    """The sheets and columns are always the same, but for those about periods, book values and risk."""
    sheets = {
        "summary": summary_sheet(plan),
        "batches": sheet_of(
            "batch period item quantity steps minutes cost amount takes_rest done lots guessed_minutes", _batches(plan)
        ),
        "teardown orders": sheet_of("batch period line item quantity amount lot", _order_lines(plan)),
        "work steps": sheet_of(
            "batch period item step operation input times minutes cost resource tool joints note "
            "hazard releases amount guessed_minutes",
            work_steps(plan),
        ),
        "results": results_sheet(plan),
        "deliveries": sheet_of(
            "period item wanted delivered short required price sales penalty reason "
            "order amount_wanted amount amount_short substitutes lots unlimited",
            _deliveries(plan),
        ),
        "purchases": sheet_of(
            "period item quantity price cost done lot",
            (
                (p.period, p.item, p.quantity, p.price, p.quantity * (p.price or 0.0), "; ".join(p.done), p.lot)
                for p in plan.purchases
            ),
        ),
        "leftovers": sheet_of(
            "period item cleared fate value_each value carried holding_cost done lots must_open reason",
            _leftovers(plan),
        ),
        "cost per part": sheet_of(
            "item quantity cost cost_each book_value",
            (
                (
                    part.item or words.NO_PART,
                    part.quantity,
                    part.cost,
                    part.cost / part.quantity if part.quantity else None,
                    part.book_value if plan.book_shares else None,
                )
                for part in plan.part_costs
            ),
        ),
        "load": sheet_of(
            "period resource minutes available cost guessed_minutes",
            (
                (
                    one.period,
                    words.resource_name(one.resource),
                    one.minutes,
                    one.available,
                    one.cost,
                    one.guessed_minutes,
                )
                for one in plan.loads
            ),
        ),
        "worth": sheet_of(
            "period one_more name worth estimate note",
            ((w.period, w.kind, words.resource_name(w.name), w.value, _yes(w.estimate), w.note) for w in plan.worth),
        ),
    }
    if plan.book_shares:
        sheets["book values"] = sheet_of(
            "period item lot book_value output share",
            ((s.period, s.item, s.lot, s.book_value, s.output or words.REMAINS, s.share) for s in plan.book_shares),
        )
    if plan.risk:
        sheets["risk"] = sheet_of(
            "period item required wanted planned chance chance_error shortfall shortfall_error "
            "order amount_wanted amount_planned",
            _risks(plan.risk),
        )
    sheets = {name: sheet._replace(currency=plan.currency) for name, sheet in sheets.items()}
    if not any(plan.periods):
        return {name: _undated(sheet) for name, sheet in sheets.items()}
    sheets["periods"] = sheet_of(
        "period received batches opened delivered short cleared carried minutes guessed_minutes",
        (
            (
                *(p.period, p.received, p.batches, p.opened, p.delivered, p.short, p.cleared, p.carried),
                *(p.minutes, p.guessed_minutes),
            )
            for p in totals.by_period(plan)
        ),
    )
    return sheets


def _undated(sheet: Sheet) -> Sheet:
    kept = [column not in ("period", "carried", "holding_cost") for column in sheet.columns]
    rows = [tuple(compress(row, kept)) for row in sheet.rows]
    return sheet._replace(columns=tuple(compress(sheet.columns, kept)), rows=rows)


def _yes(flag: bool) -> str:
    return "yes" if flag else "no"


def _lots(lots: Sequence[str]) -> str:
    """As many as a cell is sure to hold. The teardown orders have a line for each."""
    return listed(lots, 200, "; ")


def _risks(risk: Risk) -> Iterator[Row]:
    for one in risk.orders:
        yield (
            *(one.period, one.item, _yes(one.required), one.wanted, one.planned),
            *(one.chance.value, one.chance.error, one.shortfall.value, one.shortfall.error),
            *(one.order, one.amount_wanted, one.amount_planned),
        )


def _batches(plan: Plan) -> Iterator[Row]:
    for number, batch in enumerate(plan.batches, 1):
        yield (
            number,
            batch.period,
            batch.item,
            batch.count,
            words.sequence(batch, 12),
            batch.minutes,
            batch.cost,
            *(batch.amount, _yes(batch.takes_rest), "; ".join(batch.done), _lots(batch.lots), batch.guessed_minutes),
        )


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


def _deliveries(plan: Plan) -> Iterator[Row]:
    for one in plan.deliveries:
        yield (
            *(one.period, one.item, one.wanted, one.quantity, one.short, _yes(one.required)),
            *(one.price, one.price * one.amount, one.penalty * one.amount_short, one.reason or ""),
            *(one.order, one.amount_wanted, one.amount, one.amount_short),
            *(words.substitutions(one.substitutions), _lots(one.lots), _yes(one.unlimited)),
        )


def _leftovers(plan: Plan) -> Iterator[Row]:
    for one in plan.leftovers:
        yield (
            *(one.period, one.item, one.cleared, fate(one) if one.cleared else "", one.value),
            *(one.value * one.cleared, one.carried, one.holding_cost * one.carried),
            *("; ".join(one.done), _lots(one.lots), _yes(one.must_open), one.reason or ""),
        )
