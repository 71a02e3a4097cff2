"""Checking a report in headless Chromium."""

import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

_BEFORE_THE_PICTURE = """() => {
    const range = document.createRange();
    range.setStart(document.body, 0);
    range.setEndBefore(document.images[0]);
    return range.toString();
}"""


@contextmanager
def opened(report, width=1280):
    """Yield the loaded page. It must log no error and ask for nothing but itself."""
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("no Chromium on the PATH")
    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        page = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
        page.on("console", lambda note: note.type == "error" and faults.append(note.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda asked: asked.url != report.as_uri() and faults.append(asked.url))
        page.goto(report.as_uri())
        yield page
        browser.close()
    assert faults == []


def check_report(report):
    """Check what every report must do, on a desktop and on a phone."""
    for width in (1280, 390):
        with opened(report, width) as page:
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert len(page.evaluate(_BEFORE_THE_PICTURE).split()) <= 200
            assert page.locator("#findings .finding li").count() > 0
            for fold in page.locator("details.fold:not([open]) > summary").element_handles():
                fold.click()
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
            assert page.evaluate("[...document.images].slice(1).every(each => each.width >= 700)")
            table = page.locator("#table-elasticities")
            table.locator("summary").click()
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            column = table.locator("th").all_text_contents().index("q50") + 1
            for descending in (False, True):
                table.locator(f"th:nth-child({column})").click()
                cells = table.locator(f"td:nth-child({column})").all_text_contents()
                values = [float(cell.replace(",", "")) for cell in cells if cell]
                assert len(set(values)) > 2
                assert values == sorted(values, reverse=descending)
            group = table.locator("th").all_text_contents().index("group") + 1
            name = table.locator(f"td:nth-child({group})").first.text_content()
            table.locator("input").fill(name)
            rows = table.locator("tbody tr:visible").all_text_contents()
            assert 0 < len(rows) < len(cells)
            assert all(name.split()[0].lower() in row.lower() for row in rows)
