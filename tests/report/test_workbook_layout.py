from dataclasses import replace

import openpyxl
import pytest
from samples import workshop_plan

import takeapart
from takeapart import examples
from takeapart.report.workbook.sheets import Sheet, write_sheets
from takeapart.tables.files.workbook import read_workbook
from takeapart.tables.findings import Findings


def workbook(plan, folder):
    takeapart.write(plan, folder / "plan.xlsx")
    return openpyxl.load_workbook(folder / "plan.xlsx")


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
