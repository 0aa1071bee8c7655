"""Say how a table's headers were understood, and which columns are not read."""

from collections.abc import Sequence

from takeapart.phrases import closest, listed_in_quotes, quoted
from takeapart.tables import schema
from takeapart.tables.cells.columns.clues import CLUES, INCOME, PRICE
from takeapart.tables.cells.columns.headers import header_key, words
from takeapart.tables.cells.columns.layouts import ASKED, Layout, as_text
from takeapart.tables.cells.columns.verdicts import figures_in, is_unexplained
from takeapart.tables.files.grid import column_letters
from takeapart.tables.findings import Findings, Reading

_TAKEN_FOR = {"date": "period", "due": "period", "month": "period", "price": "cost", "cost": "price"}
_RULED_OUT = {"cancelled", "canceled", "deleted", "obsolete", "inactive", "blocked", "closed", "dnp", "reference"}
_CONDITIONS = {
    "valid", "effective", "effectivity", "obsolete", "alt", "alternate", "alternative", "dnp", "dnf", "optional",
}  # fmt: skip
_QUIET = ("description", "unit")  # They seldom matter, and say so when they do.


def report_headers(layout: Layout, rows: int, others: Sequence[Layout], findings: Findings) -> None:
    grid, table, headers = layout.grid, layout.table, layout.headers
    has_bom = any(other.table.name == "bom" for other in others)
    for name, doubt in layout.doubts:
        if has_bom or not name.startswith("teardown_"):
            findings.error(doubt.message, doubt.place)
    spare = [at for at in layout.spare if table is not schema.MATRIX and layout.values(at)]
    unnamed = [at for at in spare if not _warned_of(layout, at, findings)]
    _warn_of_unit_cost(layout, findings)

    def title(at: int) -> str:
        return headers[at] or f"column {column_letters(at)}"

    system = layout.profile.system if layout.profile else ""
    renamed = [name for name in layout.renamed if name not in _QUIET]
    said = []
    if renamed or not (grid.chosen.table or grid.name.casefold().strip().startswith(table.name)):
        meanings = ", ".join(f"{quoted(title(layout.positions[name]))} as {name}" for name in renamed)
        said.append(f"read as the {table.name} table{system and f' from {system}'}{meanings and f', with {meanings}'}.")
    if unnamed:
        said.append(f"{'Not' if said else 'not'} used: {listed_in_quotes(map(title, unnamed), 20)}.")
    if said:
        is_inferred = any(name not in layout.ranks for name in renamed)
        may_matter = is_inferred or (not layout.profile and any(is_unexplained(layout, at) for at in unnamed))
        (findings.warn if may_matter else findings.note)(" ".join(said), grid.place())
    if layout.missing and not grid.chosen.product:
        findings.note(f"no column names the product, so that is called {quoted(layout.product)}.", grid.place())
    read = sorted([*((at, name) for name, at in layout.positions.items()), *((at, "after") for at in layout.joined)])
    columns = tuple((title(at), name) for at, name in read)
    unused = tuple(map(title, sorted({*spare, *layout.ignored} - {*layout.positions.values()})))
    product = layout.product if layout.missing else ""
    findings.readings.append(Reading(grid.place(), table.name, rows, system, product, columns, unused))


def _warned_of(layout: Layout, at: int, findings: Findings) -> bool:
    """Whether an unused column could matter, and so has a line of its own."""
    header, table = layout.headers[at], layout.table
    place = layout.grid.place(layout.header_row, header[:80])
    left_out = layout.profile.left_out.items() if layout.profile else ()
    if reason := next((why for why, own in left_out if header_key(header) in map(header_key, own)), None):
        findings.warn(f"{reason}: {listed_in_quotes(map(as_text, layout.values(at)), 4)}.", place)
    elif header_key(header) == "scenario" and len(names := layout.values(at)) > 1:
        message = f"the rows are for several scenarios: {listed_in_quotes(map(as_text, names), 4)}."
        if table in schema.STOCK:
            findings.warn(f"{message} All of them count. Keep the rows of one.", place)
        else:
            findings.error(f'{message} Keep the rows of one, or give --column "{header}=ignore" to read all.', place)
    elif "after" in layout.positions and CLUES["", "after"].verdict(header) == "clear":
        findings.warn(f"{quoted(header)} is not used. Put all that comes first in one column, as a; b | c.", place)
    elif table is schema.STEPS and not {*INCOME, *PRICE, "value"}.isdisjoint(words(header)) and figures_in(layout, at):
        remedy = f'If it is what a leftover part fetches, give --column "{header}=value".'
        findings.warn(f"{quoted(header)} is not used. {remedy}", place)
    elif _may_rule_out_rows(layout, at):
        findings.warn(f"every row counts, whatever {quoted(header)} says. Delete those that should not.", place)
    elif not layout.profile and (match := _likely_column(layout, header)):
        findings.warn(f'the column {quoted(header)} is not used. Did you mean "{match}"?', place)
    else:
        return False
    return True


def _may_rule_out_rows(layout: Layout, at: int) -> bool:
    """Dates of validity, alternates, and marks such as cancelled."""
    if any(as_text(cell).casefold() in _RULED_OUT for cell in layout.values(at)):
        return True
    return len(layout.column(at).values) > 1 and not _CONDITIONS.isdisjoint(words(layout.headers[at]))


def _likely_column(layout: Layout, header: str) -> str | None:
    absent = [column.name for column in layout.table.columns if column.name not in layout.positions]
    if layout.table.name == "bom":
        absent = [name for name in absent if name == "yield"]
    meant = {_TAKEN_FOR.get(word, word) for word in words(header)} | {*words(header)}
    return closest(header, absent, 0.65) or next((name for name in absent if name in meant), None)


def _warn_of_unit_cost(layout: Layout, findings: Findings) -> None:
    """A stock list has that header for what its units stand at in the books."""
    at = layout.positions.get("cost")
    if layout.table is schema.SUPPLY and at is not None and layout.ranks.get("cost") != ASKED and layout.values(at):
        header = layout.headers[at]
        if "unit" in words(header) or "cost" not in layout.ranks:
            findings.warn(
                f"{quoted(header)} is read as the price of buying one, so no row with one counts as on hand. "
                f'If you own them already, give --column "{header}=book_value"; if not, call the column cost.',
                layout.grid.place(layout.header_row, header[:80]),
            )
