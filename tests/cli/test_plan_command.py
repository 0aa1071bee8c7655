import os
import subprocess
import sys
import threading

import pytest
from commands import CASES, run
from rich.cells import cell_len
from samples import AWKWARD, awkward, folder, many_batches

from takeapart import examples
from takeapart.cli import console
from takeapart.cli import plan as command

COMMAND = [sys.executable, "-m", "takeapart"]


def test_the_answer_comes_first_and_a_small_plan_fits_one_screen():
    code, out, err = run("plan", CASES / "cap-and-stick")
    lines = out.splitlines()
    assert (code, err) == (0, "")
    assert lines[:3] == ["Net cost 17.00", "All required orders are met.", "Proven: no plan costs less."]
    assert "Open     3 × product" in lines
    assert len(lines) <= 24
    assert "summary" not in out


@pytest.mark.parametrize("example", [*examples.NAMES, "laptop --confidence 95%"])
def test_each_example_fits_one_screen_and_says_where_the_rest_is(example):
    name, *options = example.split()
    lines = run("plan", examples.folder(name), *options).out.splitlines()
    assert 5 < len(lines) <= 24 and max(map(cell_len, lines)) <= 80
    assert "--full" in lines[-1] or lines == run("plan", examples.folder(name), "--full").out.splitlines()


def test_long_lists_shrink_to_fit_one_screen(tmp_path):
    tables = many_batches(40)
    tables["demand"] = [row | {"quantity": 5, "order": "a long reference " * 8} for row in tables["demand"]]
    lines = run("plan", folder(tables, tmp_path / "many")).out.splitlines()
    assert len(lines) <= 24 and "--full" in lines[-1]
    assert lines[0].startswith("Short by 120 units")


def test_many_half_done_returns_are_counted_by_product_and_unlisted_batches_are_named(tmp_path, monkeypatch):
    monkeypatch.setattr("takeapart.report.terminal.screen.LINES", 5)
    steps = [{"product": "van", "step": f"s{k}", "after": "", "releases": f"part {k}", "cost": 1} for k in range(14)]
    supply = [{"item": "van", "quantity": 1, "done": f"s{k}"} for k in range(1, 14)]
    tables = {"steps": steps, "supply": supply, "demand": [{"item": "part 0", "quantity": 13}]}
    out = run("plan", folder(tables, tmp_path / "vans")).out
    assert "13 × van\n" in out and "The plan has 13 batches." in out


@pytest.mark.parametrize(("wanted", "is_advised"), [(5, True), (50, False)])
@pytest.mark.parametrize("command", ["plan", "risk"])
def test_a_safer_plan_is_not_advised_where_orders_cannot_be_met(tmp_path, command, wanted, is_advised):
    tables = {
        "bom": [{"parent": "pump", "child": child, "yield": 0.5} for child in ("rotor", "seal")],
        "supply": [{"item": "pump", "quantity": 20}],
        "demand": [{"item": "rotor", "quantity": wanted}, {"item": "seal", "quantity": 5}],
    }
    assert ("--confidence" in run(command, folder(tables, tmp_path / "pumps")).out) == is_advised


@pytest.mark.parametrize(("options", "colour"), [([], 31), (["--confidence", "95"], 32)])
def test_the_colour_follows_the_chance_and_not_the_proof(monkeypatch, options, colour):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    assert run("plan", examples.folder("laptop"), *options).out.startswith(f"\x1b[1;{colour}mProfit €")


def test_it_explains_shortages_cost_load_worth_and_saving():
    out = " ".join(run("plan", CASES / "battery-first", "--full").out.split())
    assert "18.15 × memory (optional): no hours left" in out
    assert "Income sales 1,778.65" in out and "Cost hours 420.00, penalties 3.00, disposal 50.00" in out
    assert "bench 10 h of 10 h (100%) what one more hour is worth:" in out
    assert "less work than taking every opened unit fully apart" in out
    assert "Cost each Bid Quote" in out


def test_the_limit_on_batches_is_an_option():
    assert "instead of 13" in run("plan", examples.folder("rc-cars"), "--max-batches", 2).out


def test_periods_get_a_table():
    out = run("plan", CASES / "four-weeks", "--full").out
    assert ["3", "82", "59"] in [line.split() for line in out.splitlines()]
    assert "30 × printer in period 2" in out


