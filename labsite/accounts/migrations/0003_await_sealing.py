"""Marks a lab that exists already. `labsite.upgrading` then seals what it holds."""

from django.db import migrations


def mark(apps, schema_editor):
    apps.get_model("accounts", "Lab").objects.update(awaits_sealing=True)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_release_2")]
    operations = [migrations.RunPython(mark, migrations.RunPython.noop)]
