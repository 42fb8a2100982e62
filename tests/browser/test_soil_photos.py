"""The soils' photos under the tablet's choice of curve."""

from playwright.sync_api import expect

from tests.browser.test_pins_and_presets import SET_UP, chosen, on_tablet
from tests.sites import wait_for

PHOTOS = """
from django.core.files.base import ContentFile
from labsite.records.life.attaching import attach
for area, colour in zip(project.areas.all(), ("saddlebrown", "tan")):
    Image.new("RGB", (1200, 800), colour).save(jpeg := BytesIO(), "JPEG")
    print(attach(crew.technician, area.curve, ContentFile(jpeg.getvalue(), "soil.jpg")).uid)
"""


def test_a_tap_on_a_soils_photo_chooses_its_curve_with_no_signal(demo_site, visit):
    project, *photos = demo_site.shell(SET_UP.format(number="Photos") + PHOTOS).split()
    technician = on_tablet(visit, demo_site)
    urls = [f"/field/soil-photos/{uid}/" for uid in photos]
    kept = "(urls) => Promise.all(urls.map((url) => caches.match(url, { ignoreVary: true })))"
    wait_for(lambda: technician.page.evaluate(f"{kept}.then((all) => all.every(Boolean))", urls))
    technician.context.set_offline(True)
    technician.page.goto(f"/field/#new/{project}/nuclear")
    technician.page.reload()
    technician.fill(area="Pad")
    trench = technician.page.locator(".soil-photos button", has_text="Trench fill")
    expect(trench.locator("img")).to_have_js_property("naturalWidth", 320)
    expect(trench).to_have_attribute("aria-pressed", "false")
    trench.tap()
    chosen(technician, "curve", "Trench fill")
    expect(trench).to_have_attribute("aria-pressed", "true")
