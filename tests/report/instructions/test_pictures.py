"""Pictures beside the steps of a product that has a CAD model."""

import base64
import io
import pickle
import re
import sys
from dataclasses import replace
from pathlib import Path

import app_pages
import pytest
from app_pages import app_in, check_looks
from bench_results import as_planned, blank
from browser import chromium, scrolls_sideways, tab  # noqa: F401
from gearbox_step import gearbox_step
from playwright.sync_api import expect
from pypdf import PdfReader
from samples import rows
from shapes import blue, box, grey, middle, pixels

import takeapart
from takeapart.decisions import Decisions, Move, Teardown
from takeapart.ledger.replay import replay
from takeapart.report.instructions import pictures
from takeapart.report.page import render
from takeapart.tables.cad import solids

PIN = '<script>"pin"</script>'
SHAPES = {
    "base": box((0, 0, 0), (100, 80, 20)),
    "lid": box((0, 0, 20), (100, 80, 26)),
    PIN: box((40, 30, 26), (60, 50, 50)),
}
TABLES = {
    "joints": [
        {"product": "case", "joint": "seam", "part_a": "base", "part_b": "lid", "minutes": 1},
        {"product": "case", "joint": "fit", "part_a": "lid", "part_b": PIN, "minutes": 1},
    ],
    "blocks": [
        {"product": "case", "part": part, "blocker": blocker, "direction": direction}
        for part, blocker in (("lid", "base"), (PIN, "lid"))
        for direction in ("-z", "+x", "-x")
    ],
    "supply": rows("item,quantity\ncase,99"),
}


@pytest.fixture
def in_code(monkeypatch):
    monkeypatch.setattr(solids, "read_solids", lambda _: [solids.Solid(name, *mesh) for name, mesh in SHAPES.items()])


def case(model="/models/case.step", tables=TABLES):
    problem = takeapart.read(tables)
    return replace(problem, assemblies=tuple(replace(one, model=str(model)) for one in problem.assemblies))


def followed(problem, *batches):
    """Each batch is the parts that come off, one at a time."""
    teardowns = (Teardown("case", 1, 0, "joints", tuple(Move(parts=(part,)) for part in one)) for one in batches)
    return replay(problem, Decisions(tuple(teardowns), (0,), ()))


def files(html):
    return [base64.b64decode(found) for found in re.findall(r'"data:image/png;base64,([^"]+)"', html)]


def shown(html):
    return [int(number) for number in re.findall(r'<use href="#split-(\d+)"', html)]


def notes(html):
    return re.findall(r'<p class="notice">(.*?)</p>', html.partition('id="batches"')[2])


def test_a_task_has_the_other_half_and_the_directions_that_the_blocks_allow():
    plan = followed(case(), [PIN, "base"])
    first, second = pickle.loads(pickle.dumps(plan)).batches[0].tasks
    assert (first.model, first.staying, first.directions) == ("/models/case.step", ("base", "lid"), ("+z",))
    assert (second.parts, second.staying, second.directions) == (("base",), ("lid",), ("-z",))
    assert plan.to_dict() == followed(case(""), [PIN, "base"]).to_dict()


@pytest.mark.usefixtures("in_code")
def test_each_piece_moves_the_way_that_it_is_free():
    up, down = map(pixels, files(render.page(followed(case(), [PIN, "base"]))))
    assert middle(blue(up))[1] < middle(grey(up))[1]
    assert middle(blue(down))[1] > middle(grey(down))[1]


@pytest.mark.usefixtures("in_code")
def test_a_split_is_in_the_page_once_and_names_stay_text():
    html = render.page(followed(case(), [PIN, "lid"], [PIN], ["base"], [PIN, "lid"]))
    assert (len(files(html)), shown(html), notes(html)) == (3, [0, 1, 0, 2, 0, 1], [])
    assert 'aria-label="take off &lt;script&gt;&#34;pin&#34;&lt;/script&gt;: ' in html and PIN not in html


