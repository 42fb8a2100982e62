"""What the database refuses of field tests and their specifications."""

from collections.abc import Iterator

from density.models import FieldTest, Plan, Specification
from labsite.records.guarding.freezing import RECORDS, any_change, append_only
from labsite.records.guarding.guards import Guard
from proctor.models import OnePoint


def field_test_guards() -> Iterator[Guard]:
    tests, one_points, key = FieldTest._meta.db_table, OnePoint._meta.db_table, OnePoint._meta.pk.column
    message = "A one-point serves only its own field test."
    serves_another = (
        f"EXISTS (SELECT 1 FROM {one_points} AS one_point, {RECORDS} AS test WHERE one_point.{key} = NEW.curve_id"
        " AND test.id = NEW.record_ptr_id AND one_point.serves_id <> test.lineage)"
    )
    for event in ("INSERT", "UPDATE"):
        yield Guard(tests, event, serves_another, message)
    yield from append_only(Plan, "A plan is changed by adding a newer one.")
    yield Guard(one_points, "UPDATE", "NEW.serves_id <> OLD.serves_id", message)


def specification_guards() -> Iterator[Guard]:
    table, message = Specification._meta.db_table, "A specification is changed by adding a revision."
    yield Guard(table, "UPDATE", any_change(Specification, but=("latest",)), message)
    yield Guard(table, "DELETE", "1 = 1", message)
