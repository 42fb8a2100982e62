"""Sample tests as a table, each with its sample. Every kind's columns come from its table of lines."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import QuerySet

from density.exchange.parsing.sample_tables.own_export import OF_THE_SAMPLE, PEAT, headed_lines
from labsite.records.models import Family
from labsite.records.showing.paper import in_batches
from labsite.records.working.entry import entry_of
from labsite.records.working.registry import kinds_of
from labsite.tables.reading import Value
from labsite.worksheet.sieves import us_sieve
from labsite.worksheet.units import SI, US

TEMPLATE_SIEVES_MM = ("75", "50", "37.5", "25", "19", "9.5", "4.75", "2", "0.85", "0.425", "0.25", "0.15", "0.075")


def table(records: QuerySet) -> Iterator[list[Value]]:
    """Gives a row to each sieve or trial, and one to a test that has neither."""
    kinds = kinds_of(Family.INDEX_TEST)
    columns = list({title: None for units in (SI, US) for it in kinds for title in headed_lines(it, {"units": units})})
    yield ["Test", "Method", *OF_THE_SAMPLE, *columns, *PEAT, "State", "Record id"]
    for listed in in_batches(records.filter(family=Family.INDEX_TEST)):
        test = listed.specific()
        lines = headed_lines(test.registered, test.outcome["units"])
        names = [lines[title].printed_name if title in lines else "" for title in columns]
        logged = test.logged_sample
        sample = entry_of(logged) | {"reference": logged.reference or logged.code} if logged else {}
        front = [Decimal(test.number), test.kind, *(sample.get(line.name, "") for line in OF_THE_SAMPLE.values())]
        rows = list(zip(test.outcome["rows"], test.worked.row_figures, strict=True)) or [({}, test.figures)]
        for row, figures in rows:
            texts, numbers = test.values | row, test.figures.numbers | figures.numbers
            cells = [numbers.get(name, texts.get(name, "")) for name in names]
            yield [*front, *cells, sample.get("peat", ""), test.state, str(test.uid)]


def template(units: str) -> list[list[Value]]:
    """Gives the headings of a summary to fill in, with a row to each sample."""
    sieves = [f"% Passing {us_sieve(size) if units == US else f'{size} mm'}" for size in TEMPLATE_SIEVES_MM]
    sample = ["Sample", "Source", f"Depth ({'ft' if units == US else 'm'})", "Description", "Date sampled"]
    results = ["Liquid limit", "Plastic limit", "Plasticity index", "Moisture content (%)", "Specific gravity"]
    return [[*sample, "Date tested", *sieves, *results, "Remarks"]]
