from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("mail", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="mail",
            name="state",
            field=models.CharField(
                choices=[("waiting", "Waiting"), ("sent", "Sent"), ("refused", "Refused"), ("withdrawn", "Withdrawn")],
                default="waiting",
                max_length=10,
            ),
        ),
    ]
