import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labsite.fields


class Migration(migrations.Migration):
    dependencies = [
        ("density", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="nucleartest",
            name="gauge_dry_density",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="gauge_water",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="specification",
            name="effort",
            field=models.CharField(
                blank=True,
                choices=[("standard", "Standard"), ("modified", "Modified")],
                help_text="Blank where it is not stated.",
                max_length=8,
            ),
        ),
        migrations.AddField(
            model_name="specification",
            name="least_moisture_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="specification",
            name="most_dry_share_pct",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AddField(
            model_name="specification",
            name="most_moisture_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="specification",
            name="most_wet_share_pct",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AddField(
            model_name="standardcount",
            name="new_baseline_reason",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AlterField(
            model_name="specification",
            name="most_dry_pct",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AlterField(
            model_name="specification",
            name="most_wet_pct",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AlterField(
            model_name="specification",
            name="whole_percent",
            field=models.BooleanField(
                default=False,
                help_text="Then 94.51 % meets 95 %, and 94.49 % fails.",
                verbose_name="judge compaction to a whole percent",
            ),
        ),
        migrations.CreateModel(
            name="Layout",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("what", models.CharField(help_text="Tests or curves.", max_length=10)),
                ("fingerprint", models.CharField(help_text="A hash of the headings.", max_length=64)),
                ("mapping", models.JSONField(help_text="Line names by heading.")),
                (
                    "made_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("what", "fingerprint"), name="layout_once")],
            },
        ),
    ]
