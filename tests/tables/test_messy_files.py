"""Every ordinary way to save or type the tables gives the clean problem, or a message with the cause."""

import csv
import datetime
import io
import json
import re
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
import xlsxwriter
from table_files import PUMP, faults, records, rows_of, warnings, write_book, write_folder

from takeapart import read
from takeapart.problem.products import Output, Step
from takeapart.problem.stock import Demand
from takeapart.tables.write import problem_to_tables, write_tables

CLEAN = read(records(**PUMP))
SAMPLES = Path(__file__).parent / "samples"


def saved(text, cell=str, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows([cell(c) for c in row] for row in rows_of(text))
    return out.getvalue()


def german(cell):
    if re.fullmatch(r"-?\d+\.\d+|1200", cell):
        return f"{float(cell):,}".removesuffix(".0").translate(str.maketrans(",.", ".,")).replace("1.200", "1.200,00")
    return cell


def typed(text):
    """As Excel stores what is typed: numbers as numbers, but for 007."""
    return [[float(c) if re.fullmatch(r"-?[\d.]+", c) and c != "007" else c for c in row] for row in rows_of(text)]


def test_the_clean_tables():
    assert [item.name for item in CLEAN.items] == ["pump", "007", "1001", "Dichtung ø8"]
    assert CLEAN.sheets[0].steps[2:] == (
        Step("motor", ((0,), (1,)), (Output("1001", 1, 0.9),), 1250.5, 12),
        Step("seal", ((0, 2),), (Output("Dichtung ø8", 1, 0.75),), 0, 1.5),
    )
    assert CLEAN.demand == (Demand("1001", 9, 1800.25), Demand("007", 20, 0.5, optional=True))
    assert not CLEAN.warnings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(tmp_path, encoding):
    problem = read(write_folder(tmp_path, PUMP, encoding))
    assert problem == CLEAN
    assert ("Windows-1252" in warnings(problem)) == (encoding == "cp1252")


@pytest.mark.parametrize(("name", "encoding"), [("насос", "cp1251"), ("水泵电机", "gbk")])
def test_another_code_page_is_not_guessed(tmp_path, name, encoding):
    (fault,) = faults(write_folder(tmp_path, {"supply": f"item,quantity\n{name},1\n"}, encoding))
    assert "CSV UTF-8" in fault.message
    assert fault.place.row == 2


WAYS = {
    "semicolons and decimal commas": lambda t: saved(t, german, delimiter=";"),
    "quoted decimal commas": lambda t: saved(t, german),
    "tabs": lambda t: saved(t, delimiter="\t"),
    "a sep line": lambda t: "sep=|\r\n" + saved(t, delimiter="|"),
    "old Mac lines": lambda t: t.replace("\n", "\r"),
    "all quoted, with spaces": lambda t: saved(t, quoting=csv.QUOTE_ALL).replace('","', '" , "'),
    "stray spaces": lambda t: saved(t, lambda c: f" {c}\xa0"),
    "capitals": lambda t: t.split("\n", 1)[0].upper() + "\n" + t.split("\n", 1)[1].replace("yes", "Yes"),
    "titles": lambda t: f"Pump line, week 12\nby planning\n\n{t}",
    "from B3": lambda t: "\n\n" + "".join(f",{line},,\n,,\n" for line in t.splitlines()),
    "an extra column": lambda t: "".join(f"{line},remark\n" for line in t.splitlines()),
    "short rows": lambda t: re.sub(r",+\n", "\n", t),
    "the header again": lambda t: t + t.splitlines()[0],
    "commas in after": lambda t: t.replace("cover; screws", '"cover, screws"'),
    "the product once": lambda t: re.sub(r"\npump,(screws|motor|seal)", r"\n,\1", t),
    "signs": lambda t: t.replace("1250.5", '"$1,250.50"').replace("-2.5", "($2.50)").replace("0.9,", "90%,"),
    "text formulas": lambda t: t.replace("007", '="007"'),
    "to the last column": lambda t: t.replace("\n", "," * 16_380 + "\n"),
    "totals": lambda t: t + {"product": "Total,,,,,,1252.25,16"}.get(t[:7], "Total,29" if "price" in t else ""),
}


@pytest.mark.parametrize("way", WAYS)
def test_ways_to_save_csv(tmp_path, way):
    tables = {name: WAYS[way](text) for name, text in PUMP.items()}
    assert tables != PUMP
    assert read(write_folder(tmp_path, tables)) == CLEAN


def test_tables_under_other_names(tmp_path):
    names = ["teardown.tsv", " Supply week 12.CSV", "orders.txt", "ITEMS-pump.csv"]
    problem = read(write_folder(tmp_path, dict(zip(names, PUMP.values(), strict=True))))
    assert problem == CLEAN
    assert "orders.txt: read as the demand table." in warnings(problem)


def test_what_else_lies_in_a_folder(tmp_path):
    others = {
        "~$steps.xlsx": b"\x00lock",
        "._supply.csv": b"\x00\x05",
        "photo.png": b"\x89PNG",
        "README.txt": "item,quantity,cost\npump,1,1",
        "scenarios": "scenario,figure,item,set\nbusy,demand,007,99",
        "what-ifs": "Scenario,Figure,item,factor\nbusy,demand,007,2",
        "plan.json": json.dumps({"format": 1, "net_cost": 1, "operations": [{"operation": "x"}]}),
    }
    write_book(
        tmp_path / "plan.xlsx",
        {"summary": "figure,number\nnet cost,1", "sold": "item,quantity,price\n007,1,1"},
    )
    problem = read(write_folder(tmp_path, PUMP | others), tmp_path / "supply.csv")
    assert (problem, problem.warnings) == (CLEAN, ())
    assert {Path(file).stem for file in problem.files} == {*PUMP, "scenarios", "what-ifs"}
    assert "is a result" in faults(tmp_path / "plan.json")[0].message
    problem = read(write_folder(tmp_path, {"notes.txt": '"Ask about the seals'}))
    assert problem == CLEAN
    assert "notes.txt, row 1: not read" in warnings(problem)
    write_folder(tmp_path / "last week", {"supply": PUMP["supply"]})
    problem = read(write_folder(tmp_path, {"scenario 2": "item,quantity,price\n007,99,1", "tasks.mpp": "x"}))
    assert problem == CLEAN
    for said in "scenario 2.csv: not read", "tasks.mpp: not read", "last week: this subfolder is not read":
        assert said in warnings(problem)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Time (s)", 90), ("seconds", 90), ("hours", 0.025), ("duration [min]", 1.5), ("time", "90 s")],
)
def test_times_in_the_headers_unit(header, cell):
    problem = read({"steps": [{"product": "a", "step": "s", header: cell}]})
    assert problem.sheets[0].steps[0].minutes == 1.5


