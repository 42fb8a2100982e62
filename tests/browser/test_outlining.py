"""Outlining lots by mouse, finger and keyboard."""

import json

import pytest

from tests.browser.person import TABLET

SET_UP = """
from io import BytesIO
from PIL import Image
from density.areas import add_plan, stored_plan
from labsite.records.life import moves
area = Area.objects.create(project=Project.objects.create(number="{number}", name="Subdivision"), name="Lots")
for name in "1234":
    Lot.objects.create(area=area, name=name)
Image.new("RGB", (1000, 500), "silver").save(jpeg := BytesIO(), "JPEG")
with moves.locked():
    add_plan(User.objects.get(username="supervisor"), area, stored_plan("C-3", jpeg.getvalue()))
print(area.project_id, area.pk)
"""
ON_SCREEN = """([x, y]) => {
  const point = new DOMPoint(10 * x, 5 * y).matrixTransform(document.getElementById("plan").getScreenCTM());
  return [point.x, point.y];
}"""


class Outliner:
    def __init__(self, site, person, number):
        self.site, self.person, self.page = site, person, person.page
        self.project, self.area = site.shell(SET_UP.format(number=number)).split()
        self.open()

    def open(self):
        self.page.goto(f"/projects/{self.project}/areas/{self.area}/outlines/")
        self.person.sees("of 4 outlined")

    def at(self, *point):
        return self.page.evaluate(ON_SCREEN, point)

    def drag(self, start, end):
        self.page.mouse.move(*self.at(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.at(*end), steps=3)
        self.page.mouse.up()

    def tap(self, *points):
        for point in points:
            self.page.touchscreen.tap(*self.at(*point))

    def saved(self):
        """Each lot's corners, to a whole percent."""
        self.person.press("Save outlines")
        self.person.sees("The outlines are saved.")
        rows = f"[lot.outline for lot in Lot.objects.filter(area={self.area}).order_by('name')]"
        self.exact = json.loads(self.site.shell(f"print({rows})"))
        return [{(round(x), round(y)) for x, y in corners} for corners in self.exact]


@pytest.fixture
def outliner(demo_site, visit, request):
    return lambda *size: Outliner(demo_site, visit(demo_site, "supervisor", *size), request.node.name[-20:])


def box(left, top, right, bottom):
    return {(left, top), (right, top), (right, bottom), (left, bottom)}


def test_a_drag_outlines_a_lot_or_a_row_which_runs_from_its_first_corner(outliner):
    desk = outliner()
    desk.drag((10, 10), (30, 40))
    desk.drag((50, 50), (60, 60))
    desk.person.press("Undo")
    desk.page.select_option("#shape", "row")
    desk.drag((90, 10.5), (30.3, 40.5))
    desk.person.sees("Every lot is outlined.")
    desk.drag((5, 70), (50, 90))
    assert desk.saved() == [box(10, 10, 30, 40), box(70, 10, 90, 40), box(50, 10, 70, 40), box(30, 10, 50, 40)]
    assert desk.exact[0][2] in desk.exact[3]


def test_taps_outline_any_shape_and_a_slanted_row(outliner):
    tablet = outliner(TABLET)
    tablet.tap((10, 10), (10, 10))
    tablet.person.sees("That is too narrow to be a lot.")
    tablet.page.select_option("#shape", "any")
    tablet.tap((10, 10), (30, 10), (20, 40), (10.5, 10.5))
    tablet.page.select_option("#shape", "slanted")
    tablet.page.select_option("#last", label="Lot 3")
    tablet.tap((40, 10), (80, 30), (70, 60), (30, 40))
    assert tablet.saved() == [
        {(10, 10), (30, 10), (20, 40)},
        {(40, 10), (60, 20), (50, 50), (30, 40)},
        {(60, 20), (80, 30), (70, 60), (50, 50)},
        set(),
    ]


def test_keys_outline_a_column_that_is_then_copied_to_a_newer_plan(outliner, demo_site):
    desk = outliner()
    desk.page.select_option("#shape", "column")
    desk.page.focus("#plan")
    for key in ["Enter", "Escape", "Enter", *["ArrowRight"] * 3, *["ArrowDown"] * 8, "Shift+ArrowRight", "Enter"]:
        desk.page.keyboard.press(key)
    column = [box(50, top, 53, top + 2) for top in (50, 52, 54, 56)]
    assert desk.saved() == column
    assert [53.1, 58] in desk.exact[3]
    newer = SET_UP.replace("silver", "white").splitlines()
    demo_site.shell("\n".join([*newer[:5], f"area = Area.objects.get(pk={desk.area})", *newer[8:]]))
    desk.open()
    desk.person.sees("0 of 4 outlined")
    desk.person.press("Copy the earlier outlines")
    assert desk.saved() == column
    desk.open()
    desk.person.sees("4 of 4 outlined")
