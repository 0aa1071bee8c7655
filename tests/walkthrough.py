"""The manual's walkthrough, from an empty page. Run this file to take its pictures again."""

import re
import shutil
import tempfile
from pathlib import Path

from app_pages import TEARDOWN_SHEET, app_in, cells, paste, plan, press, saved, table, type_row, view
from playwright.sync_api import expect, sync_playwright


def walk(page, look):
    """`look` is called with a name wherever there is something new to see."""
    look("start")
    page.get_by_label("Product").fill("drill")
    page.get_by_label("How many do you have?").fill("20")
    press(page, "List its steps")
    expect(page.get_by_label("step, row 1")).to_be_focused()
    paste(page, TEARDOWN_SHEET)
    expect(page.locator(".picture img")).to_have_attribute("alt", re.compile("remove battery, then open housing"))
    expect(page.get_by_label("Read Part removed")).to_have_value("releases")
    press(page, "Looks right")
    expect(page.locator("select.guessed")).to_have_count(0)
    saved(page)
    look("steps")

    press(page, "Next: the parts you need")
    press(page, "Add a row for motor")
    type_row(page, "8", "25")
    press(page, "Add a row for chuck")
    type_row(page, "5", "9")
    assert cells(page) == [["motor", "8", "25"], ["chuck", "5", "9"]]
    saved(page)
    look("demand")
    press(page, "Next: the hours and what they cost")
    expect(page.get_by_label("resource, row 1")).to_be_focused()
    type_row(page, "bench", "8", "30")
    table(page, "Items")
    type_row(page, "battery", "-1", "", "y")
    assert cells(page) == [["battery", "-1", "", "yes"]]

    expect(plan(page)).to_contain_text("Profit 158 on average")
    expect(page.locator("#decision")).to_contain_text("10 × drill")
    look("plan")
    page.evaluate("window.print = () => { window.printed = document.body.className; }")
    press(page, "Print instructions")
    assert "instructions-only" in page.evaluate("window.printed")
    page.emulate_media(media="print")
    assert page.locator("body").inner_text().strip().startswith("Batch 1 of 2")
    page.emulate_media(media="screen")
    page.evaluate("dispatchEvent(new Event('afterprint'))")

    view(page, "Results")
    press(page, "As planned, Batch 1")
    page.get_by_label("good, motor, 3. lift out motor, Batch 1").fill("3")
    page.get_by_label("delivered, motor").fill("3")
    look("results")
    press(page, "Book the results")
    expect(page.locator("#view h1")).to_contain_text("Results booked")
    expect(page.get_by_label("Name of this job")).to_have_value("drill, day 2")
    look("booked")
    press(page, "Plan the rest")
    expect(page.locator("#decision")).to_contain_text("7 × drill")


if __name__ == "__main__":
    docs = Path(__file__).parents[1] / "docs" / "pictures"

    def take(name):
        tab.evaluate("document.getElementById('status').textContent = ''; scrollTo(0, 0)")
        if name in HEIGHTS:
            tab.screenshot(path=docs / f"{name}.png", clip={"x": 0, "y": 0, "width": 1200, "height": HEIGHTS[name]})

    HEIGHTS = {"start": 480, "steps": 900, "demand": 590, "plan": 680, "results": 760}
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(
            viewport={"width": 1200, "height": 900}
        )
        with app_in(tab, Path(folder)):
            walk(tab, take)
