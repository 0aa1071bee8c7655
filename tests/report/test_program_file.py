"""The program as other solvers read it."""

import os
import re
import shutil
import subprocess

import highspy
import pytest
from hypothesis import assume, given, settings
from problems import CASES
from samples import rows
from wide_numbers import ordinary_problems

import takeapart
from takeapart.report.program_file import write_program

SHORT = "too-few-returns", "nearly-sure"  # The written program allows no shortage.


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    return highs.getObjectiveValue()


def solution(solver, *arguments):
    if not shutil.which(solver) and not os.environ.get("TAKEAPART_REQUIRE_SOLVERS"):
        pytest.skip(f"{solver} is not installed")
    subprocess.run([solver, *arguments], check=True, capture_output=True, timeout=120)
    return arguments[-1].read_text()


def by_cbc(path):
    found = solution("cbc", path, "solve", "solution", path.with_suffix(".cbc"))
    return float(re.match(r"Optimal - objective value (\S+)", found)[1])


def by_glpk(path):
    form = "--lp" if path.suffix == ".lp" else "--freemps"
    found = solution("glpsol", form, path, "--cuts", "-o", path.with_suffix(".glpk"))
    return float(re.search(r"Status: +(?:INTEGER )?OPTIMAL\nObjective: +net_cost = (\S+)", found)[1])


def assert_same_optimum(problem, folder, solver):
    net_cost = takeapart.solve(problem, gap=0).net_cost
    for path in folder / "model.lp", folder / "model.mps":
        write_program(problem, path)
        assert solver(path) == pytest.approx(net_cost, abs=1e-4)


@pytest.mark.parametrize("solver", [by_highs, by_cbc, by_glpk])
@pytest.mark.parametrize(
    "name",
    [case.name for case in sorted(CASES.iterdir()) if case.is_dir() and case.name not in {*SHORT, "two-hundred-parts"}],
)
def test_the_written_program_has_the_same_optimum(tmp_path, name, solver):
    assert_same_optimum(takeapart.read(CASES / name), tmp_path, solver)


@pytest.mark.parametrize("solver", [by_highs, by_cbc, by_glpk])
@settings(max_examples=30)
@given(ordinary_problems)
def test_so_has_that_of_any_problem(tmp_path, solver, tables):
    problem = takeapart.read(tables)
    assume(not takeapart.solve(problem).units_short)
    assert_same_optimum(problem, tmp_path, solver)


@pytest.mark.parametrize("solver", [by_highs, by_cbc, by_glpk])
def test_so_has_that_of_a_problem_with_nothing_to_choose(tmp_path, solver):
    tables = {"items": [{"item": "pump", "value": 3}], "supply": [{"item": "pump", "quantity": 2}]}
    assert_same_optimum(takeapart.read(tables), tmp_path, solver)


@pytest.mark.parametrize("solver", [by_highs, by_cbc, by_glpk])
def test_a_large_offer_does_not_let_a_solver_skip_a_set_up(tmp_path, solver):
    tables = {
        "bom": rows("parent,child,yield\npump,rotor,0.9"),
        "items": rows("item,setup_cost,teardown_cost\npump,50,2"),
        "supply": rows("item,quantity,cost\npump,1e9,3"),
        "demand": rows("item,quantity\nrotor,4"),
    }
    assert_same_optimum(takeapart.read(tables), tmp_path, solver)


def test_numbers_beyond_a_solver_get_a_warning(tmp_path):
    tables = {"bom": rows("parent,child,quantity\nboard,gold,1e-9"), "supply": rows("item,quantity\nboard,1")}
    [warning] = write_program(takeapart.read(tables), tmp_path / "model.lp")
    assert "tolerances" in warning.message
