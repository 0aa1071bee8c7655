"""Tests, builds, substitutes, lots and fractions through every command."""

import re

import openpyxl
import pytest
from binomial import fewest_trials
from commands import CASES, run
from hypothesis import given, settings
from problems import real_units
from samples import folder, rows

import takeapart
from takeapart import examples

WRECKS, PHONES = examples.folder("wrecks"), examples.folder("phones")


def said(*arguments):
    return " ".join(run(*arguments).out.split())


def sheet(book, name):
    header, *lines = openpyxl.load_workbook(book)[name].values
    return [dict(zip(header, line, strict=True)) for line in lines]


@pytest.mark.parametrize(
    "tables", [WRECKS, PHONES, CASES / "whole-or-the-rest", CASES / "by-the-kilo"], ids=lambda p: p.name
)
def test_what_was_whole_stays_whole(tables, tmp_path):
    plan = run("plan", tables, "--json", "-o", tmp_path / "plan.xlsx").json
    whole = [line["count"] for line in plan["batches"] + plan["operations"]] + [plan["units_short"]]
    whole += [line[key] for line in plan["deliveries"] for key in ("wanted", "quantity", "short")]
    columns = {"batches": ["quantity"], "work steps": ["times"], "deliveries": ["wanted", "delivered", "short"]}
    whole += [
        line[key] for name, keys in columns.items() for line in sheet(tmp_path / "plan.xlsx", name) for key in keys
    ]
    assert {type(number) for number in whole} == {int}
    assert any(line["amount"] % 1 for line in plan["batches"] + plan["deliveries"])
    assert all(line["quantity"] + line["short"] == line["wanted"] for line in plan["deliveries"])


def test_lots_and_orders_reach_every_output(tmp_path):
    out = said("plan", WRECKS, "-o", tmp_path / "plan.html", "-o", tmp_path / "plan.xlsx", "-o", tmp_path / "plan.json")
    book = str([list(one.values) for one in openpyxl.load_workbook(tmp_path / "plan.xlsx")])
    for text in out, book, *((tmp_path / name).read_text(encoding="utf-8") for name in ("plan.html", "plan.json")):
        assert "W-2038" in text and "SO-117" in text
    assert run("check", WRECKS, "--plan", tmp_path / "plan.json").code == 0
    shares = [line["share"] for line in sheet(tmp_path / "plan.xlsx", "book values") if line["lot"] == "W-2042"]
    assert sum(shares) == pytest.approx(900, abs=1e-9)


def test_the_report_leads_with_the_mean_only_where_it_differs():
    grades, wreck = said("plan", CASES / "three-grades"), said("plan", CASES / "one-wreck")
    assert re.match(r"Profit 3\d\d on average .* 9 times in 10 the profit is from", grades)
    assert "On expected yields the profit is 450." in grades
    assert wreck.startswith("Profit 1,900 ")
    assert re.search(r"The chance of a loss is (1\.[6-9]|2\.[0-4])%", wreck)
    assert "9 times in 10" not in said("plan", CASES / "half-done")


def test_units_that_must_be_opened_are_short_with_a_reason(tmp_path):
    result = run("plan", CASES / "treat-them-all", "--supply", "fridge=13", "-o", tmp_path / "plan.html")
    assert result.code == 3 and "3 × fridge (must be opened): no hours left" in result.out
    assert "Left unopened" in (tmp_path / "plan.html").read_text(encoding="utf-8")
    stuck = {
        "steps": rows("product,step,after,releases\nunit,a,a,acid"),
        "items": rows("item,hazardous,must_open\nacid,yes,\nunit,,yes"),
    }
    assert "cannot be opened" in said("plan", folder(stuck, tmp_path / "stuck"), "--supply", "unit=1")


def test_a_build_without_one_of_its_parts_is_held_by_no_return(tmp_path):
    tables = folder({"builds": rows("product,part\nlamp,bulb\nlamp,stand")}, tmp_path / "lamp")
    asked = "plan", tables, "--demand", "lamp=2", "--supply", "bulb=1"
    assert "no return holds the item" in said(*asked)
    assert "1 × lamp (required): too few returns" in said(*asked, "--supply", "stand=5")


def test_an_unlimited_fee_is_profit_without_end(tmp_path):
    tables = folder({"supply": rows("item,quantity,cost\nfridge,unlimited,-10")}, tmp_path / "fee")
    result = run("plan", tables)
    assert result.code == 2 and "taken in for a fee of 10" in result.err


def test_the_picture_has_tests_builds_and_substitutes(tmp_path):
    assert run("graph", PHONES, "-o", tmp_path / "g.dot", "--mark", "plan").code == 0
    picture = (tmp_path / "g.dot").read_text(encoding="utf-8")
    assert all(sign in picture for sign in ("diamond", "square", "dashed", "45%", "copy screen"))
    assert run("graph", WRECKS, "--product", "hatchback", "-o", tmp_path / "s.dot").code == 0
    assert "already done on 1 unit" in (tmp_path / "s.dot").read_text(encoding="utf-8")


def test_a_scenario_changes_a_share_and_the_others_follow(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = run(
        "scenarios", CASES / "test-then-decide", "--sweep", "share:good pack=0.5;1", "--workers", 1, "--json"
    ).json
    assert [one["net_cost"] for one in found["scenarios"]] == [-2940, -2 * (1000 + 400 - 50), -2 * (2000 - 50)]


def test_a_safe_plan_tests_enough_for_its_grade():
    tables = {"grades": rows("item,grade,share,cost\nphone,good,0.5,1\nphone,poor,0.5,")}
    plan = takeapart.solve_safely(takeapart.read(tables, supply={"phone": 50}, demand={"good": 5}), 0.9)
    assert [batch.count for batch in plan.batches] == [fewest_trials(5, 0.5, 0.9)]


def test_a_safe_plan_builds_enough():
    tables = {"builds": rows("product,part,yield,cost\nlamp,bulb,0.8,1")}
    plan = takeapart.solve_safely(takeapart.read(tables, supply={"bulb": 50}, demand={"lamp": 10}), 0.9)
    assert [batch.count for batch in plan.batches] == [fewest_trials(10, 0.8, 0.9)]


@given(real_units() | real_units(periods=(1, 2)))
@settings(max_examples=30)
def test_any_safe_plan_checks(tables):
    problem = takeapart.read(tables)
    plan = takeapart.solve_safely(problem, 0.7)
    assert takeapart.check_plan(problem, plan).net_cost == plan.net_cost
