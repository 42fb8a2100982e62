"""The calibration book (ATT-23 hint 6): where each item stands, then every calibration."""

from django.db.models import QuerySet
from django.template.loader import render_to_string

from equipment.due import daily_kinds, statuses
from equipment.models import Calibration, Incident, Item
from labsite.accounts.models import Lab
from labsite.jobs.models import Job
from labsite.jobs.running import Product, maker
from labsite.pdf.binding import Book
from labsite.pdf.render import letterhead
from labsite.pdf.signing import signed
from labsite.records.models import USABLE
from labsite.records.showing.paper import add_sheets
from labsite.regions import date_text

TITLE = "Calibration book"


def in_the_book() -> QuerySet:
    """Daily checks are left to their items' pages."""
    daily = [kind.key for kind in daily_kinds()]
    calibrations = Calibration.objects.filter(state__in=USABLE).exclude(kind__in=daily)
    return calibrations.order_by("item__type", "item__code", "kind", "-tested_on", "-pk")


@maker("calibration-book")
def calibration_book(job: Job) -> Product:
    lab = Lab.current()
    today = lab.today()
    listed = statuses(Item.objects.all(), today)
    context = {
        "today": today,
        "statuses": listed,
        "has_serials": any(status.item.serial_number for status in listed),
        "incidents": Incident.objects.filter(withdrawn_by=None).select_related("item"),
    }
    with Book(lab, TITLE, progress=job.report_progress, expected=in_the_book().count()) as book:
        book.add("Equipment", render_to_string("paper/equipment.html", letterhead(lab) | context))
        add_sheets(book, "Calibrations", in_the_book())
        content = signed(book.bind(f"{lab.name} · {TITLE} of {date_text(today)}"))
    return Product(f"calibration-book-{today}.pdf", content)
