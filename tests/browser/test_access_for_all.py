"""axe finds nothing serious, nothing scrolls sideways, and a gloved finger can hit each control."""

import pytest
from axe_playwright_python.sync_playwright import Axe

SMALL_CONTROLS = """() => [
  ...document.querySelectorAll("main :is(.btn, select, textarea, summary, .row-link, input:not([type=checkbox]))")
].filter((each) => each.offsetParent && each.getBoundingClientRect().height < 47.5).map((each) => each.outerHTML)"""
TOURS = {
    "technician": [
        (),
        ("+ Balloon test (ATT-8)",),
        ("+ Sand cone test (T 191)",),
        ("Hardpan Demo Lab",),
        ("Projects", "11123", "Curves", "+ Proctor (ATT-23)"),
    ],
    "supervisor": [
        (),
        ("Review",),
        ("Review", "Test 35"),
        ("Review", "Curve 5"),
        ("Projects", "11123"),
        ("Projects", "11123", "Field tests"),
        ("Projects", "11123", "Reports", "11123-R3"),
        ("Equipment",),
    ],
    "contractor": [()],
}


@pytest.mark.parametrize("size", [(1280, 900), (768, 1024), (1024, 768), (390, 844)], ids=str)
@pytest.mark.parametrize("role", TOURS)
def test_the_main_pages(demo_site, visit, role, size):
    person = visit(demo_site, role, size)
    home = person.page.url
    for steps in TOURS[role]:
        person.page.goto(home)
        person.press(*steps)
        person.page.locator("main :is(h1, h2)").last.wait_for()
        if size[0] in (1280, 768):
            found = Axe().run(person.page).response["violations"]
            assert [
                (each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")
            ] == []
        assert person.page.evaluate("document.documentElement.scrollWidth") <= size[0], steps
        assert size[0] > 1100 or person.page.evaluate(SMALL_CONTROLS) == [], steps