def test_other_units_in_headers():
    problem = read(
        records(
            bom="parent,child,Yield (%)\na,b,85",
            items="item,Teardown hours,Value (EUR)\na,0.5,3",
            resources="resource,hours available,rate per minute\nbench,8,0.5",
        )
    )
    assert (problem.operations.yields[0], problem.operations.minutes[0], problem.item("a").value) == (
        0.85,
        30,
        3,
    )
    assert (problem.resources[0].minutes, problem.resources[0].rate) == ((480,), (30,))


@pytest.mark.parametrize("cell", ["0.5", "€0.50", "30/h", "€30 per hour"])
def test_a_rate_is_for_the_time_that_its_cell_or_else_its_header_gives(cell):
    assert read(records(resources=f"resource,rate per minute\nbench,{cell}")).resources[0].rate == (30,)


@pytest.mark.parametrize(
    ("name", "text", "row", "cause"),
    [
        ("supply", "item;quantity\npump;1.200", 2, "could be 1200 or 1.2"),
        ("supply", 'item,quantity\npump,"1,200"', 2, "could be 1200 or 1.2"),
        ("demand", "", None, "the file is empty"),
        ("supply", "item,quantity\npump,1,5", 2, "more cells than the header"),
        ("supply", 'item,quantity\n"pump,1\nfan,2', 2, "never closed"),
        ("supply", "pump,1\nfan,2", 1, 'needs a column "item"'),
        ("supply", "item,quantity,Quantity\npump,1,2", 1, "are both the column"),
        ("supply", "item,quantity,cost\npump,1,$2\npump,1,€2", 3, "Use one currency"),
        ("supply.xlsx", "<html><table>", None, "a web page"),
        ("supply.xlsx", b"PK\x03\x04 and no more", None, "damaged"),
        ("supply", b"item\x00\x01\x02" * 41, 1, "text"),
        ("supply.json", '[{"item": "pump", "item": "fan"}]', None, '"item" stands twice'),
        ("supply.json", '[{"item": "pump",}]', None, "line 1, character 18"),
        ("supply.json", '[{"item": "pump", "quantity": NaN}]', 1, "NaN"),
        ("all.json", '{"format": 2}', None, "Upgrade"),
        ("all.json", '{"supply": {"pump": 1}}', None, "list of rows"),
        ("stock", "item,quantity\npump,1", None, "supply or demand"),
        ("steps", "product,step,time\na,s,5", 2, "has no unit"),
        ("steps", "product,step,yield %\na,s,0.9", 2, "could be 0.90% or 90%"),
    ],
)
def test_what_cannot_be_read_safely(tmp_path, name, text, row, cause):
    fault = faults(write_folder(tmp_path, {name: text}))[0]
    assert cause in fault.message
    assert (Path(fault.place.file).stem, fault.place.row) == (Path(name).stem, row)


