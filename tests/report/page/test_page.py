import re
from dataclasses import replace

import pytest
from browser import chromium, scrolls_sideways, tab  # noqa: F401
from commands import CASES
from playwright.sync_api import expect
from samples import AWKWARD, awkward, many_batches, planned, workshop_plan

import takeapart
from takeapart import examples
from takeapart.plan.explanations import Worth


@pytest.fixture
def show(tab, tmp_path):  # noqa: F811
    def opened(plan):
        takeapart.write(plan, tmp_path / "plan.html")
        requests = []
        tab.on("request", lambda request: requests.append(request.url))
        tab.goto((tmp_path / "plan.html").as_uri())
        assert requests == [tab.url]
        return tab

    return opened


def cells(table):
    return [row.locator("th, td").all_inner_texts() for row in table.locator("tbody tr, tfoot tr").all()]


def printed_pages(page):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format="A4")))


def test_the_decision_comes_first_and_is_explained(show):
    page = show(planned(CASES / "battery-first"))
    expect(page.locator("h1")).to_have_text("Profit 1,553")
    expect(page.locator(".chips").first).to_have_text("25 × laptop")
    assert cells(page.locator("#shortages")) == [
        ["memory", "40", "21.85", "18.15", "optional", "no hours left"],
        ["mainboard", "15", "14.7", "0.3", "penalty 10.00 each", "no hours left"],
    ]
    *kinds, total = (float(row[2].replace(",", "")) for row in cells(page.locator("#cost table").first))
    assert sum(kinds) == pytest.approx(total) and total == pytest.approx(1553.15)
    expect(page.locator("#cost")).to_contain_text("10 h of 10 h (100%)")
    expect(page.locator("#flow svg")).to_contain_text("Delivered · 56.")
    assert ["laptop", "6.00"] in cells(page.locator("#worth"))
    expect(page.locator("#periods")).to_have_count(0)


def test_estimates_are_called_estimates(show):
    page = show(replace(workshop_plan(), worth=(Worth("return", "laptop", "", 7.5, estimate=True),)))
    assert cells(page.locator("#worth")) == [["laptop", "≈ 7.50"]]
    expect(page.locator("#worth")).to_contain_text("≈ marks an estimate")


def test_periods_have_a_table_and_charts_of_stock_and_load(show):
    page = show(planned(CASES / "four-weeks"))
    assert [row[4] for row in cells(page.locator("#periods table").first)] == ["8", "10", "82", "59"]
    stock, load = page.locator("#periods figure").all()
    assert stock.locator("rect title").all_text_contents()[2:] == ["3: 59", "4: 0"]
    assert load.locator("rect title").all_text_contents()[1:] == ["2: 5 of 5", "3: 0 of 0", "4: 0 of 5"]


def test_each_batch_prints_as_one_work_instruction(show):
    page = show(workshop_plan())
    page.evaluate("window.print = () => {}")
    whole = printed_pages(page)
    page.get_by_role("button", name="Print work instructions").click()
    page.emulate_media(media="print")
    expect(page.locator("#decision")).to_be_hidden()
    battery = page.locator("#batch-1 .steps tr").nth(2)
    assert [" ".join(text.split()) for text in battery.locator("td").all_inner_texts()] == [
        "2",
        "battery spudger · 3 min Do not bend it. Hazard: battery is hazardous",
        "9 × battery → 8 to deliver, 1 to the hazardous waste",
        "donemin",
    ]
    assert printed_pages(page) == 4 < whole


def test_names_stay_text(show):
    page = show(planned(awkward()))
    for name in AWKWARD:
        expect(page.locator("#stock")).to_contain_text(name)
        expect(page.locator("#flow svg")).to_contain_text(name)
    expect(page.locator("#batches")).to_contain_text("<img src=x>")
    expect(page.locator("main script, main img, main i")).to_have_count(0)


def test_a_large_plan_shows_a_part_and_holds_the_rest(show):
    tables = many_batches(90)
    tables["steps"][-1]["note"] = "<img src=x>"
    page = show(planned(tables))
    expect(page.locator(".batch")).to_have_count(40)
    expect(page.locator("#batches")).to_contain_text("All 90 are in this file")
    page.get_by_label("Show").select_option(label="batches 81 to 90")
    expect(page.locator(".batch")).to_have_count(10)
    page.get_by_label("Show").select_option("all")
    expect(page.locator(".batch")).to_have_count(90)
    expect(page.locator(".remark")).to_have_text("<img src=x>")
    parts = page.locator("#stock .table").first
    expect(parts).to_contain_text("The first 20 of 270 rows")
    parts.get_by_role("button", name="Show all").click()
    expect(parts.locator("tbody tr")).to_have_count(270)


def test_a_filter_searches_the_packed_rows_too(show):
    page = show(planned(many_batches(90)))
    parts = page.locator("#stock .table").first
    box, names = parts.get_by_label("Filter the rows"), parts.locator("tbody td:first-child")
    expect(parts).not_to_contain_text("part 89.1")
    box.fill("89. PART")
    expect(names).to_have_text(["part 89.2", "part 89.0", "part 89.1"])
    expect(parts).to_contain_text("3 of 270 rows match.")
    box.fill("part")
    expect(names).to_have_count(200)
    parts.get_by_role("button", name="Show all").click()
    expect(names).to_have_count(270)
    box.fill("")
    expect(names).to_have_count(20)
    expect(parts).to_contain_text("The first 20 of 270 rows")
    expect(page.locator("#cost .filter")).to_have_count(0)


@pytest.mark.parametrize("width", [390, 768])
def test_it_fits_a_phone_and_a_tablet(show, width):
    problem = takeapart.read(examples.folder("wrecks"))
    page = show(takeapart.with_risk(problem, takeapart.solve(problem), 200))
    page.set_viewport_size({"width": width, "height": 844})
    page.evaluate("document.querySelector('#batches').remove()")
    assert not scrolls_sideways(page)


def test_a_shortage_with_no_reason_says_that_the_search_ended_early(show):
    plan = planned(CASES / "battery-first")
    page = show(
        replace(plan, stopped="time limit", deliveries=tuple(replace(row, reason=None) for row in plan.deliveries))
    )
    assert cells(page.locator("#shortages"))[0][-1].startswith("not known: the search ended early")
