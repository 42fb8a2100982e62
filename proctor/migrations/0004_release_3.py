from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("proctor", "0003_effort_of_lab_curves"),
    ]

    operations = [
        migrations.AddField(
            model_name="aashtoproctor",
            name="tared",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="atterbergtest",
            name="tared",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="proctor",
            name="tared",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="suppliedcurve",
            name="has_own_source",
            field=models.BooleanField(default=False, help_text="Of a copy: its source is not taken from its origin."),
        ),
    ]
