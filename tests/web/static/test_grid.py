"""Editing tables, in a real browser."""

import re

import pytest
from app_pages import app_in, cell, cells, click_cell, drop, paste, press, saved, table, type_row
from browser import chromium, tab  # noqa: F401
from playwright.sync_api import expect


@pytest.fixture
def page(tab, tmp_path):  # noqa: F811
    """In the first cell of a new product's steps."""
    with app_in(tab, tmp_path):
        tab.get_by_label("Product").fill("fan")
        tab.get_by_label("How many do you have?").fill("10")
        tab.keyboard.press("Enter")
        expect(tab.get_by_label("step, row 1")).to_be_focused()
        yield tab


def keys(page, *names):
    for name in names:
        page.keyboard.press(name)


def test_steps_are_drawn_as_they_are_typed_and_names_complete(page):
    type_row(page, "unclip guard", "", "guard")
    type_row(page, "pull blade", "unc", "blade")
    expect(page.locator(".picture img")).to_have_attribute("alt", re.compile("unclip guard, then pull blade."))
    type_row(page, "motor", "unclip guard | p", "guard ring")
    assert cells(page)[1:] == [
        ["pull blade", "unclip guard", "blade"],
        ["motor", "unclip guard | pull blade", "guard ring"],
    ]
    page.keyboard.type("lid")
    keys(page, "Tab", "Tab")
    page.keyboard.type("gua")
    expect(page.get_by_role("option", name="guard")).to_have_count(2)
    keys(page, "Enter")
    assert cells(page)[3] == ["lid", "", "gua"], "a new name is not taken for an old one"


def test_steps_with_no_order_can_be_chained_and_the_product_renamed(page):
    paste(page, "guard\nblade\nmotor\n")
    press(page, "Put each after the one above")
    assert cells(page) == [["guard"], ["blade", "guard"], ["motor", "blade"]]
    page.get_by_label("Product").fill("desk fan")
    keys(page, "Enter")
    table(page, "Supply")
    assert cells(page) == [["desk fan", "10"]]


def test_ranges_are_pasted_copied_filled_and_undone(page):
    table(page, "Demand")
    paste(page, 'a\t1\t5\n"b ""x""\nc"\t2\nd\t3\r\n')
    pasted = [["a", "1", "5"], ['b "x"\nc', "2"], ["d", "3"]]
    expect(cell(page, 2, 0)).to_have_text("d")
    assert cells(page) == pasted
    keys(page, "ControlOrMeta+A", "ControlOrMeta+X")
    assert cells(page) == []
    keys(page, "ControlOrMeta+V")
    expect(cell(page, 2, 0)).to_have_text("d")
    assert cells(page) == pasted
    keys(page, "Home", "ArrowRight", "ArrowRight", "Shift+ArrowDown", "Shift+ArrowDown", "ControlOrMeta+D")
    assert [row[2] for row in cells(page)] == ["5"] * 3
    click_cell(page, 1, 0)
    press(page, "Delete rows")
    press(page, "Insert row")
    page.keyboard.type("typed")
    keys(page, "Escape")
    page.keyboard.type("e")
    assert [row[0] for row in cells(page)] == ["a", "e", "d"]
    keys(page, *["ControlOrMeta+Z"] * 4)
    assert cells(page) == pasted
    keys(page, "ControlOrMeta+Y", "ControlOrMeta+End", "ArrowDown")
    paste(page, "Price\tItem\n7\tz\n")
    expect(cell(page, 3, 2)).to_have_text("7")
    saved(page)
    before = cells(page)
    page.reload()
    expect(cell(page, 3, 0)).to_have_text("z")
    assert cells(page) == before


