"""PDFs beside LibreOffice and Chromium. It runs inside the small lab's own process."""

import shutil
import subprocess
import tempfile
from io import BytesIO
from pathlib import Path
from unittest import mock

from django.template.loader import render_to_string
from openpyxl import Workbook
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.styles import Border, Side
from playwright.sync_api import sync_playwright

from density.reports.composing import compose
from density.reports.summary import summarize
from density.reports.table import Table
from labsite.accounts.models import Lab
from labsite.pdf import binding, converting, render, reuse
from labsite.records.models import Record, State
from labsite.records.showing import layout, paper
from labsite.reports import snapshot
from labsite.reports.models import Report
from tests.bench import pdf_pages
from tests.benchmarks.timing import row, side_by_side
from tests.chromium import launch_options


def as_workbook(records):
    """The same lines and figures, ruled and fitted to a page, with a chart where the sheet has a plot."""
    book, rule = Workbook(), Side(style="thin")
    sheet = book.active
    for block in layout.side_by_side(records, 5) if len(records) > 1 else layout.printed_blocks(records[0]):
        sheet.append([block.section.title])
        for line in block.rows:
            sheet.append(
                [f"{line.line.letter} {line.line.label}", line.line.symbol, *(cell.value for cell in line.cells)]
            )
    for cells in sheet.iter_rows():
        for cell in cells:
            cell.border = Border(rule, rule, rule, rule)
    if trace := records[0].outcome["trace"]:
        top, chart = sheet.max_row + 1, ScatterChart()
        for point in trace[::12]:
            sheet.append(point)
        chart.series.append(Series(*(Reference(sheet, column, top, column, sheet.max_row) for column in (2, 1))))
        sheet.add_chart(chart, f"C{top}")
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    book.save(content := BytesIO())
    return content.getvalue()


def one_page_report(project):
    """Thirteen tests of one day: the work of making it from its snapshot, and the page as Chromium is given it."""
    project.prints_worksheets, day = False, project.records.latest("tested_on").tested_on
    tests = project.records.filter(state=State.APPROVED, kind="ATT-8").order_by("number")[:13]
    records = Record.objects.filter(pk__in=[*(each.pk for each in tests), project.records.get(kind="ATT-23").pk])
    report = Report(pk=10**9, project=project, kind="daily", since=day, until=day, label="B-1-R1")
    report.as_issued = snapshot.take(report, records) | {"left_out": [], "left_out_failures": []}
    with mock.patch.object(binding, "html_to_pdf", wraps=binding.html_to_pdf) as converted:
        assert len(pdf_pages(compose(report, records))) == 1
    return lambda: compose(report, records), converted.call_args_list[0].args[0]


def measure():
    lab, folder = Lab.current(), Path(tempfile.mkdtemp())
    approved = Record.objects.filter(state=State.APPROVED, project__number="B-1").select_related("project")
    tests, curve = list(approved.filter(kind="ATT-8")[:5]), list(approved.filter(kind="ATT-23"))
    keys = [*approved.filter(kind="ATT-8").values_list("pk", flat=True)[:500], curve[0].pk]
    records = Record.objects.filter(pk__in=keys)
    rows = summarize(records, snapshot.take(Report(project=curve[0].project, until=lab.today()), records)).rows

    def sheet_html(records):
        return paper.page_html(records, render.letterhead(lab))

    def summary_html():
        return render_to_string("paper/report/table.html", {"part": Table(rows, "si", lab.paper).part()})

    office = ["soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to", "pdf"]
    jobs = [
        ("A fresh MAT 6-23", lambda: sheet_html(tests), tests, 1),
        ("A fresh MAT 6-22", lambda: sheet_html(curve), curve, 1.2),
        ("A 500-row summary", summary_html, None, 5),
    ]
    # Nothing is taken from the cache: each round makes the HTML and the plot anew.
    no_cache = mock.patch.object(reuse, "_kept", return_value=mock.Mock(**{"get.return_value": None}))
    with no_cache, mock.patch.dict("os.environ", DJANGO_ALLOW_ASYNC_UNSAFE="1"), sync_playwright() as playwright:
        page = playwright.chromium.launch(**launch_options(whole_browser=True)).new_page()
        for name, make_html, records, most in jobs:
            html = render.document_html(make_html(), lab, name)
            (folder / "page.html").write_text(
                html.replace("</head>", f"<style>{converting.print_css()}</style></head>")
            )

            def ours(make_html=make_html):
                assert render.render_pdf(make_html(), lab, "Sheet").startswith(b"%PDF")

            def chromium():
                page.goto((folder / "page.html").as_uri())
                page.pdf(prefer_css_page_size=True, print_background=True)

            def libreoffice():
                subprocess.run([*office, "sheet.xlsx"], cwd=folder, check=True, capture_output=True)

            if records:
                (folder / "sheet.xlsx").write_bytes(as_workbook(records))
                row(name, "LibreOffice, from XLSX", *side_by_side(5, ours, libreoffice), 1 / 5)
            row(name, "A warm Chromium", *side_by_side(9 if records else 3, ours, chromium), most)
        report, html = one_page_report(curve[0].project)
        (folder / "page.html").write_text(html.replace("</head>", f"<style>{converting.print_css()}</style></head>"))
        row("The one-page report", "A warm Chromium", *side_by_side(9, report, chromium), 1.5)
    shutil.rmtree(folder)
