from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("records", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="record",
            name="failed_as",
            field=models.JSONField(
                default=list, help_text="Its figures, each time that it stood submitted as a failure."
            ),
        ),
    ]
