"""The instructions on paper and on a phone."""

import base64
import datetime
import io
import json
from dataclasses import replace

import pytest
from browser import chromium, scrolls_sideways, tab  # noqa: F401
from playwright.sync_api import expect
from pypdf import PdfReader
from samples import planned

import takeapart
from takeapart import examples
from takeapart.web.sources.source import Source
from takeapart.web.transfers import open_uploads

DOT = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="
)


def shown(page, plan, folder):
    takeapart.write(plan, folder / "plan.html")
    page.goto((folder / "plan.html").as_uri())
    return page


def pump(steps=1, **cells):
    chain = [{"step": f"s{k}", "after": f"s{k - 1}" * bool(k), "releases": f"p{k}"} for k in range(steps)]
    return {
        "steps": [{"product": "pump", "minutes": 1} | row | cells for row in chain],
        "supply": [{"item": "pump", "quantity": 2, "lot": "L-7"}],
        "demand": [{"item": f"p{steps - 1}", "quantity": 2}],
    }


def test_every_printed_page_says_what_it_is(tab, tmp_path):  # noqa: F811
    page = shown(tab, planned(pump(45)), tmp_path)
    page.evaluate("window.print = () => {}")
    page.get_by_role("button", name="Print work instructions").click()
    texts = [" ".join(one.extract_text().split()) for one in PdfReader(io.BytesIO(page.pdf(format="A4"))).pages]
    assert len(texts) > 1
    for number, text in enumerate(texts, 1):
        assert f"Batch 1 of 1 · pump · lot L-7 · planned {datetime.date.today()}" in text
        assert f"Page {number} of {len(texts)}" in text
        assert "Print work" not in text


@pytest.mark.parametrize("example", ["wrecks", "phones", "rc-cars"])
def test_they_fit_a_phone(tab, tmp_path, example):  # noqa: F811
    tab.set_viewport_size({"width": 390, "height": 800})
    page = shown(tab, planned(examples.folder(example)), tmp_path)
    assert not scrolls_sideways(page)
    assert page.locator("#batch-1 .out").last.bounding_box()["width"] > 250
    expect(page.locator("#batch-1 .box").last).to_be_visible()


@pytest.fixture
def tables(tmp_path):
    (folder := tmp_path / "tables").mkdir()
    (folder / "dot.png").write_bytes(DOT)
    (folder / "secret.png").write_text("no picture")

    def written(picture):
        (folder / "pump.json").write_text(json.dumps(pump(picture=picture)))
        return folder / "pump.json"

    return written


def test_a_picture_is_in_the_page_and_follows_the_tables(tab, tmp_path, tables):  # noqa: F811
    takeapart.write(takeapart.read(tables("dot.png")), tmp_path / "copy")
    assert "../tables/dot.png" in (tmp_path / "copy" / "steps.csv").read_text()
    page = shown(tab, planned(tmp_path / "copy"), tmp_path)
    assert page.locator(".batch img").evaluate("img => [img.src.slice(0, 15), img.naturalWidth]") == [
        "data:image/png;",
        1,
    ]


@pytest.mark.parametrize(
    ("picture", "why"), [("secret.png", "no PNG"), ("gone.png", "no such file"), (".", "no such file")]
)
def test_any_other_file_stays_out(tmp_path, tables, picture, why):
    problem = takeapart.read(tables(picture))
    assert [warning.place.column for warning in problem.warnings if why in warning.message] == ["picture"]
    takeapart.write(takeapart.solve(problem), tmp_path / "plan.html")
    assert "<img" not in (tmp_path / "plan.html").read_text()


def test_an_uploaded_table_names_no_file(tmp_path, tables):
    file = tables(str(tmp_path / "tables" / "dot.png"))
    [step] = Source(open_uploads([("pump.json", file.read_bytes())])).problem({}).sheets[0].steps
    assert (
        replace(step, picture=str(tmp_path / "tables" / "dot.png")) == takeapart.read(file).sheets[0].steps[0] != step
    )