def test_a_step_is_named_by_its_row_a_slip_is_mended_and_undo_works_anywhere(page):
    type_row(page, "lid", "", "motor")
    type_row(page, "belt", "1", "belt")
    assert cells(page)[1] == ["belt", "lid", "belt"]
    table(page, "Demand")
    paste(page, "motr\t2")
    press(page, "Use motor")
    assert cells(page) == [["motor", "2"]]
    press(page, "Remove table")
    expect(page.locator("#view h1")).to_have_text("Steps: fan")
    keys(page, "ControlOrMeta+Z")
    expect(cell(page, 0, 0)).to_have_text("motor")
    page.dispatch_event("#view h1", "keydown", {"key": "Y", "ctrlKey": True})  # With Caps Lock on.
    expect(page.locator("#view h1")).to_have_text("Steps: fan")


def test_an_error_stands_at_its_cell(page):
    type_row(page, "lid", "", "motor", "", "often")
    table(page, "Supply")
    expect(page.get_by_role("navigation", name="Tables")).to_contain_text("Steps: fan 1 error")
    press(page, "Steps: fan, row 1, yield")
    expect(page.get_by_label("yield, row 1")).to_be_focused()
    expect(page.get_by_label("yield, row 1")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#cell-note")).to_contain_text('"often" is not a number')
    type_row(page, "90%")
    expect(page.locator("#errors, td.error")).to_have_count(0)


def test_twenty_thousand_rows_keep_few_in_the_page(page):
    table(page, "Supply")
    click_cell(page, 1, 0)
    paste(page, "".join(f"fan\t{'x' if k == 15_000 else 1}\t\t\t\t\tL{k}\n" for k in range(20_000)))
    press(page, "Supply, row 15002, quantity")
    expect(page.get_by_label("quantity, row 15002")).to_be_in_viewport()
    type_row(page, "2")
    keys(page, "ControlOrMeta+End")
    expect(page.get_by_label("book_value, row 20001")).to_be_in_viewport()
    assert page.locator(".cells tr").count() < 60
    page.get_by_label("Find rows").fill("l15000")
    assert cells(page) == [["fan", "2", "", "", "", "", "L15000"]]
    expect(page.locator("#errors")).to_have_count(0)


def test_columns_are_corrected_with_a_click_and_next_week_too(page):
    type_row(page, "lid", "", "motor")
    drop(page, {"export 41.csv": "Teil;Offen;Werk;Kunde\nmotor;2;7;A\n"})
    expect(page.locator("#view h1")).to_have_text("export 41.csv")
    page.get_by_role("combobox", name="Table", exact=True).select_option("demand")
    page.get_by_label("Read Teil").select_option("item")
    page.get_by_label("Read Offen").select_option("quantity")
    page.get_by_label("Read Werk").select_option("ignore")
    expect(page.get_by_role("navigation", name="Tables")).to_contain_text("Demand 1")
    expect(page.locator("#errors")).to_have_count(0)
    saved(page)
    drop(page, {"export 42.csv": "Werk;Teil;Offen;Kunde\n7;motor;3;B\n7;motor;4;C\n"})
    expect(page.get_by_role("dialog").get_by_role("combobox").locator(":checked")).to_contain_text("Replace Demand")
    press(page, "Go on")
    expect(page.locator("#view")).to_contain_text("Read as you chose last time")
    expect(page.get_by_label("Read Offen")).to_have_value("quantity")
    expect(page.get_by_role("navigation", name="Tables").get_by_role("button", name="Demand")).to_have_text("Demand 2")


def test_a_unit_of_time_is_as_labelled(page):
    type_row(page, "lid", "", "motor", "", "", "", "1.5")
    picture = "img => atob(img.src.split(',')[1])"
    for unit, shown in ("hours", "1 h 30 min"), ("minutes", "1.5 min"):
        page.get_by_label(re.compile("^Unit of")).select_option(unit)
        for _ in range(300):
            if shown in page.locator(".picture img").evaluate(picture).replace("&#160;", " "):
                break
            page.wait_for_timeout(100)
        else:
            pytest.fail(f"{shown} is never drawn")
