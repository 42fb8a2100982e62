"""Notes, for each report, who issued it, how far history had got, and the failures that were approved after it."""

from datetime import date

from django.db import migrations
from django.db.models import Max


def note_facts(apps, schema_editor):
    Report, LateFailure = apps.get_model("reports", "Report"), apps.get_model("reports", "LateFailure")
    Record, Event = apps.get_model("records", "Record"), apps.get_model("records", "Event")
    for report in Report.objects.select_related("issued_by"):
        of_project = Event.objects.filter(record__project=report.project_id) | Event.objects.filter(
            record__project=None
        )
        later = of_project.filter(at__gt=report.issued_at).order_by("pk").values_list("pk", flat=True).first()
        report.last_event = later - 1 if later else Event.objects.aggregate(last=Max("pk"))["last"] or 0
        report.as_issued = {"issuer": report.issued_by.name}
        report.save()
        days = (report.since or date.min, report.until)
        failures = Record.objects.filter(
            project=report.project_id, state="approved", verdict="fail", tested_on__range=days
        )
        for record in failures.filter(approved_at__gt=report.issued_at).exclude(
            lineage__in=report.entries.values("record__lineage")
        ):
            LateFailure.objects.create(report=report, record=record)


class Migration(migrations.Migration):
    dependencies = [("reports", "0002_release_2")]
    operations = [migrations.RunPython(note_facts, migrations.RunPython.noop)]
