from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Seal",
            fields=[
                ("position", models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ("sort", models.CharField(help_text="Of fact: a key of `chain.SORTS`.", max_length=60)),
                ("key", models.BigIntegerField(help_text="Of the fact's own row.")),
                ("name", models.CharField(help_text="So that a fact can be named after it is gone.", max_length=200)),
                ("digest", models.CharField(max_length=64)),
                ("link", models.CharField(max_length=64)),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("sort", "key"), name="sealed_once")],
            },
        ),
    ]
