from typing import Any

from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate


def plan_for_indexes(connection: Any, **signal: Any) -> None:
    """PostgreSQL's defaults are for spinning disks, where it pays to read every project's tests to find one's."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET random_page_cost = 1.1; SET jit = off")


class RecordsConfig(AppConfig):
    name = "labsite.records"

    def ready(self) -> None:
        from labsite.records.guarding import guards
        from labsite.records.guarding.freezing import freezing_guards
        from labsite.records.life.reworking import rework_next
        from labsite.upgrading import finish_upgrade
        from labsite.worker import CHORES

        CHORES.append(rework_next)
        guards.SOURCES.append(freezing_guards)
        connection_created.connect(plan_for_indexes)
        pre_migrate.connect(guards.drop_guards_to_migrate, sender=self)
        post_migrate.connect(guards.install_guards, sender=self)
        post_migrate.connect(finish_upgrade, sender=self)
