import pytest

from density.models import Lot
from labsite.reports import issuing
from labsite.reports.models import Report


@pytest.fixture
def pads(bench):
    """Lots 1 and 2 are complete, and Lot 3 has no test on its second lift."""
    area = bench.project.areas.create(name="Pads", least_per_lift=1)
    lots = [Lot.objects.create(area=area, name=name, lift_count=1 + (name == "3")) for name in "123"]
    for lot in lots:
        bench.shot(2005, lot=lot, lift=1, elevation="901.5", reference=f"old-{lot.name}")
    return lots


@pytest.fixture
def unprinted(monkeypatch):
    for kind in Report.Kind.values:
        monkeypatch.setitem(issuing.COMPOSERS, kind, lambda report, *_: f"%PDF-1.7 {report}".encode())