def test_commas_in_titles_and_decimals_do_not_outvote_semicolons(tmp_path):
    text = "Stock, hall 2\nMonday, 1 March\nitem;quantity\nwire;1,5\ntape;2,5"
    assert [row.quantity for row in read(write_folder(tmp_path, {"supply": text})).supply] == [1.5, 2.5]


def test_an_unknown_name_points_to_the_file_that_was_not_read(tmp_path):
    (fault,) = faults(write_folder(tmp_path, {"Teile": "Baugruppe,Teil\na,b", "demand": "item,quantity\nb,1"}))
    assert fault.message.endswith("Teile.csv.")


def test_a_real_item_is_not_taken_for_a_total(tmp_path):
    problem = read(write_folder(tmp_path, {"supply": "item,quantity\nlevel,5\nTotal station,5"}))
    assert [row.item for row in problem.supply] == ["level", "Total station"]


def test_a_part_called_total_is_kept_where_a_product_holds_it(tmp_path):
    tables = {
        "bom": "parent,child\nbox,lid\nbox,Total",
        "supply": "item,quantity\nbox,5\nSum,5",
        "demand": "item,quantity\nlid,2\nTotal,2",
    }
    problem = read(write_folder(tmp_path, tables))
    assert [row.item for row in (*problem.supply, *problem.demand)] == ["box", "lid", "Total"]


@pytest.mark.parametrize("target", ["out", "out.xlsx", "out.json"])
@pytest.mark.parametrize("name", ["Total", "sum", "Grand total:"])
def test_written_rows_are_never_taken_for_totals(tmp_path, target, name):
    problem = read(
        records(
            supply=f"item,quantity\nA,5\n{name},5",
            demand=f"item,quantity\nA,2\n{name},2",
            items=f"item,value\nA,3\n{name},3",
            resources=f"resource,minutes\nA,60\n{name},60",
        )
    )
    write_tables(problem_to_tables(problem), tmp_path / target)
    assert read(tmp_path / target) == problem


@pytest.mark.parametrize(
    ("due", "periods"),
    [
        ("25.04.2027", ("2027-04-03", "2027-04-25")),
        ("04.25.2027", ("2027-03-04", "2027-04-25")),
        ("04/25/2027", None),
        ("2027-04-25", None),
    ],
)
def test_a_doubtful_date_is_settled_only_by_one_written_the_same_way(due, periods):
    tables = records(supply="item,quantity,period\nlid,1,03.04.2027", demand=f"item,quantity,period\nlid,1,{due}")
    if periods:
        assert read(tables).periods == periods
        assert "first, as in the other tables" in warnings(read(tables))
    else:
        assert "could be 2027-04-03 or 2027-03-04" in faults(tables)[0].message


