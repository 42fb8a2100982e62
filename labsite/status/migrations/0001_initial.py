import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Alert",
            fields=[
                (
                    "part",
                    models.CharField(
                        choices=[
                            ("worker", "Worker"),
                            ("backup", "Nightly backup"),
                            ("copy", "Second copy"),
                            ("verify", "Verify"),
                            ("mail", "Mail"),
                            ("disk", "Disk"),
                        ],
                        max_length=10,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("told_at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                (
                    "part",
                    models.CharField(
                        choices=[
                            ("worker", "Worker"),
                            ("backup", "Nightly backup"),
                            ("copy", "Second copy"),
                            ("verify", "Verify"),
                            ("mail", "Mail"),
                            ("disk", "Disk"),
                        ],
                        max_length=10,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("first_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("due_at", models.DateTimeField(null=True)),
                ("good_at", models.DateTimeField(null=True)),
                (
                    "result",
                    models.TextField(blank=True, help_text="Of the last good run: a file's name, or the chain's head."),
                ),
                ("problem", models.TextField(blank=True, help_text="Empty if the last run was good.")),
            ],
        ),
    ]
