import json
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest
from binomial import FORMS, one_part
from commands import run

import takeapart
from takeapart import examples
from takeapart.graph import cache
from takeapart.scenarios.changes import changed
from takeapart.scenarios.table import ScenarioReader


class Counting(ThreadPoolExecutor):
    """Remembers the changes that it was asked to plan."""

    def __init__(self):
        super().__init__(1)
        self.asked = set()

    def submit(self, function, *arguments):
        self.asked.add(arguments[-1])
        return super().submit(function, *arguments)


def compare(problem, *sources, **options):
    with Counting() as executor:
        return takeapart.compare_scenarios(problem, *sources, executor=executor, **options), len(executor.asked)


def shop(**edits):
    """Two weeks with every figure that a scenario can change. An edit is table_row={cells}."""
    tables = {
        "steps": [{"product": "unit", "step": "open", "releases": "part", "yield": 0.8, "minutes": 6}],
        "supply": [
            {"item": "unit", "quantity": 20, "at_least": 10, "period": 1},
            {"item": "unit", "quantity": 5, "period": 2},
            {"item": "unit", "quantity": 8, "cost": 3, "period": 2},
        ],
        "demand": [
            {"item": "part", "quantity": 5, "price": 9, "period": 1},
            {"item": "part", "quantity": 7, "price": 9, "penalty": 2, "period": 2},
        ],
        "items": [{"item": "unit", "value": 1, "setup_cost": 4, "holding_cost": 0.5}],
        "resources": [{"resource": "bench", "minutes": 90, "rate": 30, "period": week} for week in (1, 2)],
    }
    for key, edit in edits.items():
        table, row = key.split("_")
        tables[table][int(row) : int(row) + 1] = [(tables[table][int(row) :] or [{}])[0] | edit]
    return takeapart.read(tables)


def cells(row):
    return dict(zip(("figure", "item", "period", "set", "factor"), row.split(","), strict=True))


def one_change(problem, row):
    (scenario,) = ScenarioReader(problem).table({"scenarios": [{"scenario": "s"} | row]})
    if scenario.errors:
        raise takeapart.InputError(scenario.errors)
    return changed(problem, scenario.changes)


@pytest.mark.parametrize(
    ("row", "edits"),
    [
        ("supply,UNIT,,,50%", {"supply_0": {"quantity": 10, "at_least": 5}, "supply_1": {"quantity": 3}}),
        ("Supply,unit,week 2,0,", {"supply_1": {"quantity": 0}}),
        ("supply,part,2,4,", {"supply_3": {"item": "part", "quantity": 4, "period": 2}}),
        ("offer,unit,,unlimited,", {"supply_2": {"quantity": "unlimited"}}),
        ("cost,,,,2", {"supply_2": {"cost": 6}}),
        ("demand,,,,1.1", {"demand_0": {"quantity": 6}, "demand_1": {"quantity": 8}}),
        ("prices,part,1,€12.50,", {"demand_0": {"price": 12.5}}),
        ("penalty,,,6,", {"demand_1": {"penalty": 6}}),
        ("value,unit,,-2,", {"items_0": {"value": -2}}),
        ("setup cost,unit,,,0", {"items_0": {"setup_cost": 0}}),
        ("holding_cost,unit,,2,", {"items_0": {"holding_cost": 2}}),
        ("yield,part,,55%,", {"steps_0": {"yield": 0.55}}),
        ("yields,,,,2", {"steps_0": {"yield": 1}}),
        ("hours,bench,2,7.5,", {"resources_1": {"minutes": 450}}),
        ("minutes,,1,2 h,", {"resources_0": {"minutes": 120}}),
        ("rate,bench,2,,1.5", {"resources_1": {"rate": 45}}),
    ],
)
def test_a_change_is_the_same_as_editing_the_tables(row, edits):
    assert one_change(shop(), cells(row)) == shop(**edits)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("suply,unit,,3,", 'column figure: "suply" is no figure that can be changed. Did you mean "supply"'),
        ("supply,unti,,3,", 'no item "unti". Did you mean "unit"'),
        ("hours,unit,,3,", 'no resource "unit"'),
        ("supply,unit,3,3,", 'no period "3"'),
        ("yield,part,1,0.5,", "same in all periods"),
        ("yield,part,,80,", "more than 1"),
        ("yield,unit,,0.5,", 'nothing releases "unit"'),
        ("demand,part,,-2,", "negative"),
        ("share,part,,0.5,", 'no test gives "part"'),
        ("demand,part,,,", "either set or factor"),
        ("demand,part,,2,2", "either set or factor"),
        ("demand,part,,,+10%", "reads as a difference"),
        ("demand,part,,,-10%", "reads as a difference"),
        ("demand,unit,,2,", "Give the period"),
        ("cost,part,,2,", 'no supply row with a cost for "part"'),
    ],
)
def test_a_change_that_cannot_be_made_names_its_row(row, message):
    with pytest.raises(takeapart.InputError, match=f"row 1.*{message}"):
        one_change(shop(), cells(row))


def test_one_quantity_for_several_rows_is_not_guessed_at():
    with pytest.raises(takeapart.InputError, match="for each or for all"):
        one_change(one_part(1, [{"item": "part", "quantity": 2}] * 2), {"figure": "demand", "set": 3})


