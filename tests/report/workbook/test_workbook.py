import csv
from dataclasses import replace

import openpyxl
import pytest
from commands import CASES
from samples import AWKWARD, awkward, planned, workshop_plan

import takeapart
from takeapart import examples
from takeapart.report.workbook.sheets import Sheet, write_sheets
from takeapart.tables.files.workbook import read_workbook
from takeapart.tables.findings import Findings


def workbook(plan, folder):
    takeapart.write(plan, folder / "plan.xlsx")
    return openpyxl.load_workbook(folder / "plan.xlsx")


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_workbook_holds_the_plan_as_numbers(tmp_path):
    book = workbook(workshop_plan(), tmp_path)
    summary = {row["figure"]: row["number"] for row in records(book.worksheets[0])}
    # 184 minutes at 30 an hour, 2 panels at 40, 3 batteries at 2; sales; a laptop and 1.2 memories left.
    assert summary["Net cost"] == 92 + 80 + 6 - 620 - 6.2
    assert sum(cost for name, cost in summary.items() if name.startswith("Net cost: ")) == pytest.approx(-448.2)
    assert [row[:4] for row in book["teardown orders"].values][:5] == [
        ("batch", "line", "item", "quantity"),
        (1, "consume", "laptop", 9),
        (1, "produce", "battery", 9),
        (1, "produce", "memory", 16.2),
        (1, "produce", "lid", 9),
    ]
    steps = records(book["work steps"])
    assert sum(step["minutes"] for step in steps) == 184
    assert (steps[1]["tool"], steps[1]["note"], steps[1]["hazard"]) == (
        "spudger",
        "Do not bend it.",
        "battery is hazardous",
    )
    assert [(row["delivered"], row["short"], row["sales"]) for row in records(book["deliveries"])] == [
        (10, 0, 500),
        (15, 0, 120),
        (8, 12, 0),
    ]
    assert records(book["purchases"]) == [
        {"item": "panel", "quantity": 2, "price": 40, "cost": 80, "done": None, "lot": None}
    ]
    leftovers = {row["item"]: (row["fate"], row["value"]) for row in records(book["leftovers"])}
    assert leftovers == {"laptop": ("sell", 5), "memory": ("sell", 1.2), "battery": ("dispose of", -6)}
    assert sum(row["cost"] for row in records(book["cost per part"])) == pytest.approx(92 + 80)
    assert {sheet.freeze_panes for sheet in book} == {"A2"}


def test_periods_add_a_column_and_a_sheet(tmp_path):
    book = workbook(planned(CASES / "four-weeks"), tmp_path)
    assert [row["delivered"] for row in records(book["periods"])] == [8, 10, 82, 59]
    assert [row["available"] for row in records(book["load"])] == [300, 300, 0, 300]
    assert {row["period"] for row in records(book["batches"])} == {"1", "2"}


def test_names_stay_text_in_the_workbook(tmp_path):
    book = workbook(planned(awkward()), tmp_path)
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {*AWKWARD, "=A1"} <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f"]


def test_the_folder_has_the_same_tables_and_is_replaced_whole(tmp_path):
    takeapart.write(planned(CASES / "four-weeks"), tmp_path / "out")
    takeapart.write(workshop_plan(), tmp_path / "out")
    book = workbook(workshop_plan(), tmp_path)
    assert {file.stem.replace("_", " ") for file in (tmp_path / "out").iterdir()} == set(book.sheetnames)
    with (tmp_path / "out/teardown_orders.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            ["" if cell is None else str(cell) for cell in row] for row in book["teardown orders"].values
        ]


def test_a_folder_with_book_values_gives_way_to_a_plan_with_none(tmp_path):
    takeapart.write(planned(examples.folder("wrecks")), tmp_path / "out")
    assert (tmp_path / "out" / "book_values.csv").exists()
    takeapart.write(workshop_plan(), tmp_path / "out")
    assert not (tmp_path / "out" / "book_values.csv").exists()