@pytest.mark.usefixtures("in_code")
def test_the_page_says_where_the_limit_applies(monkeypatch):
    monkeypatch.setattr(pictures, "MOST_PICTURES", 2)
    html = render.page(followed(case(), [PIN, "lid"], ["base", "lid"], [PIN]))
    assert shown(html) == [0, 1, 0]
    assert notes(html) == [
        "A page holds up to 2 different pictures, and this plan needs 4. "
        "The first step without one is step 1 of batch 2."
    ]


@pytest.mark.usefixtures("in_code")
def test_only_the_steps_that_show_a_renamed_part_lose_their_picture(monkeypatch):
    monkeypatch.setitem(SHAPES, "peg", SHAPES[PIN])
    monkeypatch.delitem(SHAPES, PIN)
    html = render.page(followed(case(), [PIN, "lid"], [PIN], ["base"]))
    [note] = notes(html)
    assert note.startswith("case.step has no part &#34;&lt;script&gt;") and shown(html) == [0]


@pytest.mark.parametrize(("content", "reason"), [(None, "cannot be read"), ("not a model", "no STEP file")])
def test_a_model_that_cannot_be_read_is_noted_once(tmp_path, content, reason):
    pytest.importorskip("cascadio")
    if content:
        (tmp_path / "case.step").write_text(content)
    html = render.page(followed(case(tmp_path / "case.step"), [PIN, "lid"], ["base"]))
    [note] = notes(html)
    assert note.startswith("There are no pictures from case.step: ") and reason in note
    assert not files(html) and "take off lid" in html


def test_without_the_extra_the_page_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "cascadio", None)
    [note] = notes(render.page(followed(case(), [PIN])))
    assert "pip install" in note


def test_a_product_with_no_model_has_no_picture_and_no_note():
    html = render.page(followed(case(""), [PIN]))
    assert (files(html), shown(html), notes(html)) == ([], [], [])


@pytest.mark.usefixtures("in_code")
def test_a_half_opened_piece_keeps_its_model():
    problem = case(tables=TABLES | {"demand": rows("item,quantity\nlid,99")})
    plan = takeapart.solve(problem)
    results = [as_planned(row) if row["step"] == plan.batches[0].tasks[0].operation else row for row in blank(plan)]
    later = takeapart.update(problem, {"results": results}).problem
    assert [one.model for one in later.assemblies] == ["/models/case.step"] * 2
    plan = takeapart.solve(later)
    assert "(opened: " in plan.batches[0].item and shown(render.page(plan)) == [0]


@pytest.mark.usefixtures("in_code")
def test_a_browser_shows_and_prints_them_in_a_later_set_too(tab, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.setattr(render, "SHOWN_BATCHES", 1)
    takeapart.write(followed(case(), [PIN], [PIN, "lid"]), tmp_path / "plan.html")
    tab.set_viewport_size({"width": 390, "height": 800})
    tab.goto((tmp_path / "plan.html").as_uri())
    tab.get_by_role("combobox").select_option("batch 2")
    picture = tab.locator("#batch-2").get_by_role("img", name="take off lid")
    expect(picture).to_be_visible()
    assert picture.bounding_box()["width"] > 250 and not scrolls_sideways(tab)
    printed = PdfReader(io.BytesIO(tab.pdf(format="A4"))).pages[-1]["/Resources"]["/XObject"]
    assert [one.get_object()["/Width"] for one in printed.values()] == [720, 720]


def test_the_manual_shows_the_picture_as_it_is_drawn_today():
    pytest.importorskip("cascadio")
    saved = Path(__file__).parents[3] / "docs" / "pictures" / "step.png"
    assert (abs(pixels(gearbox_step()) - pixels(saved.read_bytes())) > 40).mean() < 0.01


def test_the_app_shows_every_step_of_the_gearbox(tab, tmp_path):  # noqa: F811
    pytest.importorskip("cascadio")
    with app_in(tab, tmp_path, "gearbox"):
        app_pages.plan(tab)
        steps = tab.locator(".batch td.do")
        assert steps.locator(".split").count() == steps.count() > 5
        expect(steps.first).to_contain_text("min, guessed")
        assert steps.first.locator("use").evaluate("use => use.getBBox().width") == 4
        check_looks(tab)
