from django.db import migrations, models

import labsite.fields


class Migration(migrations.Migration):
    dependencies = [
        ("proctor", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="curve",
            name="effort",
            field=models.CharField(
                blank=True,
                help_text="Null on a supplied curve whose entry never had this line.",
                max_length=8,
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="suppliedcurve",
            name="oversize_sieve_mm",
            field=labsite.fields.ReadingField(),
        ),
    ]