def test_week_numbers_across_new_year_are_reported():
    supply = "item,quantity,week\n" + "".join(f"lid,1,{week}\n" for week in (51, 52, 1, 3))
    assert "period 3 is taken to come before 51" in warnings(read(records(supply=supply)))


def test_a_date_that_lost_its_format_is_reported():
    assert "If it is 2027-04-03" in warnings(read(records(supply="item,quantity,period\nlid,1,46480")))


def test_short_dates_that_start_with_the_year_are_reported():
    supply = "item,quantity,period\nlid,1,27/03/29\nlid,1,27/04/05"
    assert "2029-03-27 is over a year after" in warnings(read(records(supply=supply)))


@pytest.mark.parametrize(
    ("table", "text", "column"),
    [
        ("steps", "product,releases,quantity,cost\nlamp,bulb,2,1", "step"),
        ("bom", "item,quantity,cost\nbulb,2,1", "level"),
        ("bom", "item,quantity\nbulb,2", "level"),
    ],
)
def test_a_product_table_that_lacks_a_column_is_not_taken_for_supply(tmp_path, table, text, column):
    (fault,) = faults(write_folder(tmp_path, {table: text}))
    assert f'the {table} table needs a column "{column}"' in fault.message


def test_a_stray_zero_byte_does_not_pass_for_utf16(tmp_path):
    (fault,) = faults(write_folder(tmp_path, {"supply": "item,quantity\nli\0d,1\n"}))
    assert "not a text file" in fault.message


def test_a_precedence_file_without_demand_gets_one_warning(tmp_path):
    assert len(read(write_folder(tmp_path, {"a.in2": "2\n5\n3\n1,2\n"})).warnings) == 1


def test_options_say_what_they_do_with_several_periods():
    tables = records(supply="item,quantity,period\nlid,1,4\nlid,1,5")
    assert "demand table instead, with a period such as 5" in faults(tables, demand={"lid": 1})[0].message
    assert "on hand in the first period, 4" in warnings(read(tables, supply={"lid": 3}))


@pytest.mark.parametrize(("cell", "remedy"), [("1,000", "1000, or 1 for"), ("1,200", "1200, or 1,2 for")])
def test_a_doubtful_number_is_offered_in_its_shortest_form(cell, remedy):
    assert remedy in faults({"supply": [{"item": "lid", "quantity": cell}]})[0].message


def test_rows_that_are_left_out_or_doubled_are_reported(tmp_path):
    tables = {
        "supply": "fan,2\nitem,quantity\npump,5\nlid,1\n,6",
        "supply (1)": "item,quantity\npump,5\nlid,1",
    }
    said = warnings(read(write_folder(tmp_path, tables)))
    assert "row 1: this row is above the header" in said
    assert "row 5: left out as a row of totals" in said
    assert "Is it a copy?" in said


def test_an_unused_column_is_reported_once_with_the_likely_name():
    problem = read(records(**PUMP | {"supply": "item,quantity,peroid,shelf\npump,1,3,A\npump,1,3,B"}))
    assert [warning.message for warning in problem.warnings] == [
        'the column "peroid" is not used. Did you mean "period"?',
        'not used: "shelf".',
    ]


def test_names_that_differ_in_case_or_spacing_are_one():
    problem = read(records(bom="parent,child\nFan,M6 bolt\nFan,pin 1 2\nFan,pin 12", demand="item,quantity\nm6BOLT,1"))
    assert [item.name for item in problem.items] == ["Fan", "M6 bolt", "pin 1 2", "pin 12"]
    assert '"m6BOLT" is taken as the item "M6 bolt"' in warnings(problem)


