"""A whole day with the server stopped, in Chromium and in an iPad's engine."""

import gzip
import json

import pytest

from density.demo.figures import FIGURE_2
from tests.browser.engines import Chromium, WebKit
from tests.browser.test_tablet import FIGURE
from tests.sites import ROOT

ARRIVED = """
import json
mine = Record.objects.filter(pk__gt={last}).order_by("pk")
print(json.dumps([
    [each.kind, each.state, each.headline, each.verdict, each.warnings, each.values.get("field_number", "")]
    + [each.values.get(name) for name in ("station", "density_count", "retest_of_label", "curve_number")] + [each.label]
    for each in mine
]))
"""
RUNS = {name: value for name, value in FIGURE_2.items() if name.startswith("runs-")}
# Figure 2's third run: 1784 kg/m³ at 15.5 %.
ONE_RUN = {name.replace("-3-", "-1-"): value for name, value in RUNS.items() if "-3-" in name}


@pytest.fixture(params=[Chromium, WebKit])
def tablet(request, stocked_site, playwright, tmp_path):
    stocked_site.start("demo")
    tablet = request.param(stocked_site, tmp_path / "profile", playwright)
    yield tablet
    tablet.close()


def gauge_rows(tablet, numbers):
    for n in numbers:
        row = {"station": str(80_000 + 20 * n), "wet_density": "2005", "gauge_moisture_pct": "19.4"}
        tablet.fill({f"row-{n}-{name}": value for name, value in row.items()})


def test_a_day_with_no_network_arrives_exactly_once(tablet):
    site = tablet.site
    last = site.shell("print(Record.objects.latest('pk').pk)")
    tablet.sign_in("technician")
    tablet.sees("Ready to start with no signal")
    tablet.sees("Waiting for a dry weight")
    site.stop()
    tablet.restart("/field/")

    tablet.tap("Standard count: Nuclear gauge G-1")
    tablet.fill(density_count="2410", moisture_count="652")
    tablet.sees("Within tolerance")
    tablet.tap("Submit")

    tablet.tap("As a table", "11123")
    tablet.fill(gauge="G-1", probe_depth="150", curve="Borrow Pit #5", specification="Embankment")
    gauge_rows(tablet, range(1, 10))
    tablet.restart(tablet.run("() => location.pathname + location.hash"))
    gauge_rows(tablet, range(10, 19))
    tablet.tap("Submit all")

    # 1806 / 1.194 = 1513, which is 90.1 % of 1679.
    tablet.tap("Next test on 11123")
    tablet.fill(station="80500", wet_density="1806", gauge_moisture_pct="19.4")
    tablet.sees("Tell the foreman: 4.9 % under the 95.0 % minimum")
    tablet.tap("Submit")
    tablet.tap("Retest", "80500")
    tablet.fill(wet_density="2005", gauge_moisture_pct="19.4")
    tablet.tap("Submit")

    # Figure 3's 1692.8 is 94.9 % of 1784, and its 19.8 % is 4.3 over that run's.
    tablet.tap("+ Balloon test (ATT-8)", "11123")
    tablet.fill(FIGURE, station="80600", volutester="V-1")
    tablet.tap("Start a one-point")
    tablet.fill(ONE_RUN, mold="M-1", mold_g="4164.3")
    tablet.sees("1784 kg/m³ at 15.5 %")
    tablet.tap("Submit")
    tablet.sees("94.9 %")
    tablet.tap("Submit")

    tablet.tap("Proctor (ATT-23)", "11123")
    tablet.fill(RUNS, source="Pit 9", mold="M-1", mold_g="4164.3", relative_density="2.75")
    assert tablet.run("() => [...document.querySelectorAll('[name$=-dry_density]')].map((each) => each.value)")[:5] == [
        *("1676", "1754", "1784", "1759", "1704")
    ]
    assert tablet.run("() => document.querySelectorAll('.points circle').length") == 5
    tablet.tap("Submit")

    tablet.restart("/field/")
    tablet.sees("24 sheets not yet sent")
    site.start("demo")
    tablet.restart("/field/")
    tablet.sees("All sent")
    count, *gauge, failure, retest, balloon, point, proctor = arrived = json.loads(
        site.shell(ARRIVED.format(last=last))
    )
    assert [each[1] for each in arrived] == ["submitted"] * 24
    assert count[0] == "standard-count"
    assert [each[2:5] + each[6:8] for each in gauge] == [
        ["100.0 %", "pass", 0, f"80+{20 * n:03}", "2410"] for n in range(1, 19)
    ]
    assert (failure[2:4], retest[2:5], retest[8]) == (["90.1 %", "fail"], ["100.0 %", "pass", 0], failure[-1])
    assert (balloon[2:4], point[2], proctor[0]) == (["94.9 %", "fail"], "1784 kg/m³ at 15.5 %", "ATT-23")
    assert balloon[9].endswith("(one-point)")
    assert [each[5][3:] for each in (*gauge, failure, retest, balloon)] == [str(n) for n in range(1, 22)]


def test_unsent_entries_of_the_first_release_open_with_no_signal_and_send(site, visit):
    stores = json.loads(gzip.decompress((ROOT / "tests/stored/tablet-release-1.json.gz").read_bytes()))
    site.run("restore", ROOT / "tests/stored/release-1.zip")
    site.start("demo")
    technician = visit(site, size=(820, 1180))
    technician.page.goto("/login/")
    technician.page.evaluate(
        """(stores) => new Promise((resolve) => {
          const request = indexedDB.open(`hardpan-${stores.kit[0].user.uid}`, 1);
          request.onupgradeneeded = () => Object.entries(stores).forEach(([name, rows]) => {
            const store = request.result.createObjectStore(name, { keyPath: "uid" });
            rows.forEach((row) => store.put(row));
          });
          request.onsuccess = () => resolve(request.result.close());
        })""",
        stores,
    )
    technician.context.route("**/field/kit/", lambda route: route.abort())
    technician.sign_in("technician")
    technician.sees("3 sheets not yet sent")
    technician.page.get_by_text("70003").tap()
    technician.fill(dry_soil_pan_g="442.1")
    technician.reads("compaction_pct", "100.8")
    technician.context.unroute("**/field/kit/")
    technician.press("Submit")
    technician.sees("All sent")
    found = site.shell("print(*FieldTest.objects.filter(station__gte=70000).values_list('state', 'headline'))")
    assert found == " ".join([str(("submitted", "100.8 %"))] * 3)
