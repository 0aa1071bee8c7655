"""The app on a table of about 20,000 rows: opening it, a key, and the check. It needs the test extra and chromium."""

import random
import shutil
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

import families
from playwright.sync_api import sync_playwright

import takeapart
from takeapart.web.app import App
from takeapart.web.server import serving
from takeapart.web.transfers import open_paths

# From a key to the next frame that is painted.
TIME_KEYS = """() => {
    window.waits = [];
    const painted = (start) => requestAnimationFrame(() => setTimeout(() => waits.push(performance.now() - start)));
    addEventListener("keydown", () => painted(performance.now()), true);
}"""


def main():
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        tables = Path(folder, "yard")
        takeapart.write(takeapart.read(families.FAMILIES["yard"](random.Random(1), 1)), tables)
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        with serving(App(partial(open_paths, "yard", [tables])), 0) as address:
            started = time.perf_counter()
            page.goto(address)
            page.locator('.cells [data-line="3"] td').nth(5).click()
            print(f"open: {time.perf_counter() - started:.1f} s")
            page.locator(".picture img").wait_for()
            page.evaluate(TIME_KEYS)
            for key in ["PageDown", "ArrowDown", "7"] * 20 + ["x", "Enter"]:
                page.keyboard.press(key, delay=40)
            started = time.perf_counter()
            page.locator("td.error").wait_for()
            print(f"error at its cell: {time.perf_counter() - started:.1f} s")
            waits = page.evaluate("waits")
            print(f"a key: {statistics.median(waits):.0f} ms, at most {max(waits):.0f} ms")


if __name__ == "__main__":
    main()
