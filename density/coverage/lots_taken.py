"""The lots of tests that name none, for lists and exports."""

from django.db.models import QuerySet

from density.coverage.counting import ProjectCoverage
from density.coverage.spots import COLUMNS
from density.models import FieldTest, Lot
from labsite.projects.models import Project


def divided_projects(records: QuerySet) -> QuerySet:
    """Those of these records' projects that have lots."""
    with_lots = Project.objects.filter(pk__in=Lot.objects.values("area__project"))
    return with_lots.filter(pk__in=records.order_by().values("project"))


def lots_taken(records: QuerySet) -> dict[int, Lot]:
    """By each test's key: the lot that takes it by its station or its pin."""
    found = {}
    for project in divided_projects(records):
        job = ProjectCoverage(project)
        lots = {lot.pk: lot for each in job.divided.values() for lot in each}
        tests = FieldTest.objects.filter(project=project, lot=None, pk__in=records.values("pk"))
        for test in tests.values_list(*COLUMNS, named=True):
            if key := job.place_of(test)[1]:
                found[test.pk] = lots[key]
    return found
