import re

import pytest

from density.demo.figures import FIGURE_3
from tests.bench import PEAK_OF_FIGURE_3, pdf_pages
from tests.browser.person import TABLET
from tests.mailbox import attached
from tests.sites import wait_for


@pytest.mark.usefixtures("new_site")
def test_from_a_failure_to_an_amended_report(site, visit, mailbox):
    mailbox.start()
    site.environment |= {"HARDPAN_SMTP_HOST": "127.0.0.1", "HARDPAN_SMTP_PORT": str(mailbox.port)}
    site.start("demo")
    technician, supervisor = visit(site, "technician", TABLET), visit(site, "supervisor")
    # The demo has amended one of its three reports, which is therefore never sent.
    wait_for(lambda: len(mailbox.messages) == 2)
    mailbox.messages.clear()

    technician.press("Projects", "11123", "Curves", "+ Supplied curve")
    technician.fill(PEAK_OF_FIGURE_3, source="Pit 9", supplier="Another lab", mold_diameter_mm="102", effort="standard")
    curve = technician.submit()
    technician.press("Hardpan Demo Lab", "+ Balloon test (ATT-8)")
    technician.fill(FIGURE_3, curve="Pit 9", specification="Embankment", soil_rocks_container_g="2467.6")
    technician.sees("4.6 % under the 95.0 % minimum")
    failed = technician.submit()
    supervisor.approve(curve, failed)
    technician.page.reload()
    technician.press("Retest")
    technician.fill({name: value for name, value in FIGURE_3.items() if name not in ("station", "offset")})
    technician.submit()
    technician.sees("10+816")
    supervisor.press("Review")
    supervisor.page.get_by_label(technician.page.title().partition(" ·")[0]).check()
    supervisor.press("Approve selected")
    supervisor.page.goto(failed)
    supervisor.sees("Passed on retest")

    supervisor.press("Projects", "11123", "Reports", "Issue a report")
    supervisor.fill(since=supervisor.page.input_value("[name=until]"))
    supervisor.page.get_by_role("button", name="Issue").dblclick()
    supervisor.sees("SHA-256")
    first = pdf_pages(attached(wait_for(lambda: mailbox.messages)[0]))[0]
    assert "2 tests: 1 passed, 1 failed" in first

    supervisor.page.goto(curve)
    supervisor.fill(reason="The other lab corrected its peak.")
    supervisor.press("Revise")
    technician.page.goto(supervisor.page.url)
    technician.fill(peak_max_dry_density="1750")
    supervisor.approve(technician.submit())
    supervisor.sees("96.7 %")
    supervisor.page.get_by_label("Select all").check()
    supervisor.fill(reason="The curve was revised.")
    supervisor.press("Revise selected", "Review")
    for box in supervisor.page.get_by_label(re.compile("rev. 1")).all():
        box.check()
    supervisor.press("Approve selected", "Hardpan Demo Lab", "Report 11123-R4")
    supervisor.fill(reason="The curve's peak was corrected.")
    supervisor.press("Issue an amendment")
    supervisor.sees("Replaces Report 11123-R4")
    wait_for(lambda: len(mailbox.messages) == 2)
    assert "was 100.8 %, is now 96.7 %" in pdf_pages(attached(mailbox.messages[1]))[0]

    stranger = visit(site)
    stranger.page.goto(re.search(r"/proof/[\w-]+/", first.replace(" ", ""))[0])
    stranger.sees("This report is superseded")
    contractor = visit(site, "contractor", (390, 844))
    contractor.sees("11123-R5")
    contractor.sees("too wet")
    assert contractor.page.evaluate("document.documentElement.scrollWidth") == 390
