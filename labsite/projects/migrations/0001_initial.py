from decimal import Decimal

from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Project",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=30, unique=True)),
                ("name", models.CharField(max_length=150)),
                ("contract_number", models.CharField(blank=True, max_length=50)),
                ("contractor", models.CharField(blank=True, max_length=150)),
                ("agency", models.CharField(blank=True, max_length=150)),
                (
                    "units",
                    models.CharField(
                        choices=[
                            ("si", "SI: g, cm³, kg/m³, metres (Alberta methods)"),
                            ("us", "US: lb, ft³, pcf, feet (North Dakota methods)"),
                        ],
                        default="si",
                        help_text="Fixed once the project has a record.",
                        max_length=2,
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
                ("members", models.ManyToManyField(blank=True, related_name="projects", to=settings.AUTH_USER_MODEL)),
            ],
            options={
                "ordering": ["closed", "number"],
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("units__in", ["si", "us"])), name="project_units_known"),
                    models.CheckConstraint(
                        condition=models.Q(("least_plausible_pct__lt", models.F("most_plausible_pct"))),
                        name="project_plausible_range",
                        violation_error_message="The lower warning limit must be under the upper one.",
                    ),
                ],
            },
        ),
    ]
