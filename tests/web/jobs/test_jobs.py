"""Keeping a job, planning it, and booking its results."""

import base64
import datetime
import os
import pickle
from functools import partial

import openpyxl
import pytest
from app_jobs import OpenJob, as_upload
from table_files import write_folder

from takeapart.web.app import App
from takeapart.web.store import Store
from takeapart.web.transfers import open_paths

PNG = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)
FAN = {
    "fan.csv": "Task,After,Releases,Minutes,Remark\nguard,,guard,1,x\nmotor,guard,motor,4,y\n",
    "supply.csv": "item,quantity\nfan,5\n",
    "demand.csv": "item,quantity,price\nmotor,3,10\n",
    "resources.csv": "resource,hours,rate\nbench,1,60\n",
}


@pytest.fixture
def job(client):
    job = OpenJob(client)
    job.add(FAN)
    return job


def want(job, quantity):
    return job.change({"id": job.sheet_of("demand"), "at": 1, "count": 1, "rows": [["motor", quantity, "10"]]})


def test_a_change_counts_once_and_never_on_other_tables(job):
    base, row = (
        job.get().json["revision"],
        {"id": job.sheet_of("demand"), "at": 2, "count": 0, "rows": [["guard", "1"]]},
    )
    for _ in range(2):  # As when the answer to the first was lost.
        assert job.change(row | {"stamp": "a"}, base=base).status_code == 200
    assert job.change(row, base=base).status_code == 409
    assert len(job.get().json["sheets"][row["id"]]["rows"]) == 3


@pytest.mark.parametrize(
    "change",
    [
        {"at": 9, "count": 1, "rows": []},
        {"at": 1, "count": 0, "rows": ["motor"]},
        {"at": 1, "count": 0, "rows": [[None]]},
        {"at": 1, "count": 0, "rows": [[{"is": "date", "text": "soon"}]]},
        {"chosen": {"table": "stock", "product": "", "header": 0, "columns": {}}},
        {"chosen": {"table": "", "product": "", "header": 7, "columns": {}}},
        {"chosen": {"table": "", "product": "", "header": 0, "columns": {}, "folder": "/"}},
        {"sheet": {"rows": []}},
        {"id": "unknown", "at": 0, "count": 0, "rows": []},
    ],
)
def test_changes_are_saved_whole_or_not_at_all(job, change):
    before = job.get().json
    assert job.change({"name": "renamed"}, {"id": job.sheet_of("demand")} | change).status_code == 400
    assert job.change({"order": ["unknown"]}).status_code == 400
    assert job.get().json == before


def test_a_plan_outlives_the_server_and_knows_when_it_is_old(job, tmp_path):
    assert job.run()["state"] == "done"
    again = OpenJob(App(folder=tmp_path / "kept").test_client(), job.path.split("/")[-1])
    assert again.get("/outcomes").json["plan"]["headline"] == "Profit 15.00"
    assert b"Profit 15.00" in again.get("/files/plan.html").data
    for quantity, is_old in ("4", True), ("many", True), ("3.0", False):
        want(again, quantity)
        assert again.check()["outdated"]["plan"] is is_old


def test_a_stored_plan_can_be_nothing_but_a_plan(job, tmp_path):
    job.run()
    with Store(tmp_path / "kept").entries(job.path.split("/")[-1]) as entries:
        entries.put("plan object", pickle.dumps(tmp_path))
    assert job.get("/files/plan.xlsx").status_code == 404
    assert (job.get("/files/plan.json").status_code, job.run()["state"]) == (200, "done")


def test_stopping_scenarios_keeps_those_that_are_done(job):
    key = job.client.post(f"{job.path}/runs/scenarios", json={"sweep": "price*=1:3000:1"}).json["key"]
    run = job.client.application.runs.get(key)
    while not run.share and not run.finished.wait(0.01):
        pass
    job.client.post(f"/api/runs/{key}/cancel")
    assert run.finished.wait(60)
    report = job.get("/outcomes").json["scenarios"]["report"]
    assert "15.00" in report
    assert "stopped before its turn" in report


def test_deleting_a_job_stops_its_plan_quietly(job, paused, caplog):
    key = job.client.post(f"{job.path}/runs/plan", json={}).json["key"]
    run = job.client.application.runs.get(key)
    while "best" not in run.progress and not run.finished.wait(0.01):
        pass
    job.client.delete(job.path)
    assert run.finished.wait(30)
    [error] = job.client.get(f"/page/runs/{key}").json["errors"]
    assert (error["message"], caplog.text) == ("There is no such job here. It may have been deleted.", "")
    assert job.client.get("/page/jobs").json["jobs"] == []


def test_the_commands_files_lead_back_to_their_job_until_they_change(tmp_path):
    write_folder(tmp_path / "files", {name.removesuffix(".csv"): text for name, text in FAN.items()})
    client = App(partial(open_paths, "fan", [tmp_path / "files"], {"Remark": "tool"}), tmp_path / "kept").test_client()
    job = OpenJob(client, given=True)
    want(job, "4")
    assert OpenJob(client, given=True).path == job.path
    assert job.saved(tmp_path)["steps"][0]["tool"] == "x"
    (tmp_path / "files" / "supply.csv").write_text("item,quantity\nfan,6\n")
    assert OpenJob(client, given=True).path != job.path