@pytest.mark.parametrize("form", FORMS)
def test_a_sweep_of_yield_in_each_form(form):
    comparison, _ = compare(one_part(0.8, 12, form), sweep="yield:part=0.4:0.6:0.1")
    assert [(one.scenario, one.net_cost) for one in comparison.outcomes] == [
        ("as given", 30),
        ("yield of part = 0.4", 60),
        ("yield of part = 0.5", 48),
        ("yield of part = 0.6", 40),
    ]


@pytest.mark.parametrize(
    "sweep",
    ["", "demand", "demand=1:5", "demand=5:1:1", "demand=1:5:0", "demand=1,2", "demand=1:99999:1", "x=1"],
)
def test_a_bad_sweep_is_refused(sweep):
    with pytest.raises(takeapart.InputError, match=r"^--sweep: "):
        compare(shop(), sweep=sweep)


def test_graphs_are_built_once(monkeypatch):
    built, generate = [], cache.generate_splits
    monkeypatch.setattr(cache, "generate_splits", lambda *a, **k: built.append(1) or generate(*a, **k))
    comparison, planned = compare(takeapart.read(examples.folder("pen")), sweep="demand*=0.5;0.7;0.9")
    assert (len(built), planned, comparison.failed) == (1, 4, ())


def test_an_interrupted_run_resumes(tmp_path):
    def interrupt(done, total):
        if done == 3:
            raise KeyboardInterrupt

    problem, options = one_part(0.8, 12), {"sweep": "demand:part=1:6:1", "keep": tmp_path}
    with pytest.raises(KeyboardInterrupt):
        compare(problem, progress=interrupt, **options)
    resumed, planned = compare(problem, **options)
    assert (resumed.resumed, planned) == (3, 4)
    assert resumed == compare(problem, sweep=options["sweep"])[0]

    one, other, *_ = sorted(tmp_path.iterdir())
    one.write_text(one.read_text()[:40])
    other.write_text(other.read_text().replace('"net_cost": ', '"net_cost": 1'))
    assert compare(problem, **options) == (resumed, 2)


def test_nothing_saved_is_used_for_other_tables_changes_or_options(tmp_path):
    def planned(problem, sweep="demand*=2", **options):
        return compare(problem, sweep=sweep, keep=tmp_path, **options)[1]

    assert [planned(one_part(0.8, 12, form)) for form in FORMS * 2] == [2] * 4 + [0] * 4
    assert [planned(one_part(0.7, 12, form)) for form in FORMS] == [2] * 4
    problem = one_part(0.8, 12)
    assert [planned(one_part(0.8, 13)), planned(one_part(0.8, 12, cost=3))] == [2, 2]
    assert [planned(problem, gap=0.01), planned(problem, time_limit=9)] == [2, 2]
    assert [planned(problem, "demand*=3"), planned(problem, "demand=2")] == [1, 1]


def test_the_command_reports_a_bad_scenario_and_finishes_the_rest(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    takeapart.write(one_part(0.8, 12), "tables")
    table = tmp_path / "tables" / "scenarios.csv"
    rows = "Scenario;Figure;Item;Set;Factor\n=1+2 <b>;yield;part;0,5;\n;demand;;;2\n"
    rows += "typo;supply;unti;5;\nfew;supply;unit;5;"
    table.write_text(rows)
    shown = run("scenarios", "tables", "-o", "s.html", "-o", "tables/s.xlsx", "-o", "tables/s.json")
    saved = json.loads((tmp_path / "tables" / "s.json").read_text())["scenarios"]
    assert shown.code == 1 and 'row 4, column Item: there is no item "unti"' in shown.err
    assert [(one["scenario"], one["status"], one["difference"], one["short"]) for one in saved] == [
        ("as given", "optimal", 0, {}),
        ("=1+2 <b>", "optimal", 66, {}),
        ("typo", "failed", None, {}),
        ("few", "short", -20, {"part": 8}),
    ]
    assert "3 scenarios: 1 short of required demand, 1 failed" in shown.out and "+66.00" in shown.out
    assert "=1+2 &lt;b&gt;" in (tmp_path / "s.html").read_text("utf-8")
    summary = openpyxl.load_workbook(tmp_path / "tables" / "s.xlsx")["summary"]
    assert [summary[cell].value for cell in ("D1", "G1", "G5")] == ["net_cost", "units_short", 8]
    name = summary["A3"]
    assert (name.value, name.data_type) == ("=1+2 <b>", "s")

    table.write_text(rows.replace("unti", "unit"))
    mended = run("scenarios", "tables", "--json")
    assert (mended.code, mended.json["ok"]) == (0, True) and "Took 3 saved results" in mended.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["s.html", "tables"]
    assert run("scenarios", "tables", "-o", "tables").code == 2


def test_the_command_says_how_to_give_scenarios():
    refused = run("scenarios", examples.folder("pen"))
    assert refused.code == 2 and "there are no scenarios" in refused.err and "--sweep" in refused.err


def test_a_number_with_two_readings_fails_its_scenario(tmp_path):
    (tmp_path / "scenarios.csv").write_text("scenario;figure;item;set\nmore;supply;unit;1.234\n")
    (scenario,) = ScenarioReader(shop()).table(tmp_path / "scenarios.csv")
    assert "could be 1234 or 1.234" in scenario.errors[0].message
