from decimal import Decimal

import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="project",
            name="citations",
            field=models.JSONField(
                blank=True, default=dict, help_text="By method: the standard that it is said to follow."
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="client",
            field=models.CharField(blank=True, help_text="Who the lab works for.", max_length=150),
        ),
        migrations.AddField(
            model_name="project",
            name="methods",
            field=models.JSONField(
                blank=True, default=list, help_text="Their keys. Empty for the agency's that its units suit."
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="needs_correlation",
            field=models.BooleanField(
                default=False,
                help_text="As in Alberta: it counts on a soil only after paired tests have compared it with direct ones.",
                verbose_name="a gauge or a microwave needs a correlation",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="prints_worksheets",
            field=models.BooleanField(
                blank=True,
                help_text="A project book always has them.",
                null=True,
                verbose_name="worksheets in a daily report",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="rounding",
            field=models.CharField(
                choices=[
                    ("half-even", "To the even digit: 97.65 is 97.6 (ATT-70, ASTM E29)"),
                    ("half-up", "Up: 97.65 is 97.7"),
                ],
                default="half-even",
                help_text="Reports print the rule. Approved records keep the one that they were worked by.",
                max_length=10,
                verbose_name="an exact half is rounded",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="site_address",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="project",
            name="tells_of_failures",
            field=models.BooleanField(
                default=False,
                help_text="To the distribution list, as preliminary.",
                verbose_name="e-mail each failure as it is submitted",
            ),
        ),
        migrations.AlterField(
            model_name="project",
            name="units",
            field=models.CharField(
                choices=[("si", "SI: kg/m³, metres"), ("us", "US: pcf, feet")],
                default="si",
                help_text="Fixed once the project has a record. An agency's own form keeps its own.",
                max_length=2,
            ),
        ),
        migrations.CreateModel(
            name="HistoricalProject",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("user_name", models.CharField(blank=True, help_text="As it was then.", max_length=100)),
                ("extras", models.JSONField(default=dict, help_text="What `KeepsHistory.extras` gave.")),
                ("number", models.CharField(db_index=True, max_length=30)),
                ("name", models.CharField(max_length=150)),
                ("contract_number", models.CharField(blank=True, max_length=50)),
                ("client", models.CharField(blank=True, help_text="Who the lab works for.", max_length=150)),
                ("site_address", models.CharField(blank=True, max_length=200)),
                ("contractor", models.CharField(blank=True, max_length=150)),
                ("agency", models.CharField(blank=True, max_length=150)),
                (
                    "units",
                    models.CharField(
                        choices=[("si", "SI: kg/m³, metres"), ("us", "US: pcf, feet")],
                        default="si",
                        help_text="Fixed once the project has a record. An agency's own form keeps its own.",
                        max_length=2,
                    ),
                ),
                (
                    "methods",
                    models.JSONField(
                        blank=True, default=list, help_text="Their keys. Empty for the agency's that its units suit."
                    ),
                ),
                (
                    "citations",
                    models.JSONField(
                        blank=True, default=dict, help_text="By method: the standard that it is said to follow."
                    ),
                ),
                (
                    "needs_correlation",
                    models.BooleanField(
                        default=False,
                        help_text="As in Alberta: it counts on a soil only after paired tests have compared it with direct ones.",
                        verbose_name="a gauge or a microwave needs a correlation",
                    ),
                ),
                (
                    "prints_worksheets",
                    models.BooleanField(
                        blank=True,
                        help_text="A project book always has them.",
                        null=True,
                        verbose_name="worksheets in a daily report",
                    ),
                ),
                (
                    "tells_of_failures",
                    models.BooleanField(
                        default=False,
                        help_text="To the distribution list, as preliminary.",
                        verbose_name="e-mail each failure as it is submitted",
                    ),
                ),
                (
                    "rounding",
                    models.CharField(
                        choices=[
                            ("half-even", "To the even digit: 97.65 is 97.6 (ATT-70, ASTM E29)"),
                            ("half-up", "Up: 97.65 is 97.7"),
                        ],
                        default="half-even",
                        help_text="Reports print the rule. Approved records keep the one that they were worked by.",
                        max_length=10,
                        verbose_name="an exact half is rounded",
                    ),
                ),
                (
                    "least_plausible_pct",
                    models.DecimalField(
                        decimal_places=1,
                        default=Decimal("75"),
                        max_digits=4,
                        verbose_name="warn under this percent compaction",
                    ),
                ),
                (
                    "most_plausible_pct",
                    models.DecimalField(
                        decimal_places=1,
                        default=Decimal("105"),
                        max_digits=4,
                        verbose_name="warn over this percent compaction",
                    ),
                ),
                (
                    "test_spacing",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="In metres or feet. The project's picture marks longer ones. Blank: 300 m or 1000 ft.",
                        null=True,
                        verbose_name="longest stretch with no test",
                    ),
                ),
                (
                    "closed",
                    models.BooleanField(
                        default=False, help_text="A closed project takes no new tests, and stays readable."
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical project",
                "verbose_name_plural": "historical projects",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
    ]
