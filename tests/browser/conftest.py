import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.person import Person
from tests.chromium import launch_options

expect.set_options(timeout=30_000)


@pytest.fixture
def playwright():
    with sync_playwright() as playwright:
        yield playwright


@pytest.fixture
def visit(playwright):
    """Opens a browser window for one person. A script error in any window fails the test."""
    browser, people = playwright.chromium.launch(**launch_options()), []

    def visit(site, username=None, size=(1280, 900)):
        viewport = {"width": size[0], "height": size[1]}
        people.append(Person(browser.new_context(base_url=site.url, viewport=viewport, has_touch=size[0] < 1100)))
        if username:
            people[-1].sign_in(username)
        return people[-1]

    yield visit
    browser.close()
    assert [error for person in people for error in person.errors] == []
