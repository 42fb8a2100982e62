"""The table in which django-allauth counts wrong codes."""

from django.core.management import call_command
from django.db import migrations


def create(apps, schema_editor):
    call_command("createcachetable", "sign_in_cache", database=schema_editor.connection.alias, verbosity=0)


class Migration(migrations.Migration):
    dependencies = [("accounts", "0003_await_sealing")]
    operations = [migrations.RunPython(create, migrations.RunPython.noop)]
