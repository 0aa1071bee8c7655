"""The views, and work that lasts, in a real browser."""

import openpyxl
import pytest
from app_pages import (
    app_in,
    cells,
    check_looks,
    click_cell,
    downloaded,
    drop,
    plan,
    press,
    saved,
    table,
    type_row,
    view,
)
from browser import chromium, scrolls_sideways, tab  # noqa: F401
from playwright.sync_api import expect
from samples import AWKWARD, awkward, folder
from walkthrough import walk

import takeapart


@pytest.fixture
def page(tab, tmp_path):  # noqa: F811
    with app_in(tab, tmp_path / "kept", "pen"):
        yield tab


def want_heads(page, quantity):
    view(page, "Tables")
    table(page, "Demand")
    click_cell(page, 1, 1)
    page.keyboard.type(quantity)


def test_the_walkthrough_from_an_empty_page(tab, tmp_path):  # noqa: F811
    asked = []
    tab.on("request", lambda request: asked.append(request.url))
    with app_in(tab, tmp_path) as port:
        walk(tab, lambda _: check_looks(tab))
    assert [url for url in asked if not url.startswith((f"http://127.0.0.1:{port}/", "data:"))] == []


def test_an_old_plan_says_so_and_the_next_says_what_changed(page, tmp_path):
    expect(plan(page)).to_contain_text("57.00")
    want_heads(page, "5")
    expect(page.get_by_role("link", name="Plan (old)")).to_be_visible()
    view(page, "Plan")
    expect(page.get_by_text("This plan is older than its tables.")).to_be_visible()
    check_looks(page)
    expect(plan(page)).to_contain_text("59.00")
    expect(page.get_by_text("This plan is older than its tables.")).to_be_hidden()
    expect(page.locator("#changes tr", has_text="Deliver head")).to_contain_text("+1")
    assert "59.00" in downloaded(page, "Download report", tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "results" in openpyxl.load_workbook(downloaded(page, "Download workbook", tmp_path / "plan.xlsx"))
    assert (
        takeapart.solve(takeapart.read(downloaded(page, "Save as workbook", tmp_path / "tables.xlsx"))).net_cost == 59
    )


def test_work_outlives_a_reload_and_the_server(tab, tmp_path):  # noqa: F811
    with app_in(tab, tmp_path, "pen") as port:
        plan(tab)
        want_heads(tab, "5")
        tab.reload()  # At once.
        table(tab, "Demand")
        assert cells(tab)[1][:2] == ["head", "5"]
    click_cell(tab, 0, 1)
    type_row(tab, "1")
    expect(tab.locator("#saved")).to_have_text("Not saved yet")
    with app_in(tab, tmp_path, port=port):
        saved(tab)
    with app_in(tab, tmp_path):
        tab.get_by_role("link", name="pen").click()
        table(tab, "Demand")
        assert [row[1] for row in cells(tab)[:2]] == ["1", "5"]
        view(tab, "Plan")
        expect(tab.locator("#decision h1")).to_contain_text("57.00")


def test_of_two_tabs_neither_loses_its_edits(page):
    table(page, "Demand")
    other = page.context.new_page()
    other.goto(page.url)
    other.route("**/check", lambda route: None)  # So that it does not hear of the first tab's edit in time.
    want_heads(page, "5")
    saved(page)
    want_heads(other, "6")
    expect(other.get_by_role("alert")).to_contain_text("your version is now this copy")
    table(other, "Demand")
    page.reload()
    table(page, "Demand")
    assert (cells(page)[1][1], cells(other)[1][1]) == ("5", "6")


def test_progress_shows_across_a_reload_and_stop_gives_the_best_so_far(page, paused):
    press(page, "Make plan")
    expect(page.locator("#working")).to_contain_text("best net cost")
    page.reload()
    expect(page.locator("#working")).to_contain_text("best net cost")
    check_looks(page)
    press(page, "Stop")
    expect(page.locator("#decision h1")).to_contain_text("57.00")


def test_a_safe_plan(tab, tmp_path):  # noqa: F811
    with app_in(tab, tmp_path, "laptop"):
        view(tab, "Plan")
        tab.get_by_text("Options").click()
        tab.get_by_label("Confidence").fill("1")
        press(tab, "Make plan")
        expect(tab.get_by_role("alert")).to_contain_text("such as 95")
        check_looks(tab)
        tab.get_by_label("Confidence").fill("")
        plan(tab)
        press(tab, "Make it safer")
        expect(tab.locator("#decision")).to_contain_text("met with a chance of 95% or more")


@pytest.mark.parametrize("example", ["wrecks", "printers"])
def test_a_full_report_and_its_form_read_well(tab, tmp_path, example):  # noqa: F811
    with app_in(tab, tmp_path, example):
        plan(tab)
        check_looks(tab)
        view(tab, "Results")
        press(tab, "Book the results")
        expect(tab.get_by_role("alert")).to_contain_text("Nothing is entered yet")
        check_looks(tab)


def test_graphs(page, tmp_path):
    view(page, "Results")
    check_looks(page)
    plan(page)
    view(page, "Graphs")
    expect(page.locator("#ways tr", has_text="cartridge").first).to_contain_text("take")
    first = page.locator(".picture img").get_attribute("src")
    page.get_by_label("Mark the plan's work").check()
    expect(page.locator(".picture img")).not_to_have_attribute("src", first)
    check_looks(page)
    assert "times" in downloaded(page, "Download as SVG", tmp_path / "graph.svg").read_text(encoding="utf-8")
    page.get_by_label("Picture").first.select_option("steps")
    expect(page.locator("figcaption")).to_contain_text("Choose another picture")


def test_scenarios_stand_side_by_side(page):
    view(page, "Scenarios")
    click_cell(page, 0, 0)
    type_row(page, "one more", "dem", "hea", "", "5")
    press(page, "Compare")
    expect(page.locator("#scenarios tr", has_text="one more")).to_contain_text("59.00")
    check_looks(page)
    click_cell(page, 0, 4)
    type_row(page, "6")
    expect(page.get_by_text("This comparison is older than its tables.")).to_be_visible()
    press(page, "Vary and compare")
    expect(page.locator("#scenarios tbody tr")).to_have_count(6)


def test_results_are_entered_on_a_phone_with_no_server(page, tmp_path):
    plan(page)
    view(page, "Results")
    phone = page.context.new_page()
    phone.goto(downloaded(page, "Download a form for a phone", tmp_path / "form.html").as_uri())
    check_looks(phone)
    press(phone, "As planned, Batch 1")
    phone.get_by_label("delivered, cap").fill("99")
    phone.reload()
    with page.expect_file_chooser() as chooser:
        press(page, "Open a filled-in sheet")
    chooser.value.set_files(downloaded(phone, "Save results", tmp_path / "results.csv"))
    expect(page.get_by_label("delivered, cap")).to_have_value("99")
    press(page, "Book the results")
    expect(page.get_by_label("delivered, cap")).to_be_focused()
    expect(page.locator(".why")).to_contain_text("99 is more than")
    check_looks(page)
    page.get_by_label("delivered, cap").fill("1")
    press(page, "Book the results")
    expect(page.locator("#view")).to_contain_text("Delivered1 unit")


def test_names_stay_text_in_every_view(tab, tmp_path):  # noqa: F811
    takeapart.write(takeapart.read(folder(awkward(), tmp_path / "odd")), tmp_path / "odd.xlsx")
    with app_in(tab, tmp_path / "kept"):
        tab.set_input_files("#files", tmp_path / "odd.xlsx")
        table(tab, "Supply")
        assert cells(tab)[0][0] == AWKWARD[0]
        plan(tab)
        for name in "Plan", "Results", "Graphs", "Scenarios", "Tables":
            view(tab, name)
            if name != "Scenarios":
                expect(tab.locator("#view")).to_contain_text(AWKWARD[0])
            expect(tab.locator("main :is(script, i, img:not(.picture img))")).to_have_count(0)
        drop(tab, {"<i>.csv": "<img src=x>,<i>\n<script>,<b>\n"})
        expect(tab.locator("#view h1")).to_contain_text(".csv")
        expect(tab.locator("main :is(script, i, img)")).to_have_count(0)
        check_looks(tab)


def test_by_keyboard_alone(tab, tmp_path):  # noqa: F811
    def use(control, key="Tab"):
        for _ in range(80):
            tab.keyboard.press(key)
            if control.evaluate("control => control === document.activeElement"):
                return tab.keyboard.press("Enter")
        pytest.fail("Tab never reaches the control")

    with app_in(tab, tmp_path):
        use(tab.get_by_role("button", name="ballpoint"))
        use(tab.get_by_role("button", name="Add a table"))
        check_looks(tab)
        tab.keyboard.press("Escape")
        use(tab.get_by_role("button", name="Demand"), "Shift+Tab")
        expect(tab.get_by_label("item, row 2")).to_be_focused()
        for key in "Tab", "ArrowDown", "5", "Enter", "Escape", "Shift+Tab":
            tab.keyboard.press(key)
        expect(tab.get_by_label("Find rows")).to_be_focused()
        tab.keyboard.press("Control+Enter")
        expect(tab.locator("#decision h1")).to_have_text("Net cost €59.00")
        expect(tab.locator("#decision h1")).to_be_focused()
        assert not scrolls_sideways(tab)
