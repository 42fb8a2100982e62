"""Finds in its history each time that a test which is still open was submitted as a failure."""

from django.db import migrations


def note_failures(apps, schema_editor):
    Record, Event = apps.get_model("records", "Record"), apps.get_model("records", "Event")
    tests = Record.objects.filter(family="field-test", state__in=["draft", "submitted"])
    for key, lineage, stored in list(tests.values_list("pk", "lineage", "subject")):
        lines, failures = {}, {}
        for action, changes in (
            Event.objects.filter(record__lineage=lineage).order_by("pk").values_list("action", "changes")
        ):
            lines |= {label.rpartition(". ")[2]: new for label, _, new in changes}
            if action in ("submitted", "recalled", "returned", "approved") and lines.get("Verdict") == "Fail":
                place = ", ".join(filter(None, [lines.get("Station"), lines.get("Location (offset)")]))
                subject = stored if stored.startswith(f"{place} (retest") else place
                failures[f"{lines.get('% compaction')} at {place}."] = subject
        if failures:
            Record.objects.filter(pk=key).update(
                failed_as=[{"figures": figures, "subject": subject} for figures, subject in failures.items()]
            )


class Migration(migrations.Migration):
    dependencies = [("records", "0002_release_2")]
    operations = [migrations.RunPython(note_failures, migrations.RunPython.noop)]
