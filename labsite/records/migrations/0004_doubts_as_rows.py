"""Gives each line of history its author's name, and makes a row of each doubt that history or a replaced record implied.

The first release knew a doubt's cause only by its wording, which is read here for the last time.
"""

import re

from django.db import migrations


def name_authors(apps, schema_editor):
    for key, name in apps.get_model("accounts", "User").objects.values_list("pk", "name"):
        apps.get_model("records", "Event").objects.filter(user=key).update(user_name=name)


def cause_of(apps, event):
    Calibration, Incident, Item = (apps.get_model("equipment", name) for name in ("Calibration", "Incident", "Item"))
    used = Calibration.objects.filter(used_by__record=event.record_id).values_list("item", "partner")
    items = {key for pair in used for key in pair if key}
    if found := re.search(r": calibration (\d+)(?: rev\. (\d+))? of [\d-]+ (is out|was entered)[^:]*$", event.reason):
        return "records.record", Calibration.objects.filter(number=found[1], revision=found[2] or 0).first()
    if found := re.search(r": retired on ([\d-]{10})\.$", event.reason):
        retired = Item.objects.filter(retired_on=found[1])
        named = (item for item in retired if event.reason.endswith(f" {item.code}{found[0]}"))
        return "equipment.item", next(named, None) or retired.filter(pk__in=items).first()
    if found := re.search(r": ([a-z ]+) on ([\d-]{10})\.$", event.reason):
        incidents = Incident.objects.filter(item__in=items, what=found[1].replace(" ", "-"), happened_on=found[2])
        return "equipment.incident", incidents.filter(withdrawn_by=None).first() or incidents.first()
    return "", None


def make_doubts(apps, schema_editor):
    Doubt, Event, Use = (apps.get_model("records", name) for name in ("Doubt", "Event", "Use"))

    def make(record, raised, words, model, cause):
        later = Event.objects.filter(record=record, pk__gt=raised.pk).order_by("pk")
        decisions = later.filter(action__in=["kept", "superseded", "voided"]) | later.filter(
            action="cleared", reason=words
        )
        pointer = {"cause_model": model, "cause_key": cause.pk} if cause else {}
        Doubt.objects.create(record_id=record, raised=raised, words=words, ended=decisions.first(), **pointer)

    for event in Event.objects.filter(action="doubted").order_by("pk"):
        make(event.record_id, event, event.reason, *cause_of(apps, event))
    for use in Use.objects.filter(record__state="approved", used__state__in=["superseded", "void"]).select_related(
        "used"
    ):
        of_lineage = Event.objects.filter(record__lineage=use.used.lineage, record__revision__gte=use.used.revision)
        for event in of_lineage.filter(action__in=["superseded", "voided"]).order_by("pk"):
            words = f"{use.used.family.capitalize()} {use.used.number} was {'voided' if event.action == 'voided' else 'revised'}."
            make(use.record_id, event, words, "records.record", event.record)


class Migration(migrations.Migration):
    dependencies = [("records", "0003_failures_in_history"), ("equipment", "0001_initial")]
    operations = [
        migrations.RunPython(name_authors, migrations.RunPython.noop),
        migrations.RunPython(make_doubts, migrations.RunPython.noop),
    ]
