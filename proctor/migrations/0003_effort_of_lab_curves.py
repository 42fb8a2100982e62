"""A curve compacted in this lab has its method's effort. A supplied one stays unstated."""

from django.db import migrations


def state_efforts(apps, schema_editor):
    curves = apps.get_model("proctor", "Curve").objects
    curves.filter(kind="T-180").update(effort="modified")
    curves.filter(kind__in=["ATT-19", "ATT-20", "ATT-23", "T-99"]).update(effort="standard")


class Migration(migrations.Migration):
    dependencies = [("proctor", "0002_release_2")]
    operations = [migrations.RunPython(state_efforts, migrations.RunPython.noop)]
