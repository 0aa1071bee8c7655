import io
import re
import signal
import socket
import subprocess
import sys
import urllib.request

import pytest
from commands import CASES, run

import takeapart
from takeapart.web import planning, runs
from takeapart.web.guards import UPLOAD_FILES

BOM = "bom.csv", "parent,child\nlamp,bulb\n"


def upload(client, *files):
    return client.post("/api/sources", data={"files": [(io.BytesIO(text.encode()), name) for name, text in files]})


def example(client, name="pen"):
    return f"/api/sources/{client.post('/api/sources', data={'example': name}).json['key']}"


def finished(client, source, **asked):
    key = client.post(f"{source}/runs", json=asked).json["key"]
    assert client.application.runs.get(key).finished.wait(60)
    return key


def test_every_route_is_guarded(client):
    app = client.application
    app.config["MAX_CONTENT_LENGTH"] = 1000
    for rule in app.url_map.iter_rules():
        path = re.sub(r"<.*?>", "x", re.sub(r"<any\((\w+).*?>", r"\1", rule.rule))
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            sent = [
                {"headers": {"Host": "example.test"}},
                {"headers": {"Origin": "http://example.test"}},
                {"data": "x" * 2000},
            ]
            assert [client.open(path, method=method, **one).status_code for one in sent] == [403, 403, 413], rule


