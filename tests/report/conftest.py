import shutil

import pytest

from support import require


@pytest.fixture
def visit():
    """Opens a file offline. The test fails if the page logs an error or asks for anything."""
    chromium = shutil.which("chromium")
    require(chromium, "Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    problems = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )

        def visit(path, width=1200, **options):
            page = browser.new_page(
                offline=True, viewport={"width": width, "height": 800}, **options
            )
            own = (path.as_uri(), "data:", "blob:")
            page.on("pageerror", lambda error: problems.append(error))
            page.on("console", lambda message: problems.append(message.text))
            page.on("request", lambda r: r.url.startswith(own) or problems.append(r.url))
            page.goto(path.as_uri())
            return page

        yield visit
        browser.close()
    assert problems == []
