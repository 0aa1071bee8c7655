"""A job means what its files mean, and so does its workbook. Choices are made with a click, and remembered."""

import datetime
from functools import partial
from pathlib import Path

import openpyxl
import pytest
from app_jobs import OpenJob

import takeapart
from takeapart import examples
from takeapart.tables.write import problem_to_tables
from takeapart.web.app import App
from takeapart.web.jobs.job import Job
from takeapart.web.jobs.reading import Reading
from takeapart.web.sheets.faults import in_the_app
from takeapart.web.store import Store
from takeapart.web.transfers import open_paths

FOLDERS = [*sorted(Path(__file__).parents[2].glob("tables/inputs/*/files")), *map(examples.folder, examples.NAMES)]
BOM = {"bom.csv": "parent,child\nlamp,bulb\n", "supply.csv": "item,quantity\nlamp,5\n"}


def with_model_names(tables):
    """A job keeps its own copy of a model, and a saved workbook looks for it beside itself."""
    for row in (row for row in tables.get("joints", ()) if "model" in row):
        row["model"] = Path(row["model"]).name
    return tables


@pytest.mark.parametrize(
    "folder", FOLDERS, ids=lambda folder: folder.parent.name if folder.name == "files" else folder.name
)
def test_a_job_and_its_workbook_mean_what_the_files_do(folder, tmp_path):
    job = OpenJob(App(partial(open_paths, "job", [folder]), tmp_path).test_client(), given=True)
    found = job.check()
    assert [one["message"] for one in found["errors"] + found["warnings"] if "--" in one["message"]] == []
    try:
        tables = with_model_names(problem_to_tables(takeapart.read(folder)))
    except takeapart.InputError as error:
        assert len(found["errors"]) == len(error.faults)
        assert job.get("/files/tables.xlsx").status_code == 200
        return
    assert with_model_names(job.saved(tmp_path)) == tables
    for one, layout in found["layouts"].items():
        if layout.get("confirmed") is not None:
            job.choose(one, table=layout["table"], columns=layout["confirmed"])
    kept = Reading(Job.load(Store(tmp_path), job.path.split("/")[-1])).problem
    assert with_model_names(problem_to_tables(kept)) == tables
    assert with_model_names(job.saved(tmp_path)) == tables


def test_a_fault_has_its_cell_and_a_doubt_its_choices(client, tmp_path):
    job = OpenJob(client)
    _, _, orders = job.add(BOM | {"demand.csv": "Orders\n\nPart,Open qty,Ordered qty\nbulb,2,9\n"})
    [doubt] = job.check()["errors"]
    assert {"column": 1, "as": "quantity"} in doubt["choices"]
    job.choose(orders, columns={"1": "quantity", "2": "ignore"})
    assert job.saved(tmp_path)["demand"] == [{"item": "bulb", "quantity": 2}]
    job.change({"id": orders, "at": 3, "count": 1, "rows": [["bulb", "some", 9]]})
    [error] = job.check()["errors"]
    assert (error["sheet"], error["row"], error["column"]) == (orders, 3, 1)


def test_a_time_has_the_unit_that_is_chosen(client, tmp_path):
    job = OpenJob(client)
    [steps] = job.add({"steps-fan.csv": "step,releases,time\nlid,motor,1.5\n"})
    [error] = job.check()["errors"]
    assert [choice["as"] for choice in error["choices"]] == ["seconds", "minutes", "hours"]
    job.choose(steps, columns={"2": "hours"}, product="big fan: 1/2 [old] with a very long name")
    [step] = job.saved(tmp_path)["steps"]
    assert (step["product"], step["minutes"]) == ("big fan: 1/2 [old] with a very long name", 90)


WORKSHOP_SHEET = """\
Kettle strip-down (rev C),,,,,,
Op #,What to do,Part removed,Do first,Time (mm:ss),Resale £,Hazard?
10,Lift cover,Cover,-,0:30,£5.00,
20,Unclip capacitor,Capacitor,10,1:00,-£0.80,YES - shock
30,Pull board,Board,10 & 20,2:15,£28.00,
,TOTAL,,,3:45,,
"""