@pytest.mark.parametrize("name", ["app.html", "../app.py", "..%2Fapp.py", "../../report/page/templates/report.js"])
def test_only_the_pages_scripts_are_served(client, name):
    assert client.get(f"/page/static/{name}").status_code == 404


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:8642", "Origin": "http://localhost:8642"}, 200),
        ({"Host": "127.0.0.1:9000"}, 200),
        ({"Host": "example.test"}, 403),
        ({"Host": "localhost.example.test:8642"}, 403),
        ({"Host": "localhost:8642", "Origin": "http://example.test"}, 403),
        ({"Host": "localhost:8642", "Origin": "http://localhost:3000"}, 403),
        ({"Host": "localhost:8642", "Origin": "null"}, 403),
        ({"Host": "localhost:8642", "Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_only_its_own_page_is_answered(client, headers, status):
    assert client.post("/api/sources", data={"example": "pen"}, headers=headers).status_code == status


def test_no_request_names_a_path(client, tmp_path):
    assert client.post("/api/sources", data={"example": str(CASES / "pen")}).status_code == 400
    assert client.post("/api/sources", data={"given": str(CASES / "pen")}).status_code == 400
    opened = upload(client, (str(tmp_path / "supply.csv"), "item,quantity\nlamp,1\n")).json
    assert (opened["name"], list(tmp_path.glob("*.csv"))) == ("supply.csv", [])


def test_uploads_are_capped(client):
    assert upload(client, *[BOM] * (UPLOAD_FILES + 1)).status_code == 413
    client.application.config["MAX_CONTENT_LENGTH"] = 1000
    refusal = upload(client, ("bom.csv", "x" * 2000))
    assert refusal.status_code == 413
    assert "takeapart serve PATH" in refusal.json["errors"][0]["message"]


def test_an_unreadable_upload_is_named_as_it_was_sent(client):
    refusal = upload(client, ("orders.json", "{"))
    assert (refusal.status_code, refusal.json["errors"][0]["place"]) == (422, "orders.json")


def test_edits_are_read_as_the_file_would_be(client, tmp_path):
    demand = "demand.csv", "Orders;\n\nPart;Qty\nbulb;2\nbulb;5\n"
    opened = upload(client, BOM, demand).json
    supply, orders, _ = (table["key"] for table in opened["tables"])
    edits = {supply: {1: {0: "lamp", 1: "4"}}, orders: {3: {1: "3", 2: "1,5"}, 4: None}}
    saved = client.post(f"/api/sources/{opened['key']}/tables.xlsx", json={"edits": edits})
    (tmp_path / "tables.xlsx").write_bytes(saved.data)
    problem = takeapart.read(tmp_path / "tables.xlsx")
    assert [(row.item, row.quantity) for row in problem.supply] == [("lamp", 4)]
    assert [(row.item, row.quantity, row.price) for row in problem.demand] == [("bulb", 3, 1.5)]

    edits[orders] = {3: None, 4: {1: "some"}}
    (error,) = client.post(f"/api/sources/{opened['key']}/check", json={"edits": edits}).json["errors"]
    assert (error["place"], error["cell"]) == (
        "demand.csv, row 5, column Qty",
        {"table": orders, "row": 4, "column": 1},
    )


@pytest.mark.parametrize(
    "asked",
    [
        [],
        {"edits": 3},
        {"edits": {"9": {"1": {}}}},
        {"edits": {"0": {"1": {"0": 1}}}},
        {"edits": {"0": {"99999999": {}}}},
    ],
)
def test_edits_that_do_not_fit_are_refused(client, asked):
    errors = client.post(f"{example(client)}/check", json=asked).json["errors"]
    assert "Undo all edits" in errors[0]["message"]


@pytest.mark.parametrize("limit", [0, None, "30", 1e9])
def test_a_solve_has_a_time_limit(client, limit):
    assert client.post(f"{example(client)}/runs", json={"time_limit": limit}).status_code == 422


def test_solves_are_capped_and_a_cancelled_one_frees_its_place(client, paused):
    source = example(client)
    first, *_ = (client.post(f"{source}/runs", json={}).json["key"] for _ in range(runs.AT_ONCE))
    assert client.post(f"{source}/runs", json={}).status_code == 429
    assert client.post(f"{source}/check", json={}).json["errors"] == []
    client.post(f"/api/runs/{first}/cancel")
    assert client.application.runs.get(first).finished.wait(60)
    assert client.post(f"{source}/runs", json={}).status_code == 200


def test_one_tabs_many_runs_do_not_push_out_anothers(client, monkeypatch):
    monkeypatch.setattr(runs, "KEPT", 3)
    source = example(client)
    other, own = finished(client, source), [None]
    for _ in range(4):
        own.append(finished(client, source, previous=own[-1]))
    assert [client.get(f"/api/runs/{key}").status_code for key in (other, own[1], own[-1])] == [200, 404, 200]


def test_a_crash_in_a_solve_reaches_the_tab(client, monkeypatch):
    monkeypatch.setattr(planning, "solve", lambda *_, **__: 1 / 0)
    answer = client.get(f"/api/runs/{finished(client, example(client))}").json
    assert answer["state"] == "failed"
    assert "ZeroDivisionError" in answer["errors"][0]["message"]


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process there")
def test_the_command_serves_on_loopback_until_ctrl_c(tmp_path):
    # A test runner that was started in the background hands on a Ctrl-C that is ignored.
    script = "import signal as s, takeapart.cli as c; s.signal(s.SIGINT, s.default_int_handler); c.main()"
    arguments = [sys.executable, "-c", script, "serve", CASES / "pen", "--port", "0", "--keep", tmp_path]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address) as answer:
                assert "default-src 'self'" in answer.headers["Content-Security-Policy"]
            server.send_signal(signal.SIGINT)
            assert (server.wait(60), server.stderr.read()) == (0, "")
        finally:
            server.kill()


def test_a_taken_port_or_a_missing_file_is_a_plain_error(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, err = run("serve", "--port", taken.getsockname()[1], "--keep", tmp_path)
    assert code == 2
    assert "Give another --port" in err
    code, _, err = run("serve", tmp_path / "missing.xlsx", "--port", 0)
    assert code == 2
    assert "no such file" in err
    (tmp_path / "jobs.sqlite").write_text("This is no database, and is left as it is.")
    code, _, err = run("serve", "--keep", tmp_path, "--port", 0)
    assert (code, "work cannot be kept here" in err) == (2, True)
