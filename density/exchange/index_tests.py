"""Sieve analyses and limits as a table."""

from collections.abc import Iterator
from decimal import Decimal

from django.db.models import QuerySet

from density.exchange.exporting.tables import heading
from labsite.records.models import Family
from labsite.records.showing.paper import in_batches
from labsite.records.working.entry import entry_of
from labsite.records.working.registry import KINDS, kinds_of
from labsite.tables.reading import Value
from labsite.worksheet.lines import Line, Shape

OF_THE_SAMPLE = {"Sample": "reference", "Source": "source", "Description": "description", "Date sampled": "tested_on"}


def _lines(key: str) -> dict[str, Line]:
    lines = KINDS[key].lines({"units": "si"})
    return {heading(line): line for line in lines if line.shape != Shape.LINK and not line.setting}


def table(records: QuerySet) -> Iterator[list[Value]]:
    """A row to each sieve or trial."""
    columns = list({title: None for kind in kinds_of(Family.INDEX_TEST) for title in _lines(kind.key)})
    yield ["Test", "Method", *OF_THE_SAMPLE, *columns, "State", "Record id"]
    for listed in in_batches(records.filter(family=Family.INDEX_TEST)):
        test, lines = listed.specific(), _lines(listed.kind)
        sample = entry_of(test.logged_sample) | {"reference": test.logged_sample.code} if test.logged_sample else {}
        for row, figures in list(zip(test.outcome["rows"], test.worked.row_figures, strict=True)) or [
            ({}, test.figures)
        ]:
            texts, numbers = test.values | row, test.figures.numbers | figures.numbers
            names = [lines[title].name if title in lines else "" for title in columns]
            cells = [numbers.get(name, texts.get(name, "")) for name in names]
            front = [Decimal(test.number), test.kind, *(sample.get(name, "") for name in OF_THE_SAMPLE.values())]
            yield [*front, *cells, test.state, str(test.uid)]
