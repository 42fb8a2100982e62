import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from labsite.records.models import State
from tests.bench import signed_in


@pytest.mark.parametrize(
    "page", ["/", "/review/", "/failures/", "{project}", "{project}tests/", "{project}curves/", "{chart}"]
)
def test_a_page_asks_no_more_of_the_database_as_the_lab_grows(bench, page):
    client, counts = signed_in(bench.supervisor), []
    for _ in range(2):
        for _ in range(3):
            bench.failing(), bench.passing(State.SUBMITTED, curve=bench.supplied())
        with CaptureQueriesContext(connection) as queries:
            address = page.format(project=bench.project.get_absolute_url(), chart=bench.chart.get_absolute_url())
            assert client.get(address).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1] < 40
