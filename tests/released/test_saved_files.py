"""Tables and plans saved with a release open, whole, in every later one."""

import json
from pathlib import Path

import openpyxl
import pytest
from commands import run

import takeapart

HERE = Path(__file__).parent


def each(pattern):
    return pytest.mark.parametrize("path", sorted(HERE.glob(pattern)), ids=lambda path: str(path.relative_to(HERE)))


def loaded(path):
    return json.loads(path.read_bytes())


def tables_in(path):
    return {name: rows for name, rows in loaded(path).items() if isinstance(rows, list)}


def missing(saved, now):
    """The saved rows that no row of their own holds, cell for cell."""
    left, gone = list(now), []
    for row in sorted(saved, key=len, reverse=True):
        match = next((other for other in left if row.items() <= other.items()), None)
        if match is None:
            gone.append(row)
        else:
            left.remove(match)
    return gone


def test_a_lost_row_or_cell_is_seen():
    row = {"item": "pump", "quantity": 2}
    assert not missing([row], [{"item": "fan"}, row | {"new": 1}])
    assert missing([row], [{"item": "pump"}])
    assert missing([row, row], [row])


@each("*/tables/*")
def test_tables_keep_every_row_and_cell(path, tmp_path):
    problem = takeapart.read(path)
    assert problem == takeapart.read(path.with_suffix(".json"))
    takeapart.write(problem, tmp_path / "again.json")
    again = tables_in(tmp_path / "again.json")
    for name, rows in tables_in(path.with_suffix(".json")).items():
        assert not missing(rows, again.get(name, [])), name


@each("*/starter.xlsx")
def test_a_starter_workbook_can_be_filled_in(path, tmp_path):
    book, tables = openpyxl.load_workbook(path), path.parent / "tables" / "worn.json"
    for name, rows in tables_in(tables).items():
        header = [cell.value for cell in book[name][1]]
        book[name].delete_rows(2, len(rows))  # Any example rows are typed over.
        for number, row in enumerate(rows, 2):
            for column, cell in row.items():
                book[name].cell(number, header.index(column) + 1, cell)
    book.save(tmp_path / "filled.xlsx")
    assert takeapart.read(tmp_path / "filled.xlsx") == takeapart.read(tables)
    assert takeapart.read(path, tables) == takeapart.read(tables)


@each("*/plans/*.json")
def test_plans_check_as_they_were_saved(path):
    saved, tables = loaded(path), path.parents[1] / "tables" / f"{path.name.split('.')[0]}.json"
    checked = run("check", tables, "--plan", path, "--json")
    assert checked.code == 0, checked.err
    assert checked.json["net_cost"] == pytest.approx(saved["net_cost"])
    assert checked.json["units_short"] == saved["units_short"]

    again = takeapart.check_plan(takeapart.read(tables), path).to_dict()
    for key, columns in {
        "operations": "operation input count",
        "batches": "item period count",
        "purchases": "item period quantity price",
        "deliveries": "item period wanted quantity",
    }.items():
        assert not missing([{column: row[column] for column in columns.split()} for row in saved[key]], again[key]), key


@each("*/plans/workshop*.json")
def test_whole_units_keep_their_least_net_cost(path):
    """With yields or fractions, a later release may find a cheaper plan."""
    saved, plan = loaded(path), takeapart.solve(takeapart.read(path.parents[1] / "tables" / path.name), gap=0)
    assert (plan.net_cost, plan.units_short) == (pytest.approx(saved["net_cost"]), saved["units_short"])
