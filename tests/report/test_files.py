import json
from dataclasses import replace

import openpyxl
import pytest
from commands import CASES
from samples import awkward, planned, workshop_plan

import takeapart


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
    takeapart.write(plan, tmp_path / "plan.xlsx")
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["batches"].max_row == 1
    assert "nothing is on order" in plan._repr_html_()


def test_a_notebook_gets_a_short_escaped_table():
    html = planned(awkward())._repr_html_()
    assert "&lt;script&gt;alert(1)&lt;/script&gt;" in html
    assert "<script" not in html
    plan = workshop_plan()
    long = replace(plan, batches=plan.batches * 10)._repr_html_()
    assert long.count("<tr>") == 31
    assert "The first 30 of 40 batches" in long
