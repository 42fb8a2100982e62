from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0004_sign_in_cache"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicallab",
            name="region",
            field=models.CharField(
                choices=[("ca", "Canada"), ("us", "United States"), ("other", "Elsewhere")],
                default="ca",
                help_text="It sets spelling, °F or °C, the order of dates, the paper, and the units of a new project.",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="lab",
            name="region",
            field=models.CharField(
                choices=[("ca", "Canada"), ("us", "United States"), ("other", "Elsewhere")],
                default="ca",
                help_text="It sets spelling, °F or °C, the order of dates, the paper, and the units of a new project.",
                max_length=10,
            ),
        ),
    ]
