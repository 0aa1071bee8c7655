"""check, convert and new."""

import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from commands import CASES, run
from table_files import PUMP, write_folder

import takeapart
from takeapart import examples, read
from takeapart.tables import schema
from takeapart.tables.example_rows import EXAMPLE_ROWS


def test_check_says_what_the_tables_hold():
    code, out, err = run("check", CASES / "pen")
    assert (code, err) == (0, "")
    assert out.endswith("\n\nThe tables can be planned: 8 items, 5 joints, 1 supply row, 4 demand rows.\n")


def test_check_lists_every_error_with_its_place(tmp_path):
    write_folder(tmp_path, PUMP | {"demand": "item,quantity\n1002,1\n007,x"})
    result = run("check", tmp_path, "--json")
    assert (result.code, result.json["ok"]) == (2, False)
    assert [(e["file"], e["row"], e["column"]) for e in result.json["errors"]] == [
        (str(tmp_path / "demand.csv"), 3, "quantity"),
        (str(tmp_path / "demand.csv"), 2, "item"),
    ]
    assert 'Did you mean "1001"?' in result.err


def test_check_finds_profit_without_end(tmp_path):
    write_folder(tmp_path, {"supply": "item,quantity,cost\ngold,unlimited,1", "items": "item,value\ngold,2"})
    result = run("check", tmp_path)
    assert (result.code, "gold" in result.err) == (2, True)


def test_check_replays_a_plan_saved_beside_the_tables(tmp_path):
    folder, plan = tmp_path / "pen", tmp_path / "pen" / "plan.json"
    run("new", folder, "--example", "pen")
    run(
        "plan",
        folder,
        "-o",
        plan,
        "-o",
        folder / "plan.xlsx",
        "-o",
        folder / "plan.html",
        "-o",
        folder / "sheets",
    )
    assert run("check", folder, "--plan", plan) == (0, "The plan holds: net cost €57.00, 0 units short.\n", "")
    result = run("check", folder, "--plan", plan, "--supply", "pen=2", "--json")
    assert (result.code, result.json["ok"]) == (1, False)
    assert "pen" in result.json["errors"][0]["message"]


@pytest.mark.parametrize("option", ["pen", "=3", "pen="])
def test_a_quantity_option_needs_both_halves(option):
    result = run("check", CASES / "pen", "--supply", option)
    assert (result.code, "ITEM=N" in result.err) == (2, True)


@pytest.mark.parametrize("target", ["out", "out.xlsx", "out.json"])
def test_convert_reads_back_the_same(tmp_path, target):
    for case in sorted(path for path in CASES.iterdir() if path.is_dir()):
        assert run("convert", case, "-o", tmp_path / target).code == 0
        assert read(tmp_path / target) == read(case), case.name


@pytest.mark.parametrize("target", ["pen.mps", "pen.lp"])
def test_convert_writes_the_whole_program(tmp_path, target):
    import highspy

    assert run("convert", CASES / "pen", "-o", tmp_path / target).code == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / target))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(57)


def test_convert_refuses_its_own_input_and_unknown_endings(tmp_path):
    write_folder(tmp_path, PUMP)
    assert "one of the inputs" in run("convert", tmp_path, "-o", tmp_path).err
    assert 'cannot be written as ".ods"' in run("convert", tmp_path, "-o", tmp_path / "a.ods").err


@pytest.mark.parametrize("name", examples.NAMES)
def test_each_example_is_clean_and_plans(tmp_path, name):
    for target in ("demo", "demo.xlsx", "demo.json"):
        assert run("new", tmp_path / target, "--example", name).code == 0
        problem = read(tmp_path / target)
        models = [one.model and str(examples.folder(name) / Path(one.model).name) for one in problem.assemblies]
        assert all(Path(one.model).is_relative_to(tmp_path) for one in problem.assemblies if one.model)
        assemblies = tuple(replace(one, model=model) for one, model in zip(problem.assemblies, models, strict=True))
        assert (replace(problem, assemblies=assemblies), problem.warnings) == (read(examples.folder(name)), ())
    assert (tmp_path / "demo" / "README.txt").read_text("utf-8") == examples.about(name)
    assert json.loads((tmp_path / "demo.json").read_text("utf-8"))["readme"].split() == examples.about(name).split()
    assert run("plan", tmp_path / "demo", "--method", "exact", "--gap", "0.1", "--json").json["units_short"] == 0


def test_the_starter_has_a_note_on_each_column_and_can_be_filled_in(tmp_path):
    path = tmp_path / "start.xlsx"
    run("new", path)
    assert "no rows yet" in run("check", path).err
    book = openpyxl.load_workbook(path)
    for table in (table for table in schema.TABLES if not table.form and table is not schema.MATRIX):
        for column, cell in zip(table.columns, book[table.name][1], strict=True):
            assert cell.value == column.name
            assert column.note in cell.comment.text
        assert book[table.name].max_row > 1, "an example row"
    lists = {str(rule.sqref)[0]: rule.formula1 for rule in book["demand"].data_validations.dataValidation}
    assert lists == {"A": "steps!$D$2:$D$2000", "D": '"yes,no"'}
    book["steps"].append(["fan", "lid", None, "motor", None, None, 3])
    book.save(path)
    assert run("plan", path, "--supply", "fan=5", "--demand", "motor=2", "--json").json["net_cost"] == 6


def test_the_starters_example_rows_would_plan_and_count_once_they_are_changed(tmp_path):
    assert takeapart.solve(
        takeapart.read(EXAMPLE_ROWS | {"items": [*EXAMPLE_ROWS["items"], {"item": "example new motor"}]})
    ).batches
    run("new", path := tmp_path / "start.xlsx")
    book = openpyxl.load_workbook(path)
    book["supply"]["B2"] = 11
    book.save(path)
    assert [(row.item, row.quantity) for row in takeapart.read(path).supply] == [("example fan", 11)]


def test_new_writes_over_nothing(tmp_path):
    write_folder(tmp_path, PUMP)
    result = run("new", tmp_path, "--example", "pen")
    assert (result.code, (tmp_path / "supply.csv").read_text()) == (2, PUMP["supply"])
    assert "Choose from rc-cars" in run("new", tmp_path / "a", "--example", "cars").err