def test_a_comma_in_a_steps_name_is_not_a_separator():
    steps = [{"product": "p", "step": name} for name in ("a", "b", "c", "a, b")]
    problem = read({"steps": [*steps, {"product": "p", "step": "z", "after": "a, b; c"}]})
    assert problem.sheets[0].steps[-1].after == ((3,), (2,))
    (fault,) = faults({"steps": [*steps, {"product": "p", "step": "z", "after": "a, b, c"}]})
    assert 'no step "a, b, c"' in fault.message


def test_a_workbook_as_people_lay_it_out(tmp_path):
    def lay_out(book):
        steps = book["Steps"]
        steps.move_range("A1:H5", rows=2, cols=1)
        steps["B1"] = "Teardown of the pump"
        steps.merge_cells("B1:I1")
        steps.merge_cells("B4:B7")
        steps["G6"].number_format = "0%"
        steps["I7"], steps["I7"].number_format = datetime.time(0, 1, 30), "h:mm:ss"
        steps["I4"], steps["I4"].number_format = datetime.time(0, 2), "mm:ss"
        steps["E5"], steps["E5"].number_format = 7, "000"
        steps["K3"], steps["K4"] = "scratch", "=1/0"
        steps["XFD2"].number_format = "0.0"
        book["Demand"]["D3"] = True

    sheets = {name.title(): typed(text) for name, text in PUMP.items()} | {
        "Notes": "Ask Tuesday",
        "Sheet1": [],
    }
    assert read(write_book(tmp_path / "pump.xlsx", sheets, lay_out)) == CLEAN


def test_a_merged_cell_counts_for_each_of_its_rows(tmp_path):
    path = write_book(
        tmp_path / "a.xlsx",
        {
            "supply": [
                ["item", "quantity", "period"],
                ["a", 1, datetime.date(2027, 5, 3)],
                ["b", 2],
                ["c", 3, "2027-05-01"],
            ]
        },
        lambda book: book["supply"].merge_cells("C2:C3"),
    )
    problem = read(path)
    assert [problem.periods[row.period] for row in problem.supply] == [
        "2027-05-03",
        "2027-05-03",
        "2027-05-01",
    ]


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_workbooks_saved_by_libreoffice(ending):
    """pump has a title, a merged product, a percentage, a time, a formula and 7 shown as 007."""
    assert read(SAMPLES / f"pump.{ending}") == CLEAN
    (fault,) = faults(SAMPLES / f"error-cell.{ending}")
    assert "#DIV/0!" in fault.message
    assert (fault.place.sheet, fault.place.row, fault.place.column) == ("supply", 2, "cost")


def test_a_formula_that_was_never_calculated(tmp_path):
    rows = [["item", "quantity", "cost"], ["pump", 1, "=2*3"]]
    with xlsxwriter.Workbook(tmp_path / "zero.xlsx") as book:
        sheet = book.add_worksheet("supply")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    for path in (write_book(tmp_path / "blank.xlsx", {"supply": rows}), tmp_path / "zero.xlsx"):
        (fault,) = faults(path)
        assert str(fault).startswith(f"{path}, sheet supply, row 2, column cost: the formula has no stored value")


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, lambda c: pd.DataFrame(c).set_index("item")])
def test_frames(frame):
    demand = frame(
        {
            "item": ["1001", "007"],
            "quantity": [9, 20],
            "price": [1800.25, 0.5],
            "optional": [None, True],
            "penalty": [None, None],
        }
    )
    assert read(records(**PUMP) | {"demand": demand}) == CLEAN
    assert "name the table" in faults(demand)[0].message


def test_an_extra_column_called_scenario_does_not_hide_its_table(tmp_path):
    tables = PUMP | {
        "demand": "item,quantity,scenario\n1001,9,base\n",
        "what if": "scenario,figure,item,set\nfew,supply,pump,3\n",
    }
    problem = read(write_folder(tmp_path, tables))
    assert [(row.item, row.quantity) for row in problem.demand] == [("1001", 9)]
    assert "what if" not in warnings(problem)