def test_a_picture_is_shown_only_if_it_was_given(tmp_path):
    def pictures(job):
        assert job.run()["state"] == "done"
        return job.get("/files/plan.html").text.count(base64.b64encode(PNG).decode())

    def steps(picture):
        return f"product,step,releases,cost,picture\nfan,motor,motor,1,{picture}\n"

    write_folder(
        tmp_path / "files", {"steps": steps("lid.png"), "supply": FAN["supply.csv"], "demand": FAN["demand.csv"]}
    )
    for name in "lid.png", "private.png":
        (tmp_path / "files" / name).write_bytes(PNG)
    client = App(partial(open_paths, "fan", [tmp_path / "files"]), tmp_path / "kept").test_client()
    given = OpenJob(client, given=True)
    assert pictures(given) == 1
    for path in "private.png", str(tmp_path / "files" / "private.png"), "../../files/private.png":
        given.change(
            {"id": given.sheet_of("steps"), "at": 1, "count": 1, "rows": [["fan", "motor", "motor", "1", path]]}
        )
        assert pictures(given) == 0
    uploaded = OpenJob(client)
    uploaded.add(
        {"steps.csv": steps(tmp_path / "files" / "lid.png")}
        | {name: FAN[name] for name in ("supply.csv", "demand.csv")}
    )
    assert pictures(uploaded) == 0
    uploaded.add({"LID.png": PNG})
    assert pictures(uploaded) == 1


def test_results_from_the_workbook_give_the_next_job(job, tmp_path):
    job.run()
    (tmp_path / "plan.xlsx").write_bytes(job.get("/files/plan.xlsx").data)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    done = [cell.value for cell in book["results"][1]].index("done")
    for row, count in zip(list(book["results"])[1:], (3, 2, 3), strict=True):
        row[done].value = count
    book.save(tmp_path / "plan.xlsx")
    rows = job.client.post(
        f"{job.path}/results", data=as_upload({"plan.xlsx": (tmp_path / "plan.xlsx").read_bytes()})
    ).json["rows"]
    outcomes = job.get("/outcomes").json
    results, done = outcomes["plan"]["results"], outcomes["results"]["rows"][0].index("done")
    job.change({"id": results, "at": 1, "count": 3, "rows": rows})
    [error] = job.run("booked")["errors"]
    assert (error["sheet"], error["row"], error["column"]) == (results, 3, done)

    rows[2][done] = "2"
    job.change({"id": results, "at": 3, "count": 1, "rows": rows[2:]})
    before = job.saved(tmp_path)
    following = OpenJob(job.client, job.run("booked")["job"])
    tables = following.saved(tmp_path)
    assert (tables["demand"][0]["quantity"], tables["resources"][0]["minutes"], len(tables["log"])) == (1, 49, 3)
    assert {"item": "fan", "quantity": 1, "done": "guard"} in tables["supply"]
    assert following.get().json["sheets"][following.sheet_of("steps")]["rows"][0][-1] == "Remark"
    assert (following.get().json["name"], job.saved(tmp_path)) == ("job, day 2", before)
    assert following.get("/files/movements.xlsx").status_code == 200

    following.run()
    refusal = job.client.post(
        f"{following.path}/results", data=as_upload({"plan.xlsx": (tmp_path / "plan.xlsx").read_bytes()})
    )
    assert "results of another plan" in refusal.json["errors"][0]["message"]


def test_a_product_is_drawn_while_other_tables_hold_errors(job):
    want(job, "many")
    drawn = job.get("/picture", sheet=job.sheet_of("steps"), product="Fan", view="steps").json
    assert "guard, then motor" in drawn["said"]
    assert job.get("/picture").status_code == 422


def test_old_leftovers_go_and_all_else_stays(job, tmp_path):
    kept, *_ = order = job.get().json["order"]
    job.add({"lid.png": PNG})
    job.change({"order": [kept]})
    store, key = Store(tmp_path / "kept"), job.path.split("/")[-1]
    stray = store.pictures / store.add_picture(PNG + b"x")
    for is_old in False, True:
        App(folder=tmp_path / "kept")
        with store.entries(key) as entries:
            assert [one for one in order if entries.get(f"sheet {one}")] == ([kept] if is_old else order)
            entries.put("job", entries.get("job") | {"saved": datetime.date(2020, 1, 1).isoformat()})
        assert (stray.exists(), len(list(store.pictures.iterdir()))) == (not is_old, 1 if is_old else 2)
        for file in store.pictures.iterdir():
            os.utime(file, (0, 0))
    assert job.client.delete(job.path).status_code == 200
    assert (job.get().status_code, job.client.get("/page/jobs").json["jobs"]) == (404, [])
