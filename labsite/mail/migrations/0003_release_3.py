import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("mail", "0002_release_2"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="mail",
            name="blocks",
            field=models.JSONField(
                default=list, help_text="What the body was made from. Empty in an earlier release's."
            ),
        ),
        migrations.AddField(
            model_name="mail",
            name="sender",
            field=models.ForeignKey(
                db_index=False,
                help_text="Gets replies.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
    ]