def test_the_first_sheet_says_what_to_do_and_is_still_known_for_a_report(tmp_path):
    lines = list(workbook(replace(workshop_plan(), stopped="time limit"), tmp_path)["summary"].values)
    assert lines[1] == ("Plan", None, "Stopped at the time limit. Best plan so far: profit 448")
    assert {("Open", 11, "laptop"), ("Then open", 10, "lid"), ("Buy", 2, "panel"), ("Deliver", 15, "memory")} < {*lines}
    assert read_workbook((tmp_path / "plan.xlsx").read_bytes(), "plan.xlsx", Findings()) is None


def test_sheets_have_formats_and_print_one_page_wide_under_their_header(tmp_path):
    problem = takeapart.read(examples.folder("laptop"))
    book = workbook(takeapart.with_risk(problem, takeapart.solve(problem), 200), tmp_path)

    def first(sheet, column):
        return next(cells[1] for cells in book[sheet].columns if cells[0].value == column)

    assert {(s.print_title_rows, s.sheet_properties.pageSetUpPr.fitToPage, s.page_setup.fitToHeight) for s in book} == {
        ("$1:$1", True, 0)
    }
    cells = first("deliveries", "sales"), first("deliveries", "wanted"), first("risk", "chance")
    assert [cell.number_format for cell in cells] == ['"€"#,##0.00', "#,##0", "0.0%"]
    assert first("batches", "steps").alignment.wrap_text and book["batches"].row_dimensions[2].height >= 30


@pytest.mark.parametrize(("currency", "code"), [("CHF", '"CHF "'), ('";0%', "\"'';0%\"")])
def test_a_currency_stays_text_in_a_number_format(tmp_path, currency, code):
    sheet = workbook(replace(workshop_plan(), currency=currency), tmp_path)["purchases"]
    assert (sheet["C2"].value, sheet["C2"].number_format) == (40, f"{code}#,##0.00")


def test_a_tiny_sum_keeps_its_digits(tmp_path):
    sheet = workbook(replace(workshop_plan(), net_cost=-0.004), tmp_path)["summary"]
    profit = next(number for figure, number, _ in sheet if figure.value == "Profit")
    assert (profit.value, profit.number_format) == (0.004, "#,##0.00####")


def test_the_cells_that_the_bench_fills_in_are_boxed(tmp_path):
    results = Sheet(("batch", "done", "good", "minutes"), [(1, None, "", 4)])
    write_sheets({"results": results, "load": results}, tmp_path / "plan.xlsx", ())
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    boxed = [[bool(cell.border.left.style and cell.fill.fill_type) for cell in sheet[2]] for sheet in book]
    assert boxed == [[False, True, True, True], [False] * 4]
    assert book["results"].page_setup.orientation == "landscape"


@pytest.mark.parametrize(
    ("formats", "currency"),
    [
        ({"C2": r'_-* #,##0.00\ "€"_-;\-* #,##0.00\ "€"_-'}, "€"),
        ({"C2": "[$£-809]#,##0.00"}, "£"),
        ({"C2": "[$CHF] 0.00", "B2": '"$"0'}, "CHF"),  # A quantity is no money.
        ({"C2": "[$-409]0.00"}, ""),
        ({"C2": '"$"0.00', "C3": '"€"0.00'}, ""),
    ],
)
def test_the_currency_is_read_from_number_formats(tmp_path, formats, currency):
    book = openpyxl.Workbook()
    book.active.title = "demand"
    for row in ("item", "quantity", "price"), ("gem", 1, 5), ("gem", 2, 4):
        book.active.append(row)
    for cell, code in formats.items():
        book.active[cell].number_format = code
    book.save(tmp_path / "orders.xlsx")
    problem = takeapart.read(tmp_path / "orders.xlsx", {"supply": [{"item": "gem", "quantity": 3}]})
    assert (problem.currency, takeapart.solve(problem).net_cost) == (currency, -13)
