"""Using the app in a browser, by what a user sees."""

from contextlib import contextmanager
from functools import partial

from axe_playwright_python.sync_playwright import Axe
from browser import scrolls_sideways
from playwright.sync_api import expect

from takeapart import examples
from takeapart.web.app import App
from takeapart.web.server import serving
from takeapart.web.transfers import open_paths

TEARDOWN_SHEET = """\
Task\tAfter\tPart removed\tTime (min)\tYield\tTool
remove battery\t\tbattery\t1\t\t
open housing\tremove battery\t\t4\t\tTorx T10
take out switch\topen housing\tswitch\t3\t90%\t
lift out motor\topen housing\tmotor\t5\t80%\t
unscrew chuck\tlift out motor\tchuck\t6\t\tvice
"""


@contextmanager
def app_in(tab, folder, example=None, port=0):
    given = example and partial(open_paths, example, [examples.folder(example)])
    with serving(App(given, folder), port) as address:
        if not port:
            tab.goto(address)
            expect(tab.locator("#view h1")).to_be_visible()
        yield int(address.split(":")[2].strip("/"))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def view(page, name):
    page.get_by_role("navigation", name="Views").get_by_role("link", name=name).click()
    expect(page.locator("body")).to_have_attribute("data-shows", name.lower())


def table(page, name):
    page.get_by_role("navigation", name="Tables").get_by_role("button", name=name).click()
    expect(page.locator("#view h1")).to_contain_text(name)


def cell(page, line, place):
    return page.locator(f'.cells tr[data-line="{line}"] td').nth(place)


def click_cell(page, line, place):
    cell(page, line, place).scroll_into_view_if_needed()
    cell(page, line, place).click(force=True)  # The input may lie over it.


def cells(page):
    """The rows in sight, without blanks at their ends."""
    rows = page.locator(".cells tr[data-line]").evaluate_all(
        "rows => rows.map(r => [...r.cells].map(c => c.textContent))"
    )
    return [text.split("\t") for row in rows if (text := "\t".join(row[1:]).rstrip("\t"))]


def type_row(page, *texts):
    for text in texts[:-1]:
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    page.keyboard.type(texts[-1])
    page.keyboard.press("Enter")


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+V")


def drop(page, files):
    make = """files => {
        const transfer = new DataTransfer();
        for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
        return transfer;
    }"""
    page.dispatch_event("main", "drop", {"dataTransfer": page.evaluate_handle(make, files)})


def saved(page):
    expect(page.locator("#saved")).to_have_text("Saved")


def plan(page):
    """Gives the report's heading."""
    page.evaluate("document.getElementById('status').textContent = ''")
    press(page, "Make plan")
    expect(page.get_by_role("status")).to_contain_text("The plan is ready")
    return page.locator("#decision h1")


def downloaded(page, name, target):
    with page.expect_download() as download:
        press(page, name)
    download.value.save_as(target)
    return target


def check_looks(page):
    """No fault that axe knows, light on a wide screen and dark on a phone, and nothing runs off either."""
    for scheme, width in ("dark", 390), ("light", 1200):
        page.emulate_media(color_scheme=scheme)
        page.set_viewport_size({"width": width, "height": 900})
        found = Axe().run(page).response["violations"]
        assert not found, [(one["id"], scheme, [node["html"][:150] for node in one["nodes"][:3]]) for one in found]
        assert not scrolls_sideways(page), width
