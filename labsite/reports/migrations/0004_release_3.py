import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("records", "0005_release_3"),
        ("reports", "0003_facts_of_earlier_reports"),
    ]

    operations = [
        migrations.CreateModel(
            name="ReportCheck",
            fields=[
                (
                    "report",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="checked",
                        serialize=False,
                        to="reports.report",
                    ),
                ),
                (
                    "mark",
                    models.UUIDField(
                        help_text="Names the last transaction that marked it. Null once it is compared.", null=True
                    ),
                ),
                ("supervisors_told", models.BooleanField(default=False)),
                ("recipients_told_at", models.DateTimeField(null=True)),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("mark__isnull", False)), fields=["mark"], name="report_check_marked"
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ReportDoubt",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=20)),
                (
                    "record",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="records.record"
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="doubts", to="reports.report"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Statement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        help_text="Each is drawn up and checked by a `Topic` in `statements.py`.", max_length=30
                    ),
                ),
                (
                    "about",
                    models.ForeignKey(
                        help_text="The record that it cites.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="records.record",
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        help_text="Its subject.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="records.record",
                    ),
                ),
                (
                    "report",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="statements", to="reports.report"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="report",
            name="scope",
            field=models.JSONField(
                default=dict, help_text="Of a report on chosen work: which, and its letter's words."
            ),
        ),
        migrations.AlterField(
            model_name="report",
            name="kind",
            field=models.CharField(
                choices=[
                    ("daily", "Daily compaction report"),
                    ("book", "Project book"),
                    ("lab", "Laboratory test report"),
                    ("interim", "Interim compaction report"),
                    ("final", "Final compaction report"),
                    ("letter", "Lot letter"),
                ],
                max_length=10,
            ),
        ),
    ]
