"""What helps a technician to choose a curve: the one-point check, and the soil's photo on the tablet."""

from io import BytesIO

import pytest
from django.core.files.base import ContentFile
from PIL import Image

from density.methods.att_8 import MATERIALS
from labsite.records.life.attaching import attach
from labsite.records.models import State
from proctor.models import SuppliedCurve
from tests.bench import codes, signed_in

# The curves' second point: 1754 kg/m³ dry at 13.7 %.
POINT = {"check_effort": "standard", "check_wet_density": "1994", "check_moisture_pct": "13.7"}
POINTS = (("11.4", "1676"), ("13.7", "1754"), ("15.8", "1785"), ("17.6", "1759"), ("19.5", "1700"))


def curve_in(bench, mold_mm):
    entry = {"mold_diameter_mm": mold_mm, "peak_max_dry_density": "1785", "peak_optimum_moisture_pct": "15.8"}
    for number, (moisture, density) in enumerate(POINTS, 1):
        entry |= {f"points-{number}-moisture_pct": moisture, f"points-{number}-dry_density": density}
    return bench.supplied(**entry)


def said(test):
    found = [each for each in test.worked.findings() if each.line == "check_moisture_pct"]
    return " ".join(each.message for each in found)


@pytest.mark.parametrize(("typed", "fitting"), [("102", "102"), ("152", "152"), ("", "102")])
def test_a_check_point_fits_only_the_curve_of_its_own_mold(bench, typed, fitting):
    curves = {mold: curve_in(bench, mold) for mold in ("102", "152")}
    for mold, curve in curves.items():
        test = bench.shot("2050", State.DRAFT, curve=curve, gauge_moisture_pct="15.8", check_mold=typed, **POINT)
        assert codes(test) == {"one-point-check" if mold == fitting else "curve-does-not-fit"}
        assert f"It fits {curves[fitting].label}. Only curves of the {fitting} mm" in said(test)
        assert ("Check the point's mold" in said(test)) == (mold != fitting)


def test_a_balloon_test_of_coarse_soil_knows_the_large_mold(bench):
    large = curve_in(bench, "152")
    curve_in(bench, "102")
    coarse = next(key for key, material in MATERIALS.items() if material.mold_mm == 152)
    test = bench.balloon(State.DRAFT, curve=large, material=coarse, **POINT)
    assert f"It fits {large.label}. Only curves of the 152 mm" in said(test)


def photograph(bench, record, colour):
    Image.new("RGB", (2400, 1800), colour).save(jpeg := BytesIO(), "JPEG")
    return attach(bench.supervisor, record, ContentFile(jpeg.getvalue(), "soil.jpg"))


def photo_in_kit(bench, curve):
    projects = signed_in(bench.technician).get("/field/kit/").json()["projects"]
    options = [each for project in projects for each in project["forms"]["nuclear"]["options"]["curve"]]
    return next(each["photo"] for each in options if each["uid"] == str(curve.uid))


def test_the_kit_links_a_small_photo_of_the_curve_or_else_of_its_sample(bench):
    sample = bench.enter("sample", bench.project, 9, {"source": "Pit 9", "description": "Brown till"})
    curve = bench.proctor(logged_sample=sample)
    attach(bench.technician, curve, ContentFile(b"%PDF-", "sheet.pdf"))
    assert photo_in_kit(bench, curve) == ""
    for record, colour, brightest in ((sample, "red", 0), (curve, "blue", 2)):
        photograph(bench, record, colour)
        picture = Image.open(BytesIO(signed_in(bench.technician).get(photo_in_kit(bench, curve)).content))
        assert picture.size == (320, 240)
        assert picture.getpixel((0, 0))[brightest] > 200


def test_a_photo_reaches_nobody_outside_its_project(bench):
    origin = bench.proctor()
    photograph(bench, origin, "red")
    url = photo_in_kit(bench, origin)
    assert signed_in(bench.outsider).get(url).status_code == 404
    assert signed_in(bench.contractor).get(url).status_code == 403
    project = bench.open_project(number="2", name="Pad")
    signed_in(bench.technician).post(f"/curves/?project={project.pk}", {"library": origin.uid})
    assert photo_in_kit(bench, SuppliedCurve.objects.get(project=project)) == ""
