import csv
import json
from dataclasses import replace

import openpyxl
import pytest
from commands import CASES
from samples import AWKWARD, awkward, planned, workshop_plan

import takeapart
from takeapart import examples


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


def test_saved_json_replays(tmp_path):
    problem = takeapart.read(CASES / "pen")
    takeapart.write(takeapart.solve(problem), tmp_path / "plan.JSON")
    assert takeapart.check_plan(problem, json.loads((tmp_path / "plan.JSON").read_text())).net_cost == 57


@pytest.mark.parametrize("name", ["tables.xlsx", "tables.json", "tables", "week.12"])
def test_a_problem_is_written_as_tables_that_read_back(tmp_path, name):
    problem = takeapart.read(CASES / "battery-first")
    takeapart.write(problem, tmp_path / name)
    assert takeapart.read(tmp_path / name) == problem


@pytest.mark.parametrize(("name", "sign"), [("model.mps", b"ROWS"), ("graph.svg", b"<svg")])
def test_a_problem_is_written_as_a_program_or_a_picture(tmp_path, name, sign):
    takeapart.write(takeapart.read(CASES / "pen"), tmp_path / name)
    assert sign in (tmp_path / name).read_bytes()


def test_a_plan_never_replaces_its_input(tmp_path):
    takeapart.write(takeapart.read(CASES / "pen"), source := tmp_path / "pen.xlsx")
    before = source.read_bytes()
    with pytest.raises(takeapart.InputError, match="one of the inputs"):
        takeapart.write(planned(source), source)
    assert source.read_bytes() == before


def test_an_unknown_ending_names_the_known_ones(tmp_path):
    with pytest.raises(takeapart.InputError, match=r'"\.pdf"\. End the name in \.html, \.xlsx, \.json'):
        takeapart.write(workshop_plan(), tmp_path / "plan.pdf")
    assert not list(tmp_path.iterdir())


def test_a_plan_with_no_work_is_written_in_every_form(tmp_path):
    plan = planned({"bom": [{"parent": "a", "child": "b"}], "supply": [{"item": "a", "quantity": 1}]})
    takeapart.write(plan, tmp_path / "plan.html")
    assert "Net cost 0.00" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert records(workbook(plan, tmp_path)["batches"]) == []
    assert "nothing is on order" in plan._repr_html_()


def test_a_notebook_gets_a_short_escaped_table():
    html = planned(awkward())._repr_html_()
    assert "&lt;script&gt;alert(1)&lt;/script&gt;" in html
    assert "<script" not in html
    plan = workshop_plan()
    long = replace(plan, batches=plan.batches * 10)._repr_html_()
    assert long.count("<tr>") == 31
    assert "The first 30 of 40 batches" in long
