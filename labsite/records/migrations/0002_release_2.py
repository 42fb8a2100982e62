import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("records", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Rework",
            fields=[
                (
                    "record",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="records.record",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="attachment",
            name="caption",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="event",
            name="user_name",
            field=models.CharField(blank=True, help_text="As it was then.", max_length=100),
        ),
        migrations.AddField(
            model_name="record",
            name="failed_as",
            field=models.JSONField(
                default=list, help_text="Its figures and subject, each time that it stood submitted as a failure."
            ),
        ),
        migrations.AlterField(
            model_name="event",
            name="action",
            field=models.CharField(
                choices=[
                    ("created", "Created"),
                    ("changed", "Changed"),
                    ("reworked", "Worked again"),
                    ("submitted", "Submitted"),
                    ("recalled", "Taken back"),
                    ("returned", "Returned"),
                    ("approved", "Approved"),
                    ("revised", "Revision started"),
                    ("superseded", "Superseded"),
                    ("voided", "Voided"),
                    ("discarded", "Discarded"),
                    ("attached", "File attached"),
                    ("doubted", "Put in doubt"),
                    ("cleared", "Doubt withdrawn"),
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
            name="family",
            field=models.CharField(
                choices=[
                    ("field-test", "Test"),
                    ("curve", "Curve"),
                    ("calibration", "Calibration"),
                    ("visit", "Visit"),
                    ("sample", "Sample"),
                    ("index-test", "Index test"),
                ],
                max_length=12,
            ),
        ),
        migrations.AlterField(
            model_name="record",
            name="outcome",
            field=models.JSONField(default=dict, help_text="Every printed value and finding: see `facts/outcome.py`."),
        ),
        migrations.AlterField(
            model_name="record",
            name="subject",
            field=models.CharField(blank=True, max_length=400),
        ),
        migrations.CreateModel(
            name="Doubt",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "cause_model",
                    models.CharField(
                        help_text="With `cause_key`: a record, an item or an item's event.", max_length=60
                    ),
                ),
                ("cause_key", models.BigIntegerField(null=True)),
                ("words", models.TextField(help_text="The cause as it was named then. Nothing is matched by it.")),
                (
                    "ended",
                    models.ForeignKey(
                        help_text="Kept, withdrawn, superseded or voided.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="records.event",
                    ),
                ),
                (
                    "raised",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="records.event",
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="doubts", to="records.record"
                    ),
                ),
            ],
        ),
    ]
