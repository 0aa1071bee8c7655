from functools import partial

from browser import chromium, scrolls_sideways, tab  # noqa: F401
from playwright.sync_api import expect

from takeapart import examples
from takeapart.web.app import App
from takeapart.web.server import serving
from takeapart.web.source import Source


def test_the_app_shows_risk_and_plans_with_a_confidence(tab):  # noqa: F811
    def plan(confidence):
        tab.get_by_label("Confidence").fill(confidence)
        tab.get_by_role("button", name="Plan", exact=True).click()

    def display_chance():
        cell = tab.locator("#risk tr", has_text="display").locator("td").nth(3)
        return float(cell.inner_text().split("%")[0])

    with serving(App(partial(Source.from_paths, "laptop", [examples.folder("laptop")])), 0) as address:
        tab.goto(address)
        plan("")
        expect(tab.locator("#risk h2")).to_contain_text("Chance that all required orders are met")
        assert 61 < display_chance() < 65  # 16 or more of 20, at a yield of 0.8: 63.0%.
        plan("1")
        expect(tab.get_by_role("alert").filter(has_text="such as 95")).to_be_visible()
        plan("0.95")
        expect(tab.locator("#decision")).to_contain_text("met with a chance of 95% or more")
        assert display_chance() >= 95
        tab.set_viewport_size({"width": 768, "height": 1024})
        tab.reload()
        expect(tab.get_by_label("Confidence")).to_have_value("0.95")
        expect(tab.locator("#risk")).to_be_visible()
        assert not scrolls_sideways(tab)


def test_a_table_is_filtered_under_the_apps_policy(tab):  # noqa: F811
    with serving(App(partial(Source.from_paths, "wrecks", [examples.folder("wrecks")])), 0) as address:
        tab.goto(address)
        tab.get_by_role("button", name="Plan", exact=True).click()
        shares = tab.locator("#book-values")
        expect(shares).to_contain_text("The first 10 of")
        shares.get_by_label("Filter the rows").fill("estate diesel")
        expect(shares.locator("tbody tr")).to_have_count(1)
