"""Leaves one mark, by which `labsite/upgrading.py` knows that it has yet to compare the lab's records and reports."""

from uuid import UUID

from django.db import migrations


def leave_a_mark(apps, schema_editor):
    if first := apps.get_model("records", "Record").objects.order_by("pk").first():
        apps.get_model("records", "Rework").objects.update_or_create({"mark": UUID(int=0)}, record=first)


class Migration(migrations.Migration):
    dependencies = [("records", "0005_release_3")]
    operations = [migrations.RunPython(leave_a_mark, migrations.RunPython.noop)]
