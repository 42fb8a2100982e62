import pytest

from equipment.models import Item
from labsite.pages import paged


@pytest.mark.parametrize(
    ("rows", "asked", "shown", "queries"),
    [
        (0, {}, range(0), 1),
        (49, {}, range(49), 1),
        (50, {}, range(50), 2),
        (51, {}, range(50), 2),
        (51, {"page": "2"}, range(50, 51), 2),
        (51, {"page": "9"}, range(50, 51), 2),
        (51, {"page": "x"}, range(50), 2),
    ],
)
def test_a_page_holds_fifty_and_a_short_list_is_not_counted(
    db, rf, django_assert_num_queries, rows, asked, shown, queries
):
    Item.objects.bulk_create(Item(type="oven", code=f"{number:02}") for number in range(rows))
    with django_assert_num_queries(queries):
        page = paged(rf.get("/", asked), Item.objects.order_by("code"))
        assert [int(item.code) for item in page] == list(shown)
        assert (page.paginator.count, page.has_other_pages()) == (rows, rows > 50)
