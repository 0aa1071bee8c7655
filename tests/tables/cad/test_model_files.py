"""STEP files as people have them: split, damaged, too large, converted, or dropped on the app."""

import shutil

import openpyxl
import pytest
from app_jobs import OpenJob
from commands import run
from step_files import EXAMPLE, Circle, Placed, Product, gearbox, part, ring, write

import takeapart
from takeapart.tables import limits
from takeapart.tables.cad import kernel
from takeapart.tables.cells.directions import parse_direction
from takeapart.tables.write import problem_to_tables
from takeapart.web.app import App

ORDERS = "--supply", "gearbox=2", "--demand", "pinion=1"


@pytest.fixture
def model(tmp_path):
    return shutil.copyfile(EXAMPLE, tmp_path / "gearbox.step")


def refusal(*paths):
    result = run("check", *paths)
    assert (result.code, "Traceback" in result.err) == (2, False)
    return " ".join(result.err.split())


def product(*paths):
    tables = problem_to_tables(takeapart.read(*paths))
    return [{**row, "model": ""} for name in ("joints", "blocks", "parts") for row in tables[name]]


@pytest.mark.parametrize("target", ["out/tables.xlsx", "out/tables.json", "out/tables"])
def test_converted_tables_are_the_same_product_and_keep_their_pictures(model, tmp_path, target):
    (tmp_path / "out").mkdir()
    assert run("convert", model, "-o", tmp_path / target).code == 0
    assert takeapart.read(tmp_path / target).assemblies[0].model == str(model)
    assert product(tmp_path / target) == product(model)
    assert run("plan", tmp_path / target, *ORDERS, "-o", tmp_path / "plan.html").code == 0
    assert "data:image/png" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_a_model_gives_sheets_to_fill_in_and_is_never_written_over_them(model, tmp_path):
    run("convert", model, "-o", book := tmp_path / "gearbox.xlsx")
    sheets, before = openpyxl.load_workbook(book), book.read_bytes()
    assert sheets.sheetnames == ["supply", "demand", "items", "resources", "joints", "blocks", "parts"]
    assert "pinion" in [cell.value for cell in sheets["items"]["A"]]
    again = run("convert", model, "-o", book)
    assert (again.code, "may hold your corrections" in again.err, book.read_bytes()) == (2, True, before)
    assert [run("convert", book, "-o", tmp_path / "copy.json").code for _ in range(2)] == [0, 0]


def test_tables_beside_their_model_stand_in_for_it(model, tmp_path):
    run("convert", model, "-o", tmp_path / "gearbox.xlsx")
    assert product(tmp_path) == product(tmp_path / "gearbox.xlsx")


def test_a_split_assembly_is_read_from_its_folder_or_refused_by_name(tmp_path):
    top = write(gearbox(), tmp_path / "gearbox.step", split=True)
    assert product(top) == product(tmp_path) == product(EXAMPLE)
    (tmp_path / "pinion.step").unlink()
    assert 'lacks "pinion.step"' in refusal(top)


def test_a_split_assembly_leads_to_no_other_folder(tmp_path):
    (tmp_path / "inner").mkdir()
    washers = Product("pair", placed=[Placed(washer := ring("washer", 6, 3, 1)), Placed(washer, (0, 0, 1))])
    text = write(washers, tmp_path / "pair.step", split=True).read_text(encoding="utf-8")
    (tmp_path / "inner/pair.step").write_text(text.replace("'washer.step'", "'../washer.step'"), encoding="utf-8")
    assert 'lacks "washer.step"' in refusal(tmp_path / "inner/pair.step")


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda data: data[:100_000], "cut short"),
        (lambda data: b"", "no STEP file"),
        (lambda data: b"item,quantity\n", "no STEP file"),
        (lambda data: data[: data.index(b"#1=")] + data[data.rindex(b"ENDSEC") :], "Export it again"),
        (lambda data: data.replace(b"MANIFOLD_SOLID_BREP", b"NOTHING"), "Export it again"),
    ],
)
def test_a_damaged_file_is_refused(model, damage, said):
    model.write_bytes(damage(model.read_bytes()))
    assert said in refusal(model)


