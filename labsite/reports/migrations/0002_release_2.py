import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0002_release_2"),
        ("records", "0002_release_2"),
        ("reports", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="LateFailure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
        ),
        migrations.AddField(
            model_name="report",
            name="about",
            field=models.ForeignKey(
                help_text="Of a lab report: its sample, or its curve.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="records.record",
            ),
        ),
        migrations.AddField(
            model_name="report",
            name="as_issued",
            field=models.JSONField(default=dict, help_text="All that it prints which could change: see `snapshot.py`."),
        ),
        migrations.AddField(
            model_name="report",
            name="chain_head",
            field=models.CharField(blank=True, help_text="The link that sealed its issue.", max_length=64),
        ),
        migrations.AddField(
            model_name="report",
            name="last_event",
            field=models.BigIntegerField(
                default=0, help_text="The last line of any record's history when it was issued."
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
                ],
                max_length=10,
            ),
        ),
        migrations.AddIndex(
            model_name="report",
            index=models.Index(
                condition=models.Q(("state", "preparing")), fields=["issued_at"], name="report_preparing"
            ),
        ),
        migrations.AddField(
            model_name="latefailure",
            name="record",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="records.record"),
        ),
        migrations.AddField(
            model_name="latefailure",
            name="report",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="reports.report"),
        ),
    ]
