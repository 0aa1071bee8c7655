from functools import partial

import openpyxl
import pytest
from browser import chromium, scrolls_sideways, tab  # noqa: F401
from commands import CASES
from playwright.sync_api import expect
from samples import AWKWARD, awkward, folder

import takeapart
from takeapart.web.app import App
from takeapart.web.server import serving
from takeapart.web.source import Source

PEN = partial(Source.from_paths, "pen", [CASES / "pen"])


@pytest.fixture
def page(tab):  # noqa: F811
    """The app, started on the pen."""
    with serving(App(PEN), 0) as address:
        tab.goto(address)
        expect(tab.locator("#name")).to_have_text("pen")
        yield tab


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def want_heads(page, quantity):
    page.get_by_role("tab", name="Demand").click()
    page.get_by_label("quantity, row 3").fill(quantity)


def expect_cost(page, cost):
    expect(page.locator("#result h1")).to_have_text(f"Net cost {cost}")


def downloaded(page, name, target):
    with page.expect_download() as download:
        press(page, name)
    download.value.save_as(target)
    return target


def test_edit_plan_compare_and_download(page, tmp_path):
    press(page, "Plan")
    expect_cost(page, "57.00")
    want_heads(page, "5")
    expect(page.get_by_role("status")).to_contain_text("Edited since")
    press(page, "Plan")
    expect_cost(page, "59.00")
    changes = page.locator("#changes tbody tr")
    assert changes.first.locator("td").all_inner_texts() == ["Net cost", "57.00", "59.00", "+2.00"]
    expect(changes.filter(has_text="Deliver head")).to_contain_text("+1")

    report = downloaded(page, "Download report", tmp_path / "plan.html")
    assert "Net cost 59.00" in report.read_text(encoding="utf-8")
    book = openpyxl.load_workbook(downloaded(page, "Download workbook", tmp_path / "plan.xlsx"))
    assert ("Net cost", 59) in [row[:2] for row in book["summary"].values]
    tables = downloaded(page, "Download tables", tmp_path / "tables.xlsx")
    assert takeapart.solve(takeapart.read(tables)).net_cost == 59


def test_a_reload_keeps_the_edits_and_the_report(page):
    want_heads(page, "5")
    press(page, "Plan")
    expect_cost(page, "59.00")
    press(page, "Remove row 2")
    press(page, "Add a row")
    page.keyboard.type("ink")
    page.reload()
    expect_cost(page, "59.00")
    page.get_by_role("tab", name="Demand").click()
    items = page.locator("#cells td:first-of-type input")
    assert [item.input_value() for item in items.all()] == ["head", "cap", "cartridge", "ink"]
    expect(page.get_by_label("quantity, row 3")).to_have_value("5")
    page.on("dialog", lambda dialog: dialog.accept())
    press(page, "Undo all edits")
    expect(page.get_by_label("quantity, row 3")).to_have_value("4")


def test_edits_outlive_the_server(tab):  # noqa: F811
    with serving(App(PEN), 0) as address:
        tab.goto(address)
        want_heads(tab, "5")
    with serving(App(PEN), int(address.split(":")[2].strip("/"))):
        tab.reload()
        press(tab, "Plan")
        expect_cost(tab, "59.00")


def test_two_tabs_do_not_disturb_each_other(page):
    with page.expect_popup() as opened:
        page.evaluate("window.open(location.href)")  # As a duplicated tab, it starts with the same storage.
    other = opened.value
    want_heads(other, "5")
    press(other, "Plan")
    press(page, "Plan")
    expect_cost(other, "59.00")
    expect_cost(page, "57.00")
    page.reload()
    page.get_by_role("tab", name="Demand").click()
    expect(page.get_by_label("quantity, row 3")).to_have_value("4")


def test_errors_stand_at_their_rows(page):
    files = {
        "steps.csv": "product,step,releases,minutes\npump,lid,seal,five\n",
        "demand.csv": "item,qty\nseal,-2\n",
    }
    make = """files => {
        const transfer = new DataTransfer();
        for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
        return transfer;
    }"""
    page.dispatch_event("main", "drop", {"dataTransfer": page.evaluate_handle(make, files)})
    expect(page.locator("#errors h2")).to_have_text("2 errors to mend")
    expect(page.locator("#errors")).to_contain_text("steps.csv, row 2, column minutes")
    expect(page.locator("#errors .marked")).to_have_text("five")
    press(page, "demand.csv, row 2, column qty")
    cell = page.get_by_label("qty, row 2")
    expect(cell).to_be_focused()
    expect(cell).to_have_attribute("aria-invalid", "true")
    page.keyboard.type("2")
    expect(page.locator("#errors h2")).to_have_text("1 error to mend")
    expect(page.locator("#cells .why")).to_have_count(0)


def test_a_workbook_is_opened_and_its_names_stay_text(page, tmp_path):
    takeapart.write(takeapart.read(folder(awkward(), tmp_path / "odd")), tmp_path / "odd.xlsx")
    page.set_input_files("#files", tmp_path / "odd.xlsx")
    expect(page.get_by_label("item, row 2")).to_have_value(AWKWARD[0])
    press(page, "Plan")
    expect_cost(page, "3.00")
    expect(page.locator("#decision")).to_contain_text(AWKWARD[0])
    page.get_by_role("tab", name="Demand").click()
    page.get_by_label("item, row 2").fill("<img src=x>")
    expect(page.locator("#errors")).to_contain_text("<img src=x>")
    expect(page.locator("main script, main img, main i")).to_have_count(0)


def test_progress_shows_across_a_reload_and_cancel_gives_the_best_so_far(page, paused):
    press(page, "Plan")
    expect(page.get_by_role("status")).to_contain_text("best net cost")
    page.reload()
    expect(page.get_by_role("status")).to_contain_text("best net cost")
    want_heads(page, "many")
    expect(page.locator("#errors")).to_contain_text('"many"')
    press(page, "Cancel")
    expect(page.locator("#result h1")).to_contain_text("57.00")
    expect(page.get_by_role("button", name="Plan", exact=True)).to_be_focused()


def test_by_keyboard_at_tablet_width(tab):  # noqa: F811
    def tab_to(control):
        for _ in range(60):
            tab.keyboard.press("Tab")
            if control.evaluate("control => control === document.activeElement"):
                return
        pytest.fail("Tab never reaches the control")

    tab.set_viewport_size({"width": 768, "height": 1024})
    with serving(App(), 0) as address:
        tab.goto(address)
        tab_to(tab.get_by_role("button", name="ballpoint"))
        tab.keyboard.press("Enter")
        expect(tab.locator("#plan")).to_be_focused()
        tab_to(tab.get_by_role("tab", name="Supply"))
        tab.keyboard.press("ArrowRight")
        tab_to(tab.get_by_label("quantity, row 2"))
        tab.keyboard.press("Enter")
        tab.keyboard.type("5")
        expect(tab.get_by_label("quantity, row 3")).to_have_value("5")
        tab.keyboard.press("Control+Enter")
        expect(tab.locator("#result h1")).to_contain_text("Net cost €59.00")
        assert not scrolls_sideways(tab)