@pytest.mark.parametrize("schema", [b"CONFIG_CONTROL_DESIGN", b"AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"])
def test_the_other_protocols_give_the_same_product(model, schema):
    model.write_bytes(model.read_bytes().replace(b"AUTOMOTIVE_DESIGN", schema))
    assert product(model) == product(EXAMPLE)


def test_a_single_part_is_refused(tmp_path):
    assert "a single part" in refusal(write(part("pin", 0, (Circle(2), 10)), tmp_path / "pin.step"))


def test_a_model_under_another_ending_is_recognised(model):
    assert "Rename it to end in .step" in refusal(model.rename(model.with_suffix(".txt")))


@pytest.mark.parametrize(
    ("limit", "said"), [("MODEL_PARTS", "17 parts"), ("MODEL_FACES", "faces"), ("MODEL_TRIANGLES", "16 triangles")]
)
def test_a_model_past_a_limit_is_refused(model, monkeypatch, limit, said):
    monkeypatch.setattr(limits, limit, 16)
    assert said in refusal(model)


@pytest.mark.parametrize(
    ("program", "said"),
    [("import os; os.abort()", "no shapes could be read"), ("import time; time.sleep(60)", "not meshed in 1 s")],
)
def test_a_kernel_that_crashes_or_hangs_gives_an_error(model, monkeypatch, program, said):
    monkeypatch.setattr(kernel, "_MESH", program)
    monkeypatch.setattr(limits, "MESHING_SECONDS", 1 if "sleep" in program else 60)
    assert said in refusal(model)


def test_without_the_extra_the_error_says_how_to_install_it(model, monkeypatch):
    monkeypatch.setattr(kernel, "find_spec", lambda name: None)
    assert 'pip install ".[cad]"' in refusal(model)


def test_a_fault_in_a_model_points_at_no_row(model):
    assert f"{model}: " in run("graph", model, "--max-operations", 1).err.splitlines()[-1]


def test_names_are_decoded_and_hold_no_separator(tmp_path):
    placed = [Placed(ring(r"\X2\00D6\X0\lring; it's", 6, 3, 1)), Placed(ring("<b>", 7, 3, 1), (0, 0, 1))]
    [assembly] = takeapart.read(write(Product("pair", placed=placed), tmp_path / "pair.stp")).assemblies
    assert assembly.parts == ("Ölring, it's", "<b>")


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("+(3 4 0)", (1, "(0.6 0.8 0)")),
        ("(-0.6, -0.8, 0)", (-1, "(0.6 0.8 0)")),
        ("-(0 0 -2)", (1, "z")),
        ("(0 0 0)", None),
        ("(1 2)", None),
    ],
)
def test_a_direction_may_be_a_vector(text, read):
    assert parse_direction(text) == read


def test_the_app_takes_a_model_and_follows_no_path_to_one(model, tmp_path):
    run("convert", model, "-o", tmp_path / "tables")
    tables = {file.name: file.read_text(encoding="utf-8") for file in (tmp_path / "tables").glob("*.csv")}
    tables["joints.csv"] = tables["joints.csv"].replace("../gearbox.step", str(model))
    tables |= {"supply.csv": "item,quantity\ngearbox,1\n", "demand.csv": "item,quantity\npinion,1\n"}
    job = OpenJob(App(folder=tmp_path / "kept").test_client())

    def has_pictures():
        job.run()
        return b"data:image/png" in job.get("/files/plan.html").data

    sheets = job.add(tables)
    assert not has_pictures()
    assert job.add({"gearbox.step": model.read_bytes()}) == []
    assert (job.get().json["order"], has_pictures()) == (sheets, True)
