import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("records", "0004_doubts_as_rows"),
    ]

    operations = [
        migrations.AddField(
            model_name="doubt",
            name="difference",
            field=models.JSONField(
                default=dict, help_text="See `working/comparing.py`. Empty from an earlier release."
            ),
        ),
        migrations.AddField(
            model_name="doubt",
            name="scope",
            field=models.CharField(
                choices=[
                    ("result", "A result or a finding differs"),
                    ("workings", "Only a line on the way to the result differs"),
                    ("inherited", "It only rests on a record that is in doubt"),
                ],
                default="result",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="record",
            name="under_statement",
            field=models.BooleanField(
                default=False, help_text="It was approved as an earlier record, and its approval note is the statement."
            ),
        ),
        migrations.AddField(
            model_name="rework",
            name="mark",
            field=models.UUIDField(
                db_index=True, default=uuid.uuid4, help_text="Names the last transaction that marked it."
            ),
        ),
        migrations.AlterField(
            model_name="doubt",
            name="ended",
            field=models.ForeignKey(
                help_text="Kept, withdrawn, replaced, superseded or voided.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="records.event",
            ),
        ),
        migrations.AddIndex(
            model_name="doubt",
            index=models.Index(condition=models.Q(("ended", None)), fields=["record"], name="doubt_open"),
        ),
        migrations.AlterField(
            model_name="event",
            name="action",
            field=models.CharField(
                choices=[
                    ("created", "Created"),
                    ("changed", "Changed"),
                    ("reworked", "Recalculated"),
                    ("submitted", "Submitted"),
                    ("recalled", "Recalled"),
                    ("returned", "Returned"),
                    ("approved", "Approved"),
                    ("revised", "Revision started"),
                    ("superseded", "Superseded"),
                    ("voided", "Voided"),
                    ("discarded", "Discarded"),
                    ("attached", "File attached"),
                    ("doubted", "Put under review"),
                    ("cleared", "Current again"),
                    ("kept", "Kept as approved"),
                    ("accepted", "Failure accepted"),
                    ("reopened", "Failure reopened"),
                    ("told", "Preliminary result given"),
                ],
                max_length=12,
            ),
        ),
        migrations.AlterField(
            model_name="record",
            name="stage",
            field=models.CharField(
                choices=[
                    ("returned", "Returned to you"),
                    ("dry-weight", "Waiting for a dry weight"),
                    ("curve", "Waiting for a curve"),
                    ("readings", "Unfinished"),
                    ("ready", "Ready to submit"),
                ],
                default="readings",
                max_length=10,
            ),
        ),
    ]