def test_a_large_plan_is_summarised_at_80_columns(tmp_path):
    out = run("plan", folder(many_batches(40), tmp_path / "many"), "--full").out
    assert "… and 35 more batches" in out
    assert out.endswith("The whole plan is in -o plan.html, -o plan.xlsx or --json.\n")
    assert len(out.splitlines()) < 45
    assert all(cell_len(line) <= 80 and line == line.rstrip() for line in out.splitlines())


def test_names_stay_text(tmp_path):
    tables = awkward()
    tables["steps"][0]["step"] = "cut\x1b[2J"
    out = run("plan", folder(tables, tmp_path / "odd"), "--full").out
    assert all(name in out for name in AWKWARD)
    assert "cut\\x1b[2J" in out
    assert "\x1b" not in out


def test_short_demand_exits_3_with_the_plan_and_its_files(tmp_path):
    targets = [tmp_path / name for name in ("plan.html", "plan.xlsx", "plan.json", "sheets")]
    result = run("plan", CASES / "too-few-returns", "--json", *(f"--output={target}" for target in targets))
    assert (result.code, result.json["status"], result.json["units_short"]) == (3, "short", 2)
    assert result.err.splitlines() == [f"Wrote {target}" for target in targets]
    assert targets[2].read_text() == result.out
    assert "Short by 2 units: net cost 12.00" in targets[0].read_text(encoding="utf-8")


@pytest.mark.parametrize(("method", "cost"), [("heuristic", 17), ("labels", 22)])
def test_the_papers_methods_claim_no_proof(method, cost):
    result = run("plan", CASES / "cap-and-stick", "--method", method, "--json").json
    assert (result["status"], result["net_cost"], result["bound"]) == ("feasible", cost, None)


def test_the_trace_shows_each_round():
    out = " ".join(run("plan", CASES / "cap-and-stick", "--method", "heuristic", "--trace").out.split())
    assert "Round 1 Target cap Source product Path 1 Flow 3 Labels product = 0," in out
    assert "Round 2 Target stick Source stick-receptacle-handle Path 8 Flow 1" in out


def test_a_method_that_finds_no_plan_exits_1():
    code, out, err = run("plan", CASES / "greedy-runs-dry", "--method", "heuristic")
    assert (code, out) == (1, "")
    assert "exact" in err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--trace"], "Add --method heuristic"),
        (["--gap", "5"], "The gap is 5"),
        (["--time-limit", "nan"], "The time limit is nan"),
        (["--method", "best"], "heuristic"),
        (["--max-operations", "3", "--method", "labels"], "--max-operations"),
        (["--demand", "refil=1"], 'Did you mean "refill"'),
    ],
)
def test_bad_options_exit_2(options, message):
    code, out, err = run("plan", CASES / "pen", *options)
    assert (code, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(("name", "message"), [("plan.docx", ".html"), ("nowhere/plan.html", "no folder")])
def test_a_bad_target_is_refused_before_the_solve(tmp_path, monkeypatch, name, message):
    monkeypatch.setattr(command, "solve", lambda *_, **__: pytest.fail("solved"))
    code, _, err = run("plan", CASES / "pen", "-o", tmp_path / name)
    assert code == 2
    assert message in err


def test_a_narrow_console_gets_stand_ins(tmp_path):
    arguments = [*COMMAND, "plan", folder(awkward(), tmp_path / "odd")]
    done = subprocess.run(arguments, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0
    assert b"1 x \\u7535\\u6c60" in done.stdout


def test_a_closed_pipe_costs_neither_the_file_nor_the_exit_code(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    arguments = [*COMMAND, "plan", CASES / "too-few-returns", "-o", tmp_path / "plan.json"]
    done = subprocess.run(arguments, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (3, f"Wrote {tmp_path / 'plan.json'}")


def test_a_small_plan_loads_nothing_heavy():
    script = "import sys, takeapart.cli\ntry: takeapart.cli.main()\nexcept SystemExit: print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, "plan", CASES / "pen"], capture_output=True, text=True)
    assert "Net cost 57.00" in done.stdout
    assert not {"numba", "flask", "jinja2", "xlsxwriter", "pygraphviz", "dask"} & set(done.stdout.split())


def test_long_work_shows_progress_and_quick_work_none(monkeypatch):
    lines, shown = [], threading.Event()
    monkeypatch.setattr(console, "note", lambda line: (lines.append(line), "gap" in line and shown.set()))
    with console.progress_line(every=60) as tell:
        tell("gap 1%")
    assert not lines
    with console.progress_line(every=0.01) as tell:
        tell("gap 2%")
        assert shown.wait(30)
    assert lines[-1].endswith(" s  gap 2%")


def test_version():
    assert run("--version").out.startswith("takeapart 1.")