def test_a_workshops_own_sheet_is_read_saved_and_carried_to_the_next_day(client, tmp_path):
    job = OpenJob(client)
    stock = {"supply.csv": "item,quantity\nkettle,3\n", "resources.csv": "resource,hours,rate\nbench,1,20\n"}
    steps, *_ = job.add({"kettle.csv": WORKSHOP_SHEET, "demand.csv": "item,qty,Customer\nboard,3,Ltd\n"} | stock)
    found = job.check()
    assert found["errors"] == []
    assert [one["choices"] for one in found["warnings"] if one.get("choices")] == [[{"column": 5, "as": "value"}]]
    assert "cost" not in job.saved(tmp_path)["steps"][0], "income is no cost"
    job.choose(steps, columns={"5": "value"})
    tables = job.saved(tmp_path)
    assert [(row["step"], row["minutes"]) for row in tables["steps"]][1:] == [
        ("Unclip capacitor", 1),
        ("Pull board", 2.25),
    ]
    assert {"item": "Capacitor", "value": -0.8, "hazardous": "yes"} in tables["items"]

    job.run()
    outcomes = job.get("/outcomes").json
    header, *rows = outcomes["results"]["rows"]
    for row in rows:
        row[header.index("done")] = "1"
    job.change({"id": outcomes["plan"]["results"], "at": 1, "count": len(rows), "rows": rows})
    following = OpenJob(client, job.run("booked")["job"])
    sheets = following.get().json["sheets"]
    assert sheets[following.sheet_of("steps")]["rows"] == job.get().json["sheets"][steps]["rows"]
    assert [(row[1], row[-1]) for row in sheets[following.sheet_of("demand")]["rows"]] == [
        ("quantity", "Customer"),
        (2, "Ltd"),
    ]


def test_each_flag_in_a_remedy_becomes_words():
    remedy = 'Rename it, or give --column "Op #=minutes" or --column "Op #=cost". If not, give --column "Op #=ignore".'
    assert in_the_app(remedy) == 'If so, read "Op #" as minutes or read "Op #" as cost. If not, leave "Op #" unread.'


def test_choices_are_used_for_next_weeks_export(client, tmp_path):
    def next_week(name, text):
        job = OpenJob(client)
        job.add(BOM | {name: text})
        return job.saved(tmp_path).get("demand")

    job = OpenJob(client)
    [orders] = job.add({"export w41.csv": "Kunde,Teil,Offen,Gesamt,Werk\nA,bulb,2,9,1\n"})
    job.choose(orders, table="demand", columns={"1": "item", "2": "quantity", "3": "ignore"})
    wanted = [{"item": "bulb", "quantity": 3}]
    assert next_week("export w42.csv", "Week 42\nGesamt,Werk,Offen,Teil,Kunde,Neu\n9,1,3,bulb,B,x\n") == wanted
    assert next_week("other name.csv", "Kunde,Teil,Offen,Gesamt,Werk\nA,bulb,3,9,1\n") == wanted

    [stock] = job.add({"list.csv": "item,quantity\nbulb,1\n"})
    job.choose(stock, table="supply")
    other = OpenJob(client)
    [unknown] = other.add({"wanted.csv": "item,quantity\nbulb,1\n"})
    assert other.check()["layouts"][unknown]["table"] == "", "two headers could be any table's"


def test_cells_keep_their_kind_and_text_stays_text(client, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "demand"
    for row in ["item", "quantity", "period", "order"], ["bulb", 1.234, datetime.date(2026, 3, 2), "007"]:
        book.active.append(row)
    book.save(tmp_path / "week.xlsx")
    job = OpenJob(client)
    *_, orders = job.add(BOM | {"week.xlsx": (tmp_path / "week.xlsx").read_bytes()})
    job.change({"id": orders, "at": 2, "count": 0, "rows": [["bulb", "1,5", "2026-03-02", "=1+2"]]})
    assert [tuple(row.values()) for row in job.saved(tmp_path)["demand"]] == [
        ("bulb", 1.234, "2026-03-02", "007"),
        ("bulb", 1.5, "2026-03-02", "=1+2"),
    ]
    assert openpyxl.load_workbook(tmp_path / "saved.xlsx")["demand"]["D3"].data_type == "s"
