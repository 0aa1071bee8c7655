"""Makes the reference part of docs/tables.md from the schema. To bring the page up to date, run this file."""

from pathlib import Path

from takeapart.tables import schema

PAGE = Path(__file__).parents[1] / "docs" / "tables.md"
START = "<!-- From here on, tests/tables_page.py writes this page from tables/schema.py. -->\n"


def section(table):
    yield f"### {table.name}, {table.form}" if table.form else f"## {table.name}"
    yield f"\n{table.note}\n\n| column | meaning | other headers |\n| --- | --- | --- |"
    for column in table.columns:
        name = f"**{column.name}**" if column.needed else column.name
        note = column.note.replace("|", "\\|")
        yield f"| {name} | {note} | {', '.join(alias for alias in column.aliases if alias != column.name)} |"
    if table.extras and not table.form:
        yield "\nThese are read too, where [the header shows what they are](exports.md#headers), and never written:\n"
    elif table.extras:
        yield "\nIt may have `description`, `unit` and `hazardous` as above, and:\n"
    if table.extras:
        yield "| column | meaning |\n| --- | --- |"
        yield from (f"| {c.name} | {c.note} |" for c in table.extras if not table.form or c not in schema.BOM.extras)
    yield ""


def current_page():
    written = PAGE.read_text(encoding="utf-8").partition(START)[0]
    return written + "\n".join(
        [START, *(line for table in (*schema.TABLES, schema.RESULTS, schema.LOG) for line in section(table))]
    )


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
