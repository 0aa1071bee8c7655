"""`takeapart update`, from a plan's own workbook."""

import csv

import openpyxl
import pytest
from commands import run
from samples import awkward

import takeapart


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def filled_in(tables, **changes):
    """All goes as planned, but that each figure is made whole."""
    run("plan", tables, "-o", "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    header, *lines = book["results"].iter_rows()
    for row in ({title.value: cell for title, cell in zip(header, line, strict=True)} for line in lines):
        row["done"].value = int(row["planned"].value) if row["step"].value != "deliver" else None
        row["good"].value = row["expected"].value and round(row["expected"].value)
        for column, value in changes.items():
            row[column].value = value
    book.save("filled.xlsx")
    return "filled.xlsx"


def read_csv(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("target", ["next", "next.xlsx", "next.json"])
def test_the_next_tables_can_be_planned_and_the_inputs_stay(tmp_path, target):
    run("new", "yard", "--example", "wrecks")
    results = filled_in("yard")
    before = {file: file.read_bytes() for file in tmp_path.rglob("*.*")}
    result = run("update", "yard", "--results", results, "-o", target, "--learn")
    assert (result.code, "Revised" in result.out, f"takeapart plan {target}" in result.err) == (0, True, True)
    assert before == {file: file.read_bytes() for file in before}
    plan = run("plan", target, "--json")
    assert (plan.code, plan.err, plan.json["batches"]) == (0, "", [])
    again = run("update", target, "--results", results, "-o", "later")
    assert (again.code, "filled.xlsx, sheet results, row 2, column plan" in again.err) == (2, True)


@pytest.mark.parametrize(
    "options", [("-o", "yard"), ("-o", "filled.xlsx"), ("-o", "next", "--movements", "next/moves")]
)
def test_nothing_is_written_over_or_among_the_tables(tmp_path, options):
    run("new", "yard", "--example", "wrecks")
    results = filled_in("yard")
    files = sorted(tmp_path.rglob("*"))
    assert run("update", "yard", "--results", results, *options).code == 2
    assert sorted(tmp_path.rglob("*")) == files


def test_the_next_command_can_be_copied():
    run("new", "yard", "--example", "wrecks")
    result = run("update", "yard", "--results", filled_in("yard"), "-o", "week 2")
    assert result.err.endswith("Next: takeapart plan 'week 2'\n")


def test_a_sheet_with_nothing_done_is_refused():
    run("new", "yard", "--example", "wrecks")
    result = run("update", "yard", "--results", filled_in("yard", done=None, good=None), "-o", "next")
    assert (result.code, "Fill in what was done" in result.err) == (2, True)


def test_results_beside_the_tables_are_no_table(tmp_path):
    run("new", "yard", "--example", "wrecks")
    cost = run("plan", "yard", "--json", "-o", "sheets").json["net_cost"]
    (tmp_path / "sheets" / "results.csv").rename(tmp_path / "yard" / "monday.csv")
    result = run("plan", "yard", "--json")
    assert (result.json["net_cost"], "these are results" in result.err) == (cost, True)


def test_the_erp_sheets_hold_the_same_units(tmp_path):
    run("new", "yard", "--example", "wrecks")
    done = run("update", "yard", "--results", filled_in("yard"), "-o", "next", "--movements", "moves", "--json").json
    moved = sorted((one["item"], one["quantity"], one["lot"]) for one in done["movements"] if one["kind"] != "remains")
    odoo, erpnext = (read_csv(tmp_path / "moves" / f"{name}.csv") for name in ("odoo", "erpnext"))
    for sheet, columns in (
        (odoo, [f"move_line_ids/{name}" for name in ("product_id", "quantity", "lot_name")]),
        (erpnext, [f"items.{name}" for name in ("item_code", "qty", "batch_no")]),
    ):
        assert sorted((row[columns[0]], int(row[columns[1]]), row[columns[2]]) for row in sheet) == moved
    assert len({row["id"] for row in odoo if row["id"]}) == sum(bool(row["location_id"]) for row in odoo)
    assert [row["stock_entry_type"] for row in erpnext if row["remarks"]] == ["Material Receipt", *["Repack"] * 6]
    assert all(bool(row["items.s_warehouse"]) != bool(row["items.t_warehouse"]) for row in erpnext)


def test_names_stay_text(tmp_path):
    takeapart.write(problem := takeapart.read(awkward()), "odd.json")
    result = run(
        "update", "odd.json", "--results", filled_in("odd.json"), "-o", "next.xlsx", "--movements", "moves.xlsx"
    )
    assert result.code == 0, result.err
    assert takeapart.read("next.xlsx").index.keys() == problem.index.keys()
    cells = [cell for sheet in openpyxl.load_workbook("moves.xlsx") for row in sheet.iter_rows() for cell in row]
    assert "=1+2" in {cell.value for cell in cells if cell.data_type == "s"}
