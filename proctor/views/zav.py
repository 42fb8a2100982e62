from django.http import HttpResponse
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from labsite.accounts.access import Request, allow
from labsite.accounts.models import STAFF
from labsite.pages import pdf_response
from labsite.pdf.render import letterhead, render_pdf
from labsite.worksheet.units import SI, US
from proctor.methods import zav

TABLE_1 = ("2.65", "2.70", "2.75")


@allow(*STAFF)
@require_safe
def zav_tables(request: Request) -> HttpResponse:
    """ATT-23 Table 1."""
    units = US if request.GET.get("units") == US else SI
    tables = [
        zav.METHOD.calculate({"relative_density": gravity, "moistures_pct": list(range(6, 36))}, units)
        for gravity in TABLE_1
    ]
    line = tables[0].lines["dry_density_kg_m3"]
    rows = [
        [row[0]["moisture_pct"], *(each[line.printed_name] for each in row)]
        for row in zip(*(t.rows for t in tables), strict=True)
    ]
    context = {"gravities": TABLE_1, "symbol": line.symbol, "rows": rows, **letterhead(request.lab)}
    title = "Zero air voids tables"
    return pdf_response(render_pdf(render_to_string("paper/zav.html", context), request.lab, title), title)
